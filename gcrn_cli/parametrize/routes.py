"""From a V*-directed network with independent rates to a solved system, by the theorems and then by elimination."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.check.jacobian import linearization
from gcrn_cli.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.ir.canonical import in_canonical_order
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network
from gcrn_cli.parametrize.elimination.balances import balances, fluxes_of, reduced, unreduced
from gcrn_cli.parametrize.elimination.search import Allowance, Divisors
from gcrn_cli.parametrize.elimination.strategy import eliminate, shortfall
from gcrn_cli.parametrize.rounds import solve_in_rounds
from gcrn_cli.parametrize.system import Scratch, System
from gcrn_cli.parametrize.theorem1 import Translation
from gcrn_cli.parametrize.theorem2 import complex_balanced
from gcrn_cli.redirect.lemma2 import make_directed, translated_part
from gcrn_cli.translate.automatic import find_scheme
from gcrn_cli.translate.lemma1 import apply_scheme
from gcrn_cli.verification.planting import plant
from gcrn_cli.verification.residuals import BITS

MOST_SPECIES_REDUCED = 400
MOST_SPECIES_UNREDUCED = 40


def solve(translation: Translation, blocks: Sequence[Block], tied: bool, scratch: Scratch) -> tuple[System, Method]:
    """The best system that some route reaches. `tied` tells that the true rates are not independent."""
    starts = positive_systems(translation, scratch)
    if not starts[0][0].conditions and len(starts) == 1:
        return starts[0]
    with precision(BITS):
        equilibrium = plant(translation.network, blocks, Random(0))
        assert equilibrium is not None
        outcomes, allowance = [], Allowance(_divisors(translation, blocks, tied))
        for start, method in starts:
            outcomes.append((eliminate(start, equilibrium, allowance), method))
            if outcomes[-1][0].explicit:
                break
    return min(outcomes, key=lambda outcome: _rating(*outcome))


def _divisors(translation: Translation, blocks: Sequence[Block], tied: bool) -> Divisors:
    """An argument about generic constants needs generic constants to have equilibria."""
    network = translation.network
    linear = None if tied or not translation.complete else linearization(network, blocks)
    if linear is None or linear.degenerate:
        return Divisors.NOTHING
    return Divisors.ANYTHING if len(linear.isolated) == len(network.species) else Divisors.CONSTANTS


def positive_systems(translation: Translation, scratch: Scratch) -> list[tuple[System, Method]]:
    """What each route reaches without a subtraction. Where the theorems leave nothing unsolved, no other is tried.

    Elimination makes many choices. So that its outcome does not depend on how the network is written, it starts from
    the network in canonical order, translated afresh.
    """
    network = translation.network
    reached = _by_the_theorems(network, translation.graph, scratch)
    if not reached[0].conditions or not translation.complete or len(network.species) > MOST_SPECIES_REDUCED:
        return [reached]
    network = in_canonical_order(network)
    fluxes = fluxes_of(network.effective)
    direct = [reduced(network.species, fluxes)]
    if direct[0].solved and len(network.species) <= MOST_SPECIES_UNREDUCED:
        direct.append(unreduced(network.species, fluxes))
    directed = make_directed(apply_scheme(find_scheme(network, reaction_blocks(network)).network))
    relabelled = (replace(r, rate=scratch().expr) if r.phantom else r for r in directed.reactions)
    directed = replace(directed, reactions=tuple(relabelled))
    system, _ = _by_the_theorems(directed, translated_part(directed), scratch)
    method = Method.MIXED if translation.graph.edges else Method.ELIMINATION
    return [*((solve_in_rounds(start, scratch), Method.ELIMINATION) for start in direct), (system, method)]


def _by_the_theorems(network: Network, graph: Graph, scratch: Scratch) -> tuple[System, Method]:
    """Theorem 2 on the translated blocks, and then rounds on its conditions and on the balances of the others."""
    system = complex_balanced(network, graph, scratch)
    method = Method.THEOREM_2_2 if system.conditions else Method.THEOREM_2_1
    system = solve_in_rounds(system, scratch)
    if raw := balances(network.species, fluxes_of(r for r in network.effective if r.untranslated)):
        system = replace(system, conditions=(*system.conditions, *map(system.resolver(), raw)))
        system = solve_in_rounds(system, scratch)
    if system.conditions or raw or not graph.edges:
        method = Method.MIXED if graph.edges else Method.ELIMINATION
    return system, method


def _rating(system: System, method: Method) -> tuple[int, ...]:
    """Equations in species say more to a reader than equations in σ, unless they are much longer."""
    *counts, size = shortfall(system)
    return *counts, size if method is Method.ELIMINATION else 2 * size
