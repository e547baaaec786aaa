"""The deficiencies of a graph (Sections 2.1 and 2.4), and whether it is V*-directed (Definition 5)."""

from __future__ import annotations

from typing import NamedTuple

from gcrn_cli.algebra.linear import rank
from gcrn_cli.ir.graph import Graph


class Deficiencies(NamedTuple):
    stoichiometric: int
    effective: int
    kinetic: int | None  # defined where every vertex has a kinetic complex


def deficiencies(graph: Graph, stoichiometric_rank: int) -> Deficiencies:
    return Deficiencies(
        graph.forest_size - stoichiometric_rank,
        graph.condensed.forest_size - stoichiometric_rank,
        kinetic_deficiency(graph),
    )


def kinetic_deficiency(graph: Graph) -> int | None:
    kinetic = [vertex.kinetic for vertex in graph.vertices if vertex.kinetic is not None]
    if len(kinetic) < len(graph.vertices):
        return None
    pairs = dict.fromkeys((min(e.tail, e.head), max(e.tail, e.head)) for e in graph.edges)
    return graph.forest_size - rank(kinetic[head] - kinetic[tail] for tail, head in pairs)


def class_deficiencies(graph: Graph, stoichiometric_rank: int) -> tuple[int, ...]:
    """The deficiency of each linkage class by itself."""
    if graph.forest_size == stoichiometric_rank:
        return (0,) * len(graph.linkage_classes)
    complexes = ([graph.vertices[vertex].complex for vertex in members] for members in graph.linkage_classes)
    return tuple(len(others) - rank(other - first for other in others) for first, *others in complexes)


def equivalence_classes(graph: Graph) -> list[list[int]]:
    """The vertices that share a stoichiometric complex."""
    classes: dict[object, list[int]] = {}
    for index, vertex in enumerate(graph.vertices):
        classes.setdefault(vertex.complex, []).append(index)
    return list(classes.values())


def is_directed(graph: Graph) -> bool:
    """Whether each class has a vertex where all its effective edges enter, with phantom edges to just the others."""
    entered = {edge.head for edge in graph.edges if not edge.phantom}
    phantom = {(edge.tail, edge.head) for edge in graph.edges if edge.phantom}
    hubs = {tail for tail, _ in phantom}
    required = set()
    for members in equivalence_classes(graph):
        hub = next((vertex for vertex in members if vertex in hubs), members[0])
        if any(vertex in entered and vertex != hub for vertex in members):
            return False
        required |= {(hub, vertex) for vertex in members if vertex != hub}
    return phantom == required
