"""Taking each start as far as it goes, and keeping the best outcome."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.check.hidden import without_hidden_laws
from gcrn_cli.check.jacobian import linearization
from gcrn_cli.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.check.structure import Structure
from gcrn_cli.ir.canonical import in_canonical_order
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.parametrize.elimination.balances import as_odes
from gcrn_cli.parametrize.elimination.search import TOTAL_WORK, Allowance, Divisors
from gcrn_cli.parametrize.elimination.strategy import eliminate, finish, shortfall
from gcrn_cli.parametrize.rates import Derivation, General, with_own_rates, with_true_rates
from gcrn_cli.parametrize.system import ImpossibleError, Scratch
from gcrn_cli.parametrize.tearing.solve import WORK, Usable, any_step, assumes_nothing, is_positive, solve_by_tearing
from gcrn_cli.parametrize.theorem1 import Translation
from gcrn_cli.redirect.lemma2 import translated_part
from gcrn_cli.routes.starts import MOST_SPECIES_REDUCED, Start, positive_systems, with_named_factors
from gcrn_cli.verification.planting import cycle_blocks, plant
from gcrn_cli.verification.residuals import BITS

# A value that subtracts trades an equation for an inequality, and loses digits. Along a chain of such values the loss
# can pass 15 digits. That is worth it only for an answer with few equations.
MOST_EQUATIONS_WITH_SUBTRACTION = 4
WEIGHT_OF_PARAMETERS = 2  # Equations in species say more to a reader than equations in σ, unless much longer.


def derive(structure: Structure, translation: Translation, effort: float = 1) -> Derivation:
    """The best system that some route reaches. `effort` scales the work that the searches may do.

    Raises `ImpossibleError` if it finds that there is no equilibrium.
    """
    if structure.network.power_law:
        return _for_a_power_law(structure, translation, Scratch(), effort)
    return _for_any_law(structure, Scratch(), effort)


def _for_a_power_law(structure: Structure, translation: Translation, scratch: Scratch, effort: float) -> Derivation:
    blocks = _blocks_of_translation(structure, translation)
    network, true_rates = with_own_rates(translation.network, scratch)
    if true_rates:
        translation = replace(translation, network=network, graph=translated_part(network))
    starts = positive_systems(translation, scratch)
    best = starts[0]
    if best.system.conditions or starts[1:]:
        tied = independent_rates(structure.network) is None
        allowance = Allowance(_divisors(translation, blocks, tied), int(effort * TOTAL_WORK))
        best = min(_eliminated(starts, network, blocks, allowance), key=_rating)
    if best.system.unsolved > 1 and translation.complete:
        torn = _best_torn(starts, int(effort * WORK / len(starts)), assumes_nothing, {})
        if torn.system.unsolved < min(best.system.unsolved, MOST_EQUATIONS_WITH_SUBTRACTION + 1):
            best = torn._replace(system=finish(torn.system))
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


def _for_any_law(structure: Structure, scratch: Scratch, effort: float) -> Derivation:
    network = without_hidden_laws(structure.network, structure.hidden_amount_laws)
    network, true_rates = with_own_rates(in_canonical_order(network), scratch)
    blocks = reaction_blocks(network)
    if obstruction(network, blocks):  # Terms that cancel may hide this from the reactions as they are written.
        raise ImpossibleError

    def derived(usable: Usable) -> Derivation:
        best = _best_torn(_starts_for_any_law(network, scratch), int(effort * WORK), usable, true_rates)
        too_hard = best.system.unsolved > MOST_EQUATIONS_WITH_SUBTRACTION
        if too_hard and best.system.inequalities:
            best = _best_torn(_starts_for_any_law(network, scratch), int(effort * WORK / 4), is_positive, true_rates)
        system = with_true_rates(best.system, true_rates, take_roots=not too_hard)
        return Derivation(system, best.method, General(network, blocks, best.system))

    try:
        return derived(any_step)
    except ImpossibleError:  # That may follow from an assumption, and only a derivation without any is a proof.
        return derived(assumes_nothing)


def _best_torn(starts: Iterable[Start], work: int, usable: Usable, true_rates: dict[Symbol, Expr]) -> Start:
    outcomes = []
    for system, method in starts:
        outcomes.append(Start(solve_by_tearing(system, work, usable, true_rates), method))
        if outcomes[-1].system.explicit:
            break
    return min(outcomes, key=_rating)


def _starts_for_any_law(network: Network, scratch: Scratch) -> Iterator[Start]:
    yield Start(as_odes(network), Method.ELIMINATION)
    if len(network.species) > MOST_SPECIES_REDUCED:
        return
    if (system := as_odes(network, reduce=True)).solved:
        yield Start(system, Method.ELIMINATION)
    if not network.real and not any(reaction.signed for reaction in network.effective):
        yield Start(with_named_factors(network, scratch), Method.MIXED)


def _rating(outcome: Start) -> tuple[int, ...]:
    *counts, length = shortfall(outcome.system)
    return *counts, length if outcome.method is Method.ELIMINATION else WEIGHT_OF_PARAMETERS * length
