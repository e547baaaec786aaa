"""The states that `solve` finds at a few values of a scan. Its exact methods find some that a search misses."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError, NoValueError
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.continuation.curve import Curve
from gcrn_cli.questions.states.solve import solve

DIGITS = 14
MOST_SPECIES_SOLVED_THRICE = 8
NEAR_THE_MIDDLE = 0.4817  # of the axis; not the middle itself, where people put the fold that they want to see


class Seed(NamedTuple):
    """An equilibrium of the whole model."""

    level: float
    values: Mapping[str, Fraction]
    zero: tuple[str, ...]  # the absent species

    def point_on(self, curve: Curve) -> Array:
        # A face without any species has a placeholder, which is 1.
        state = {name: self.values.get(name, 1) for name in curve.model.species}
        return np.append(curve.model.point(state), self.level)


def solved_seeds(whole: Curve, budget: Budget, boundary: bool) -> list[Seed]:
    """At the model's own value if that is in the range, and for a small model at both ends. None for a large one."""
    if whole.large:
        return []
    axis = whole.axis
    inside = axis.level_at(NEAR_THE_MIDDLE) if axis.own_level is None else axis.own_level
    ends = axis.levels if len(whole.model.species) <= MOST_SPECIES_SOLVED_THRICE else ()
    seeds = _solved_at(whole, inside, budget, boundary)
    return seeds + [seed for end in ends for seed in _solved_at(whole, end, budget, boundary=False)]


def _solved_at(whole: Curve, level: float, budget: Budget, boundary: bool) -> list[Seed]:
    if not whole.defined_at(level):
        return []
    value, real = Fraction(f"{whole.axis.value(level):.{DIGITS}g}"), whole.model.problem.network.real
    try:
        solutions = solve(whole.exact_model_at(value).current(), budget, boundary=boundary)
    except (NoAnswerError, NoValueError):  # Nothing was found, or a rate has no value here.
        return []
    states = ({name: Fraction(x) for name, x in s.values.items()} for s in (*solutions.states, *solutions.boundary))
    return [Seed(level, state, tuple(s for s, x in state.items() if not x and s not in real)) for state in states]
