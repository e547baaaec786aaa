"""Newton's method in floating point, with a cap on the length of a step, from one start or from many at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.matrices import least_squares_solution, shortest_solutions, solution

Linearized: TypeAlias = Callable[[Array], tuple[Array, Any]]  # gives the residuals and their slopes

FARTHEST = 3000.0  # in logarithms
PATIENCE = 20  # steps, after which they may grow
GROWTH_OF_STEPS = 1.15  # a search that is still taking the longest steps may have far to go


class StepRule(NamedTuple):
    """How a step follows from the slopes and the residuals, and when to stop."""

    solve: Callable[[Any, Array], Array]
    longest_step: float
    last_step: float
    tolerance: float  # of the residuals


# The steps must die away, so that a zero that is only approached at the boundary is not taken for one.
ISOLATED = StepRule(solution, longest_step=3.0, last_step=1e-6, tolerance=1e-10)
DEGENERATE = StepRule(least_squares_solution, longest_step=3.0, last_step=1e-8, tolerance=1e-5)  # or not isolated
UNDERDETERMINED = StepRule(shortest_solutions, longest_step=2.0, last_step=np.inf, tolerance=1e-10)


def newton(linearized: Linearized, start: Array, steps: int, rule: StepRule = ISOLATED) -> Array | None:
    """The zero that is reached from one start, if any."""

    def for_one_row(points: Array) -> tuple[Array, Any]:
        residual, slopes = linearized(points[0])
        return residual[None], slopes

    in_one_row = rule._replace(solve=lambda slopes, residuals: rule.solve(slopes, residuals[0])[None])
    return next(iter(newton_from_each(for_one_row, start[None], steps, in_one_row)), None)


def newton_from_each(linearized: Linearized, points: Array, steps: int, rule: StepRule = ISOLATED) -> list[Array]:
    """The zeros that are reached from some rows of an array, in their order. Rows are dropped as they finish."""
    rows, found = np.arange(len(points)), dict[int, Array]()
    with np.errstate(all="ignore"):
        for count in range(steps):
            residuals, slopes = linearized(points)
            moves = rule.solve(slopes, residuals)
            lengths, longest = _largest(moves), rule.longest_step * GROWTH_OF_STEPS ** max(0, count - PATIENCE)
            points = points - moves / np.maximum(1.0, lengths / longest)[:, None]
            usable = _largest(points) < FARTHEST
            converged = usable & (lengths < rule.last_step) & (_largest(residuals) < rule.tolerance)
            if not (going := usable & ~converged).all():
                found.update(zip(rows[converged].tolist(), points[converged], strict=True))
                rows, points = rows[going], points[going]
            if not len(rows):
                break
    return [found[row] for row in sorted(found)]


def _largest(rows: Array) -> Any:
    return np.abs(rows).max(axis=1, initial=0)
