"""Choosing among the graphs that have the same cycles, so that given ends of edges meet at one vertex.

`triconnected.py` splits a graph into a tree of parts: cycles, bundles of parallel edges, and rigid parts. Neighbouring
parts share a virtual edge, which in each stands for all that lies beyond it. The ends of an edge are its tail and its
head, and ends "meet" if they are one vertex.

By Whitney's 2-isomorphism theorem (1933), the directed graphs with the same cycles differ only in
  - the order of the edges around each cycle part, and
  - whether each rigid part is reflected, which swaps the head and the tail of all its edges.

Two ends are one vertex exactly when, in each part on the way from one edge to the other, the edge by which the part is
entered meets the edge by which it is left. So making two ends meet fixes one choice in each of those parts. That is
possible unless an earlier meeting has fixed one of them the other way.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from gcrn_cli.algebra.connectivity import Partition
from gcrn_cli.pipeline.translate.realization import Edges
from gcrn_cli.pipeline.translate.triconnected import PartKind, decompose

TAIL, HEAD = 0, 1  # positions in an edge's pair of vertices
ROOT = 0  # the part from which the tree of parts is hung


class EdgeEnd(NamedTuple):
    edge: int
    side: int  # TAIL or HEAD

    @property
    def opposite(self) -> EdgeEnd:
        return EdgeEnd(self.edge, HEAD if self.side == TAIL else TAIL)


class _Parent(NamedTuple):
    part: int
    shared_edge: int


class _Passage(NamedTuple):
    exit_end: EdgeEnd
    reflected: bool


class Rearrangement:
    """A graph whose choices are fixed step by step, as ends are made to meet.

    In the cycle of the edges 0, 1, 2 and 3, the edge 2 can be made to follow the edge 0, and then the edge 1 cannot.

    >>> square = Rearrangement({0: (0, 1), 1: (1, 2), 2: (2, 3), 3: (3, 0)})
    >>> square.meet(EdgeEnd(0, HEAD), EdgeEnd(2, TAIL)), square.meet(EdgeEnd(0, HEAD), EdgeEnd(1, TAIL))
    (True, False)
    >>> graph = square.graph()
    >>> graph[0][HEAD] == graph[2][TAIL]
    True
    """

    def __init__(self, graph: Edges) -> None:
        self._edges = list(graph)
        self._parts, self._vertices = decompose(graph)
        self._parts_with: dict[int, list[int]] = {}  # one part for a real edge, and two for a virtual one
        for index, part in enumerate(self._parts):
            for edge in part.edges:
                self._parts_with.setdefault(edge, []).append(index)
        self._parent, self._depth = self._tree_of_parts()
        self._reflected: dict[int, bool] = {}  # for the parts in which that has been fixed
        self._orders = {
            index: _CyclicOrder(part.edges, self._vertices)
            for index, part in enumerate(self._parts)
            if part.shape is PartKind.CYCLE
        }

    def meet(self, first: EdgeEnd, second: EdgeEnd) -> bool:
        """Make two ends of different edges one vertex, if that is still possible. If it is not, nothing changes.

        The vertex is followed from part to part. In each it is at one end of the edge by which the part is entered,
        and must be at an end of the edge by which it is left. The choices that this takes are kept only if the vertex
        arrives at `second`.
        """
        reflections: dict[int, bool] = {}
        neighbours: list[tuple[int, EdgeEnd, EdgeEnd]] = []
        entry = first
        for part, exit_edge in self._way(first.edge, second.edge):
            if part in self._orders:
                exit_end = self._orders[part].end_that_could_meet(entry, exit_edge)
                if exit_end is None:
                    return False
                neighbours.append((part, entry, exit_end))
            else:
                passage = self._passage(part, entry, exit_edge)
                if passage is None:
                    return False
                exit_end, reflections[part] = passage.exit_end, passage.reflected
            entry = exit_end
        if entry != second:
            return False
        self._reflected.update(reflections)
        for part, one, other in neighbours:
            self._orders[part].join(one, other)
        return True

    def graph(self) -> Edges:
        """A graph in which every pair of ends that `meet` accepted is one vertex."""
        same_vertex: Partition[EdgeEnd] = Partition()
        for part in range(len(self._parts)):
            for ends in self._orders[part].meetings() if part in self._orders else self._meetings(part):
                same_vertex.join(ends)
        numbers: dict[EdgeEnd, int] = {}

        def vertex(edge: int, side: int) -> int:
            return numbers.setdefault(same_vertex.find(EdgeEnd(edge, side)), len(numbers))

        return {edge: (vertex(edge, TAIL), vertex(edge, HEAD)) for edge in self._edges}

    def _tree_of_parts(self) -> tuple[dict[int, _Parent], dict[int, int]]:
        """The parent and the depth of each part, by breadth-first search from the root."""
        parent, depth, queue = {}, {ROOT: 0}, [ROOT]
        for part in queue:
            for edge in self._parts[part].edges:
                for child in self._parts_with[edge]:
                    if child not in depth:
                        parent[child], depth[child] = _Parent(part, edge), depth[part] + 1
                        queue.append(child)
        return parent, depth

    def _way(self, first_edge: int, last_edge: int) -> Iterator[tuple[int, int]]:
        """The parts from one edge up to the common ancestor and down to the other, each with its exit edge."""
        up, down = self._parts_with[first_edge][0], self._parts_with[last_edge][0]
        descent, exit_edge = [], last_edge
        while up != down:
            if self._depth[up] >= self._depth[down]:
                yield up, self._parent[up].shared_edge
                up = self._parent[up].part
            else:
                descent.append((down, exit_edge))
                down, exit_edge = self._parent[down]
        yield up, exit_edge
        yield from reversed(descent)

    def _passage(self, part: int, entry: EdgeEnd, exit_edge: int) -> _Passage | None:
        """How an end can meet another edge in a bundle or a rigid part, as the part stands or else reflected.

        In a bundle all edges meet at both vertices, so it is never reflected.
        """
        allowed = [self._reflected[part]] if part in self._reflected else [False, True]
        for reflected in allowed:
            for side in (TAIL, HEAD):
                exit_end = EdgeEnd(exit_edge, side)
                if self._vertex_of(exit_end, reflected) == self._vertex_of(entry, reflected):
                    return _Passage(exit_end, reflected)
        return None

    def _vertex_of(self, end: EdgeEnd, reflected: bool) -> int:
        """Where an end is in a bundle or a rigid part."""
        return self._vertices[end.edge][end.opposite.side if reflected else end.side]

    def _meetings(self, part: int) -> Iterable[list[EdgeEnd]]:
        """The ends at each vertex of a bundle or a rigid part."""
        at: dict[int, list[EdgeEnd]] = {}
        for edge in self._parts[part].edges:
            for end in (EdgeEnd(edge, TAIL), EdgeEnd(edge, HEAD)):
                at.setdefault(self._vertex_of(end, self._reflected.get(part, False)), []).append(end)
        return at.values()


class _CyclicOrder:
    """The edges of a cycle part, in an order that is fixed one pair of neighbours at a time.

    Walk once around the cycle: each edge is entered at its back and left at its front. Reordering the edges changes
    neither, so a front always meets a back. Edges that have been made neighbours form chains, and a chain may close
    into a ring only when it has all the edges.
    """

    def __init__(self, edges: list[int], vertices: Edges) -> None:
        self._fronts = _fronts_around(edges, vertices)
        self._joined: dict[EdgeEnd, EdgeEnd] = {}  # both ways round
        self._chains: Partition[int] = Partition()

    def end_that_could_meet(self, end: EdgeEnd, other_edge: int) -> EdgeEnd | None:
        """The end of the other edge that would meet this one, if the two can be neighbours."""
        front = self._fronts[other_edge]
        met = front.opposite if end == self._fronts[end.edge] else front
        if end in self._joined or met in self._joined:
            return met if self._joined.get(end) == met else None
        closes_a_ring = self._chains.find(end.edge) == self._chains.find(other_edge)
        chain_count = len(self._fronts) - len(self._joined) // 2  # Each join makes one chain of two.
        return None if closes_a_ring and chain_count > 1 else met

    def join(self, one: EdgeEnd, other: EdgeEnd) -> None:
        self._joined[one], self._joined[other] = other, one
        self._chains.join((one.edge, other.edge))

    def meetings(self) -> list[list[EdgeEnd]]:
        """The pairs of ends that meet, once the chains are put one after another in a ring."""
        free_front = {self._chains.find(end.edge): end for end in self._fronts.values() if end not in self._joined}
        free_backs = [end.opposite for end in self._fronts.values() if end.opposite not in self._joined]
        links = []  # from the front of each chain to the back of the next, and from the last to the first
        for back, next_back in pairwise([*free_backs, *free_backs[:1]]):
            links.append([free_front[self._chains.find(back.edge)], next_back])
        return [*map(list, self._joined.items()), *links]


def _fronts_around(edges: list[int], vertices: Edges) -> dict[int, EdgeEnd]:
    """For each edge of a cycle, the end by which a walk in the direction of the first edge leaves it."""
    edges_at: dict[int, list[int]] = {}
    for edge in edges:
        for vertex in vertices[edge]:
            edges_at.setdefault(vertex, []).append(edge)
    front = EdgeEnd(edges[0], HEAD)
    fronts = {front.edge: front}
    while len(fronts) < len(edges):
        vertex = vertices[front.edge][front.side]
        following = next(edge for edge in edges_at[vertex] if edge not in fronts)
        front = fronts[following] = EdgeEnd(following, vertices[following].index(vertex)).opposite
    return fronts
