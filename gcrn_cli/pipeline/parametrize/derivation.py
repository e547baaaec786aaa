"""Giving the solver the starts of a network, with what is known of its equilibria."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.budget import Budget
from gcrn_cli.ir.canonical import in_canonical_order
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.first_integrals import without_further_laws
from gcrn_cli.pipeline.check.jacobian import linearization
from gcrn_cli.pipeline.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize import starts
from gcrn_cli.pipeline.parametrize.stand_ins import Derivation, General, with_own_rates, with_true_rates
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.redirect.lemma2 import translated_part
from gcrn_cli.pipeline.selfcheck.planting import cycle_blocks, plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.solver.preferences import Divisors, Preferences
from gcrn_cli.solver.system import ImpossibleError, Scratch

MOST_EQUATIONS_WITH_SUBTRACTION = 4


def derive(structure: Structure, translation: Translation, budget: Budget) -> Derivation:
    """The best system that some start leads to. Raises `ImpossibleError` if there is no equilibrium."""
    if structure.network.power_law:
        return _for_a_power_law(structure, translation, budget)
    try:
        return _for_any_law(structure, Divisors.CONSTANTS, budget)
    except ImpossibleError:  # The true rates may only contradict an assumption.
        return _for_any_law(structure, Divisors.NOTHING, budget)


def _for_a_power_law(structure: Structure, translation: Translation, budget: Budget) -> Derivation:
    scratch, blocks = Scratch(), _blocks_of_translation(structure, translation)
    network, true_rates = with_own_rates(translation.network, scratch)
    if true_rates:
        translation = replace(translation, network=network, graph=translated_part(network))
    best, *others = starts.for_a_power_law(translation, budget, scratch)
    if best.system.conditions or others:
        from gcrn_cli.solver.solve import solve_best  # The theorems alone need none of it.

        with precision(BITS):
            preferences = Preferences(
                _divisors(translation, blocks, tied=independent_rates(structure.network) is None),
                is_enough=lambda system: system.unsolved <= 1,
                most_equations_with_subtraction=MOST_EQUATIONS_WITH_SUBTRACTION,
                planted=plant(network, blocks, Random(0)),
            )
            best = solve_best([best, *others], preferences, budget, scratch)
    system = with_true_rates(best.system, true_rates, budget) if true_rates else best.system
    return Derivation(system, best.origin, General(network, blocks, best.system))


def _for_any_law(structure: Structure, divisors: Divisors, budget: Budget) -> Derivation:
    """The laws are not multiplied out, and the inequalities are simplified only once the true rates are in them."""
    from gcrn_cli.solver.solve import solve_best

    scratch = Scratch()
    network = without_further_laws(structure.network, structure.further_amount_laws)
    network, true_rates = with_own_rates(in_canonical_order(network), scratch)
    blocks = reaction_blocks(network)
    if obstruction(network, blocks):  # Terms that cancel may hide this from the reactions as they are written.
        raise ImpossibleError
    preferences = Preferences(
        divisors,
        expands=False,
        simplifies=False,
        most_equations_with_subtraction=MOST_EQUATIONS_WITH_SUBTRACTION,
        stand_ins=true_rates,
    )
    best = solve_best(starts.for_any_law(network, budget, scratch), preferences, budget, scratch)
    few = best.system.unsolved <= MOST_EQUATIONS_WITH_SUBTRACTION
    system = with_true_rates(best.system, true_rates, budget, take_roots=few)
    return Derivation(system, best.origin, General(network, blocks, best.system))


def _blocks_of_translation(structure: Structure, translation: Translation) -> tuple[Block, ...]:
    """Blocks whose balanced fluxes are those of the equilibria that the translation gives."""
    pairs = zip(structure.network.effective, translation.network.effective, strict=True)
    if not translation.complete:
        return cycle_blocks(translation.network)
    if any(before.change != after.change for before, after in pairs):  # A longer step has a smaller flux.
        return reaction_blocks(translation.network)
    return structure.blocks


def _divisors(translation: Translation, blocks: Sequence[Block], tied: bool) -> Divisors:
    """An argument about generic constants needs generic constants to have equilibria."""
    network = translation.network
    linear = None if tied or not translation.complete else linearization(network, blocks)
    if linear is None or linear.degenerate:
        return Divisors.NOTHING
    return Divisors.ANYTHING if len(linear.isolated) == len(network.species) else Divisors.CONSTANTS
