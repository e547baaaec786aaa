"""Which faces to look at for equilibria, and how hard: the interior, that of the initial values, and then the rest."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.linear import first_independent
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.evidence import Evidence, proved
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.boundary.siphons import SiphonSearch
from gcrn_cli.questions.states.continua import family_along_totals
from gcrn_cli.questions.states.destination import Destination, destination
from gcrn_cli.questions.states.interior import FaceStates, face_states
from gcrn_cli.questions.states.on_face import on_face, totals_allow
from gcrn_cli.questions.states.solutions import Proof

Begin: TypeAlias = Callable[[str], None]  # hears of each stage of the work
ByZeros: TypeAlias = dict[frozenset[str], FaceStates]

FACES_LISTED = 40
LARGEST_SEARCHED = 10_000  # reactions; beyond that, only the state that the initial values lead to is sought
WORK_OF_SOLVING, WORK_OF_RESTRICTING = 1000, 120  # for each species and factor: of a face, and of the whole problem
INTERIOR = frozenset[str]()


class SolvedFaces(NamedTuple):
    """What was found on each face that was looked at."""

    faces: ByZeros
    reached: Destination | None
    completeness: Evidence | None  # that every face was looked at, and has either a continuum or an exhaustive list


def solve_faces(model: Model, budget: Budget, begin: Begin, *, boundary: bool, is_a_face: bool) -> SolvedFaces:
    """`is_a_face` tells that some species have been taken out of the model already."""
    begin("solve: from the initial values")
    reached = destination(model, budget, begin) if model.species else None
    begin("solve: positive states")
    faces = {INTERIOR: _interior(model, reached, budget, is_a_face)}
    if not boundary:
        return SolvedFaces(faces, reached, None)
    begin("solve: states with zeros")
    if reached and reached.zero:
        faces[reached.zero] = _where_reached(model, reached, budget, on_a_face=True)
    others, finished = _other_faces(model.problem, faces, budget)
    faces |= others
    complete = finished and all(found.proof or found.family for zero, found in faces.items() if zero or is_a_face)
    return SolvedFaces(faces, reached, proved("solving on every face that can hold one") if complete else None)


def _interior(model: Model, reached: Destination | None, budget: Budget, is_a_face: bool) -> FaceStates:
    if reached and not reached.zero and reached.point is not None:
        return _where_reached(model, reached, budget, is_a_face)
    if len(model.problem.network.effective) > LARGEST_SEARCHED:
        return FaceStates(model.problem)
    if model.problem.obstruction:
        return FaceStates(model.problem, proof=Proof.STRUCTURE)
    return face_states(model, budget, on_a_face=is_a_face)


def _where_reached(model: Model, reached: Destination, budget: Budget, on_a_face: bool) -> FaceStates:
    face, point = reached.model, reached.point
    if face.large:
        if point is None:
            return FaceStates(face.problem)
        given = len(first_independent([law.without(reached.zero) for law, _ in model.problem.totals]))
        if given < len(face.problem.totals):
            return FaceStates(face.problem, family=family_along_totals(face, given, point))
    return face_states(face, budget, () if point is None else [point], on_a_face=on_a_face and not face.large)


def _other_faces(problem: Problem, done: Collection[frozenset[str]], budget: Budget) -> tuple[ByZeros, bool]:
    """The faces that the totals allow, as long as the work lasts, and whether those were all."""
    faces: ByZeros = {}
    solving = budget.part(Work.STATES_ON_FACES)
    largest = solving.left // WORK_OF_SOLVING
    if len(problem.network.effective) > largest or (size := _size(problem)) > largest:
        return faces, False
    search = SiphonSearch(
        problem.network, budget.part(Work.FACES_OF_A_SOLVE), allowed=lambda zero: totals_allow(problem, zero)
    )
    for zero in search.zero_sets():
        if solving.exhausted or len(faces) == FACES_LISTED:
            return faces, False
        if zero not in done:
            face = on_face(problem, zero)
            faces[zero] = (
                face_states(Model.of(face), budget, on_a_face=True, brief=True) if face else FaceStates(problem)
            )
            solving.spend(WORK_OF_RESTRICTING * size + (WORK_OF_SOLVING * _size(face) if face else 0))
    return faces, search.finished


def _size(problem: Problem) -> int:
    """The number of species, and of the factors in the rates."""
    return len(problem.network.species) + sum(shared_size([r.flux]) for r in problem.network.effective)
