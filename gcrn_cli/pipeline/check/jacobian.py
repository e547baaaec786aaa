"""The Jacobian at a random equilibrium of a network with independent rates, modulo a random prime."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from flint import nmod_mat

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.check.stoichiometry import Block, random_flux

MOST_SPECIES = 1500


class Linearization(NamedTuple):
    degenerate: bool  # its rank is below that of the network, so equilibria need special constants
    isolated: list[str]  # the species that no direction in its kernel changes


def linearization(network: Network, blocks: Sequence[Block]) -> Linearization | None:
    """None for a network that is too large."""
    if len(network.species) > MOST_SPECIES:
        return None
    point, flux = GenericPoint(), random_flux(blocks, Random(0))
    position = {name: i for i, name in enumerate(network.species)}
    jacobian = nmod_mat(len(position), len(position), point.prime)
    for j, (reaction, slopes) in enumerate(zip(network.effective, Odes(network).flux_slopes, strict=True)):
        for name, slope in slopes.items():
            order = point(slope * network.variable(name) / reaction.flux)  # for a monomial, the exponent
            for changed, count in reaction.change.items():
                jacobian[position[changed], position[name]] += order * point.field.number(count * flux[j])
    echelon, rank = jacobian.rref()
    supports = [[i for i, entry in enumerate(row) if int(entry)] for row in echelon.tolist()[:rank]]
    isolated = [network.species[support[0]] for support in supports if len(support) == 1]
    return Linearization(rank < sum(block.rank for block in blocks), isolated)
