"""The faces of the orthant on which a scan follows states with zeros."""

from __future__ import annotations

from dataclasses import replace

from gcrn_cli.algebra.expression import ONE, number, total
from gcrn_cli.algebra.linear import first_independent, transposed, triangularize
from gcrn_cli.check.conservation import conservation_laws
from gcrn_cli.faces.restriction import Face
from gcrn_cli.faces.search import find_faces
from gcrn_cli.ir.network import Complex
from gcrn_cli.numeric.problem import Problem
from gcrn_cli.scanning.sweep import Sweep

MOST_FACES = 16
MOST_WORK = 500_000
PLACEHOLDER = "\0nothing"  # a conserved species, so that the face without any species is a problem like the others


def face_sweeps(sweep: Sweep) -> tuple[dict[tuple[str, ...], Sweep], bool]:
    """The sweep on each face that can have isolated states, by its absent species, and whether these are all."""
    laws = [law for (law, _), value in zip(sweep.problem.totals, sweep.totals, strict=True) if value]
    faces = find_faces(
        sweep.problem.network,
        allowed=lambda zero: not any(zero.issuperset(law) for law in laws),
        most=MOST_FACES,
        work=MOST_WORK,
    )
    sweeps = {face.zero: found for face in faces.listed if face.invariant and (found := _on_face(sweep, face))}
    return sweeps, faces.exhaustive


def _on_face(sweep: Sweep, face: Face) -> Sweep | None:
    """None if the totals contradict each other on the face, or leave its states free to move."""
    network, totals = face.network, sweep.problem.totals
    laws = [Complex(item for item in law.items() if item[0] not in face.zero) for law, _ in totals]
    relations = triangularize(transposed(laws).values()).kernel(len(laws)).values()
    if any(total(number(weight) * sweep.totals[i] for i, weight in relation.items()) for relation in relations):
        return None
    kept = first_independent(laws)
    if len(conservation_laws(network)) > len(kept):
        return None
    if not network.species:
        problem = Problem(replace(network, species=(PLACEHOLDER,)), ((Complex({PLACEHOLDER: 1}), 1),))
        return replace(sweep, problem=problem, totals=(ONE,))
    problem = Problem(network, tuple((laws[i], totals[i][1]) for i in kept))
    return replace(sweep, problem=problem, totals=tuple(sweep.totals[i] for i in kept))
