"""Branches of equilibria as one constant or total varies, by pseudo-arclength continuation in floating point.

A point is the logarithms of the species followed by that of the varied value. Branches start from the equilibria
confirmed at several values across the range, and are followed both ways, round their folds, until they leave it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import exp, log

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.edit import with_values
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.numeric.arrays import Array
from gcrn_cli.numeric.certify import Stability
from gcrn_cli.numeric.newton import Model, newton
from gcrn_cli.numeric.problem import Problem
from gcrn_cli.numeric.solve import searched

SEEDS = 9
STARTS = 30
POINTS_ACROSS = 120
LONGEST_STEP = 0.12
SHORTEST_STEP = 1e-7
MOST_STEPS = 4000
WORST_CONDITION = 1e10  # beyond which rounding errors could pass for a branch
NEAREST_TO_ZERO = 1e-4  # of the upper end, for a range that starts at 0
FARTHEST = 25.0  # that a logarithm may go from its seed


@dataclass(frozen=True)
class Sample:
    value: float
    state: Mapping[str, float]
    stable: bool
    fold: bool = False


@dataclass(frozen=True)
class Range:
    """What varies: the constant of this name, or the problem's first total."""

    constant: str | None
    low: float
    high: float
    logarithmic: bool = False


def scan(problem: Problem, varied: Range) -> list[list[Sample]]:
    follower = _Follower(_models(problem, varied), varied)
    branches: list[list[Array]] = []
    inside = np.linspace(0, 1, 2 * SEEDS + 1)[1::2]
    low, high = follower.low, follower.high
    for level in (
        low + inside * (high - low) if varied.logarithmic else np.log(exp(low) + inside * (exp(high) - exp(low)))
    ):
        here = _problem_at(problem, varied, Fraction(exp(level)))
        for state in searched(here, STARTS) if min(here.rates, default=1) > 0 else ():
            seed = np.append(np.log(list(map(float, state.values()))), level)
            if not any(follower.passes(branch, seed) for branch in branches):
                branches.append(follower.branch(seed))
    if not branches:
        raise NoAnswerError(
            "no isolated positive equilibrium was found in this range, which does not prove that there is none"
        )
    return [list(follower.samples(branch, problem.network.species)) for branch in branches]


def most_responsive(branches: list[list[Sample]]) -> str:
    """The species that changes by the largest factor."""
    samples = [sample.state for branch in branches for sample in branch]
    return max(samples[0], key=lambda name: max(s[name] for s in samples) / min(s[name] for s in samples))


def _problem_at(problem: Problem, varied: Range, value: Fraction) -> Problem:
    if varied.constant is None:
        return replace(problem, totals=((problem.totals[0][0], value), *problem.totals[1:]))
    network = with_values(problem.network, {varied.constant: value})
    return replace(problem, structure=replace(problem.structure, network=network))


def _models(problem: Problem, varied: Range) -> Callable[[float], Model]:
    model, network = Model.of(problem), problem.network
    values = {named(name): float(value) for name, value in network.values.items()}

    def at(level: float) -> Model:
        if varied.constant is None:
            return replace(model, totals=np.array([exp(level), *model.totals[1:]]))
        point = Point(FLOATS, values | {named(varied.constant): exp(level)})
        rates = np.array([point(reaction.rate) for reaction in network.effective])
        return replace(model, rates=np.where(rates > 0, rates, np.nan))

    return at


