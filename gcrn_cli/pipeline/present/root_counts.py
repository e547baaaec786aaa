"""How many roots an equation in one unknown can have, by Descartes' rule of signs or by monotonicity."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from gcrn_cli.algebra.expression import (
    Expr,
    Positive,
    Real,
    Symbol,
    named,
    total,
    without_positive_factors,
)
from gcrn_cli.algebra.monotonicity import Trends
from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, ring_for, solvable
from gcrn_cli.algebra.simplify import compact
from gcrn_cli.algebra.traversal import Dependence, shared_size, symbols_in, unmarked, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.equilibria import DESCARTES, MONOTONICITY, Formulas, RootBound
from gcrn_cli.ir.evidence import tested, weakest
from gcrn_cli.ir.network import Network
from gcrn_cli.solver.inequalities import upper_bound

LARGEST_IN_STEPS = 3000  # factors
BALANCE_FOR_EQUATION = tested("comparing one balance with the equation", points=2)


def root_bounds(network: Network, formulas: Formulas, budget: Budget) -> tuple[RootBound, ...]:
    """A bound for each equation in one positive unknown, where one is found."""
    bounds = _of_each_equation(formulas, budget.part(Work.ROOT_COUNTS))
    alone = len(formulas.equations) == len(formulas.unknowns) == 1 and formulas.unknowns[0] not in network.real
    if (
        not alone
        or any(bound.most <= 1 for bound in bounds)
        or network.classical
        or shared_size(formulas.exprs) > LARGEST_IN_STEPS
    ):
        return bounds
    from gcrn_cli.pipeline.present.stepwise import closed, stepwise

    # The model's own form may show a trend that solving has obscured, as it does round a loop of repressors.
    steps = stepwise(network, formulas, budget)
    found = _by_trend(0, closed(steps), named(formulas.unknowns[0])) if steps.in_balances else None
    if found and found.least:  # That a root of the balance is one of the equation is known only at random points.
        found = found._replace(evidence=weakest(MONOTONICITY, BALANCE_FOR_EQUATION))
    return (found,) if found else bounds


def _of_each_equation(formulas: Formulas, budget: Budget) -> tuple[RootBound, ...]:
    unknowns, bounds = set(map(named, formulas.unknowns)), []
    for index, equation in enumerate(formulas.equations):
        budget.spend(shared_size([equation]))
        if budget.exhausted:
            break
        held = [name for name in symbols_in([equation]) if name in unknowns]
        if len(held) != 1 or any(isinstance(atom, Real) and atom.symbol in held for atom in walk([equation])):
            continue
        found = filter(None, (_by_descartes(index, unmarked(equation), held[0]), _by_trend(index, formulas, held[0])))
        bounds += sorted(found, key=lambda bound: (bound.may_vanish, bound.most, -bound.least))[:1]
    return tuple(bounds)


def _by_descartes(index: int, equation: Expr, unknown: Symbol) -> RootBound | None:
    try:
        ring = ring_for([equation], [unknown])
        polynomial, _ = ring.quotient(equation)
    except OverBudgetError:
        return None
    if not solvable(ring, [unknown]) or polynomial.is_zero():
        return None
    parts = [part for part in coefficients(polynomial, ring.index[unknown]) if not part.is_zero()]
    signs = [ring.sign(part) for part in parts]
    least = int(signs[0] is not None and signs[-1] == -signs[0])
    most, threshold = most_sign_changes(signs), _threshold(ring, parts, signs)
    return RootBound(index, unknown.name, least, most, DESCARTES, not any(signs), threshold)


def _threshold(ring: Ring, parts: list[Polynomial], signs: list[int | None]) -> Expr | None:
    """Where all coefficients but the first or last have one sign, that one decides whether there is a root."""
    for end, others in ((0, set(signs[1:])), (-1, set(signs[:-1]))):
        if signs[end] is None and len(others) == 1 and (sign := others.pop()):
            return without_positive_factors(compact(ring, -sign * parts[end]))
    return None


def most_sign_changes(signs: Sequence[int | None]) -> int:
    """The most changes of sign that a sequence can have, where None is either sign.

    >>> most_sign_changes([1, None, -1]), most_sign_changes([1, None, 1, -1])
    (1, 3)
    """
    known = [(i, sign) for i, sign in enumerate(signs) if sign]
    return len(signs) - 1 - sum((j - i) % 2 != (a != b) for (i, a), (j, b) in pairwise(known))


def _by_trend(index: int, formulas: Formulas, unknown: Symbol) -> RootBound | None:
    """There is one root at most if the ratio of the sides only rises, and exactly one if it goes from below 1 to above.

    Only roots that meet the inequalities are counted. A part that is only taken to be positive ends the range where
    it reaches 0, and what happens there is known if that part is U - u.
    """
    equation = formulas.equations[index]
    added, subtracted = (total(term if s > 0 else -term for term in equation.terms if term.sign == s) for s in (1, -1))
    two_sided = added and subtracted and all(term.sign for term in equation.terms)
    trend = (Trends(unknown)(added / subtracted) if two_sided else None) or Trends(unknown)(equation)
    if trend is None or not trend.direction:
        return None
    varies = Dependence([unknown])
    marks = [atom.parts[0] for atom in walk([equation]) if isinstance(atom, Positive) and varies(atom)]
    limits = [mark for mark in marks if mark.sign is None]
    nothing_else = all(i in limits or (i.atom and i.atom.parts[0] in limits) for i in formulas.inequalities)
    ends: Sequence[Expr | None] = [*limits] if limits else [None]
    exists = two_sided and nothing_else and all(_crosses(added, subtracted, unknown, end) for end in ends)
    return RootBound(index, unknown.name, int(bool(exists)), 1, MONOTONICITY)


def _crosses(added: Expr, subtracted: Expr, unknown: Symbol, limit: Expr | None) -> bool:
    """Whether the ratio of the sides takes every positive value, before `limit` vanishes."""
    if limit is not None and upper_bound(limit, unknown) is None:
        return False
    trend = Trends(unknown, limit)(added / subtracted)
    return trend is not None and trend.first * trend.last == -1
