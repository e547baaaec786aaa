"""An order of species and reactions that depends on the network's shape, not on names or on the order of lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gcrn_cli.ir.network import Complex, Network, Reaction

ROUNDS = 8


def canonical_order(network: Network) -> tuple[list[str], list[int]]:
    """The species, and the positions of the effective reactions, by colour refinement.

    Choices that break ties by this order come out the same for every way of writing a network down. Where refinement
    cannot tell two apart, which in practice means that they are symmetric, the file's order decides.
    """
    position = {species: i for i, species in enumerate(network.species)}
    links = [
        [(position[s], r.change.get(s, 0), r.kinetic.get(s, 0)) for s in dict.fromkeys((*r.kinetic, *r.change))]
        for r in network.effective
    ]
    species, reactions = [0] * len(position), [0] * len(links)
    for _ in range(ROUNDS):
        before = len(set(species))
        reactions = _ranks([sorted((species[s], c, k) for s, c, k in link) for link in links])
        seen: list[list[Any]] = [[] for _ in species]
        for colour, link in zip(reactions, links, strict=True):
            for s, c, k in link:
                seen[s].append((colour, c, k))
        species = _ranks([sorted(colours) for colours in seen])
        if len(set(species)) == before:
            break
    order = sorted(network.species, key=lambda name: species[position[name]])
    rank = {position[name]: i for i, name in enumerate(order)}
    return order, sorted(
        range(len(links)), key=lambda j: (reactions[j], sorted((rank[s], c, k) for s, c, k in links[j]))
    )


def in_canonical_order(network: Network) -> Network:
    """A network with the same ODEs that keeps no trace of how it was written or translated."""
    species, order = canonical_order(network)
    position = {name: i for i, name in enumerate(species)}

    def arranged(terms: Complex, sign: int = 0) -> Complex:
        """The terms in order: all, or just those of one sign, made positive."""
        kept = ((name, count * (sign or 1)) for name, count in terms.items() if count * sign >= 0)
        return Complex(sorted(kept, key=lambda term: position[term[0]]))

    reactions = (network.effective[j] for j in order)
    bare = (Reaction(arranged(r.change, -1), arranged(r.change, 1), arranged(r.kinetic), r.rate) for r in reactions)
    return Network(tuple(species), tuple(bare), network.values, real=network.real, reserved=network.reserved)


def _ranks(descriptions: Sequence[list[Any]]) -> list[int]:
    keys = list(map(tuple, descriptions))
    rank = {key: i for i, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]
