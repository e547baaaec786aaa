"""The faces of the orthant on which a scan follows states with zeros."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import ONE
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.network import Complex
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.pipeline.check.conservation import conservation_laws
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError, face_of
from gcrn_cli.questions.boundary.siphons import find_faces
from gcrn_cli.questions.scan.sweep import Sweep
from gcrn_cli.questions.states.on_face import laws_on_face

FACES_FOLLOWED = 16
PLACEHOLDER = "\0nothing"  # a conserved species, so that the face without any species is a problem like the others


class FaceSweeps(NamedTuple):
    """What a sweep becomes on the faces. A face is given by its absent species."""

    isolated: tuple[Sweep, ...]  # on those that can have isolated states
    continua: tuple[tuple[str, ...], ...]  # those that conserve more than the totals, so that no state is isolated
    cut_short: bool  # some faces were not tried


def face_sweeps(sweep: Sweep, known: Sequence[tuple[str, ...]], budget: Budget) -> FaceSweeps:
    """The first faces that a search finds, and some of those that are `known` to have equilibria."""
    laws = [law for (law, _), value in zip(sweep.problem.totals, sweep.totals, strict=True) if value]
    faces = find_faces(
        sweep.problem.network,
        budget.part(Work.FACES_OF_A_SCAN),
        allowed=lambda zero: not any(zero.issuperset(law) for law in laws),
        most=FACES_FOLLOWED,
    )
    listed = {face.zero: face for face in faces.listed}
    for zero in [zero for zero in dict.fromkeys(known) if zero not in listed][:FACES_FOLLOWED]:
        with suppress(UndefinedRateError):
            listed[zero] = face_of(sweep.problem.network, zero)
    isolated, continua = [], []
    for face in sorted(listed.values(), key=lambda face: len(face.zero)):
        on_face = _on_face(sweep, face) if face.invariant else None
        if on_face is None:
            continue
        if len(conservation_laws(on_face.problem.network)) > len(on_face.totals):
            continua.append(face.zero)
        else:
            isolated.append(on_face)
    return FaceSweeps(tuple(isolated), tuple(continua), not faces.exhaustive)


def _on_face(sweep: Sweep, face: Face) -> Sweep | None:
    """None if the totals contradict each other on the face."""
    network, totals = face.network, sweep.problem.totals
    laws = laws_on_face([(law, value) for (law, _), value in zip(totals, sweep.totals, strict=True)], face.zero)
    if laws is None:
        return None
    if not network.species:
        problem = Problem(replace(network, species=(PLACEHOLDER,)), ((Complex({PLACEHOLDER: 1}), 1),))
        return replace(sweep, problem=problem, totals=(ONE,))
    problem = Problem(network, tuple((law, totals[i][1]) for i, law in laws.items()))
    return replace(sweep, problem=problem, totals=tuple(sweep.totals[i] for i in laws))
