"""Places for the vertices of a graph, by stress majorization (Gansner, Koren and North). It needs no Graphviz."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from gcrn_cli.ir.graph import Graph

Array: TypeAlias = NDArray[np.float64]

ITERATIONS = 200
STARTS = 6
ROW_WIDTH = 15.0  # centimetres, as are all lengths
CLASS_GAP = 1.2  # between linkage classes
# The length of an edge at first, across and down, in the largest box and in gaps. Few boxes are as wide as the widest.
BOXES_PER_EDGE, GAPS_PER_EDGE = np.array([0.85, 1]), np.array([1, 1.3])
NEGLIGIBLE = 1e-6
MOST_STRETCH = 4.0  # by which a layout is enlarged to part its boxes


def layout(graph: Graph, sizes: Sequence[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    """The centre of each box, given its width and height. Linkage classes are set in rows, and no boxes overlap.

    The `gap` between boxes is where the labels of edges go.
    """
    joined = nx.Graph((edge.tail, edge.head) for edge in graph.edges)
    boxes, centres = np.array(sizes).reshape(-1, 2), np.zeros((len(sizes), 2))
    pieces = [_spread(_unit_layout(joined, members), boxes[members], gap) for members in graph.linkage_classes]
    extents = [(p + boxes[m] / 2).max(axis=0) for p, m in zip(pieces, graph.linkage_classes, strict=True)]
    row_width = max([ROW_WIDTH, *(extent[0] for extent in extents)])
    left = top = bottom = 0.0
    for members, piece, extent in zip(graph.linkage_classes, pieces, extents, strict=True):
        if left + extent[0] > row_width:
            left, top = 0.0, bottom + CLASS_GAP
        centres[members] = piece + np.array([left, top])
        left, bottom = left + extent[0] + CLASS_GAP, max(bottom, top + extent[1])
    return [(round(float(x), 2), round(-float(y), 2) + 0.0) for x, y in centres]


def _unit_layout(joined: nx.Graph, members: list[int]) -> Array:
    """The best of a few layouts with edges of about unit length, turned so that edges run along the axes."""
    distances = nx.floyd_warshall_numpy(joined.subgraph(members), members)
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    random, results = np.random.default_rng(0), []
    for _ in range(STARTS):
        points = random.normal(size=(len(members), 2))
        for _ in range(ITERATIONS):
            gaps = np.linalg.norm(points[:, None] - points, axis=2)
            pulls = weights * distances / np.maximum(gaps, NEGLIGIBLE)
            points = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ points
        results.append((round(float((weights * (gaps - distances) ** 2).sum()), 3), points))
    # As complex numbers, points are turned by multiplying. The fourth power of a step along any axis is positive.
    plane = min(results, key=lambda result: result[0])[1] @ np.array([1, 1j])
    steps = (plane[:, None] - plane)[distances == 1]
    plane = plane * np.exp(-0.25j * np.angle((steps**4).sum()))
    if len(members) > 3 and np.ptp(plane.real) > np.ptp(plane.imag):
        plane = plane * 1j  # Boxes are wide, so the longer side goes down the page.
    flips = [-1 if axis[0] > axis.mean() + NEGLIGIBLE else 1 for axis in (plane.real, plane.imag)]
    oriented: Array = np.column_stack([plane.real, plane.imag]) * flips
    return oriented


def _spread(points: Array, boxes: Array, gap: float) -> Array:
    """The points scaled until the boxes are clear of each other, with the top left corner at the origin."""
    points = points * (boxes.max(axis=0) * BOXES_PER_EDGE + gap * GAPS_PER_EDGE)
    needed = [
        ((boxes[i] + boxes[j] + gap) / 2 / np.maximum(np.abs(points[i] - points[j]), NEGLIGIBLE)).min()
        for i, j in combinations(range(len(points)), 2)
    ]
    points = points * min(max([1.0, *needed]), MOST_STRETCH)
    shifted: Array = points - (points - boxes / 2).min(axis=0)
    return shifted
