"""Equilibria that are made without solving anything: choose a state x and a balanced flux v, and scale each rate to v.

Under mass action that is k = v / x^ỹ. A flux of no evident sign keeps the sign that it has at x, so the state is drawn
again until those signs can be balanced.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.rational import add_multiple
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import scaling_constants
from gcrn_cli.pipeline.check.stoichiometry import FLUX_BITS, Block, blocks_of, random_flux
from gcrn_cli.pipeline.selfcheck.sampling import Sampler

ATTEMPTS_AT_SIGNS = 80


def plant(network: Network, blocks: Sequence[Block], random: Random, spread: int = 1) -> Point | None:
    """Balls for the constants and species at a random equilibrium whose flux the blocks balance.

    A `spread` above 1 widens the range of both. None if the rates cannot be scaled independently, or if no state is
    found at which their signs can be balanced.
    """
    scalings = scaling_constants(network)
    if scalings is None:
        return None
    sampler = Sampler(network, random, spread)
    directed = _directed_blocks(network, blocks, sampler) if sampler.meet_domain() else None
    if directed is None:
        return None
    flux = random_flux(directed, random)
    for block in directed if spread > 1 else ():
        weight = 2 ** (FLUX_BITS + random.randrange(2 * spread))
        add_multiple(flux, (block.cheapest_flux({random.choice(block.reactions): 1}) or {}).items(), weight)
    for j, constant, exponent in scalings:
        correction = BALLS.number(Fraction(flux[j], 1 << FLUX_BITS)) / abs(sampler.value(network.effective[j].flux))
        sampler.values[constant] *= correction if exponent == 1 else BALLS.root(correction, 1 / Fraction(exponent))
    return Point(BALLS, sampler.values)


def _directed_blocks(network: Network, blocks: Sequence[Block], sampler: Sampler) -> list[Block] | None:
    """The blocks with each reaction in the direction in which it runs, at a state where all can be balanced."""
    signed = {j: reaction.flux for j, reaction in enumerate(network.effective) if reaction.signed}
    if not signed:
        return list(blocks)
    known: dict[tuple[int, frozenset[int]], Block] = {}
    for attempt in range(ATTEMPTS_AT_SIGNS):
        backwards = {j for j, flux in signed.items() if sampler.value(flux) < 0}
        keys = [(i, frozenset(backwards.intersection(block.reactions))) for i, block in enumerate(blocks)]
        known.update((key, blocks[key[0]].with_reversed(key[1])) for key in keys if key not in known)
        failing = [known[key] for key in keys if not known[key].positive_flux]
        if not failing:
            return [known[key] for key in keys]
        for block in failing:
            if len(block.reactions) == 1 or not (own := [signed[j] for j in block.reactions if j in signed]):
                return None
            sampler.redraw(symbols_in([sampler.random.choice(own)]), attempt)
        if not sampler.meet_domain():
            return None
    return None


def cycle_blocks(network: Network) -> tuple[Block, ...]:
    """Blocks whose balanced fluxes are the complex-balanced ones of a translated network."""
    return blocks_of([r.change if r.untranslated else {r.source: -1, r.target: 1} for r in network.effective])
