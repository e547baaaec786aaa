"""Equilibria that are made without solving anything: choose a state x and a balanced flux v, and set k = v / x^ỹ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from random import Random

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import Call, Symbol, named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.check.stoichiometry import Block, blocks_of
from gcrn_cli.ir.network import Network


def own_constants(network: Network) -> list[tuple[Symbol, Number]] | None:
    """For each reaction, a factor of its rate that no other rate has, with its exponent.

    If there are such, the rates are independent: they can take any positive values. Otherwise None.
    """
    rates = [reaction.rate for reaction in network.effective]
    atoms = list(walk(rates))
    if any(isinstance(atom, Call) and not atom.function for atom in atoms):
        return None
    uses = Counter(atom for term in (*rates, *(part for a in atoms for part in a.parts)) for atom, _ in term.factors)
    own = [next(((a, e) for a, e in rate.factors if isinstance(a, Symbol) and uses[a] == 1), None) for rate in rates]
    found = [factor for factor in own if factor]
    return found if len(found) == len(rates) else None


def random_positive(random: Random) -> Fraction:
    """A number from 1/2 to 2 that is in general position."""
    return Fraction(random.randrange(1 << 39, 1 << 41), 1 << 40)


def random_flux(blocks: Sequence[Block], random: Random) -> dict[int, Number]:
    return {j: value for block in blocks for j, value in block.random_flux(random).items()}


def plant(network: Network, blocks: Sequence[Block], random: Random) -> Point | None:
    """Balls for the constants and species at a random equilibrium whose flux the blocks balance.

    None if the rates are not independent.
    """
    own = own_constants(network)
    if own is None:
        return None
    flux = random_flux(blocks, random)
    values = {named(name): BALLS.number(random_positive(random)) for name in (*network.species, *network.constants)}
    trial = Point(BALLS, values)
    for j, (reaction, (constant, exponent)) in enumerate(zip(network.effective, own, strict=True)):
        correction = BALLS.number(Fraction(flux[j], 1 << 30)) / trial(reaction.flux)
        values[constant] *= correction if exponent == 1 else BALLS.root(correction, 1 / Fraction(exponent))
    return Point(BALLS, values)


def cycle_blocks(network: Network) -> tuple[Block, ...]:
    """Blocks whose balanced fluxes are the complex-balanced ones of a translated network."""
    return blocks_of([r.change if r.untranslated else {r.source: -1, r.target: 1} for r in network.effective])
