"""Newton's method with a cap on the length of a step, from one start or from many at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.matrices import solved, solver

Linearized: TypeAlias = Callable[[Array], tuple[Array, Any]]

TOLERANCE = 1e-10
LONGEST_STEP = 3.0
LAST_STEP = 1e-6
FARTHEST = 3000.0  # in logarithms
PATIENCE = 20  # steps, after which they may grow
GROWTH_OF_STEPS = 1.15  # a search that is still taking the longest steps may have far to go


def newton(linearized: Linearized, start: Array, steps: int) -> Array | None:
    """A zero at which the steps have died away, so not one that is only approached at the boundary."""
    point = start
    for count in range(steps):
        residual, slopes = linearized(point)
        step = solver(slopes)(residual)
        point = point - _shortened(step, count)
        if not _usable(point):
            return None
        if _converged(residual, step):
            return point
    return None


def newton_from_each(linearized: Linearized, starts: Array, steps: int) -> list[Array]:
    """The zeros that are reached from some of the starts, which are the rows of an array."""
    points, found = starts, list[Array]()
    for count in range(steps):
        residuals, slopes = linearized(points)
        moves = solved(slopes, residuals)
        points = points - _shortened(moves, count)
        usable, converged = _usable(points), _converged(residuals, moves)
        found += list(points[usable & converged])
        points = points[usable & ~converged]
        if not len(points):
            break
    return found


def _shortened(step: Array, count: int) -> Array:
    longest = LONGEST_STEP * GROWTH_OF_STEPS ** max(0, count - PATIENCE)
    with np.errstate(invalid="ignore"):
        return np.asarray(step / np.maximum(1.0, np.abs(step).max(axis=-1, keepdims=True, initial=0) / longest))


def _usable(point: Array) -> Any:
    return (np.abs(point) < FARTHEST).all(axis=-1)


def _converged(residual: Array, step: Array) -> Any:
    return (np.abs(residual) < TOLERANCE).all(axis=-1) & (np.abs(step) < LAST_STEP).all(axis=-1)
