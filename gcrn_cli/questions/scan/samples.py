"""From the nodes of a branch to its rows, which are spread along the curve as a plot shows it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise

import numpy as np

from gcrn_cli.algebra.evaluation import BALLS, precision
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.ir.evidence import Evidence, estimated
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.continuation.arclength import Path, PathEnd
from gcrn_cli.numerics.continuation.curve import VALUE, Curve, Event, Node
from gcrn_cli.numerics.eigenvalues import ON_THE_AXIS, OnFace, Stability
from gcrn_cli.numerics.krawczyk import BITS, balls_at
from gcrn_cli.questions.states.solutions import Real, real_of

BY_CONTINUATION = estimated("pseudo-arclength continuation in floating point")

DIGITS = 10
SPACING = 1 / 150  # of the width or the height of a plot
LAST_SPACING = 1e-4  # at which a branch that approaches a limit is ended
LEAST_HEIGHT = 1e-6  # of a species' largest value: a smaller change in it is no change
LARGEST_EXCESS = math.log(10)  # over its size, to which a species that grows without bound is followed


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


def samples_of(path: Path, sizes: Array, observables: Mapping[str, Expr]) -> list[Sample]:
    """Each of the observables is a formula in the species and `VALUE`. On a face its limit is taken."""
    nodes = path.nodes
    for end in reversed(path.ends):
        nodes = (_short_of_limit(path, nodes, sizes) if end is PathEnd.LIMIT else nodes)[::-1]
    if nodes[0].level > nodes[-1].level:
        nodes = nodes[::-1]
    return [_sample(path.curve, node, observables) for node in _spread(nodes, _plotted(path, nodes))]


def _short_of_limit(path: Path, nodes: list[Node], sizes: Array) -> list[Node]:
    """Without the last nodes, which no plot tells apart, or which would dwarf all the others."""
    logs = path.curve.model.state(np.array([node.point[:-1] for node in nodes])).logs
    nodes = nodes[: np.flatnonzero((logs < sizes + LARGEST_EXCESS).all(axis=1)).max(initial=0) + 1]
    places = _plotted(path, nodes)
    apart = np.flatnonzero(np.abs(places - places[-1]).max(axis=1) > LAST_SPACING)
    return nodes[: apart.max(initial=-1) + 2]


def _plotted(path: Path, nodes: list[Node]) -> Array:
    """For each node, its place along the axis and its height in a plot of each species, all from 0 to 1."""
    logs, signs = path.curve.model.state(np.array([node.point[:-1] for node in nodes]))
    heights = signs * np.exp(logs - logs.max(axis=0))
    shares = [path.curve.axis.share(node.level) for node in nodes]
    return np.column_stack([shares, heights / np.maximum(np.ptp(heights, axis=0), LEAST_HEIGHT)])


def _spread(nodes: list[Node], places: Array) -> list[Node]:
    """The ends, the events, and as many of the others as are well apart, with at least one between two events."""
    kept = [0]
    for i in range(1, len(nodes)):
        special = nodes[i].event or i == len(nodes) - 1
        if special and nodes[kept[-1]].event and i - kept[-1] > 1:
            kept.append((kept[-1] + i) // 2)
        if special or np.abs(places[i] - places[kept[-1]]).max() >= SPACING:
            kept.append(i)
    return [nodes[i] for i in kept]


def _sample(curve: Curve, node: Node, observables: Mapping[str, Expr]) -> Sample:
    value = Fraction(f"{curve.axis.value(node.level):.{DIGITS}g}")
    node, whole = node if node.event else curve.at_value(node, value), curve.whole.model
    state = balls_at(whole, curve.whole_point(node))
    with precision(BITS):
        point = OnFace(state | {VALUE.name: BALLS.number(value)}, curve.zero)
        state |= {name: point(formula) for name, formula in observables.items()}
    at_event = node.event and not whole.problem.network.delayed
    stability = ON_THE_AXIS if at_event else curve.stability(node, value).given(BY_CONTINUATION)
    return Sample(
        float(value), {name: real_of(ball) for name, ball in state.items()}, *stability, node.event, curve.zero
    )
