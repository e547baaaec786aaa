"""From the nodes of a branch to its rows, which are spread along the curve as a plot shows it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, pairwise

import numpy as np

from gcrn_cli.ir.evidence import Evidence, estimated
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array, Compiled, Logs
from gcrn_cli.numerics.continuation.arclength import PathEnd
from gcrn_cli.numerics.continuation.events import Event, Marked
from gcrn_cli.numerics.continuation.tracing import Trace
from gcrn_cli.numerics.eigenvalues import ON_THE_AXIS, Stability
from gcrn_cli.questions.states.solutions import Real

BY_CONTINUATION = estimated("pseudo-arclength continuation in floating point")

DIGITS = 10
SPACING = 1 / 150  # of the width or the height of a plot
LAST_SPACING = 1e-4  # at which a branch that approaches a limit is ended
LEAST_HEIGHT = 1e-6  # of a species' largest value: a smaller change in it is no change
LARGEST_EXCESS = math.log(10)  # over its size, to which a species that grows without bound is followed
LARGEST_LOGARITHM = 700.0  # of a floating-point number


@dataclass(frozen=True)
class Sample:
    """An equilibrium at one value.

    Attributes
    ----------
    value : float
    state : mapping of str to float
        The species, and the observables that were asked for. A number beyond floating point is a `Decimal`.
    stability : {"stable", "unstable", "marginal", "unknown"}
    stability_evidence : Evidence or None
        None if the stability is unknown.
    event : {"fold", "hopf", "exchange"} or None
    zero : tuple of str
        The absent species.
    stable, fold, hopf : bool
        Whether that is its stability, or its event.
    """

    value: float
    state: Mapping[str, Real]
    stability: Stability
    stability_evidence: Evidence | None
    event: Event | None
    zero: tuple[str, ...]

    @property
    def stable(self) -> bool:
        return self.stability is Stability.STABLE

    @property
    def fold(self) -> bool:
        return self.event is Event.FOLD

    @property
    def hopf(self) -> bool:
        return self.event is Event.HOPF


def stretches_of(branch: Sequence[Sample]) -> Iterator[tuple[Stability, list[Sample]]]:
    """Runs of one stability. Each shares its end with the next."""
    for stability, steps in groupby(pairwise(branch), _stability_between):
        listed = list(steps)
        yield stability, [listed[0][0], *(end for _, end in listed)]


def _stability_between(step: tuple[Sample, Sample]) -> Stability:
    """A marginal end is where a stretch begins or ends, so the other end decides."""
    ends = {sample.stability for sample in step}
    order = (Stability.UNKNOWN, Stability.UNSTABLE, Stability.STABLE, Stability.MARGINAL)
    return next(stability for stability in order if stability in ends)


def samples_of(trace: Trace, sizes: Array, observables: Mapping[str, Compiled]) -> list[Sample]:
    """Each of the observables is a function of the species and then the varied value."""
    marked = trace.marked
    for end in reversed(trace.ends):
        marked = (_short_of_limit(trace, marked, sizes) if end is PathEnd.LIMIT else marked)[::-1]
    if marked[0].node.level > marked[-1].node.level:
        marked = marked[::-1]
    return [_sample(trace, mark, observables) for mark in _spread(marked, _plotted(trace, marked))]


def _short_of_limit(trace: Trace, marked: list[Marked], sizes: Array) -> list[Marked]:
    """Without the last nodes, which no plot tells apart, or which would dwarf all the others."""
    logs = trace.curve.model.state(np.array([mark.node.point[:-1] for mark in marked])).logs
    marked = marked[: np.flatnonzero((logs < sizes + LARGEST_EXCESS).all(axis=1)).max(initial=0) + 1]
    places = _plotted(trace, marked)
    apart = np.flatnonzero(np.abs(places - places[-1]).max(axis=1) > LAST_SPACING)
    return marked[: apart.max(initial=-1) + 2]


def _plotted(trace: Trace, marked: list[Marked]) -> Array:
    """For each node, its place along the axis and its height in a plot of each species, all from 0 to 1."""
    logs, signs = trace.curve.model.state(np.array([mark.node.point[:-1] for mark in marked]))
    heights = signs * np.exp(logs - logs.max(axis=0))
    shares = [trace.curve.axis.share(mark.node.level) for mark in marked]
    return np.column_stack([shares, heights / np.maximum(np.ptp(heights, axis=0), LEAST_HEIGHT)])


def _spread(marked: list[Marked], places: Array) -> list[Marked]:
    """The ends, the events, and as many of the others as are well apart, with at least one between two events."""
    kept = [0]
    for i in range(1, len(marked)):
        special = marked[i].event or i == len(marked) - 1
        if special and marked[kept[-1]].event and i - kept[-1] > 1:
            kept.append((kept[-1] + i) // 2)
        if special or np.abs(places[i] - places[kept[-1]]).max() >= SPACING:
            kept.append(i)
    return [marked[i] for i in kept]


def _sample(trace: Trace, mark: Marked, observables: Mapping[str, Compiled]) -> Sample:
    curve, (node, event) = trace.curve, mark
    value = Fraction(f"{curve.axis.value(node.level):.{DIGITS}g}")
    node, whole = node if event else curve.at_value(node, value), curve.whole.model
    species = whole.state(curve.whole_point(node))
    state = {name: _number(*entry) for name, *entry in zip(whole.species, *species, strict=True)}
    inputs = Logs(*map(np.append, species, Logs.of_exact([value])))
    state |= {name: _number(*(float(part[0]) for part in formula(inputs))) for name, formula in observables.items()}
    at_event = event and not whole.problem.network.delayed
    stability = ON_THE_AXIS if at_event else curve.stability(node, value).given(BY_CONTINUATION)
    return Sample(float(value), state, *stability, event, curve.zero)


def _number(logarithm: float, sign: float) -> Real:
    if logarithm < LOG_OF_ZERO / 2:
        return 0.0
    if abs(logarithm) > LARGEST_LOGARITHM:
        return Decimal(float(logarithm)).exp() * int(sign)
    return float(sign * math.exp(logarithm))
