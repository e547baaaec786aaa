"""Taking each start as far as it goes, and keeping the best outcome."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.budget import Budget
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.jacobian import linearization
from gcrn_cli.pipeline.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.stand_ins import Derivation, General, with_own_rates, with_true_rates
from gcrn_cli.pipeline.parametrize.starts import Start, positive_systems
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.redirect.lemma2 import translated_part
from gcrn_cli.pipeline.selfcheck.planting import cycle_blocks, plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.solver.elimination import TOTAL_WORK, Allowance, Divisors
from gcrn_cli.solver.solve import eliminate
from gcrn_cli.solver.system import Scratch


def derive(structure: Structure, translation: Translation, budget: Budget) -> Derivation:
    """The best system that some route reaches.

    Raises `ImpossibleError` if it finds that there is no equilibrium.
    """
    if structure.network.power_law:
        return _for_a_power_law(structure, translation, budget)
    from gcrn_cli.pipeline.parametrize.any_law import for_any_law

    return for_any_law(structure, budget)


def _for_a_power_law(structure: Structure, translation: Translation, budget: Budget) -> Derivation:
    scratch, blocks = Scratch(), _blocks_of_translation(structure, translation)
    network, true_rates = with_own_rates(translation.network, scratch)
    if true_rates:
        translation = replace(translation, network=network, graph=translated_part(network))
    starts = positive_systems(translation, scratch)
    best = starts[0]
    if best.system.conditions or starts[1:]:
        tied = independent_rates(structure.network) is None
        allowance = Allowance(_divisors(translation, blocks, tied), budget.part(TOTAL_WORK).left)
        best = min(_eliminated(starts, network, blocks, allowance), key=Start.rating)
    if best.system.unsolved > 1 and translation.complete:
        from gcrn_cli.pipeline.parametrize.any_law import improved

        best = improved(best, starts, budget)
    system = with_true_rates(best.system, true_rates) if true_rates else best.system
    return Derivation(system, best.method, General(network, blocks, best.system))


def _blocks_of_translation(structure: Structure, translation: Translation) -> tuple[Block, ...]:
    """Blocks whose balanced fluxes are those of the equilibria that the translation gives."""
    pairs = zip(structure.network.effective, translation.network.effective, strict=True)
    if not translation.complete:
        return cycle_blocks(translation.network)
    if any(before.change != after.change for before, after in pairs):  # A longer step has a smaller flux.
        return reaction_blocks(translation.network)
    return structure.blocks


def _eliminated(
    starts: Sequence[Start], network: Network, blocks: Sequence[Block], allowance: Allowance
) -> list[Start]:
    outcomes = []
    with precision(BITS):
        equilibrium = plant(network, blocks, Random(0))
        for system, method in starts:
            outcomes.append(Start(eliminate(system, equilibrium, allowance), method))
            if outcomes[-1].system.explicit:
                break
    return outcomes


def _divisors(translation: Translation, blocks: Sequence[Block], tied: bool) -> Divisors:
    """An argument about generic constants needs generic constants to have equilibria."""
    network = translation.network
    linear = None if tied or not translation.complete else linearization(network, blocks)
    if linear is None or linear.degenerate:
        return Divisors.NOTHING
    return Divisors.ANYTHING if len(linear.isolated) == len(network.species) else Divisors.CONSTANTS
