"""Every root of one equation in one unknown, with exp, log or real powers, by bisection in interval arithmetic.

An interval is done with once the formula cannot be zero on it, or is monotone on it. The tails towards 0 and infinity
are intervals like any other, and so is the neighbourhood of a pole at which a part that must be positive reaches 0.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import arb

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Atom, Call, Expr, Positive, Power, Radicand, Real, Symbol
from gcrn_cli.algebra.traversal import Dependence, shared_size, symbols_in, walk
from gcrn_cli.budget import Budget
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.numerics.roots import intervals
from gcrn_cli.numerics.roots.descartes import OFF_CENTRE, InseparableError, refined, split
from gcrn_cli.numerics.roots.intervals import NOUGHT, UNITY, Interval
from gcrn_cli.numerics.roots.resultants import RootBox

BITS = 96
MIDDLE = 0.9137  # where the axis is first cut: no round number, which may be a root or a pole
NARROWEST = 2.0**-50  # relative
SMALLEST_EPSILON = 1e-300
WORK_OF_A_FACTOR = 10


class Piece(NamedTuple):
    """A part of the axis. That of a tail is t or 1/t, or the negative of that, for t up to `epsilon`."""

    values: Interval
    epsilon: arb | None = None


class _OutsideError(Exception):
    """A part that must be positive is not, anywhere on the interval."""


def triangular_roots(equations: Sequence[Expr], unknowns: Sequence[Symbol], budget: Budget) -> list[RootBox[Symbol]]:
    """All the solutions, where each equation in turn has just one unknown left. Raises `OverBudgetError` otherwise."""
    pending, left = list(equations), set(unknowns)
    solutions: list[dict[Symbol, arb]] = [{}]
    while pending and solutions:
        single = [(e, own[0]) for e in pending if len(own := [s for s in symbols_in([e]) if s in left]) == 1]
        if not single:
            raise OverBudgetError("several equations must be solved together")
        equation, unknown = single[0]
        pending.remove(equation)
        left.remove(unknown)
        solutions = [
            known | {unknown: root}
            for known in solutions
            for root in _Equation(equation, unknown, known, budget).roots()
        ]
    if solutions and left:
        raise OverBudgetError("the solutions may not be isolated")
    return [RootBox(values, certain=True) for values in solutions]


class _Equation:
    def __init__(self, zero: Expr, unknown: Symbol, known: Mapping[Symbol, arb], budget: Budget) -> None:
        self.zero, self.slope, self.unknown = zero, Derivative(unknown)(zero), unknown
        self.known, self.budget = known, budget
        varies, point = Dependence([unknown]), Point(BALLS, known)
        atoms = list(walk([self.zero, self.slope], enter=varies))
        self.constants = {atom: Interval.round(point(atom.expr)) for atom in atoms if not varies(atom)}
        self.real = any(isinstance(atom, Real) and atom.symbol is unknown for atom in atoms)
        self.work = {expr: WORK_OF_A_FACTOR * shared_size([expr]) for expr in (self.zero, self.slope)}

    def roots(self) -> list[arb]:
        with precision(BITS):
            brackets = self._brackets()
        return [self._refined(low, high) for low, high in brackets]

    def _brackets(self) -> list[tuple[arb, arb]]:
        """Intervals that hold one root each, and all the roots together."""
        epsilon, found = arb(MIDDLE), []
        edge = (1 / epsilon).upper()
        pending = [Piece(Interval(UNITY, UNITY, -1), epsilon)]
        if self.real:
            pending += [Piece(Interval(-UNITY, -UNITY, -1), epsilon), Piece(Interval(-edge, edge))]
        else:
            pending += [Piece(Interval(UNITY, UNITY, 1), epsilon), Piece(Interval(epsilon, edge))]
        while pending:
            piece = pending.pop()
            low, high, _ = piece.values
            count = self._count(piece)
            if count is None:
                pending += _halves(piece)
            elif count:
                found.append((low, high))
        return found

    def _count(self, piece: Piece) -> int | None:
        """The number of roots in a piece, if that is plain to see."""
        values = _Values(self.constants | {self.unknown: piece.values}, piece.epsilon)
        self.budget.require(self.work[self.zero])
        try:
            if values(self.zero).excludes_zero:
                return 0
            if not values.smooth:
                return None
            self.budget.require(self.work[self.slope])
            monotone = values(self.slope).excludes_zero and values.smooth
        except _OutsideError:
            return 0
        ends = self._at(self.zero, piece.values.low) * self._at(self.zero, piece.values.high) if monotone else NOUGHT
        return None if ends.contains(0) else int(ends < 0)

    def _at(self, expr: Expr, value: arb) -> arb:
        ball: arb = Point(BALLS, {**self.known, self.unknown: value})(expr)
        return ball

    def _refined(self, low: arb, high: arb) -> arb:
        shift = (high - 2 * low).mid() if low <= 0 else NOUGHT  # makes the bracket positive
        function, slope = (lambda x: self._at(self.zero, x - shift)), (lambda x: self._at(self.slope, x - shift))
        return refined(function, slope, (low + shift).mid(), (high + shift).mid()) - shift


def _halves(piece: Piece) -> list[Piece]:
    low, high, order = piece.values
    if piece.epsilon is not None:
        if piece.epsilon < SMALLEST_EPSILON:
            raise InseparableError("there may be roots towards 0 or infinity")
        epsilon = (piece.epsilon**2 / 4).mid()
        between = intervals.raised(Interval(epsilon, piece.epsilon), order)
        return [Piece(piece.values, epsilon), Piece(intervals.times(Interval(low, high), between))]
    if high - low < NARROWEST * (abs(low) + abs(high)) or high - low < SMALLEST_EPSILON:
        raise InseparableError("a root may be multiple")
    middle = _between(low, high)
    return [Piece(Interval(low, middle)), Piece(Interval(middle, high))]


def _between(low: arb, high: arb) -> arb:
    if low > 0:
        return split(low, high)
    return -split(-high, -low) if high < 0 else (low + (high - low) * OFF_CENTRE).mid()


class _Values:
    """The intervals of formulas on one piece. They are `smooth` while no part nears a pole or the end of its domain."""

    def __init__(self, known: Mapping[Atom, Interval], epsilon: arb | None) -> None:
        self.known, self.epsilon, self.smooth = dict(known), epsilon, epsilon is None

    def __call__(self, expr: Expr) -> Interval:
        for atom in walk([expr], self.known):
            self.known[atom] = self._atom(atom)
        return self._product(expr)

    def _product(self, term: Expr) -> Interval:
        result = Interval.round(BALLS.number(term.coefficient))
        for atom, exponent in term.factors:
            result = intervals.times(result, intervals.raised(self.known[atom], exponent))
        self.smooth = self.smooth and result.bounded
        return result

    def _atom(self, atom: Atom) -> Interval:
        assert not isinstance(atom, Symbol | Radicand)
        parts, epsilon = list(map(self._product, atom.parts)), UNITY if self.epsilon is None else self.epsilon
        if isinstance(atom, Positive):
            return self._positive(parts[0])
        if isinstance(atom, Power):
            return intervals.exponential(intervals.times(intervals.logarithm(parts[0], epsilon), parts[1]), epsilon)
        if isinstance(atom, Call) and atom.function == "exp":
            return intervals.exponential(parts[0], epsilon)
        if isinstance(atom, Call):
            if parts[0].high <= 0:
                raise _OutsideError
            return intervals.logarithm(parts[0], epsilon)
        return intervals.added(parts, epsilon)

    def _positive(self, value: Interval) -> Interval:
        """The first part that may reach 0 is taken as t, so that what grows as it vanishes can be compared."""
        if value.high <= 0:
            raise _OutsideError
        if value.low > 0:
            return value
        self.smooth = False
        if self.epsilon is None and value.high.is_finite():
            self.epsilon = value.high
            return Interval(UNITY, UNITY, 1)
        return value._replace(low=NOUGHT)