class _Follower:
    def __init__(self, model: Callable[[float], Model], varied: Range) -> None:
        self.model, self.varied = model, varied
        self.low, self.high = log(varied.low or varied.high * NEAREST_TO_ZERO), log(varied.high)

    def _linearized(self, point: Array) -> tuple[Array, Array]:
        residual, slopes = self.model(point[-1]).linearized(point[:-1])
        ahead, behind = (self.model(point[-1] + step).linearized(point[:-1])[0] for step in (1e-6, -1e-6))
        return residual, np.column_stack([slopes, (ahead - behind) / 2e-6])

    def _tangent(self, point: Array, along: Array) -> Array:
        tangent: Array = np.linalg.svd(self._linearized(point)[1])[2][-1]
        return tangent if tangent @ along >= 0 else -tangent

    def _corrected(self, guess: Array, normal: Array) -> Array | None:
        """The point of the curve on the plane through the guess."""

        def bordered(point: Array) -> tuple[Array, Array]:
            residual, slopes = self._linearized(point)
            return np.append(residual, normal @ (point - guess)), np.vstack([slopes, normal])

        found = newton(bordered, guess, 8) if abs(guess[-1]) < 200 else None
        return found if found is not None and np.linalg.cond(bordered(found)[1]) < WORST_CONDITION else None

    def _at_level(self, a: Array, b: Array, level: float) -> Array | None:
        return self._corrected(a + (b - a) * (level - a[-1]) / (b[-1] - a[-1]), np.eye(len(a))[-1])

    def passes(self, branch: list[Array], point: Array) -> bool:
        crossings = (
            self._at_level(a, b, point[-1])
            for a, b in pairwise(branch)
            if a[-1] != b[-1] and (a[-1] - point[-1]) * (b[-1] - point[-1]) <= 0
        )
        return any(found is not None and np.abs(found - point).max() < 1e-5 for found in crossings)

    def branch(self, seed: Array) -> list[Array]:
        upwards = np.eye(len(seed))[-1]
        ahead = list(self._follow(seed, upwards))
        closed = bool(ahead) and ahead[-1] is seed
        return [*([] if closed else list(self._follow(seed, -upwards))[::-1]), seed, *ahead]

    def _follow(self, seed: Array, along: Array) -> Iterator[Array]:
        point, tangent, step = seed, self._tangent(seed, along), LONGEST_STEP / 4
        for count in range(MOST_STEPS):
            across = (
                (self.high - self.low)
                if self.varied.logarithmic
                else (self.varied.high - self.varied.low) / exp(point[-1])
            )
            step = min(step, LONGEST_STEP, across / POINTS_ACROSS / max(abs(tangent[-1]), 1e-12))
            following = self._corrected(point + step * tangent, tangent)
            turned = None if following is None else self._tangent(following, tangent)
            if (
                following is None
                or turned is None
                or turned @ tangent < 0.99
                or np.linalg.norm(following - point) > 1.5 * step
            ):
                if (step := step / 2) < SHORTEST_STEP:
                    return
                continue
            if not self.low <= following[-1] <= self.high:
                end = self._at_level(point, following, self.low if following[-1] < self.low else self.high)
                yield from [] if end is None else [end]
                return
            if count > 5 and self.passes([point, following], seed):
                yield seed
                return
            yield following
            if np.abs(following - seed).max() > FARTHEST:
                return
            point, tangent, step = following, turned, step * 1.5

    def samples(self, branch: list[Array], species: tuple[str, ...]) -> Iterator[Sample]:
        def sample(point: Array, fold: bool = False) -> Sample:
            stable = not fold and self.model(point[-1]).stability(point[:-1]) is Stability.STABLE
            return Sample(exp(point[-1]), dict(zip(species, map(float, np.exp(point[:-1])), strict=True)), stable, fold)

        yield sample(branch[0])
        for a, b in pairwise(branch):
            if (fold := self._fold(a, b)) is not None:
                yield sample(fold, fold=True)
            yield sample(b)

    def _fold(self, a: Array, b: Array) -> Array | None:
        """The point between two neighbours at which the varied value turns back, if there is one."""
        chord = b - a
        rising = self._tangent(a, chord)[-1]
        if not rising * self._tangent(b, chord)[-1] < -1e-16:
            return None
        for _ in range(30):
            middle = self._corrected((a + b) / 2, chord)
            if middle is None:
                break
            a, b = (middle, b) if self._tangent(middle, chord)[-1] * rising > 0 else (a, middle)
        return a
