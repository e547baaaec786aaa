"""The `check` stage: all that can be said of a network without solving anything."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import exact
from gcrn_cli.check.conservation import conservation_laws, with_volumes
from gcrn_cli.check.deficiency import Deficiencies, class_deficiencies, deficiencies, is_directed
from gcrn_cli.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.ir.graph import Graph, graph_of
from gcrn_cli.ir.network import Complex, Network


@dataclass(frozen=True)
class Structure:
    """A network as it is written, before any translation."""

    network: Network
    graph: Graph
    blocks: tuple[Block, ...]
    rank: int
    deficiencies: Deficiencies
    class_deficiencies: tuple[int, ...]
    directed: bool
    amount_laws: tuple[Complex, ...]  # the conservation laws without the volumes
    conservation_laws: tuple[Complex, ...]

    @cached_property
    def odes(self) -> Mapping[str, list[Expr]]:
        return ode_terms(self.network)


def check(network: Network) -> Structure:
    graph, blocks = graph_of(network), reaction_blocks(network)
    rank = sum(block.rank for block in blocks)
    deficiency = graph.forest_size - rank
    laws = conservation_laws(network)
    return Structure(
        network=network,
        graph=graph,
        blocks=blocks,
        rank=rank,
        deficiencies=Deficiencies(deficiency, deficiency, deficiency)
        if network.classical
        else deficiencies(graph, rank),
        class_deficiencies=class_deficiencies(graph, rank),
        directed=network.classical or is_directed(graph),
        amount_laws=laws,
        conservation_laws=tuple(with_volumes(network, law) for law in laws),
    )


def ode_terms(network: Network) -> dict[str, list[Expr]]:
    """The terms of each species' derivative, one for each reaction that changes it."""
    terms: dict[str, list[Expr]] = {species: [] for species in network.species}
    for reaction in network.effective:
        flux = reaction.flux
        for species, count in reaction.change.items():
            term = Expr(exact(count * flux.coefficient), flux.factors)
            terms[species].append(term / network.volumes[species] if species in network.volumes else term)
    return terms
