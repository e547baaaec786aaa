"""The `check` stage: all that can be said of a network without solving anything."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from gcrn_cli.algebra.expression import Expr, Factors
from gcrn_cli.algebra.rational import Number, add_multiple
from gcrn_cli.ir.graph import Graph, graph_of
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.check.conservation import conservation_laws, with_volumes
from gcrn_cli.pipeline.check.deficiency import Deficiencies, class_deficiencies, deficiencies, is_directed
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry
from gcrn_cli.pipeline.check.stoichiometry import Block, reaction_blocks


@dataclass(frozen=True, repr=False)
class Structure:
    """A network as it is written, before any translation.

    Attributes
    ----------
    network : Network
    rank : int
        That of the stoichiometric matrix.
    deficiencies : Deficiencies
        The deficiency, the effective deficiency and the kinetic deficiency.
    conservation_laws : tuple of mappings
        A basis of the sums that no reaction changes, each as weights by species.
    blocks : tuple of Block
        The independent blocks, each with the positions of its `reactions` and its `rank`.
    """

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
        """The terms of each derivative. Those that cancel each other are left out."""
        return {name: _without_opposites(terms) for name, terms in Odes(self.network).terms.items()}

    @cached_property
    def further_amount_laws(self) -> tuple[Complex, ...]:
        return laws_beyond_stoichiometry(self.network, known=self.amount_laws)

    @cached_property
    def further_laws(self) -> tuple[Complex, ...]:
        """The sums that the ODEs conserve although the stoichiometry does not."""
        return tuple(with_volumes(self.network, law) for law in self.further_amount_laws)

    hidden_laws = property(attrgetter("further_laws"))  # as the JSON and release 0.1.0 name them
    hidden_amount_laws = property(attrgetter("further_amount_laws"))

    def __repr__(self) -> str:
        counts = f"{len(self.conservation_laws)} conservation laws, {len(self.blocks)} blocks"
        return f"<Structure of {self.network.name}: rank {self.rank}, {self.deficiencies}, {counts}>"

    @property
    def all_laws(self) -> tuple[Complex, ...]:
        """A basis of the sums with numbers as weights that the ODEs conserve, whatever the constants are."""
        return (*self.conservation_laws, *self.further_laws)


def _without_opposites(terms: list[Expr]) -> list[Expr]:
    if len({term.factors for term in terms}) == len(terms):
        return terms
    sums: dict[Factors, Number] = {}
    add_multiple(sums, ((term.factors, term.coefficient) for term in terms))
    return [term for term in terms if term.factors in sums]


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
