"""The `parametrize` stage: from a derivation to checked formulas for the network as it was written.

A derivation (see `rates.py`) has solved the equilibrium conditions as far as it can, with a stand-in for each rate
constant that is a number, a formula or shared, and has then put the network's own rates back. Here the unknowns that
are left get their names as parameters, and the formulas are tidied and checked against the ODEs.
"""

from __future__ import annotations

from collections.abc import Callable

from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Equilibria, Method, Robustness, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.parametrize.stand_ins import Derivation
from gcrn_cli.pipeline.parametrize.theorem1 import Translation, beyond_cycles, off_cycles
from gcrn_cli.pipeline.present.robustness import robustness
from gcrn_cli.pipeline.present.tidying import tidied, with_definitions
from gcrn_cli.pipeline.selfcheck.formulas import check_that_there_is_none, self_check
from gcrn_cli.pipeline.selfcheck.planting import cycle_blocks


def find_equilibria(
    structure: Structure,
    translation: Translation,
    derivation: Derivation,
    begin: Callable[[str], None] = lambda _: None,
) -> Equilibria:
    """The checked answer. `begin` hears when the check starts."""
    network = structure.network
    complete = _gives_all_equilibria(network, translation)
    # The check makes up equilibria from fluxes that these blocks balance: all of them, or the complex-balanced ones.
    blocks = structure.blocks if complete else cycle_blocks(translation.network)
    formulas = tidied(formulas_of(derivation.system, translation.network, derivation.method), network.real)
    begin("self-check")
    checked = self_check(network, formulas, blocks)
    if independent_rates(network) is None:
        checked |= _check_with_stand_ins(derivation)
    return Equilibria(
        formulas.status,
        with_definitions(formulas, fresh_names(translation.network)),
        derivation.method,
        complete,
        robustness(network, formulas, blocks) if complete else Robustness(),
        culprits=() if complete else beyond_cycles(translation.graph),
        checked=checked,
    )


def _gives_all_equilibria(network: Network, translation: Translation) -> bool:
    """A power law needs Theorem 1 for that. Any other law is solved from its ODEs, whatever the translation is."""
    return translation.complete or not network.power_law


def _check_with_stand_ins(derivation: Derivation) -> bool:
    """Rates that are tied cannot be scaled to fit a chosen equilibrium, which the test for a missed one needs.

    The stand-ins can, so that test is made on the answer in terms of them.
    """
    general = derivation.general
    return self_check(general.network, formulas_of(general.system, general.network, Method.ELIMINATION), general.blocks)


def not_weakly_reversible(translation: Translation) -> Equilibria:
    """What can be said of an author's translation that Theorem 2 does not apply to."""
    culprits = off_cycles(translation.graph)
    count = f"{len(culprits)} reactions lie" if len(culprits) > 1 else "1 reaction lies"
    reason = f"Theorem 2 needs a weakly reversible translation, and in this one {count} on no cycle"
    return Equilibria(Status.UNKNOWN, reason=reason, culprits=culprits)


def impossible(network: Network, translation: Translation) -> Equilibria:
    """The answer when some flux balances every species, and yet solving has led to a condition that cannot hold."""
    tied = "the rates are tied to each other, or are numbers, in such a way that"
    if independent_rates(network) is not None:  # Such rates can be scaled to that flux, which makes an equilibrium.
        raise SelfCheckError("the conditions cannot hold, though the network is consistent")
    if not _gives_all_equilibria(network, translation):
        reason = f"{tied} the conditions for complex balance cannot hold, and Theorem 1 does not apply"
        return Equilibria(Status.UNKNOWN, reason=reason)
    check_that_there_is_none(network)
    if network.power_law:
        return Equilibria(Status.NONE, reason=f"{tied} the conditions for a positive equilibrium cannot hold")
    return Equilibria(Status.NONE, reason="with these rate laws, the ODEs lead to a condition that cannot hold")
