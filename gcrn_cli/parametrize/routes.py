"""From a V*-directed network with independent rates to a solved system, by the theorems and then by elimination."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.ir.canonical import canonical_order
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.network import Network
from gcrn_cli.parametrize.elimination.balances import balances, fluxes_of, reduced, unreduced
from gcrn_cli.parametrize.elimination.search import Allowance, Divisors
from gcrn_cli.parametrize.elimination.strategy import eliminate, shortfall
from gcrn_cli.parametrize.rounds import solve_in_rounds
from gcrn_cli.parametrize.system import Scratch, System
from gcrn_cli.parametrize.theorem1 import Translation
from gcrn_cli.parametrize.theorem2 import complex_balanced
from gcrn_cli.verify.planting import plant
from gcrn_cli.verify.residuals import BITS

MOST_SPECIES_REDUCED = 400
MOST_SPECIES_UNREDUCED = 40


def solve(
    translation: Translation, blocks: Sequence[Block], divisors: Divisors, scratch: Scratch
) -> tuple[System, Method]:
    """The best system that some route reaches."""
    starts = positive_systems(translation, scratch)
    if not starts[0][0].conditions and len(starts) == 1:
        return starts[0]
    with precision(BITS):
        equilibrium = plant(translation.network, blocks, Random(0))
        assert equilibrium is not None
        outcomes, allowance = [], Allowance(divisors)
        for start, method in starts:
            outcomes.append((eliminate(start, equilibrium, allowance), method))
            if outcomes[-1][0].explicit:
                break
    return min(outcomes, key=lambda outcome: _rating(*outcome))


def positive_systems(translation: Translation, scratch: Scratch) -> list[tuple[System, Method]]:
    """What each route reaches without a subtraction. Where the theorems leave nothing unsolved, no other is tried."""
    network = translation.network
    system = complex_balanced(network, translation.graph, scratch)
    method = Method.THEOREM_2_2 if system.conditions else Method.THEOREM_2_1
    system = solve_in_rounds(system, scratch)
    if not translation.whole:
        raw = balances(network.species, fluxes_of(r for r in network.effective if r.untranslated))
        system = replace(system, conditions=(*system.conditions, *map(system.resolver(), raw)))
        system = solve_in_rounds(system, scratch)
    if system.conditions or not translation.whole or not translation.graph.edges:
        method = Method.MIXED if translation.graph.edges else Method.ELIMINATION
    direct = _direct(network) if system.conditions and translation.complete else ()
    return [*((solve_in_rounds(start, scratch), Method.ELIMINATION) for start in direct), (system, method)]


def _direct(network: Network) -> Iterator[System]:
    """Starting points in terms of the species, in an order that does not depend on how the network is written."""
    if len(network.species) > MOST_SPECIES_REDUCED:
        return
    species, order = canonical_order(network)
    fluxes = fluxes_of(network.effective[j] for j in order)
    smaller = reduced(species, fluxes)
    yield smaller
    if smaller.solved and len(species) <= MOST_SPECIES_UNREDUCED:
        yield unreduced(species, fluxes)


def _rating(system: System, method: Method) -> tuple[int, ...]:
    """Equations in species say more to a reader than equations in σ, unless they are much longer."""
    *counts, size = shortfall(system)
    return *counts, size if method is Method.ELIMINATION else 2 * size
