"""The systems from which solving can start: what the theorems leave, and the ODEs with or without intermediates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.expression import Atom, Expr, Symbol, from_powers
from gcrn_cli.budget import Budget
from gcrn_cli.ir.canonical import in_canonical_order
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.pipeline.parametrize.balances import as_odes, balances, by_block, fluxes_of, reduced, unreduced
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.parametrize.theorem2 import complex_balanced
from gcrn_cli.pipeline.redirect.lemma2 import make_directed, translated_part
from gcrn_cli.pipeline.translate.automatic import find_scheme
from gcrn_cli.pipeline.translate.lemma1 import apply_scheme
from gcrn_cli.solver.rescaling import solve_in_rounds
from gcrn_cli.solver.system import Scratch, Start, System

MOST_SPECIES_REDUCED = 400
MOST_SPECIES_UNREDUCED = 40
WEIGHT_OF_PARAMETERS = 2  # Equations in species say more to a reader than equations in σ, unless much longer.


def for_a_power_law(translation: Translation, budget: Budget, scratch: Scratch) -> list[Start[Method]]:
    """What each route reaches for a power law without a subtraction. If the theorems solve all, no other is tried.

    Elimination makes many choices. So that its outcome does not depend on how the network is written, it starts from
    the network in canonical order, translated afresh.
    """
    network = translation.network
    reached = _by_the_theorems(network, translation.graph, budget, scratch)
    if not reached.system.conditions or not translation.complete or len(network.species) > MOST_SPECIES_REDUCED:
        return [reached]
    network = in_canonical_order(network)
    parts = by_block(fluxes_of(network.effective))
    direct = [reduced(network.species, parts)]
    if direct[0].solved and len(network.species) <= MOST_SPECIES_UNREDUCED:
        direct.append(unreduced(network.species, parts))
    system = _translated_afresh(network, budget, scratch)
    method = Method.MIXED if translation.graph.edges else Method.ELIMINATION
    return [*(_start(start, Method.ELIMINATION) for start in direct), _start(system, method)]


def for_any_law(network: Network, budget: Budget, scratch: Scratch) -> Iterator[Start[Method]]:
    """The same three. Each is made only if those before it give no explicit formulas."""
    yield _start(as_odes(network), Method.ELIMINATION)
    if len(network.species) > MOST_SPECIES_REDUCED:
        return
    if (system := as_odes(network, reduce=True)).solved:
        yield _start(system, Method.ELIMINATION)
    if not network.real and not any(reaction.signed for reaction in network.effective):
        yield _start(_with_named_factors(network, budget, scratch), Method.MIXED)


def _start(system: System, method: Method) -> Start[Method]:
    return Start(system, method, 1 if method is Method.ELIMINATION else WEIGHT_OF_PARAMETERS)


def _translated_afresh(network: Network, budget: Budget, scratch: Scratch) -> System:
    directed = make_directed(apply_scheme(find_scheme(network, reaction_blocks(network)).network))
    relabelled = (replace(r, rate=scratch().expr) if r.phantom else r for r in directed.reactions)
    directed = replace(directed, reactions=tuple(relabelled))
    return _by_the_theorems(directed, translated_part(directed), budget, scratch).system


def _by_the_theorems(network: Network, graph: Graph, budget: Budget, scratch: Scratch) -> Start[Method]:
    """Theorem 2 on the translated blocks, and then rounds on its conditions and on the balances of the others."""
    system = complex_balanced(network, graph, budget, scratch)
    method = Method.THEOREM_2_2 if system.conditions else Method.THEOREM_2_1
    system = solve_in_rounds(system, budget, scratch)
    if raw := balances(network.species, by_block(fluxes_of(r for r in network.effective if r.untranslated))):
        system = replace(system, conditions=(*system.conditions, *map(system.resolver(), raw)))
        system = solve_in_rounds(system, budget, scratch)
    if system.conditions or raw or not graph.edges:
        method = Method.MIXED if graph.edges else Method.ELIMINATION
    return _start(system, method)


def _with_named_factors(network: Network, budget: Budget, scratch: Scratch) -> System:
    """The theorems for any positive rate law, with a name D for each factor that is not a monomial, such as K + S.

    With the D as constants the network is a power law. They then join the unknowns, and what they stand for joins the
    conditions.
    """
    names: dict[Atom, Symbol] = {}

    def with_names(rate: Expr) -> Expr:
        names.update((atom, scratch()) for atom, _ in rate.factors if network.varies(atom) and atom not in names)
        return from_powers({names.get(atom, atom): exponent for atom, exponent in rate.factors}, rate.coefficient)

    reactions = tuple(replace(r, rate=with_names(r.rate)) for r in network.effective)
    system = _translated_afresh(replace(network, reactions=reactions), budget, scratch)
    meaning = system.meanings_with({name: atom.expr for atom, name in names.items()})
    resolve = system.resolver()
    conditions = (*system.conditions, *(name.expr / resolve(atom.expr) for atom, name in names.items()))
    return replace(system, unknowns=meaning, conditions=conditions)
