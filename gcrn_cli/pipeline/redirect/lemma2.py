"""Lemma 2: every generalized network has a V*-directed one with the same ODEs.

Among the vertices with one stoichiometric complex, one is the representative. Every effective edge into the class
is rerouted to it, and a phantom edge leads from it to each of the others. Edges that end up parallel add their rates,
including one that entered the representative already, which the paper's sum leaves out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from gcrn_cli.algebra.expression import symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.graph import Graph, Vertex, graph_of
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.pipeline.check.deficiency import equivalence_classes


def translated_part(network: Network) -> Graph:
    """The graph of the reactions that the theorems are applied to."""
    if not any(reaction.untranslated for reaction in network.reactions):
        return graph_of(network)
    return graph_of(replace(network, reactions=tuple(r for r in network.reactions if not r.untranslated)))


def make_directed(network: Network, preferred: Collection[Complex] = ()) -> Network:
    """The V*-directed network. A vertex whose kinetic complex is `preferred` represents its class."""
    graph = translated_part(network)
    classes = _representatives(graph, preferred, network.name)
    given = {(graph.vertices[e.tail], graph.vertices[e.head]): e.reactions[0] for e in graph.edges if e.phantom}
    fresh = fresh_names(network)

    def rerouted(reaction: Reaction) -> Reaction:
        entered = None if reaction.untranslated else classes[reaction.target][0].kinetic
        return reaction if reaction.target_kinetic == entered else replace(reaction, target_kinetic=entered)

    def phantom(hub: Vertex, other: Vertex) -> Reaction:
        assert hub.kinetic is not None
        if (hub, other) in given:
            return replace(given[hub, other], target_kinetic=other.kinetic)
        return Reaction(
            hub.complex, hub.complex, hub.kinetic, symbol(fresh.numbered("sigma")), other.kinetic, phantom=True
        )

    phantoms = [phantom(hub, other) for hub, *others in classes.values() for other in others]
    return replace(network, reactions=(*map(rerouted, network.effective), *phantoms), translated=True)


def _representatives(graph: Graph, preferred: Collection[Complex], file: str) -> dict[Complex, list[Vertex]]:
    """For each complex, its representative and then the other vertices that effective edges leave.

    The choice goes to the caller's preference, then to the source of the author's phantom edges, then to the vertex
    that most edges enter already, then to the lowest kinetic order.
    """
    sources = {edge.tail for edge in graph.edges if not edge.phantom}
    phantoms = Counter(edge.tail for edge in graph.edges if edge.phantom)
    entering = Counter(edge.head for edge in graph.edges if not edge.phantom)
    kinetic = {i: vertex.kinetic for i, vertex in enumerate(graph.vertices) if vertex.kinetic is not None}
    if any(choice not in kinetic.values() for choice in preferred):
        fix = "name a vertex by its kinetic complex, as `gcrn redirect` prints it in brackets"
        raise bad_input("no vertex has the kinetic complex chosen as a representative", fix, file)

    def merit(vertex: int) -> tuple[bool, int, int, Number]:
        return kinetic[vertex] in preferred, phantoms[vertex], entering[vertex], -sum(kinetic[vertex].values())

    classes = {}
    for members in equivalence_classes(graph):
        active = [vertex for vertex in members if vertex in sources]
        eligible = [vertex for vertex in members if vertex in sources or phantoms[vertex]]
        hub = max(eligible, key=merit) if active else members[0]
        classes[graph.vertices[hub].complex] = [graph.vertices[v] for v in (hub, *(v for v in active if v != hub))]
    return classes
