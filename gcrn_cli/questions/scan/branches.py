"""All the branches of a scan, and what could not be followed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from gcrn_cli.advice import option
from gcrn_cli.budget import Budget
from gcrn_cli.errors import Diagnostic, NoAnswerError
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.evidence import Evidence, estimated
from gcrn_cli.numerics.continuation.arclength import Path
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.continuation.tracing import BRANCHES_FOLLOWED, Tracer
from gcrn_cli.questions.scan.face_sweeps import FaceSweeps, face_sweeps
from gcrn_cli.questions.scan.samples import BY_CONTINUATION, Sample, samples_of
from gcrn_cli.questions.scan.seeds import solved_seeds
from gcrn_cli.questions.scan.sweep import Sweep, with_numbers
from gcrn_cli.questions.states.solutions import PROOFS, Proof, weakest_of

NARROWEST_GAP = 1e-6  # of the range of levels
TRY_SOLVE = "gcrn solve tells where the model goes at one value"
TRY_THE_BOUNDARY = "there may be states with zeros, which " + option("boundary", True) + " adds"
BY_BISECTION = estimated("bisection along the branch, in floating point")


@dataclass(frozen=True, repr=False)
class Diagram:
    """The branches that were followed. `api.scan.Scan` describes the attributes."""

    sweep: Sweep
    axis: Axis
    shown: tuple[str, ...]
    hopf: bool
    branches: list[list[Sample]]
    warnings: tuple[Diagnostic, ...]
    obstruction: Obstruction | None

    @property
    def label(self) -> str:
        return self.sweep.label

    @property
    def species(self) -> tuple[str, ...]:
        return self.sweep.problem.network.species

    @property
    def special_points(self) -> list[tuple[int, Sample]]:
        """Each sample with an event, after the number of its branch, which counts from 1."""
        return [(i, sample) for i, branch in enumerate(self.branches, 1) for sample in branch if sample.event]

    @property
    def evidence(self) -> dict[str, Evidence]:
        """How each claim is known. That there are no other branches is never claimed."""
        return weakest_of(
            no_positive_equilibrium=[PROOFS[Proof.STRUCTURE]] if self.obstruction else [],
            branches=[BY_CONTINUATION] if self.branches else [],
            stability=(sample.stability_evidence for branch in self.branches for sample in branch),
            **{str(sample.event): [BY_BISECTION] for _, sample in self.special_points},
        )


def diagram(
    sweep: Sweep,
    axis: Axis,
    shown: Sequence[str],
    budget: Budget,
    begin: Callable[[str], None],
    *,
    boundary: bool,
    hopf: bool,
) -> Diagram:
    """The positive branches, and on request those on the boundary and the Hopf points.

    Raises `NoAnswerError` if nothing is found and nothing is proved.
    """
    network = sweep.problem.network
    none_positive = sweep.problem.obstruction if sweep.keeps_signs else None
    begin("scan: branches")
    whole = sweep.curve(axis)
    seeds = solved_seeds(whole, budget, boundary) if boundary or not none_positive else []
    faces = face_sweeps(sweep, [seed.zero for seed in seeds if seed.zero], budget) if boundary else None
    tracers = [] if none_positive else [Tracer(whole, budget, hopf)]
    tracers += [Tracer(on_face.curve(axis, whole), budget, hopf) for on_face in (faces.isolated if faces else ())]
    paths: list[Path] = []
    for tracer in reversed(tracers):  # A branch with more species can begin on one with fewer.
        known = [seed.point_on(tracer.curve) for seed in seeds if seed.zero == tracer.curve.zero]
        tracer.trace_all(known, [path for path in paths if set(path.curve.zero) > set(tracer.curve.zero)])
        paths += tracer.paths
    if not paths and not none_positive:
        problem = f"no isolated {_kind(boundary)} was found in this range, which does not prove that there is none; "
        raise NoAnswerError(problem + (TRY_SOLVE if boundary else TRY_THE_BOUNDARY))
    begin("scan: stability")
    observables = {
        name: with_numbers(sweep, network.observables[name]) for name in shown if name not in network.species
    }
    branches = [samples_of(path, t.sizes, observables) for t in tracers for path in sorted(t.paths, key=_extent)]
    return Diagram(
        sweep, axis, tuple(shown), hopf, branches, tuple(_doubts(sweep, axis, tracers, faces)), none_positive
    )


def _kind(boundary: bool) -> str:
    return "equilibrium" if boundary else "positive equilibrium"


def _doubts(sweep: Sweep, axis: Axis, tracers: Sequence[Tracer], faces: FaceSweeps | None) -> Iterator[Diagnostic]:
    """No part of the range is left out without a word."""
    file, paths = sweep.problem.network.name, [path for tracer in tracers for path in tracer.paths]
    if (paths or faces) and (gaps := _gaps(paths, axis)):
        stretches = ", or ".join(f"from {start:.6g} to {end:.6g}" for start, end in gaps)
        problem = f"no isolated {_kind(bool(faces))} was found for {sweep.label} {stretches}"
        yield Diagnostic(problem, file, help="" if faces else TRY_THE_BOUNDARY)
    if lost := sorted(axis.value(level) for path in paths for level in path.lost_at):
        values = ", ".join(dict.fromkeys(f"{value:.6g}" for value in lost))
        yield Diagnostic(f"a branch could not be followed past {sweep.label} = {values}", file)
    if faces and faces.continua:
        problem = f"equilibria without {', '.join(faces.continua[0])} are left out, since none of them is isolated"
        yield Diagnostic(problem, file, help=TRY_SOLVE)
    if faces and faces.cut_short:
        yield Diagnostic("not every set of absent species was tried, so branches with zeros may be missing", file)
    if any(len(tracer.paths) == BRANCHES_FOLLOWED for tracer in tracers):
        yield Diagnostic("there are more branches than a scan follows, so some may be missing", file)


def _extent(path: Path) -> tuple[float, float]:
    levels = [node.level for node in path.nodes]
    return min(levels), max(levels)


def _gaps(paths: Sequence[Path], axis: Axis) -> list[tuple[float, float]]:
    first, last = axis.levels
    gaps, covered = [], first
    for start, end in [*sorted(map(_extent, paths)), (last, last)]:
        if start - covered > NARROWEST_GAP * (last - first):
            gaps.append((axis.value(covered) if covered > first else axis.low, axis.value(start)))
        covered = max(covered, end)
    return gaps
