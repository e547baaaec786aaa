"""A network as the paper's graph (Definition 1): vertices with two complexes each, and labelled edges."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gcrn_cli.algebra.connectivity import components, strong_components
from gcrn_cli.algebra.expression import Expr, total
from gcrn_cli.ir.network import Complex, Network, Reaction


class Vertex(NamedTuple):
    complex: Complex
    kinetic: Complex | None  # a vertex that no edge leaves need not have one


@dataclass(frozen=True, slots=True)
class Edge:
    """All the reactions from one vertex to another, with the sum of their rates."""

    tail: int
    head: int
    rate: Expr
    reactions: tuple[Reaction, ...]

    @property
    def phantom(self) -> bool:
        return self.reactions[0].phantom


@dataclass(frozen=True)
class Graph:
    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]

    @cached_property
    def linkage_classes(self) -> list[list[int]]:
        return components(range(len(self.vertices)), ((edge.tail, edge.head) for edge in self.edges))

    @cached_property
    def strong_linkage_classes(self) -> list[list[int]]:
        return strong_components(len(self.vertices), ((edge.tail, edge.head) for edge in self.edges))

    @property
    def weakly_reversible(self) -> bool:
        return len(self.linkage_classes) == len(self.strong_linkage_classes)

    @property
    def forest_size(self) -> int:
        """Vertices less linkage classes: the rank of the incidence matrix."""
        return len(self.vertices) - len(self.linkage_classes)

    def acyclic_edges(self) -> list[Edge]:
        """The edges that lie on no directed cycle."""
        position = {vertex: i for i, members in enumerate(self.strong_linkage_classes) for vertex in members}
        return [edge for edge in self.edges if position[edge.tail] != position[edge.head]]

    @cached_property
    def condensed(self) -> Graph:
        """Definition 4: one vertex for each stoichiometric complex, and no phantom edges."""
        merged = [Vertex(vertex.complex, None) for vertex in self.vertices]
        return _assemble(
            [(merged[e.tail], merged[e.head], r) for e in self.edges if not e.phantom for r in e.reactions]
        )


def graph_of(network: Network) -> Graph:
    """The graph of the reactions, before any translation that they carry is applied.

    A target without a kinetic complex enters the vertex that would be written the same way if some edge leaves that
    one, and otherwise the first vertex with its complex.
    """
    sources = dict.fromkeys(Vertex(r.source, r.kinetic) for r in network.reactions)
    first: dict[Complex, Vertex] = {}
    for vertex in sources:
        first.setdefault(vertex.complex, vertex)

    def entered(reaction: Reaction) -> Vertex:
        if reaction.target_kinetic is not None:
            return Vertex(reaction.target, reaction.target_kinetic)
        plain = Vertex(reaction.target, reaction.target)
        return plain if network.classical or plain in sources else first.get(plain.complex, Vertex(plain.complex, None))

    return _assemble([(Vertex(r.source, r.kinetic), entered(r), r) for r in network.reactions])


def _assemble(arrows: list[tuple[Vertex, Vertex, Reaction]]) -> Graph:
    index: dict[Vertex, int] = {}
    parallel: dict[tuple[int, int], list[Reaction]] = {}
    for tail, head, reaction in arrows:
        ends = index.setdefault(tail, len(index)), index.setdefault(head, len(index))
        parallel.setdefault(ends, []).append(reaction)
    edges = (Edge(*ends, total(r.rate for r in reactions), tuple(reactions)) for ends, reactions in parallel.items())
    return Graph(tuple(index), tuple(edges))
