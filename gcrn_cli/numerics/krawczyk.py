"""The proof, by Krawczyk's test in ball arithmetic, that a tiny box holds exactly one equilibrium."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.newton import Correction, newton
from gcrn_cli.ir.evidence import Evidence, estimated, proved
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array
from gcrn_cli.numerics.inverses import BallInverse, FloatInverse, Rows
from gcrn_cli.numerics.matrices import LARGEST_DENSE
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem

Balls: TypeAlias = dict[str, arb]

BITS = 512
NEWTON_STEPS = 40
LONGEST_STEP = 0.5  # relative; a guess that is further off is beside no equilibrium
LARGEST_BALL_INVERSE = 120
LARGEST_CONFIRMED = 5000  # species; the inverse is dense
BY_RESIDUALS = estimated("residuals that ball arithmetic cannot tell from 0")


class Equilibrium(NamedTuple):
    """Tight balls, and how it is known that they hold an equilibrium."""

    state: Balls
    evidence: Evidence


class Accuracy(NamedTuple):
    """Both are relative to each species' value."""

    radius: float  # of the box in which the equilibrium is the only one
    error: float  # within which it is located


FINE, COARSE = Accuracy(2.0**-200, 2.0**-400), Accuracy(2.0**-60, 2.0**-70)


@dataclass(frozen=True)
class SquareSystem:
    """The independent balances and then the totals. On a continuum some are `left_out`, and some species `held`."""

    problem: Problem
    held: Mapping[str, arb] = field(default_factory=dict)
    left_out: Collection[int] = ()

    @property
    def unknowns(self) -> list[str]:
        return [name for name in self.problem.network.species if name not in self.held]

    def state(self, values: Sequence[arb]) -> Balls:
        found = {**self.held, **dict(zip(self.unknowns, values, strict=True))}
        return {name: found[name] for name in self.problem.network.species}

    def residuals(self, values: Sequence[arb]) -> list[arb]:
        problem, state = self.problem, self.state(values)
        derivatives = list(problem.odes.derivatives(point_at(state)).values())
        residuals = [*(derivatives[i] for i in problem.independent), *_defects(problem, state)]
        return [residual for i, residual in enumerate(residuals) if i not in self.left_out]

    def slopes(self, values: Sequence[arb]) -> Rows:
        problem, column = self.problem, {name: i for i, name in enumerate(self.unknowns)}
        jacobian = list(problem.odes.jacobian(point_at(self.state(values))).values())
        rows = [jacobian[i] for i in problem.independent]
        rows += [{name: BALLS.number(weight) for name, weight in law.items()} for law, _ in problem.totals]
        kept = (row for i, row in enumerate(rows) if i not in self.left_out)
        return [{column[name]: slope for name, slope in row.items() if name in column} for row in kept]


class Scaled:
    """The equations' inverse Jacobian at a point, with each unknown and each equation in units of its own size."""

    def __init__(self, equations: SquareSystem, centre: Sequence[arb], kind: type[FloatInverse | BallInverse]) -> None:
        real = equations.problem.network.real
        self.units = [unit_of(value, name in real) for name, value in zip(equations.unknowns, centre, strict=True)]
        rows = equations.slopes(centre)
        self._sizes = [sum((abs(e) * self.units[j] for j, e in row.items()), arb(0)).mid() for row in rows]
        self.inverse = kind(self.matrix(rows))

    def matrix(self, rows: Rows) -> Rows:
        pairs = zip(rows, self._sizes, strict=True)
        return [{j: entry * self.units[j] / size for j, entry in row.items()} for row, size in pairs]

    def vector(self, residuals: Sequence[arb]) -> list[arb]:
        return [residual / size for residual, size in zip(residuals, self._sizes, strict=True)]

    def step(self, residuals: Sequence[arb]) -> list[arb]:
        """The inverse Jacobian times the residuals."""
        return [move * unit for move, unit in zip(self.inverse.times(self.vector(residuals)), self.units, strict=True)]

    def box(self, centre: Sequence[arb], radius: arb) -> list[arb]:
        return [value + arb(0, (radius * unit).upper()) for value, unit in zip(centre, self.units, strict=True)]


def unit_of(value: arb, real: bool) -> arb:
    """What an error in a species is relative to. A real one may be 0."""
    return (abs(value) + int(real)).mid()


def point_at(state: Mapping[str, arb]) -> Point:
    return Point(BALLS, {named(name): value for name, value in state.items()})


def with_zeros(state: Mapping[str, arb], species: Sequence[str]) -> Balls:
    """A state on a face, as one of all these species."""
    return {name: state.get(name, arb(0)) for name in species}


