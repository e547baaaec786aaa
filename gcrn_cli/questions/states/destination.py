"""Where the initial values lead: the species that are lost on the way, and the equilibrium of the others."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from gcrn_cli.budget import Budget
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.krawczyk import confirmed_at
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.multistart import end_of, polished
from gcrn_cli.numerics.relaxation import NEGLIGIBLE, Course, accurate_end, follow, initial_state
from gcrn_cli.questions.boundary.stopping import largest_siphon
from gcrn_cli.questions.states.continua import family_near, least_squares, with_all_totals
from gcrn_cli.questions.states.on_face import on_face

LOST = (1e-14, 1e-9, 1e-5)  # shares of its peak below which a species may be on its way to 0
ROUNDING = 1e-22  # of the largest peak; a species that never had more may never have been present
STEPS = 2000  # of the course
NEAR = 0.01  # an equilibrium that is this close to the end of the course is where it leads


@dataclass(frozen=True)
class Destination:
    """Where the initial values lead.

    `model` is that of the species that are not `zero`, and `point` is an equilibrium of it, isolated or not. A large
    `model` has totals for the sums that only its face conserves, too.
    """

    moving: Model  # of the species that are ever present
    course: Course
    zero: frozenset[str]
    model: Model
    point: Array | None


def destination(model: Model, budget: Budget, begin: Callable[[str], None]) -> Destination:
    start = dict(zip(model.species, initial_state(model).tolist(), strict=True))
    zero = largest_siphon(model.problem.network, [name for name, value in start.items() if not value])
    face = on_face(model.problem, zero) if zero else None
    moving, zero = (model, frozenset()) if face is None else (Model.of(face), zero)
    course = follow(moving, np.array([start[name] for name in moving.species]), budget, STEPS, begin=begin)
    lost, rest, point = next(_equilibria_near(moving, course), (frozenset[str](), moving, None))
    return Destination(moving, course, zero | lost, rest, point)


def _equilibria_near(model: Model, course: Course) -> Iterator[tuple[frozenset[str], Model, Array]]:
    """Those at the end of a course, each with its absent species and the model of the others.

    Siphons are tried first. Other species are 0 only by coincidence, as where a real variable or a difference vanishes.
    """
    end, small = end_of(model, course), [_small(model, course, share) for share in LOST]
    siphons = [largest_siphon(model.problem.network, names) if names else names for names in small]
    # A large model has time for few tries, and its species that have all but vanished are seldom present.
    for lost in dict.fromkeys([siphons[0] if model.large else frozenset(), frozenset(), *siphons, *small]):
        face = on_face(model.problem, lost)
        if face is None:
            continue
        rest = Model.of(face) if lost else model
        kept = np.array([name not in lost for name in model.species], dtype=bool)
        rest = with_all_totals(rest, end[kept]) if rest.large else rest
        for method in (polished,) if rest.large else (polished, least_squares):
            point = method(rest, end[kept]) if kept.any() else end[kept]
            if point is not None and _is_near(rest.values(point), course.end[kept], course.peaks[kept]):
                if _is_equilibrium(rest, point, doubtful=bool(face.conditions or (small[0] - lost))):
                    yield lost, rest, point
                break


def _is_equilibrium(model: Model, point: Array, doubtful: bool) -> bool:
    """Where a species has all but vanished, rounding errors can balance it, and ball arithmetic must decide."""
    if not doubtful or model.large:
        return True
    return confirmed_at(model, point) is not None or family_near(model, point) is not None


def accurately(reached: Destination) -> Array | None:
    """The state of the present species at the end of the true course, if that is on the same face."""
    moving, course = reached.moving, reached.course
    end = None if moving.large else accurate_end(moving, course)
    if end is None:
        return None
    kept = np.array([name not in reached.zero for name in moving.species], dtype=bool)
    if (end[~kept] > LOST[-1] * course.peaks[~kept]).any():
        return None
    point = least_squares(reached.model, end_of(moving, replace(course, end=end))[kept])
    return point if point is not None and _is_near(reached.model.values(point), end[kept], course.peaks[kept]) else None


def _small(model: Model, course: Course, share: float) -> frozenset[str]:
    """The species that may be on their way to 0."""
    small = ~model.real & (course.end <= np.maximum(share * course.peaks, ROUNDING * course.peaks.max(initial=0)))
    return frozenset(compress(model.species, small))


def _is_near(state: Array, end: Array, peaks: Array) -> bool:
    return bool(
        (np.abs(state - end) <= NEAR * (np.abs(end) + NEGLIGIBLE * (peaks + NEGLIGIBLE * peaks.max(initial=0)))).all()
    )
