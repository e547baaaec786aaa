"""Looking for positive equilibria in floating point: where the ODEs lead, and by Newton's method from many starts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from gcrn_cli.budget import Budget, Work
from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.newton import newton, newton_from_each
from gcrn_cli.numerics.relaxation import Course, follow, initial_state

STEPS = 50
STEPS_IF_LARGE = 25
DISTINCT = 1e-5
SPREADS = (1.0, 2.0, 4.0, 7.0)  # of the starts' logarithms
TRACE = 1e-12  # of its peak, for a species that the steps have left at 0
SADDLES_FOLLOWED = 3
NUDGE = 0.01


def positive_points(model: Model, budget: Budget, starts: int, known: Sequence[Array], steps: int) -> list[Array]:
    """The `known` equilibria, and others with no zeros. There are fewer starts for a large model.

    `steps` is for each course of the ODEs. With none, only Newton's method is used.
    """
    found, start = list(known), initial_state(model, interior=True)
    centres = [model.point_of(Logs.of(start))]
    if steps:
        centres.append(end_of(model, follow(model, start, budget, steps)))
        found += _each_polished(model, centres[1:])
    if model.large:
        return found or _each_polished(model, centres[:1])
    work = len(model.sums.rows) + len(model.species) ** 2 // 4 + 1  # of one start
    count = min(starts, budget.part(Work.MULTISTART).left // work)
    budget.spend(count * work)
    found = distinct([*found, *newton_from_each(model.linearized, _scattered([*centres, *found], count), STEPS)])
    if steps:
        found = distinct([*found, *_each_polished(model, _beyond_saddles(model, found, budget, steps))])
    if len(found) > 1:
        between = [(a + b) / 2 for i, a in enumerate(found) for b in found[:i]][:count]
        found = distinct([*found, *newton_from_each(model.linearized, np.array(between or found), STEPS)])
    return found


def end_of(model: Model, course: Course) -> Array:
    """The point at the end of a course, with no zeros."""
    traces = TRACE * np.where(course.peaks > 0, course.peaks, TRACE)
    return model.point_of(Logs.of(np.where(model.real | (course.end > 0), course.end, traces)))


def polished(model: Model, point: Array) -> Array | None:
    return newton(partial(model.linearized, sparse=model.large), point, STEPS_IF_LARGE if model.large else STEPS)


def distinct(points: Iterable[Array]) -> list[Array]:
    kept: list[Array] = []
    for point in points:
        if all(np.abs(point - other).max() > DISTINCT for other in kept):
            kept.append(point)
    return kept


def _each_polished(model: Model, points: Iterable[Array]) -> list[Array]:
    return [found for point in points if (found := polished(model, point)) is not None]


def _scattered(centres: Sequence[Array], count: int) -> Array:
    """The centres, and random points round them."""
    random = np.random.default_rng(0)
    around = [random.normal(centres[i // len(SPREADS) % len(centres)], SPREADS[i % len(SPREADS)]) for i in range(count)]
    return np.array([*centres, *around])


def _beyond_saddles(model: Model, points: Sequence[Array], budget: Budget, steps: int) -> list[Array]:
    """Where the ODEs lead on either side of some unstable states. A saddle usually lies between two stable ones."""
    ends: list[Array] = []
    for point in points:
        jacobian, state = model.jacobian(point), model.values(point)
        if len(ends) >= 2 * SADDLES_FOLLOWED or not np.isfinite(jacobian).all() or not np.isfinite(state).all():
            continue
        values, vectors = np.linalg.eig(jacobian)
        fastest = int(values.real.argmax())
        if values[fastest].imag == 0 and values[fastest].real > TRACE * np.abs(values).max():
            direction = vectors[:, fastest].real
            with np.errstate(all="ignore"):
                direction = NUDGE * direction / np.abs(direction / np.where(model.real, model.scales, state)).max()
            courses = (follow(model, state + side * direction, budget, steps, values[fastest].real) for side in (1, -1))
            ends += [end_of(model, course) for course in courses]
    return ends
