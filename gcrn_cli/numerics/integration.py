"""An accurate solution of the ODEs, for when the place at which they come to rest depends on the way there."""

from __future__ import annotations

import warnings

import numpy as np

from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.relaxation import Course

TOLERANCE = 1e-9
FLOOR = 1e-4  # of a species' peak, below which its error is absolute
LSODA_STEPS = 5000
LONGER = 1e3  # than the course took to settle


def accurate_end(model: Model, course: Course) -> Array | None:
    """The end of the same course, by SciPy's LSODA. None if that fails or takes too many steps."""
    from scipy.integrate import LSODA

    def state_of(values: Array) -> Array:
        return np.where(model.real, values, np.maximum(values, 0))

    stepper = LSODA(
        lambda _, values: model.motion(state_of(values)).derivatives,
        0.0,
        course.start,
        LONGER * course.last_change,
        rtol=TOLERANCE,
        atol=TOLERANCE * FLOOR * np.where(course.peaks > 0, course.peaks, 1.0),
        jac=lambda _, values: model.motion(state_of(values)).jacobian,
    )
    with warnings.catch_warnings(action="ignore"):
        for _ in range(LSODA_STEPS):
            stepper.step()
            if stepper.status != "running":
                break
    return state_of(stepper.y) if stepper.status == "finished" else None
