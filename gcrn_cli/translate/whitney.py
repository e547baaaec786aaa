"""Choosing among the graphs that have the same cycles.

By Whitney's theorem they differ only in the order of the edges around each cycle part, and in whether each rigid
part is reflected. So the wish that two edges meet at given ends fixes one choice in each part between them, and is
granted if it agrees with the wishes granted before.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from gcrn_cli.algebra.connectivity import Partition
from gcrn_cli.translate.realization import Tree
from gcrn_cli.translate.triconnected import Shape, decompose

End: TypeAlias = tuple[int, int]  # an edge, and TAIL or HEAD

TAIL, HEAD = 0, 1


class Rearrangement:
    def __init__(self, graph: Tree) -> None:
        self._edges = list(graph)
        self._parts, self._ends = decompose(graph)
        self._holders: dict[int, list[int]] = {}
        for index, part in enumerate(self._parts):
            for edge in part.edges:
                self._holders.setdefault(edge, []).append(index)
        self._reflected: dict[int, int] = {}
        self._cycles = {i: _Cycle(p.edges, self._ends) for i, p in enumerate(self._parts) if p.shape is Shape.CYCLE}
        self._above: dict[int, tuple[int, int, int]] = {0: (0, 0, 0)}  # depth, parent, the virtual edge to it
        for index in (order := [0]):
            for edge in self._parts[index].edges:
                for other in self._holders[edge]:
                    if other not in self._above:
                        self._above[other] = self._above[index][0] + 1, index, edge
                        order.append(other)

    def meet(self, first: End, second: End) -> bool:
        """Make two ends of different edges one vertex, if that is still possible."""
        reflections, joints, (edge, end) = {}, [], first
        for index, following in self._route(first[0], second[0]):
            shape, here, there = self._parts[index].shape, self._ends[edge], self._ends[following]
            if shape is Shape.CYCLE:
                after = self._cycles[index].facing((edge, end), following)
                if after is None:
                    return False
                joints.append((index, (edge, end), (following, after)))
            elif here[end] in there and not (shape is Shape.RIGID and self._reflected.get(index) == 1):
                after, reflections[index] = there.index(here[end]), 0
            elif here[1 - end] in there and self._reflected.get(index) != 0:
                after, reflections[index] = 1 - there.index(here[1 - end]), 1
            else:
                return False
            edge, end = following, after
        if end != second[1]:
            return False
        self._reflected.update(reflections)
        for index, a, b in joints:
            self._cycles[index].join(a, b)
        return True

    def _route(self, first: int, last: int) -> Iterator[tuple[int, int]]:
        """The parts from one edge to another, each with the edge by which it is left."""
        a, b, descent, leaving = self._holders[first][0], self._holders[last][0], [], last
        while a != b:
            if self._above[a][0] >= self._above[b][0]:
                yield a, self._above[a][2]
                a = self._above[a][1]
            else:
                descent.append((b, leaving))
                _, b, leaving = self._above[b]
        yield a, leaving
        yield from reversed(descent)

    def graph(self) -> Tree:
        """A graph in which all the granted wishes hold."""
        vertices: Partition[End] = Partition()
        for index, part in enumerate(self._parts):
            meetings: dict[int, list[End]] = {}
            for edge in part.edges:
                for end in (TAIL, HEAD):
                    meetings.setdefault(self._ends[edge][end], []).append((edge, end ^ self._reflected.get(index, 0)))
            for meeting in self._cycles[index].closed() if index in self._cycles else meetings.values():
                vertices.join(meeting)
        number: dict[End, int] = {}

        def vertex(end: End) -> int:
            return number.setdefault(vertices.find(end), len(number))

        return {edge: (vertex((edge, TAIL)), vertex((edge, HEAD))) for edge in self._edges}


class _Cycle:
    """Edges to be put in a cyclic order. Each keeps its direction around the cycle, so it has a front and a back."""

    def __init__(self, edges: list[int], ends: Tree) -> None:
        at: dict[int, list[int]] = {}
        for edge in edges:
            for vertex in ends[edge]:
                at.setdefault(vertex, []).append(edge)
        self._front = {edges[0]: HEAD}
        vertex = ends[edges[0]][HEAD]
        while (following := next((edge for edge in at[vertex] if edge not in self._front), None)) is not None:
            self._front[following] = 1 - ends[following].index(vertex)
            vertex = ends[following][self._front[following]]
        self._joined: dict[End, End] = {}
        self._chains: Partition[int] = Partition()

    def facing(self, end: End, other: int) -> int | None:
        """The end of the other edge that would meet this one, if the two can be neighbours."""
        facing = self._front[other] ^ (end[1] == self._front[end[0]])
        if end in self._joined or (other, facing) in self._joined:
            return facing if self._joined.get(end) == (other, facing) else None
        closes_early = self._chains.find(end[0]) == self._chains.find(other) and len(self._joined) + 2 < 2 * len(
            self._front
        )
        return None if closes_early else facing

    def join(self, a: End, b: End) -> None:
        self._joined[a], self._joined[b] = b, a
        self._chains.join((a[0], b[0]))

    def closed(self) -> list[list[End]]:
        """The pairs of ends that meet, once the chains are put one after another."""
        fronts = {self._chains.find(e): (e, end) for e, end in self._front.items() if (e, end) not in self._joined}
        backs = [(e, 1 - end) for e, end in self._front.items() if (e, 1 - end) not in self._joined]
        links = [[fronts[self._chains.find(backs[i - 1][0])], back] for i, back in enumerate(backs)]
        return [*map(list, self._joined.items()), *links]
