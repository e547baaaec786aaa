"""Theorem 1: with effective deficiency zero, every positive equilibrium is complex balanced for some σ.

The network must be V*-directed. Then a vertex at the end of a phantom edge has no other inflow, so complex balance
there says what that edge's σ is in terms of species.
"""

from __future__ import annotations

from dataclasses import dataclass

from gcrn_cli.algebra.expression import Expr, Symbol, monomial, total
from gcrn_cli.algebra.linear import first_independent, rank
from gcrn_cli.ir.graph import Edge, Graph
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.pipeline.check.deficiency import Deficiencies, deficiencies
from gcrn_cli.pipeline.redirect.lemma2 import translated_part


@dataclass(frozen=True)
class Translation:
    """A V*-directed network, and the graph of the part of it that is translated."""

    network: Network
    graph: Graph
    deficiencies: Deficiencies

    @property
    def whole(self) -> bool:
        return not any(reaction.untranslated for reaction in self.network.reactions)

    @property
    def complete(self) -> bool:
        """The hypothesis of Theorem 1."""
        return self.deficiencies.effective == 0


def translation_of(directed: Network, stoichiometric_rank: int) -> Translation:
    graph = translated_part(directed)
    left_out = rank(reaction.change for reaction in directed.effective if reaction.untranslated)
    return Translation(directed, graph, deficiencies(graph, stoichiometric_rank - left_out))


def phantom_meanings(graph: Graph) -> dict[Symbol, Expr]:
    """The value of each σ at a complex-balanced equilibrium: the outflow of its head over the monomial of its tail."""
    outflow: dict[int, list[Expr]] = {}
    for edge in graph.edges:
        outflow.setdefault(edge.tail, []).append(edge.rate)
    meanings = {}
    for edge in graph.edges:
        if edge.phantom:
            sigma = edge.rate.atom
            assert isinstance(sigma, Symbol)
            meanings[sigma] = total(outflow[edge.head]) * monomial(kinetic_step(graph, edge.tail, edge.head))
    return meanings


def kinetic_step(graph: Graph, tail: int, head: int) -> Complex:
    start, end = graph.vertices[tail].kinetic, graph.vertices[head].kinetic
    assert start is not None and end is not None
    return end - start


def off_cycles(graph: Graph) -> tuple[Reaction, ...]:
    """The reactions that keep a graph from being weakly reversible."""
    return _reactions(graph.condensed.acyclic_edges())


def beyond_cycles(graph: Graph) -> tuple[Reaction, ...]:
    """Reactions that make the effective deficiency positive: their vectors depend on earlier ones, though the
    condensed graph has no cycle to show for it."""
    edges = graph.condensed.edges
    forest = [edges[i] for i in first_independent([{edge.tail: -1, edge.head: 1} for edge in edges])]
    independent = set(first_independent([edge.reactions[0].change for edge in forest]))
    return _reactions([edge for i, edge in enumerate(forest) if i not in independent])


def _reactions(edges: list[Edge]) -> tuple[Reaction, ...]:
    return tuple(reaction for edge in edges for reaction in edge.reactions)
