"""Equilibria that are made without solving anything: choose a state x and a balanced flux v, and set k = v / x^ỹ."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.rational import add_multiple
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.check.stoichiometry import Block, blocks_of, random_flux
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates


def random_positive(random: Random) -> Fraction:
    """A number from 1/2 to 2 that is in general position."""
    return Fraction(random.randrange(1 << 39, 1 << 41), 1 << 40)


def plant(network: Network, blocks: Sequence[Block], random: Random, spread: int = 1) -> Point | None:
    """Balls for the constants and species at a random equilibrium whose flux the blocks balance.

    A `spread` above 1 widens the range of both. None if the rates are not independent.
    """
    dials = independent_rates(network)
    if dials is None:
        return None
    flux = random_flux(blocks, random)
    for block in blocks if spread > 1 else ():
        weight = 2 ** (30 + random.randrange(2 * spread))
        add_multiple(flux, (block.cheapest_flux({random.choice(block.reactions): 1}) or {}).items(), weight)
    values = {
        named(name): BALLS.number(random_positive(random) ** spread) for name in (*network.species, *network.constants)
    }
    for j, constant, exponent in dials:
        law = network.effective[j].flux
        now = Point(BALLS, {name: values[name] for name in symbols_in([law])})(law)
        correction = BALLS.number(Fraction(flux[j], 1 << 30)) / now
        values[constant] *= correction if exponent == 1 else BALLS.root(correction, 1 / Fraction(exponent))
    return Point(BALLS, values)


def cycle_blocks(network: Network) -> tuple[Block, ...]:
    """Blocks whose balanced fluxes are the complex-balanced ones of a translated network."""
    return blocks_of([r.change if r.untranslated else {r.source: -1, r.target: 1} for r in network.effective])
