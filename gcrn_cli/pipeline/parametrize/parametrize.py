"""The `parametrize` stage: formulas for the network as it was written, or the reason why there are none.

A derivation solves the equilibrium conditions as far as it can. The unknowns that it leaves become the parameters.
"""

from __future__ import annotations

from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Equilibria, Method
from gcrn_cli.ir.evidence import proved
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.derivation import derive
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.parametrize.theorem1 import Translation, beyond_cycles, off_cycles, phantom_meanings
from gcrn_cli.pipeline.selfcheck.planting import cycle_blocks
from gcrn_cli.pipeline.unchecked import Unchecked
from gcrn_cli.solver.system import ImpossibleError

BY_THEOREMS = proved("Theorems 1 and 2")
BY_ELIMINATION = proved("exact elimination")


def parametrize(structure: Structure, translation: Translation, budget: Budget) -> Unchecked | Equilibria:
    """The formulas of a consistent network, or else an answer that has none."""
    network = structure.network
    if network.power_law and not translation.graph.weakly_reversible:
        return _not_weakly_reversible(translation)
    # A power law needs Theorem 1. Any other law is solved from its ODEs, whatever the translation is.
    gives_all = translation.complete or not network.power_law
    try:
        derivation = derive(structure, translation, budget)
    except ImpossibleError:
        return _impossible(network, gives_all)
    method = derivation.method
    no_others = BY_THEOREMS if method in (Method.THEOREM_2_1, Method.THEOREM_2_2) else BY_ELIMINATION
    formulas = formulas_of(derivation.system, translation.network, method)
    return Unchecked(
        formulas,
        method,
        no_others if gives_all else None,
        translation.network,
        structure.blocks if gives_all else cycle_blocks(translation.network),
        culprits=() if gives_all else beyond_cycles(translation.graph),
        phantom_labels=phantom_meanings(translation.graph) if formulas.fixed else {},
        general=derivation.general if independent_rates(network) is None else None,
    )


def _not_weakly_reversible(translation: Translation) -> Equilibria:
    """What can be said of an author's translation that Theorem 2 does not apply to."""
    culprits = off_cycles(translation.graph)
    count = f"{len(culprits)} reactions lie" if len(culprits) > 1 else "1 reaction lies"
    reason = f"Theorem 2 needs a weakly reversible translation, and in this one {count} on no cycle"
    return Equilibria(None, None, reason=reason, culprits=culprits)


def _impossible(network: Network, gives_all: bool) -> Equilibria:
    """The answer when some flux balances every species, and yet solving has led to a condition that cannot hold."""
    tied = "the rates are tied to each other, or are numbers, in such a way that"
    if not gives_all:
        reason = f"{tied} the conditions for complex balance cannot hold, and Theorem 1 does not apply"
        return Equilibria(None, None, reason=reason)
    if network.power_law:
        return Equilibria(None, BY_ELIMINATION, reason=f"{tied} the conditions for a positive equilibrium cannot hold")
    reason = "with these rate laws, the ODEs lead to a condition that cannot hold"
    return Equilibria(None, BY_ELIMINATION, reason=reason)
