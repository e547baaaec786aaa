"""The equilibria with no zeros of one problem, which may be that of a face."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.krawczyk import LARGEST_CONFIRMED, is_no_equilibrium, located, same_state
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.multistart import end_of, positive_points
from gcrn_cli.numerics.problem import Problem, laws_of
from gcrn_cli.numerics.relaxation import follow, initial_state
from gcrn_cli.pipeline.check.injectivity import is_injective
from gcrn_cli.questions.states.continua import Family, family_near
from gcrn_cli.questions.states.exhaustive import Found, all_equilibria
from gcrn_cli.questions.states.solutions import Proof

MOST_TERMS_OF_A_DETERMINANT = 3000


class Effort(NamedTuple):
    """How much work one face may take."""

    work: int  # for each attempt at exact root isolation
    starts: int  # for Newton's method
    steps: int  # of each course of the ODEs


@dataclass(frozen=True)
class Findings:
    """The isolated equilibria of one face, and a continuum if one was found."""

    problem: Problem
    found: tuple[Found, ...] = ()
    proof: Proof | None = None  # that there are no others
    family: Family | None = None


def findings(model: Model, effort: Effort, known: Sequence[Array] = (), on_a_face: bool = False) -> Findings:
    """`known` are equilibria in floating point. On a face, more sums may be conserved than there are totals."""
    problem = model.problem
    if not model.species:
        return Findings(problem, () if is_no_equilibrium(problem, {}) else (Found({}),), Proof.ROOTS)
    underdetermined = on_a_face and len(laws_of(problem.odes.network)) > len(problem.totals)
    if underdetermined and (family := _family(model, known, effort)):
        return Findings(problem, family=family)
    if (exact := all_equilibria(problem, effort.work)) is not None:
        return Findings(problem, tuple(exact), Proof.ROOTS)
    if underdetermined:
        return Findings(problem)
    found: list[Found] = []
    doubtful = []
    for point in positive_points(model, effort.starts, known, steps=0 if known and model.large else effort.steps):
        state = located(model, point)
        if state is None:
            doubtful.append(point)
        elif not any(same_state(problem, other.state, state) for other in found):
            found.append(Found(state, confirmed=len(state) <= LARGEST_CONFIRMED and not problem.conditions))
    single = len(found) == 1 and not doubtful and not problem.conditions
    if single and is_injective(problem.network, MOST_TERMS_OF_A_DETERMINANT):
        return Findings(problem, tuple(found), Proof.INJECTIVITY)
    return Findings(problem, tuple(found), None, _family(model, doubtful, effort) if doubtful or not found else None)


def _family(model: Model, points: Sequence[Array], effort: Effort) -> Family | None:
    """A continuum through one of the points, or else near the initial values or where they lead."""
    if model.large:
        return None
    start = initial_state(model, interior=True)
    starts = [*points[:2], model.point_of(Logs.of(start))]
    family = next((found for point in starts if (found := family_near(model, point))), None)
    return family or family_near(model, end_of(model, follow(model, start, steps=effort.steps)))
