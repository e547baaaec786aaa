"""The kernel of the stoichiometric matrix N, and the blocks that it splits into."""

from __future__ import annotations

from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.linear import Row, transposed, triangularize
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.ir.network import Network

FLUX_BITS = 30  # A random flux is a whole number of about this many bits.
MOST_ELIMINATED_IN_FULL = 20_000  # vectors


@dataclass(frozen=True)
class Block:
    """Reactions whose vectors span a subspace independent of all the others', and that split no further.

    At an equilibrium each block balances by itself: the flux of each `basic` reaction is the given combination of the
    fluxes of the other reactions.
    """

    reactions: tuple[int, ...]
    basic: Mapping[int, Row]

    @property
    def rank(self) -> int:
        return len(self.basic)

    @cached_property
    def free(self) -> list[int]:
        return [reaction for reaction in self.reactions if reaction not in self.basic]

    def flux(self, free: Row) -> Row:
        """The balanced flux with the given values on the reactions that are not basic."""
        return free | {reaction: dot(free, row) for reaction, row in self.basic.items()}

    def with_reversed(self, reactions: Container[int]) -> Block:
        """The block in which some reactions run the other way."""
        basic = {
            i: {j: -entry if (i in reactions) != (j in reactions) else entry for j, entry in row.items()}
            for i, row in self.basic.items()
        }
        return Block(self.reactions, basic)

    def cheapest_flux(self, least: Row, costs: Row | None = None, prove: bool = False) -> Row | None:
        """A balanced flux that is at least `least` on each reaction, and nowhere negative."""
        position = {reaction: i for i, reaction in enumerate(self.free)}
        constraints = [
            ({position[j]: entry for j, entry in row.items()}, least.get(reaction, 0) - dot(least, row))
            for reaction, row in self.basic.items()
        ]
        extra = minimize(constraints, [costs[j] if costs else 1 for j in self.free], prove)
        return None if extra is None else self.flux({j: least.get(j, 0) + extra.get(i, 0) for j, i in position.items()})

    @cached_property
    def positive_flux(self) -> Row | None:
        """A balanced flux that is at least 1 everywhere. A None from a large block is not yet a proof."""
        return self.cheapest_flux(dict.fromkeys(self.reactions, 1))

    def unbalanced(self) -> list[int]:
        """Some reactions that are in no balanced flux, if any are.

        They raise a total which none in the block lowers (Stiemke's lemma). The unknowns are its gains in the basic
        reactions, which fix its gains in the others.
        """
        if self.positive_flux:
            return []
        basic, losses = list(self.basic), transposed(self.basic.values())
        constraints = [({i: -entry for i, entry in loss.items()}, 0) for loss in losses.values()]
        constraints.append((dict.fromkeys(range(len(basic)), 1), 1))
        costs = [1] * len(basic)
        gains = minimize(constraints, costs) or minimize(constraints, costs, prove=True) or {}
        return [basic[i] for i in gains] + [j for j, loss in losses.items() if dot(gains, loss)]

    def random_flux(self, random: Random) -> Row:
        """A positive balanced flux in general position. The block must have one."""
        base = self.positive_flux or self.cheapest_flux(dict.fromkeys(self.reactions, 1), prove=True)
        assert base is not None
        step = self.flux({j: random.randrange(1 << FLUX_BITS) for j in self.free})
        scale = max((1 << FLUX_BITS) // 4, *(-2 * value for value in step.values()))
        return {j: scale * base[j] + step[j] for j in self.reactions}


def random_flux(blocks: Sequence[Block], random: Random) -> Row:
    return {j: value for block in blocks for j, value in block.random_flux(random).items()}


def blocks_of(vectors: Sequence[Mapping[Any, Number]]) -> tuple[Block, ...]:
    """The finest independent decomposition: the components of the column matroid, read off the echelon form."""
    reverses = _reverses(vectors) if len(vectors) > MOST_ELIMINATED_IN_FULL else {}
    left_out = set(reverses.values())
    rows: dict[Hashable, Row] = transposed({} if j in left_out else vector for j, vector in enumerate(vectors))
    basic = triangularize(rows.values()).solved()
    groups = [*((reaction, *row) for reaction, row in basic.items()), *reverses.items()]
    classes = components(range(len(vectors)), groups)
    for reaction, row in basic.items() if reverses else ():  # What was solved for is the flux less that of the reverse.
        row.update({reverses[j]: -entry for j, entry in row.items() if j in reverses})
        if reaction in reverses:
            row[reverses[reaction]] = 1
    return tuple(Block(tuple(members), {j: basic[j] for j in members if j in basic}) for members in classes)


def positive_combination(vectors: Sequence[Mapping[Any, Number]]) -> list[Number] | None:
    """Weights of at least 1 with which the vectors add up to zero. A None for many vectors is not yet a proof."""
    weights: Row = {}
    for block in blocks_of(vectors):
        if block.positive_flux is None:
            return None
        weights |= block.positive_flux
    return [weights[j] for j in range(len(vectors))]


def _reverses(vectors: Sequence[Mapping[Any, Number]]) -> dict[int, int]:
    """Pairs of positions whose vectors are opposite. Leaving out one of each pair halves the elimination."""
    unpaired: dict[frozenset[tuple[Any, Number]], int] = {}
    reverses = {}
    for j, vector in enumerate(vectors):
        opposite = frozenset((key, -entry) for key, entry in vector.items())
        if vector and opposite in unpaired:
            reverses[unpaired.pop(opposite)] = j
        else:
            unpaired[frozenset(vector.items())] = j
    return reverses


def reaction_blocks(network: Network) -> tuple[Block, ...]:
    """The blocks of a network, as positions among its effective reactions."""
    return blocks_of([reaction.change for reaction in network.effective])
