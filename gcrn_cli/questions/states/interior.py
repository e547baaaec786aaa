"""The equilibria with no zeros of one problem, which may be that of a face."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.ir.evidence import proved
from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.krawczyk import BY_RESIDUALS, Equilibrium, is_no_equilibrium, located, same_state
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.multistart import end_of, positive_points
from gcrn_cli.numerics.problem import Problem, further_laws
from gcrn_cli.numerics.relaxation import follow, initial_state
from gcrn_cli.pipeline.check.injectivity import is_injective
from gcrn_cli.questions.states.continua import StateFamily, family_near
from gcrn_cli.questions.states.exhaustive import all_equilibria
from gcrn_cli.questions.states.solutions import Proof

STARTS, STARTS_IF_BRIEF = 160, 24  # of Newton's method
STEPS, STEPS_IF_BRIEF = 600, 120  # of each course of the ODEs


@dataclass(frozen=True)
class FaceStates:
    """The isolated equilibria of one face, and a continuum if one was found."""

    problem: Problem
    isolated: tuple[Equilibrium, ...] = ()
    proof: Proof | None = None  # that there are no others
    family: StateFamily | None = None


def face_states(
    model: Model, budget: Budget, known: Sequence[Array] = (), *, on_a_face: bool, brief: bool = False
) -> FaceStates:
    """`known` are equilibria in floating point. On a face, more sums may be conserved than there are totals.

    A `brief` search is for one face among many.
    """
    problem, steps = model.problem, STEPS_IF_BRIEF if brief else STEPS
    if not model.species:
        empty = Equilibrium({}, BY_RESIDUALS if problem.conditions else proved("substitution in the ODEs"))
        return FaceStates(problem, () if is_no_equilibrium(problem, {}) else (empty,), Proof.ROOTS)
    underdetermined = on_a_face and bool(further_laws(problem, problem.odes.network))
    if underdetermined and (family := _family(model, known, budget, steps)):
        return FaceStates(problem, family=family)
    exact = all_equilibria(problem, budget, Work.ROOT_ISOLATION_ON_A_FACE if brief else Work.ROOT_ISOLATION)
    if exact is not None:
        return FaceStates(problem, tuple(exact), Proof.ROOTS)
    if underdetermined:
        return FaceStates(problem)
    starts = STARTS_IF_BRIEF if brief else STARTS
    found, doubtful = _located(
        model, positive_points(model, budget, starts, known, 0 if known and model.large else steps)
    )
    single = len(found) == 1 and not doubtful and not problem.conditions
    if single and is_injective(problem.network, Terms.IN_A_DETERMINANT_OF_A_SOLVE):
        return FaceStates(problem, tuple(found), Proof.INJECTIVITY)
    family = _family(model, doubtful, budget, steps) if doubtful or not found else None
    return FaceStates(problem, tuple(found), None, family)


def _located(model: Model, points: Sequence[Array]) -> tuple[list[Equilibrium], list[Array]]:
    """The distinct equilibria at some points, and the points at which Krawczyk's test fails."""
    found: list[Equilibrium] = []
    doubtful = []
    for point in points:
        equilibrium = located(model, point)
        if equilibrium is None:
            doubtful.append(point)
        elif not any(same_state(model.problem, other.state, equilibrium.state) for other in found):
            found.append(equilibrium)
    return found, doubtful


def _family(model: Model, points: Sequence[Array], budget: Budget, steps: int) -> StateFamily | None:
    """A continuum through one of the points, or else near the initial values or where they lead."""
    if model.large:
        return None
    start = initial_state(model, interior=True)
    starts = [*points[:2], model.point_of(Logs.of(start))]
    family = next((found for point in starts if (found := family_near(model, point))), None)
    return family or family_near(model, end_of(model, follow(model, start, budget, steps)))
