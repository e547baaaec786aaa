"""Which faces to look at for equilibria, and how hard: the interior, that of the initial values, and then the rest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from gcrn_cli.algebra.linear import first_independent
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Budget, Work
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.questions.boundary.siphons import SiphonSearch
from gcrn_cli.questions.states.continua import family_along_totals
from gcrn_cli.questions.states.destination import Destination, destination
from gcrn_cli.questions.states.interior import Effort, Findings, findings
from gcrn_cli.questions.states.on_face import on_face, totals_allow, without
from gcrn_cli.questions.states.solutions import Proof

Begin: TypeAlias = Callable[[str], None]  # hears of each stage of the work

FULL_EFFORT = Effort(work=5_000_000, starts=160, steps=600)
EFFORT_ON_A_FACE = Effort(work=400_000, starts=24, steps=120)
MOST_FACES = 40
MOST_REACTIONS_SEARCHED = 10_000  # beyond which there is time only for the state that the initial values lead to
MOST_SIZE_OF_FACES = 2500  # added up over the faces that are solved
SHARE_OF_RESTRICTING = 8  # making a face takes the work of solving one that is this many times smaller than the whole
INTERIOR = frozenset[str]()


@dataclass(frozen=True)
class Survey:
    """What was found on each face that was looked at."""

    faces: dict[frozenset[str], Findings]  # by their absent species
    reached: Destination | None
    complete: bool  # every face was looked at, and has either a continuum or an exhaustive list


def survey(model: Model, begin: Begin, *, boundary: bool, is_a_face: bool) -> Survey:
    """`is_a_face` tells that some species have been taken out of the model already."""
    begin("solve: from the initial values")
    reached = destination(model, begin) if model.species else None
    begin("solve: positive states")
    faces = {INTERIOR: _interior(model, reached, is_a_face)}
    if not boundary:
        return Survey(faces, reached, complete=False)
    begin("solve: states with zeros")
    if reached and reached.zero:
        faces[reached.zero] = _where_reached(model, reached, on_a_face=True)
    others, finished = _other_faces(model, set(faces))
    faces |= others
    complete = finished and all(found.proof or found.family for zero, found in faces.items() if zero or is_a_face)
    return Survey(faces, reached, complete)


def _interior(model: Model, reached: Destination | None, is_a_face: bool) -> Findings:
    network = model.problem.network
    if reached and not reached.zero and reached.point is not None:
        return _where_reached(model, reached, is_a_face)
    if len(network.effective) > MOST_REACTIONS_SEARCHED:
        return Findings(model.problem)
    if obstruction(network, reaction_blocks(network)):
        return Findings(model.problem, proof=Proof.STRUCTURE)
    return findings(model, FULL_EFFORT, on_a_face=is_a_face)


def _where_reached(model: Model, reached: Destination, on_a_face: bool) -> Findings:
    face, point = reached.model, reached.point
    if face.large:
        if point is None:
            return Findings(face.problem)
        given = len(first_independent([without(law, reached.zero) for law, _ in model.problem.totals]))
        if given < len(face.problem.totals):
            return Findings(face.problem, family=family_along_totals(face, given, point))
    return findings(face, FULL_EFFORT, () if point is None else [point], on_a_face and not face.large)


def _other_faces(model: Model, done: set[frozenset[str]]) -> tuple[dict[frozenset[str], Findings], bool]:
    """The faces that the totals allow, as long as the work lasts, and whether those were all."""
    problem, faces, work = model.problem, dict[frozenset[str], Findings](), 0
    if len(problem.network.effective) > MOST_SIZE_OF_FACES or (size := _size(problem)) > MOST_SIZE_OF_FACES:
        return faces, False
    search = SiphonSearch(
        problem.network, Budget(Work.FACES_OF_A_SOLVE), allowed=lambda zero: totals_allow(problem, zero)
    )
    for zero in search.zero_sets():
        if work > MOST_SIZE_OF_FACES or len(faces) == MOST_FACES:
            return faces, False
        if zero not in done:
            face = on_face(problem, zero)
            faces[zero] = findings(Model.of(face), EFFORT_ON_A_FACE, on_a_face=True) if face else Findings(problem)
            work += size // SHARE_OF_RESTRICTING + (_size(face) if face else 0)
    return faces, search.finished


def _size(problem: Problem) -> int:
    """The number of species, and of the factors in the rates."""
    return len(problem.network.species) + sum(shared_size([r.flux]) for r in problem.network.effective)
