"""Following a curve of equilibria by pseudo-arclength continuation, round its folds, until it leaves the range."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.continuation.curve import Curve, Event, Node

STEPS_ACROSS = 120  # at least, along the plotted axis
STEPS_UP = 40  # at least, from 0 to the size of a species
LONGEST_CHANGE_OF_LEVEL = 0.1  # unless the range would then take more steps than the following
MOST_STEPS_OF_LEVEL = 400
STRIDE_IF_LARGE = 3  # Each point of a large model costs an eigenvalue problem, so its steps are this much longer.
FIRST_STEP, LONGEST_STEP, GROWTH = 0.02, 5.0, 1.5
SHORTEST_STEP = 1e-9
LONGEST_PATH = 6000  # steps in one direction
LARGEST_CORRECTION = 0.03  # A step that the corrector moves by more may have jumped to another branch.
LEAST_COSINE = 0.99  # between the tangents at the ends of a step
STEP_OVER_A_CROSSING = 1e-3  # Two branches that come this close are taken to cross.
STANDSTILL, NEAR_STANDSTILL = 1e-7, 1e-3  # changes of the level for each unit of arclength
LONGEST_STANDSTILL = 20.0
SAME_POINT = 1e-5


class PathEnd(Enum):
    """Why a curve was followed no further."""

    EDGE = auto()  # of the range
    LOOP = auto()  # The curve is closed.
    LIMIT = auto()  # The value stands still, while a species goes to zero or infinity.
    LOST = auto()


class Path(NamedTuple):
    """One branch: nodes in order along a curve, with tangents that point forwards."""

    curve: Curve
    nodes: list[Node]
    ends: tuple[PathEnd, PathEnd]

    @property
    def lost_at(self) -> list[float]:
        """The levels at which it could not be followed further."""
        ends = zip((self.nodes[0], self.nodes[-1]), self.ends, strict=True)
        return [node.level for node, end in ends if end is PathEnd.LOST]

    @property
    def crossed_at(self) -> list[float]:
        return [node.level for node in self.nodes if node.event is Event.EXCHANGE]


def path_through(curve: Curve, seed: Node, sizes: Array) -> Path:
    """`sizes` holds the logarithm of a typical large value of each species."""
    ahead, last = _followed(curve, seed, sizes)
    if last is PathEnd.LOOP:
        return Path(curve, ahead, (last, last))
    behind, first = _followed(curve, seed.reversed(), sizes)
    return Path(curve, [*(node.reversed() for node in behind[:0:-1]), *ahead], (first, last))


def lies_on(curve: Curve, nodes: list[Node], point: Array) -> bool:
    """Whether a point of the curve is between two neighbours among these nodes."""
    points = np.array([node.point for node in nodes])
    if np.abs(points - point).max(axis=1).min() < SAME_POINT:
        return True
    starts, chords = points[:-1], np.diff(points, axis=0)
    squares = np.maximum((chords**2).sum(axis=1), np.finfo(float).tiny)  # An event may coincide with a node.
    shares = np.clip(((point - starts) * chords).sum(axis=1) / squares, 0, 1)
    nearest = starts + shares[:, None] * chords
    for i in np.flatnonzero(np.abs(nearest - point).max(axis=1) < LARGEST_CORRECTION):
        found = curve.corrected(nearest[i], chords[i])
        if found is not None and np.abs(found - point).max() < SAME_POINT:
            return True
    return False


def _followed(curve: Curve, seed: Node, sizes: Array) -> tuple[list[Node], PathEnd]:
    nodes, step, standstill = [seed], FIRST_STEP, 0.0
    low, high = curve.axis.levels
    while len(nodes) < LONGEST_PATH and standstill < LONGEST_STANDSTILL:
        node = nodes[-1]
        edge = high if node.rise > 0 else low
        if abs(node.level - edge) <= SAME_POINT**2 * (high - low):
            return nodes, PathEnd.EDGE
        step = min(step, _longest_step(curve, node, sizes))
        following = _next(curve, node, step)
        if following is None:
            step /= 2
            if step < SHORTEST_STEP * min(1, high - low):
                return nodes, PathEnd.LIMIT if abs(node.rise) < NEAR_STANDSTILL else PathEnd.LOST
        elif len(nodes) > 2 and node.tangent @ seed.tangent > 0 and lies_on(curve, [node, following], seed.point):
            return [*nodes, seed], PathEnd.LOOP
        else:
            nodes.append(following)
            standstill = standstill + step if abs(following.rise) < STANDSTILL else 0.0
            step *= GROWTH
    return nodes, PathEnd.LIMIT if standstill else PathEnd.LOST


def _longest_step(curve: Curve, node: Node, sizes: Array) -> float:
    """One that is short in a plot of any species, and passes over no wide stretch of values."""
    low, high = curve.axis.levels
    level_step = max(LONGEST_CHANGE_OF_LEVEL, (high - low) / MOST_STEPS_OF_LEVEL)
    # A species far below or far above its size hardly moves in the plot.
    visible = np.exp(-np.abs(curve.model.state(node.point[:-1]).logs - sizes))
    steps_per_length = (
        1 / LONGEST_STEP,
        abs(node.rise) * max(1 / level_step, curve.axis.pace(node.level) * STEPS_ACROSS),
        np.abs(node.tangent[:-1] * np.where(curve.model.real, 1, visible)).max(initial=0) * STEPS_UP,
    )
    return float((STRIDE_IF_LARGE if curve.large else 1) / max(steps_per_length))


def _next(curve: Curve, node: Node, step: float) -> Node | None:
    """The node one step on, or at the edge of the range if that is nearer. None if the step is too long."""
    low, high = curve.axis.levels
    guess, normal = node.point + step * node.tangent, node.tangent
    if not low <= guess[-1] <= high:
        guess = node.point + (np.clip(guess[-1], low, high) - node.level) / node.rise * node.tangent
        normal = np.eye(len(guess))[-1]
    point = curve.corrected(guess, normal)
    if point is None or np.abs(point - guess).max() > LARGEST_CORRECTION:
        return None
    if abs(point[-1] - np.clip(point[-1], low, high)) > SAME_POINT**2 * (high - low):
        return None
    following = curve.node(point, node.tangent)
    if following is None or following.tangent @ node.tangent < LEAST_COSINE:
        return None
    return following if following.orientation == node.orientation or step < STEP_OVER_A_CROSSING else None
