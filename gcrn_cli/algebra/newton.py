"""Newton's method at the working precision of the balls. It only proposes a point: any proof is the caller's.

>>> from gcrn_cli.algebra.evaluation import precision
>>> def root_of_two(point):
...     (x,) = point
...     return Correction(abs(x * x - 2), lambda: [(x * x - 2) / (2 * x)])
>>> with precision(200):
...     newton(root_of_two, [arb(1.5)], tolerance=1e-50, steps=10)[0].str(30, radius=False)
'1.41421356237309504880168872421'
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb, arb_mat

CONTRACTION = 0.25  # of the error in one step, near a simple zero
REGULARIZATION = 2.0**-120  # so that equations may depend on each other


class Correction(NamedTuple):
    """How far a point is from a zero, and what to subtract from it. That is only worked out if it is too far."""

    error: arb
    step: Callable[[], Sequence[arb]]


def newton(
    correction: Callable[[list[arb]], Correction],
    start: Sequence[arb],
    tolerance: float | arb,
    steps: int,
    from_afar: bool = False,
) -> list[arb] | None:
    """The first point whose error is below the tolerance. Unless `from_afar`, each step must shrink the error well."""
    point, before = list(start), arb.pos_inf()
    for _ in range(steps):
        try:
            error, step = correction(point)
            if error < tolerance:
                return point
            if not error.is_finite() or not (from_afar or error / CONTRACTION < before):
                return None
            point = [(value - move).mid() for value, move in zip(point, step(), strict=True)]
        except ZeroDivisionError:  # FLINT's word for a singular matrix
            return None
        if not all(value.is_finite() for value in point):
            return None
        before = error
    return None


def shortest_step(slopes: arb_mat, residuals: Sequence[arb]) -> list[arb]:
    """The shortest vector that the slopes map to the residuals, for any number of equations."""
    slopes = slopes.mid()
    normal = slopes * slopes.transpose()
    for i in range(len(residuals)):
        normal[i, i] += REGULARIZATION
    weights = normal.solve(arb_mat([[residual] for residual in residuals]), algorithm="approx")
    return list((slopes.transpose() * weights).entries())
