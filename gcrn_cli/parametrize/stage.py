"""The `parametrize` stage: from a V*-directed network to checked formulas."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Symbol, named, symbol
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.check.stoichiometry import reaction_blocks
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Robustness, Status
from gcrn_cli.ir.names import FreshNames, fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.parametrize.elimination.search import Divisors
from gcrn_cli.parametrize.free import restated
from gcrn_cli.parametrize.presentation import tidied, with_definitions
from gcrn_cli.parametrize.rates import with_own_rates, with_true_rates
from gcrn_cli.parametrize.robustness import robustness
from gcrn_cli.parametrize.routes import solve
from gcrn_cli.parametrize.system import ImpossibleError, Scratch, System
from gcrn_cli.parametrize.theorem1 import Translation, beyond_cycles, off_cycles
from gcrn_cli.redirect.lemma2 import translated_part
from gcrn_cli.verify.planting import cycle_blocks
from gcrn_cli.verify.selfcheck import self_check


def find_equilibria(
    structure: Structure,
    translation: Translation,
    free: Sequence[str] = (),
    begin: Callable[[str], None] = lambda _: None,
) -> Equilibria:
    """The equilibria of a consistent network. `begin` hears when the self-check starts."""
    if not translation.graph.weakly_reversible:
        culprits = off_cycles(translation.graph)
        count = f"{len(culprits)} reactions lie" if len(culprits) > 1 else "1 reaction lies"
        reason = f"Theorem 2 needs a weakly reversible translation, and in this one {count} on no cycle"
        return Equilibria(Status.UNKNOWN, reason=reason, culprits=culprits)
    network, scratch = structure.network, Scratch()
    blocks = structure.blocks if translation.complete else cycle_blocks(translation.network)
    rescaled = any(a.change != b.change for a, b in zip(network.effective, translation.network.effective, strict=True))
    own_blocks = reaction_blocks(translation.network) if rescaled else blocks  # A longer step has a smaller flux.
    culprits = () if translation.complete else beyond_cycles(translation.graph)
    general, standing = with_own_rates(translation.network, scratch)
    lifted = replace(translation, network=general, graph=translated_part(general)) if standing else translation
    divisors = _divisors(structure)
    system, method = solve(lifted, own_blocks, divisors, scratch)
    if free:
        system = restated(system, free, general, own_blocks, divisors, scratch)
    if divisors is Divisors.NOTHING:  # No equilibrium can be planted at the true rates, so it is done at these.
        self_check(general, _formulas(system, general, Method.ELIMINATION, fresh_names(general)), own_blocks)
    fresh = fresh_names(translation.network)
    try:
        system = with_true_rates(system, standing) if standing else system
        formulas = tidied(_formulas(system, translation.network, method, fresh, free))
    except ImpossibleError:
        if divisors is not Divisors.NOTHING:
            raise SelfCheckError("the conditions cannot hold, though the network is consistent") from None
        return _impossible(translation.complete)
    begin("self-check")
    self_check(network, formulas, blocks)
    robust = robustness(network, formulas, blocks) if translation.complete else Robustness()
    return Equilibria(
        formulas.status, with_definitions(formulas, fresh), method, translation.complete, robust, culprits=culprits
    )


def _divisors(structure: Structure) -> Divisors:
    if independent_rates(structure.network) is None:
        return Divisors.NOTHING
    return Divisors.CONSTANTS if structure.conservation_laws else Divisors.ANYTHING


def _impossible(complete: bool) -> Equilibria:
    cause = "the rates are tied to each other, or are numbers, in such a way that the conditions for"
    if complete:
        return Equilibria(Status.NONE, reason=f"{cause} a positive equilibrium cannot hold")
    return Equilibria(Status.UNKNOWN, reason=f"{cause} complex balance cannot hold, and Theorem 1 does not apply")


def _formulas(
    system: System, network: Network, method: Method, fresh: FreshNames, free: Sequence[str] = ()
) -> Formulas:
    """The theorems' free species become τ, as in the paper. Elimination keeps their names, as does a user's choice."""
    labels = [r.rate.atom for r in network.reactions if r.phantom and isinstance(r.rate.atom, Symbol)]
    order = dict.fromkeys((*(label.name for label in labels), *free, *network.species))
    position = {name: i for i, name in enumerate(order)}
    keeps = {
        *(label.name for label in labels),
        *free,
        *(network.species if method in (Method.MIXED, Method.ELIMINATION) else ()),
    }
    unknowns = sorted(system.unknowns, key=lambda unknown: position.get(unknown.name, len(position)))
    names = {u: u.name if u.name in keeps else fresh.numbered("tau") for u in unknowns}
    renaming = [(unknown, symbol(name)) for unknown, name in names.items() if name != unknown.name]
    renamed = replace(
        system.rewritten(Substitution(dict(renaming))),
        unknowns={named(name): system.unknowns[u] for u, name in names.items()},
        solved=(*system.solved, *renaming),
    )
    resolve, solved = renamed.resolver(), dict(system.solved)
    return Formulas(
        parameters={name: system.unknowns[unknown] for unknown, name in names.items()},
        species={name: resolve(symbol(name)) for name in network.species},
        equations=renamed.equations,
        inequalities=renamed.inequalities,
        assumptions=renamed.assumptions,
        fixed={label.name: resolve(label.expr) for label in labels if label in solved},
    )
