"""Splitting a rate law, or the right-hand side of an ODE, into terms of one sign."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gcrn_cli.algebra.expression import Atom, Expr, Factors, Sum, Symbol, total
from gcrn_cli.algebra.rational import Number, add_multiple
from gcrn_cli.algebra.traversal import powers_in
from gcrn_cli.budget import Terms
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.signs import Signs

HIGHEST_POWER = 30


class Term(NamedTuple):
    constant: Expr
    varying: Expr  # the factors that hold species


def law_terms(law: Expr, signs: Signs) -> list[Term]:
    """The terms of a rate law. Those that differ only in their constants are one, if the sum has a known sign."""
    alike: dict[Expr, list[Expr]] = {}
    for term in _with_species_multiplied_out(signs.of_names(law), signs):
        constant, varying = _separated(term, signs)
        alike.setdefault(varying, []).append(constant)
    return [term for varying, constants in alike.items() for term in _signed(total(constants), varying, signs, False)]


def ode_terms(derivative: Expr, signs: Signs) -> list[Term]:
    """The terms of a derivative. A sum of constants is split too, so that each term can be matched in other ODEs."""
    terms = _with_species_multiplied_out(signs.of_names(derivative), signs)
    return [part for term in terms for part in _signed(*_separated(term, signs), signs, True)]


def _separated(term: Expr, signs: Signs) -> Term:
    varying = Expr(1, tuple(factor for factor in term.factors if signs.varies(factor[0])))
    return Term(term / varying, varying)


def _signed(constant: Expr, varying: Expr, signs: Signs, split_sums: bool) -> list[Term]:
    """The term with the signs of its differences of constants. One that has no known sign is multiplied out."""

    def opens(atom: Atom) -> bool:
        return split_sums if atom.positive else signs.of_differences(atom.expr).sign is None

    constant = signs.of_differences(constant)
    parts = multiplied_out(constant, opens, Terms.OF_ANY_LAW) if constant else []
    extra, varying = _separated(signs.of_differences(varying), signs)
    return [Term(signs.of_differences(part) * extra, varying) for part in parts]


def _with_species_multiplied_out(law: Expr, signs: Signs) -> list[Expr]:
    """A polynomial is multiplied out in full. In another law a positive sum stays whole unless it is all there is."""
    if not law:
        return []
    if _is_polynomial(law, signs):
        return multiplied_out(law, signs.varies, Terms.OF_A_POLYNOMIAL_LAW)
    compound = [(atom, e) for atom, e in law.factors if signs.varies(atom) and not isinstance(atom, Symbol)]
    if len(compound) == 1 and isinstance(compound[0][0], Sum) and compound[0][1] == 1:
        atom = compound[0][0]
        return _collected(t for part in atom.parts for t in _with_species_multiplied_out(law / atom.expr * part, signs))
    return multiplied_out(law, lambda atom: signs.varies(atom) and not atom.positive, Terms.OF_ANY_LAW)


def _is_polynomial(law: Expr, signs: Signs) -> bool:
    """Whether the species stand only in sums and whole positive powers of sums, each with any exponent of its own."""
    return all(
        isinstance(atom, Symbol) or not signs.varies(atom) or _is_whole_power_of_sum(atom, exponent)
        for atom, exponent in powers_in([law], signs.varies)
    )


def _is_whole_power_of_sum(atom: Atom, exponent: Number) -> bool:
    return isinstance(atom, Sum) and exponent.denominator == 1 and 0 < exponent <= HIGHEST_POWER


def multiplied_out(term: Expr, opens: Callable[[Atom], bool], most_terms: int) -> list[Expr]:
    """The terms once the chosen sums in numerators are opened. If they would be too many, the term as it is."""
    try:
        return _expansion(term, opens, most_terms, {})
    except OverBudgetError:
        return [term]


def _expansion(term: Expr, opens: Callable[[Atom], bool], most_terms: int, known: dict[Atom, list[Expr]]) -> list[Expr]:
    sums = {atom: int(e) for atom, e in term.factors if _is_whole_power_of_sum(atom, e) and opens(atom)}
    terms = [Expr(term.coefficient, tuple(factor for factor in term.factors if factor[0] not in sums))]
    for atom, times in sums.items():
        if atom not in known:
            known[atom] = _collected(t for part in atom.parts for t in _expansion(part, opens, most_terms, known))
        for _ in range(times):
            if len(terms) * len(known[atom]) > 4 * most_terms:
                raise OverBudgetError
            terms = _collected(first * second for first in terms for second in known[atom])
    if len(terms) > most_terms:
        raise OverBudgetError
    return terms


def _collected(terms: Iterable[Expr]) -> list[Expr]:
    coefficients: dict[Factors, Number] = {}
    add_multiple(coefficients, ((term.factors, term.coefficient) for term in terms))
    return [Expr(coefficient, factors) for factors, coefficient in coefficients.items()]
