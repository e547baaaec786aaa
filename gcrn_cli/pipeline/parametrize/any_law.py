"""The route by tearing. Any rate law takes it, and so does a power law that elimination leaves with equations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.budget import Budget
from gcrn_cli.ir.canonical import in_canonical_order
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.first_integrals import without_hidden_laws
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.balances import as_odes
from gcrn_cli.pipeline.parametrize.stand_ins import Derivation, General, with_own_rates, with_true_rates
from gcrn_cli.pipeline.parametrize.starts import MOST_SPECIES_REDUCED, Start, with_named_factors
from gcrn_cli.solver.solve import finish
from gcrn_cli.solver.system import ImpossibleError, Scratch
from gcrn_cli.solver.tearing import WORK, Usable, any_step, assumes_nothing, is_positive, solve_by_tearing

# A value that subtracts trades an equation for an inequality, and loses digits. Along a chain of such values the loss
# can pass 15 digits. That is worth it only for an answer with few equations.
MOST_EQUATIONS_WITH_SUBTRACTION = 4
MOST_EQUATIONS_TORN_AGAIN = 30  # Of more, tearing will not leave so few.


def for_any_law(structure: Structure, budget: Budget) -> Derivation:
    scratch = Scratch()
    network = without_hidden_laws(structure.network, structure.hidden_amount_laws)
    network, true_rates = with_own_rates(in_canonical_order(network), scratch)
    blocks = reaction_blocks(network)
    if obstruction(network, blocks):  # Terms that cancel may hide this from the reactions as they are written.
        raise ImpossibleError

    def derived(usable: Usable) -> Derivation:
        best = _best_torn(_starts(network, scratch), budget.part(WORK).left, usable, true_rates)
        too_hard = best.system.unsolved > MOST_EQUATIONS_WITH_SUBTRACTION
        if too_hard and best.system.inequalities:
            best = _best_torn(_starts(network, scratch), budget.part(WORK / 4).left, is_positive, true_rates)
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
    return min(outcomes, key=Start.rating)


def _starts(network: Network, scratch: Scratch) -> Iterator[Start]:
    yield Start(as_odes(network), Method.ELIMINATION)
    if len(network.species) > MOST_SPECIES_REDUCED:
        return
    if (system := as_odes(network, reduce=True)).solved:
        yield Start(system, Method.ELIMINATION)
    if not network.real and not any(reaction.signed for reaction in network.effective):
        yield Start(with_named_factors(network, scratch), Method.MIXED)


def improved(best: Start, starts: Sequence[Start], budget: Budget) -> Start:
    """The best that tearing makes of a power law's starts, if that leaves few equations, and fewer than `best`."""
    if best.system.unsolved > MOST_EQUATIONS_TORN_AGAIN:
        return best
    torn = _best_torn(starts, budget.part(WORK / len(starts)).left, assumes_nothing, {})
    if torn.system.unsolved >= best.system.unsolved or torn.system.unsolved > MOST_EQUATIONS_WITH_SUBTRACTION:
        return best
    return torn._replace(system=finish(torn.system))
