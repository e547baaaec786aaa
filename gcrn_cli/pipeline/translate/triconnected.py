"""Splitting a 2-connected graph into cycles, bundles of parallel edges and rigid (3-connected) parts.

Two parts meet in a virtual edge that both hold, and the parts form a tree (Tutte's decomposition, or SPQR tree).
Series and parallel reductions come first, since they shrink most mechanisms to nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from gcrn_cli.algebra.connectivity import components, cut_vertex
from gcrn_cli.pipeline.translate.realization import Edges


class PartKind(Enum):
    CYCLE = auto()
    BUNDLE = auto()
    RIGID = auto()


@dataclass(frozen=True)
class Part:
    shape: PartKind
    edges: list[int]


def decompose(graph: Edges) -> tuple[list[Part], Edges]:
    """The parts, and the ends of all edges. Virtual edges have negative numbers."""
    ends, parts, pending = dict(graph), [], [list(graph)]
    while pending:
        reduction = _Reduction(ends, pending.pop())
        parts += reduction.parts
        if reduction.neighbours:
            edges = [edge for a, others in reduction.neighbours.items() for b, edge in others.items() if a < b]
            halves = _halves(ends, edges, reduction.neighbours)
            if halves:
                pending += halves
            else:
                parts.append(Part(PartKind.RIGID, edges))
    return _merged(parts), ends


def _virtual(ends: Edges, a: int, b: int) -> int:
    """A new virtual edge between two vertices."""
    edge = -len(ends)
    ends[edge] = a, b
    return edge


class _Reduction:
    """Replaces edges in series or in parallel by one virtual edge, for as long as there are any."""

    def __init__(self, ends: Edges, edges: list[int]) -> None:
        self.ends, self.parts = ends, list[Part]()
        self.neighbours: dict[int, dict[int, int]] = {}
        for edge in edges:
            self._add(edge)
        pending = list(self.neighbours)
        while pending and len(self.neighbours) > 2:
            vertex = pending.pop()
            if len(self.neighbours.get(vertex, ())) == 2:
                (a, first), (b, second) = self.neighbours.pop(vertex).items()
                del self.neighbours[a][vertex], self.neighbours[b][vertex]
                self._add(self._replace(PartKind.CYCLE, first, second, a, b))
                pending += [a, b]
        if len(self.neighbours) == 2:
            # The last step made a bundle, whose virtual edge has nothing left to be glued to.
            self.parts[-1].edges.pop()
            self.neighbours = {}

    def _add(self, edge: int) -> None:
        a, b = self.ends[edge]
        if b in self.neighbours.setdefault(a, {}):
            edge = self._replace(PartKind.BUNDLE, self.neighbours[a][b], edge, a, b)
        self.neighbours[a][b] = self.neighbours.setdefault(b, {})[a] = edge

    def _replace(self, shape: PartKind, first: int, second: int, a: int, b: int) -> int:
        virtual = _virtual(self.ends, a, b)
        self.parts.append(Part(shape, [first, second, virtual]))
        return virtual


def _halves(ends: Edges, edges: list[int], neighbours: dict[int, dict[int, int]]) -> list[list[int]]:
    """The two sides of a pair of vertices that separates the graph, each with a virtual edge. A rigid one has none."""
    for a in neighbours:
        if (b := cut_vertex(neighbours, a)) is not None:
            inner = (ends[edge] for edge in edges if a not in ends[edge] and b not in ends[edge])
            side = set(components((v for v in neighbours if v not in (a, b)), inner)[0])
            virtual = _virtual(ends, a, b)
            near = [edge for edge in edges if not side.isdisjoint(ends[edge])]
            far = [edge for edge in edges if side.isdisjoint(ends[edge])]
            return [[virtual, *near], [virtual, *far]]
    return []


def _is_bundle_of_two(part: Part) -> bool:
    """Whether the part is one edge beside a virtual edge, which has a negative number."""
    return len(part.edges) == 2 and min(part.edges) < 0


def _merged(parts: list[Part]) -> list[Part]:
    """Neighbouring cycles are one cycle, and neighbouring bundles one bundle. A bundle of two edges is no part."""
    alias = {}  # the virtual edge of a bundle of two stands for the other edge
    for part in parts:
        if _is_bundle_of_two(part):
            alias[min(part.edges)] = max(part.edges)

    def resolved(edge: int) -> int:
        while edge in alias:
            edge = alias[edge]
        return edge

    parts = [Part(p.shape, list(map(resolved, p.edges))) for p in parts if not _is_bundle_of_two(p)]
    holders: dict[int, list[int]] = {}
    for index, part in enumerate(parts):
        for edge in part.edges:
            holders.setdefault(edge, []).append(index)
    shared = {edge: pair for edge, pair in holders.items() if len(pair) == 2}
    inner = {edge: (a, b) for edge, (a, b) in shared.items() if parts[a].shape == parts[b].shape != PartKind.RIGID}
    return [
        Part(parts[group[0]].shape, [edge for index in group for edge in parts[index].edges if edge not in inner])
        for group in components(range(len(parts)), inner.values())
    ]
