"""The `parametrize` stage: from a solved system to checked formulas for the network as it was written."""

from __future__ import annotations

from collections.abc import Callable

from gcrn_cli.algebra.expression import Expr, Symbol, named, symbol
from gcrn_cli.algebra.traversal import Substitution, hidden_in, symbols_in
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Robustness, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.parametrize.presentation import tidied, with_definitions
from gcrn_cli.parametrize.rates import Derivation, with_true_rates
from gcrn_cli.parametrize.robustness import robustness
from gcrn_cli.parametrize.system import System
from gcrn_cli.parametrize.theorem1 import Translation, beyond_cycles, off_cycles
from gcrn_cli.verification.planting import cycle_blocks
from gcrn_cli.verification.selfcheck import self_check


def find_equilibria(
    structure: Structure,
    translation: Translation,
    derivation: Derivation,
    begin: Callable[[str], None] = lambda _: None,
) -> Equilibria:
    """Put the true rates into a derivation, name its parameters, and check it. `begin` hears when the check starts.

    Raises `ImpossibleError` if the conditions cannot hold at the true rates.
    """
    network, method = structure.network, derivation.method
    complete = translation.complete or not network.power_law
    blocks = structure.blocks if complete else cycle_blocks(translation.network)
    checked = False
    if independent_rates(network) is None:  # No equilibrium can be planted at the true rates, so it is done at these.
        own = _formulas(derivation.system, derivation.network, Method.ELIMINATION)
        checked = self_check(derivation.network, own, derivation.blocks)
    system = derivation.system
    if derivation.true_rates or not derivation.simplified:
        system = with_true_rates(system, derivation.true_rates)
    formulas = tidied(_formulas(system, translation.network, method), network.real)
    begin("self-check")
    checked |= self_check(network, formulas, blocks)
    return Equilibria(
        formulas.status,
        with_definitions(formulas, fresh_names(translation.network)),
        method,
        complete,
        robustness(network, formulas, blocks) if complete else Robustness(),
        culprits=() if complete else beyond_cycles(translation.graph),
        checked=checked,
    )


def not_weakly_reversible(translation: Translation) -> Equilibria:
    """What can be said of an author's translation that Theorem 2 does not apply to."""
    culprits = off_cycles(translation.graph)
    count = f"{len(culprits)} reactions lie" if len(culprits) > 1 else "1 reaction lies"
    reason = f"Theorem 2 needs a weakly reversible translation, and in this one {count} on no cycle"
    return Equilibria(Status.UNKNOWN, reason=reason, culprits=culprits)


def impossible(network: Network, translation: Translation) -> Equilibria:
    """What can be said when the conditions of a consistent network cannot hold."""
    if independent_rates(network) is not None:
        raise SelfCheckError("the conditions cannot hold, though the network is consistent")
    if not network.power_law:
        return Equilibria(Status.NONE, reason="with these rate laws, the ODEs lead to a condition that cannot hold")
    cause = "the rates are tied to each other, or are numbers, in such a way that the conditions for"
    if translation.complete:
        return Equilibria(Status.NONE, reason=f"{cause} a positive equilibrium cannot hold")
    return Equilibria(Status.UNKNOWN, reason=f"{cause} complex balance cannot hold, and Theorem 1 does not apply")


def _formulas(system: System, network: Network, method: Method) -> Formulas:
    labels = [r.rate.atom for r in network.reactions if r.phantom and isinstance(r.rate.atom, Symbol)]
    by_theorem = method in (Method.THEOREM_2_1, Method.THEOREM_2_2)
    parameters, renaming = _parameters(system, network, [label.name for label in labels], by_theorem)
    resolve, rename, solved = system.resolver(), Substitution(renaming), dict(system.solved)
    renamed = system.rewritten(rename)
    return Formulas(
        parameters=parameters,
        species={s: network.variable(s) if s in parameters else rename(resolve(symbol(s))) for s in network.species},
        equations=renamed.equations,
        inequalities=renamed.inequalities,
        assumptions=renamed.assumptions,
        fixed={label.name: rename(resolve(label.expr)) for label in labels if label in solved},
    )


def _parameters(
    system: System, network: Network, kept: list[str], by_theorem: bool
) -> tuple[dict[str, Expr], dict[Symbol, Expr]]:
    """The parameters with their meanings, and the unknowns in terms of them.

    The theorems' free species become τ, as in the paper. After elimination an unknown that is a multiple of a species
    gives way to that species.
    """
    position = {name: i for i, name in enumerate(dict.fromkeys((*kept, *network.species)))}
    species, fresh = set(map(named, network.species)), fresh_names(network)
    parameters: dict[str, Expr] = {}
    renaming: dict[Symbol, Expr] = {}
    for unknown in sorted(system.unknowns, key=lambda unknown: position.get(unknown.name, len(position))):
        meaning = system.unknowns[unknown]
        inside = [name for name in symbols_in([meaning]) if name in species]
        if position.get(unknown.name, len(kept)) < len(kept) or unknown.name in network.real:
            parameters[unknown.name] = meaning
        elif (
            not by_theorem
            and len(inside) == 1
            and (inside[0], 1) in meaning.factors
            and inside[0] not in hidden_in([meaning])
            and inside[0].name not in parameters
        ):
            parameters[inside[0].name], renaming[unknown] = inside[0].expr, meaning
        else:
            name = fresh.numbered("tau")
            parameters[name], renaming[unknown] = meaning, symbol(name)
    return parameters, {unknown: value for unknown, value in renaming.items() if value != unknown.expr}
