"""All the branches of a scan, and what could not be followed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.numerics.compiled import Compiled
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.continuation.curve import VALUE
from gcrn_cli.numerics.continuation.tracing import MOST_BRANCHES, Trace, Tracer
from gcrn_cli.questions.scan.face_sweeps import FaceSweeps, face_sweeps
from gcrn_cli.questions.scan.samples import Sample, samples_of
from gcrn_cli.questions.scan.seeds import solved_seeds
from gcrn_cli.questions.scan.sweep import Sweep, with_numbers

NARROWEST_GAP = 1e-6  # of the range of levels


@dataclass(frozen=True)
class Diagram:
    """The branches that were followed, and what they leave out."""

    branches: list[list[Sample]]  # the positive ones first
    gaps: list[tuple[float, float]]  # stretches of the range that no branch covers
    lost: list[float]  # values at which a branch could not be followed further
    continua: Sequence[tuple[str, ...]]  # the absent species of the faces whose states are not isolated
    all_faces: bool  # no face was left out
    cut_short: bool  # there were more branches than are followed


def diagram(
    sweep: Sweep,
    axis: Axis,
    observables: Mapping[str, Expr],
    *,
    positive: bool,
    boundary: bool,
    hopf: bool,
    begin: Callable[[str], None],
) -> Diagram:
    """The positive branches, those on the boundary, or both. Hopf points are only looked for on request."""
    species = sweep.problem.network.species
    begin("scan: branches")
    whole = sweep.curve(axis)
    solved = solved_seeds(whole, boundary) if positive or boundary else []
    faces = face_sweeps(sweep, [state.zero for state in solved if state.zero]) if boundary else FaceSweeps()
    tracers = [Tracer(whole, hopf)] if positive else []
    tracers += [Tracer(on_face.curve(axis, whole), hopf) for on_face in faces.isolated]
    traces: list[Trace] = []
    for tracer in reversed(tracers):  # A branch with more species can begin on one with fewer.
        known = [seed.point_on(tracer.curve) for seed in solved if seed.zero == tracer.curve.zero]
        tracer.trace_all(known, [trace for trace in traces if set(trace.curve.zero) > set(tracer.curve.zero)])
        traces += tracer.traces
    begin("scan: stability")
    inputs = [*map(named, species), VALUE]
    compiled = {name: Compiled([with_numbers(sweep, formula)], inputs) for name, formula in observables.items()}
    return Diagram(
        branches=[samples_of(trace, t.sizes, compiled) for t in tracers for trace in sorted(t.traces, key=_extent)],
        gaps=_gaps(traces, axis),
        lost=sorted(axis.value(level) for trace in traces for level in trace.lost_at),
        continua=faces.continua,
        all_faces=faces.exhaustive,
        cut_short=any(len(tracer.traces) == MOST_BRANCHES for tracer in tracers),
    )


def _extent(trace: Trace) -> tuple[float, float]:
    levels = [mark.node.level for mark in trace.marked]
    return min(levels), max(levels)


def _gaps(traces: Sequence[Trace], axis: Axis) -> list[tuple[float, float]]:
    first, last = axis.levels
    gaps, covered = [], first
    for start, end in [*sorted(map(_extent, traces)), (last, last)]:
        if start - covered > NARROWEST_GAP * (last - first):
            gaps.append((axis.value(covered) if covered > first else axis.low, axis.value(start)))
        covered = max(covered, end)
    return gaps
