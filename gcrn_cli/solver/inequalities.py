"""The fewest and simplest inequalities that say where the formulas are positive.

Inequalities are factored, and factors of known sign are left out. A factor's sign is known if it has one sign on the
region that the other inequalities and the equations cut out. To see that, a constraint that is linear in some symbol
is turned into a new positive symbol, until all the factor's coefficients agree.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import Atom, Expr, Symbol, from_powers, number, total
from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, sign_of, variables_of
from gcrn_cli.algebra.rational import signum
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Dependence, enclosed_in, required_positive, walk
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.system import ImpossibleError, System

MOST_TRIALS = 60
LARGEST_COMPARED = 3000  # symbols
MOST_COMPARED = 12  # inequalities


class Constraint(NamedTuple):
    """An inequality or an equation that is known to hold."""

    polynomial: Polynomial
    strict: bool  # it is positive, rather than zero


def simplify_domain(system: System, budget: Budget) -> System:
    """Raises `ImpossibleError` if the inequalities evidently contradict each other, or an assumption is zero."""
    factor = Factoring(Terms.OF_AN_INEQUALITY, budget.reserve(Work.FACTORING))
    signs: dict[Atom, int] = {}
    products = settle([factor(inequality) for inequality in system.inequalities], signs)
    implied = {atom: sign for atom in signs if (sign := proved_sign(atom.expr)) is not None}
    if any(signs.pop(atom) != sign for atom, sign in implied.items()):
        raise ImpossibleError
    if len(signs) + len(products) <= MOST_COMPARED:
        for atom in dict.fromkeys(atom for product in products for atom, _ in product.factors):
            if sign := _implied_sign(atom, signs, system.equations):
                implied[atom] = sign
        settled = signs | implied
        products = settle(products, settled)
        signs = {atom: sign for atom, sign in settled.items() if atom not in implied}
        for atom in sorted(signs, key=lambda atom: -atom.size):
            sign = _implied_sign(atom, {other: s for other, s in signs.items() if other is not atom}, system.equations)
            if sign and sign != signs[atom]:
                raise ImpossibleError
            if sign:
                implied[atom] = signs.pop(atom)
    inequalities = sorted((number(sign) * atom.expr for atom, sign in signs.items()), key=lambda e: e.size)
    assumptions = list(map(factor, system.assumptions))
    if not all(assumptions):
        raise ImpossibleError
    assumed = (atom for assumption in assumptions for atom, _ in assumption.factors)
    return replace(
        system,
        inequalities=(*inequalities, *products),
        assumptions=tuple(atom.expr for atom in dict.fromkeys(assumed) if not atom.positive),
    )


def upper_bound(inequality: Expr, unknown: Symbol) -> Expr | None:
    """U, if the inequality says no more than that the unknown is below a positive U."""
    holds, terms = Dependence([unknown]), inequality.terms
    bound, slope = total(t for t in terms if not holds.within(t)), -total(filter(holds.within, terms)) / unknown.expr
    return bound / slope if bound.sign == slope.sign == 1 and not holds.within(slope) else None


def settle(inequalities: Sequence[Expr], signs: dict[Atom, int]) -> list[Expr]:
    """Move each inequality with one factor of unknown sign into `signs`. Returns the others, without known factors."""
    while True:
        products, before = [], len(signs)
        for inequality in inequalities:
            sign = signum(inequality.coefficient)
            unsettled: dict[Atom, int] = {}
            for atom, exponent in inequality.factors:
                if atom in signs and exponent % 2:
                    sign *= signs[atom]
                elif not atom.positive and atom not in signs:
                    unsettled[atom] = 1 if exponent % 2 else 2
            if list(unsettled.values()) == [1]:
                signs.update(dict.fromkeys(unsettled, sign))
            elif sign != 1 and 1 not in unsettled.values():
                raise ImpossibleError
            elif unsettled:
                products.append(from_powers(unsettled, sign))
        inequalities = list(dict.fromkeys(products))
        if len(signs) == before:
            return inequalities


def _implied_sign(atom: Atom, signs: Mapping[Atom, int], equations: Sequence[Expr]) -> int | None:
    # A constraint in which the atom is already marked as positive cannot be the reason why it is.
    signs = {other: sign for other, sign in signs.items() if not _relies_on(other.expr, atom)}
    equations = [equation for equation in equations if not _relies_on(equation, atom)]
    given = [*(number(sign) * other.expr for other, sign in signs.items()), *equations]
    if atom.size + sum(expr.size for expr in given) > LARGEST_COMPARED:
        return None
    try:
        ring = Ring([atom.expr, *given], 4 * Terms.OF_AN_INEQUALITY)
        target, below = ring.quotient(atom.expr)
    except OverBudgetError:
        return None
    if not all(generator.positive for generator in ring.atoms) or not sign_of(below):
        return None
    enclosed = enclosed_in(generator.expr for generator in ring.atoms)
    movable = {i for i, g in enumerate(ring.atoms) if isinstance(g, Symbol) and g not in enclosed}
    constraints = list(_constraints(ring, given, len(signs)))
    pending, trials = [(target * below, constraints)], 0
    for polynomial, remaining in pending:
        for child in _reparametrized(ring, polynomial, remaining, movable):
            if sign := sign_of(child[0]):
                return sign
            pending.append(child)
            if (trials := trials + 1) > MOST_TRIALS:
                return None
    return None


def _relies_on(expr: Expr, atom: Atom) -> bool:
    return expr.size <= LARGEST_COMPARED and atom in walk(required_positive([expr]))


def _constraints(ring: Ring, given: Sequence[Expr], strict: int) -> Iterator[Constraint]:
    for index, expr in enumerate(given):
        try:
            above, below = ring.quotient(expr)
        except OverBudgetError:
            continue
        if sign := sign_of(below):
            yield Constraint(sign * above, index < strict)


def _reparametrized(
    ring: Ring, target: Polynomial, constraints: list[Constraint], movable: set[int]
) -> Iterator[tuple[Polynomial, list[Constraint]]]:
    """The target and the other constraints, with one constraint built into one positive symbol."""
    for index, (polynomial, strict) in enumerate(constraints):
        degrees = polynomial.degrees()
        for position in (p for p in variables_of(target) if degrees[p] == 1 and p in movable):
            constant, slope = coefficients(polynomial, position)
            sign = sign_of(slope)
            if not sign or sign_of(constant) != -sign:
                continue
            above, below, slack = -sign * constant, sign * slope, ring.context.gen(position)
            if strict:  # The symbol is above its bound by any amount, or is any fraction of it.
                above, below = (above + slack, below) if sign > 0 else (above, below * (slack + 1))
            try:
                others = [c for i, c in enumerate(constraints) if i != index]
                moved = [Constraint(ring.substitute(p, position, above, below), s) for p, s in others]
                yield ring.substitute(target, position, above, below), moved
            except OverBudgetError:
                continue