def balls_at(model: Model, point: Array) -> Balls:
    """The state at a point, even beyond the range of floating point."""
    logs, signs = (part.tolist() for part in model.state(point))
    values = (
        arb(0) if log == LOG_OF_ZERO else (sign * arb(log).exp()).mid() for log, sign in zip(logs, signs, strict=True)
    )
    return dict(zip(model.species, values, strict=True))


def confirmed(
    problem: Problem, guess: Mapping[str, arb | float], held: Iterable[str] = (), left_out: Collection[int] = ()
) -> Balls | None:
    """Tight balls round the equilibrium beside a guess. None if there is none, or if it is degenerate.

    Species that are `held` stay at the guess. Equations that are `left_out` must hold as far as the balls can tell.
    """
    equations = SquareSystem(problem, {name: arb(guess[name]) for name in held}, left_out)
    start = [arb(guess[name]).mid() for name in equations.unknowns]
    if len(start) > LARGEST_CONFIRMED:
        return None
    with precision(BITS), np.errstate(all="ignore"):
        box = _krawczyk(equations, start, FloatInverse) if start else []
        if box is None and len(start) <= LARGEST_BALL_INVERSE:
            box = _krawczyk(equations, start, BallInverse)
        state = None if box is None else equations.state(box)
        return state if state is not None and may_be_equilibrium(problem, state) else None


def confirmed_at(model: Model, point: Array) -> Balls | None:
    """As `confirmed`, for a zero of the model's residuals at its present parameters."""
    return confirmed(model.current(), balls_at(model, point))


def located(model: Model, point: Array) -> Equilibrium | None:
    """The same, but a zero that is too large to be confirmed is taken as it is."""
    if len(point) > LARGEST_CONFIRMED:
        return Equilibrium(balls_at(model, point), estimated("Newton's method in floating point"))
    state = confirmed_at(model, point)
    return None if state is None else Equilibrium(state, evidence_of_the_test(model.problem))


def evidence_of_the_test(problem: Problem) -> Evidence:
    """The test is for as many equations as unknowns, and so proves nothing of further conditions."""
    return BY_RESIDUALS if problem.conditions else proved("Krawczyk's test in ball arithmetic")


def may_be_equilibrium(problem: Problem, state: Balls) -> bool:
    """Whether the balls are positive, and everything that must be zero may be so on them."""
    positive = all(value > 0 or name in problem.network.real for name, value in state.items())
    return positive and all(residual.is_finite() and residual.contains(0) for residual in _residuals(problem, state))


def is_no_equilibrium(problem: Problem, state: Balls) -> bool:
    """Whether something that must be zero is certainly not so on the balls."""
    return any(residual.is_finite() and not residual.contains(0) for residual in _residuals(problem, state))


def _residuals(problem: Problem, state: Balls) -> list[arb]:
    point = point_at(state)
    return [*problem.odes.derivatives(point).values(), *map(point, problem.conditions), *_defects(problem, state)]


def same_state(problem: Problem, found: Balls, other: Balls) -> bool:
    """Whether some balls lie in the box in which a confirmed equilibrium is the only one."""
    radius, real = _accuracy(len(found)).radius / 2, problem.network.real
    with precision(BITS):
        return all(abs(other[name] - value) < radius * unit_of(value, name in real) for name, value in found.items())


def _accuracy(unknowns: int) -> Accuracy:
    return COARSE if unknowns > LARGEST_DENSE else FINE


def _defects(problem: Problem, state: Balls) -> list[arb]:
    return [
        sum((state[name] * BALLS.number(weight) for name, weight in law.items()), -point_at({})(value))
        for law, value in problem.exact_totals
    ]


def _krawczyk(equations: SquareSystem, start: list[arb], kind: type[FloatInverse | BallInverse]) -> list[arb] | None:
    """Newton's method, and then the test. An inverse in floating point is kept from the first step on."""
    accuracy = _accuracy(len(start))
    scaled: Scaled | None = None
    length = arb.pos_inf()  # of the last step

    def correction(centre: list[arb]) -> Correction:
        nonlocal scaled, length
        if scaled is None or kind is BallInverse:
            scaled = Scaled(equations, centre, kind)
        residuals = equations.residuals(centre)
        length = scaled.inverse.length_of(scaled.vector(residuals))
        return Correction(length if length < LONGEST_STEP else arb.pos_inf(), partial(scaled.step, residuals))

    centre = newton(correction, start, accuracy.error, NEWTON_STEPS)
    if centre is None or scaled is None:
        return None
    slopes = equations.slopes(scaled.box(centre, arb(accuracy.radius)))
    return scaled.box(centre, 2 * length) if scaled.inverse.contraction(scaled.matrix(slopes)) < 0.5 else None
