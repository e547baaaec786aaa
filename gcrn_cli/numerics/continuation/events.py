"""The points of a path at which something changes: folds, Hopf points and exchanges of stability."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from gcrn_cli.numerics.continuation.curve import Curve, Event, Node

BISECTIONS = 36
LEAST_RISE = 1e-10  # below which the sign of a tangent's last entry is not to be trusted
ROUNDING = 1e-13  # of the largest eigenvalue
DAMPING = 1e-11  # An eigenvalue whose real part is less than this share of it may lie on the imaginary axis.
ON_THE_AXIS = 1e-5  # that share, where bisection has ended at a Hopf point


def with_events(curve: Curve, nodes: list[Node], hopf: bool) -> list[Node]:
    """The nodes, with a node at each event in between."""
    tests: dict[Event, Callable[[Node], int]] = {}
    if hopf and not curve.model.problem.network.delayed:
        tests[Event.HOPF] = lambda node: _growing(curve.eigenvalues(node))
    if curve.zero and curve.has_jacobian:
        tests[Event.EXCHANGE] = lambda node: _growing(curve.invasion_rates(node))
    counts = {event: list(map(test, nodes)) for event, test in tests.items()}
    marked = nodes[:1]
    for i, (a, b) in enumerate(pairwise(nodes)):
        found = list(_singular_points(curve, a, b))
        for event, test in tests.items():
            if counts[event][i] != counts[event][i + 1]:
                found += [
                    n for n in _changes(curve, event, test, a, b) if event is not Event.HOPF or _oscillates(curve, n)
                ]
        marked += [*sorted(found, key=lambda node: (node.point - a.point) @ a.tangent), b]
    return marked


def _singular_points(curve: Curve, a: Node, b: Node) -> Iterator[Node]:
    """Where another branch crosses, the orientation flips. The curve may turn there too, as in a pitchfork."""
    if a.orientation != b.orientation:
        yield from _changes(curve, Event.EXCHANGE, lambda node: node.orientation, a, b)
    elif (a.rise > 0) != (b.rise > 0) and max(abs(a.rise), abs(b.rise)) > LEAST_RISE:
        yield from _changes(curve, Event.FOLD, lambda node: node.rise > 0, a, b)


def _changes(curve: Curve, event: Event, test: Callable[[Node], int], a: Node, b: Node) -> Iterator[Node]:
    """By bisection, a node with the event at each change of a test's result."""
    pending = [(a, test(a), b, test(b), BISECTIONS)]
    while pending:
        left, at_left, right, at_right, remaining = pending.pop()
        if at_left == at_right:
            continue
        point = curve.corrected((left.point + right.point) / 2, left.tangent) if remaining else None
        middle = None if point is None else curve.node(point, left.tangent)
        if middle is None:
            yield left._replace(event=event)
        else:
            result = test(middle)
            pending += [
                (left, at_left, middle, result, remaining - 1),
                (middle, result, right, at_right, remaining - 1),
            ]


def _growing(eigenvalues: Any) -> int:
    sizes = np.abs(eigenvalues)
    return int(np.sum(eigenvalues.real > DAMPING * sizes + ROUNDING * sizes.max(initial=0)))


def _oscillates(curve: Curve, node: Node) -> bool:
    """Whether the eigenvalue nearest to the imaginary axis is on it, and is not real."""
    eigenvalues = curve.eigenvalues(node)
    noise = 2 * ROUNDING * np.abs(eigenvalues).max(initial=0)
    nearest = eigenvalues[np.argmin(np.abs(eigenvalues.real))]
    return bool(abs(nearest.real) + noise < ON_THE_AXIS * abs(nearest.imag))
