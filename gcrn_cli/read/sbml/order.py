"""The order in which the terms of a rate law are written, which a formula does not keep."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from gcrn_cli.algebra.expression import ONE, Expr, Symbol, monomial
from gcrn_cli.ir.network import Reaction
from gcrn_cli.ir.terms import HIGHEST_POWER

MOST_ORDERED = 1000  # terms of one law


class TermOrder:
    """Is told how formulas are built, and keeps the monomials in the variables that multiplying them out would give."""

    def __init__(self, variables: Container[str]) -> None:
        self._variables = variables
        self._monomials: dict[Expr, list[Expr]] = {}  # of the formulas that have several

    def note_sum(self, result: Expr, terms: Sequence[tuple[Expr, int]]) -> Expr:
        return self._note(result, (found for term, _ in terms if term for found in self._of(term)))

    def note_product(self, result: Expr, factors: Sequence[tuple[Expr, int]]) -> Expr:
        if not any(factor in self._monomials for factor, sign in factors if sign > 0):
            return result
        monomials = [ONE]
        for factor, sign in factors:
            own = self._of(factor) if sign > 0 else [ONE / self._monomial(factor)]
            products = (first * second for first in monomials for second in own)
            monomials = list(dict.fromkeys(products)) if len(monomials) * len(own) < MOST_ORDERED else []
        return self._note(result, monomials)

    def note_power(self, result: Expr, base: Expr, exponent: Expr) -> Expr:
        is_whole = not exponent.factors and exponent.coefficient in range(1, HIGHEST_POWER + 1)
        return self.note_product(result, [(base, 1)] * int(exponent.coefficient)) if is_whole else result

    def places(self, law: Expr) -> dict[Expr, int]:
        return {found: place for place, found in enumerate(self._monomials.get(law, ()))}

    def _note(self, result: Expr, monomials: Iterable[Expr]) -> Expr:
        if len(distinct := list(dict.fromkeys(monomials))) > 1:
            self._monomials[result] = distinct
        return result

    def _of(self, formula: Expr) -> list[Expr]:
        return self._monomials.get(formula) or [self._monomial(formula)]

    def _monomial(self, formula: Expr) -> Expr:
        return Expr(1, tuple((a, e) for a, e in formula.factors if isinstance(a, Symbol) and a.name in self._variables))


def as_written(terms: Iterable[Reaction], places: dict[Expr, int]) -> list[Reaction]:
    """The reactions that came from one law, by the places of their monomials in it."""
    return sorted(terms, key=lambda term: places.get(monomial(term.kinetic), len(places)))
