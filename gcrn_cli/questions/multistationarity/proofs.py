"""The theorems that decide multistationarity. A proof of no holds for all constants with the signs of the file's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.evidence import Evidence, proved, weakest
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.pipeline.check.injectivity import is_injective
from gcrn_cli.pipeline.check.stoichiometry import positive_combination
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.restriction import in_order
from gcrn_cli.questions.boundary.siphons import SiphonSearch, keeping
from gcrn_cli.questions.multistationarity.critical import CriticalFunction, monomial_signs_agree
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants, laws_at
from gcrn_cli.questions.multistationarity.witness import all_positive

CONSTANTS_TRIED = 500
FACTORS = [Fraction(2) ** exponent for exponent in range(-20, 21)]  # by which each constant is changed


@dataclass(frozen=True)
class Argument:
    reason: str  # in words
    evidence: Evidence


ROBUSTNESS = "the rate constants fix the value of every species, so there is at most one positive equilibrium"
DEFICIENCY_ZERO = Argument(
    "the deficiency is 0, so the deficiency zero theorem (Horn, Jackson and Feinberg) applies",
    proved("the deficiency zero theorem"),
)
DEFICIENCY_ONE = Argument(
    "each linkage class has deficiency at most 1 and one terminal strong class, and their deficiencies add up to the "
    "network's, so the deficiency one theorem (Feinberg) applies",
    proved("the deficiency one theorem"),
)
SIGN_CONDITION = Argument(
    "the equilibria have a monomial parametrization, and no change along it has the signs of a change that keeps the "
    "totals (the sign condition of Müller and Regensburger)",
    proved("the sign condition of Müller and Regensburger"),
)
INJECTIVE_POWER_LAWS = Argument(
    "the network is injective: the determinant of its Jacobian within a compatibility class has coefficients of one "
    "sign (Craciun and Feinberg; Feliu and Wiuf)",
    proved("injectivity"),
)
INJECTIVE_MONOTONE_LAWS = Argument(
    "the network is injective: the way in which its rates rise and fall with the species fixes the sign of the "
    "determinant of its Jacobian within a compatibility class (Banaji and Craciun; Feliu and Wiuf)",
    proved("injectivity"),
)
MONOTONE_TOTAL = Argument(
    "the critical function has one sign, so the one conserved total is strictly monotone along the curve of equilibria",
    proved("the monotonicity of the one conserved total"),
)
DEGREE = Argument(
    "the critical function has one sign, the classes are bounded, and every siphon that can have an equilibrium holds "
    "a conservation law, so no class with a positive state has a boundary equilibrium; by the degree argument "
    "(Conradi, Feliu, Mincheva and Wiuf) each has just one",
    proved("the degree argument of Conradi, Feliu, Mincheva and Wiuf"),
)
SIGN_CHANGE = proved("the Newton polytope of the critical function")


def direct_proof(analysis: Analysis) -> Argument | None:
    """The first of the classical arguments that applies."""
    structure, equilibria, network = analysis.structure, analysis.equilibria, analysis.structure.network
    formulas, no_others = equilibria.formulas, equilibria.no_others
    if no_others and not formulas:
        return Argument("there is no positive equilibrium at all", no_others)
    holds_always = no_others if formulas and not formulas.assumptions else None
    if holds_always and len(equilibria.robustness.acr) == len(network.species):
        return Argument(ROBUSTNESS, weakest(holds_always, equilibria.robustness.evidence.get("acr", holds_always)))
    if network.classical and structure.deficiencies.stoichiometric == 0:
        return DEFICIENCY_ZERO
    if _deficiency_one(structure):
        return DEFICIENCY_ONE
    if formulas and holds_always and monomial_signs_agree(formulas, structure):
        return Argument(SIGN_CONDITION.reason, weakest(SIGN_CONDITION.evidence, holds_always))
    if _is_linear(network) and (laws := _laws_of_the_values(structure)):
        reason = (
            "the model is linear, so two equilibria always differ in a sum that its ODEs conserve, as they conserve "
            f"{combination(laws[0])} at the file's values"
        )
        return Argument(reason, proved("linearity"))
    if is_injective(network):
        return INJECTIVE_POWER_LAWS if network.power_law else INJECTIVE_MONOTONE_LAWS
    return None


def _is_linear(network: Network) -> bool:
    """Whether the ODEs are x' = A x + b, where b and the entries of A off its diagonal are not negative.

    With a positive equilibrium such a system is Lyapunov stable, so the kernel of A meets its image only in 0.
    """
    return network.power_law and all(
        list(r.kinetic.values()) in ([], [1]) and all(count > 0 or s in r.kinetic for s, count in r.change.items())
        for r in network.effective
    )


def _laws_of_the_values(structure: Structure) -> list[Complex]:
    """The sums that are conserved only because of the file's values, as where it gives b = d for births and deaths."""
    network, known = structure.network, structure.all_laws
    if not all(network.values.get(name) for name in network.constants):
        return []
    laws = [*known, *laws_at(structure, base_constants(network))]
    return [laws[i] for i in first_independent(laws)[len(known) :]]


def uniqueness_argument(analysis: Analysis, budget: Budget) -> Argument | None:
    """Why a critical function that keeps one sign would leave one equilibrium in each class, if that is so here."""
    network, structure = analysis.network, analysis.structure
    if len(structure.all_laws) == 1:
        return MONOTONE_TOTAL
    if not network.power_law or structure.further_laws:
        return None
    return DEGREE if _is_conservative(network) and has_no_boundary_equilibria(network, budget) else None


def _is_conservative(network: Network) -> bool:
    """Whether some total with a positive weight on every species is conserved, so that all classes are bounded."""
    rows = transposed(reaction.change for reaction in network.effective)
    return positive_combination(list(rows.values())) is not None


def has_no_boundary_equilibria(network: Network, budget: Budget) -> bool:
    """For power laws. True is a proof. False may only mean that the search gave up.

    The species that are zero at a boundary equilibrium form a siphon. If each siphon that can have an equilibrium holds
    the support of a non-negative conservation law, no class with a positive state has a boundary equilibrium.
    """
    reactions = network.effective
    if any(order < 0 for r in reactions for order in r.kinetic.values()):
        return False
    if any(count < 0 and name not in r.kinetic for r in reactions for name, count in r.change.items()):
        return False
    supports: list[frozenset[str]] = []  # The search skips whatever holds one of those found so far.
    search = SiphonSearch(network, budget.part(Work.FACES), allowed=keeping(supports))
    for siphon in search.zero_sets():
        if not (support := _law_within(in_order(network, siphon), network)):
            return False
        supports.append(support)
    return search.finished


def _law_within(species: Sequence[str], network: Network) -> frozenset[str]:
    gains = [{i: r.change[s] for i, s in enumerate(species) if s in r.change} for r in network.effective]
    unchanged = [({i: sign * count for i, count in gain.items()}, 0) for gain in gains if gain for sign in (1, -1)]
    weights = minimize([*unchanged, (dict.fromkeys(range(len(species)), 1), 1)], [1] * len(species))
    return frozenset(species[i] for i in weights or ())


def sign_change_proof(critical: CriticalFunction[Expr] | None, equations: Equations) -> Argument | None:
    """A proof of yes: the totals cannot tell all equilibria apart if their Jacobian determinant takes both signs."""
    network = equations.network
    if not critical or (equations.network.domain and not network.power_law):
        return None
    if critical.always_folds:
        return Argument("the critical function changes sign whatever the constants are", SIGN_CHANGE)
    random, base = Random(0), base_constants(network)
    for _ in range(CONSTANTS_TRIED if critical.sufficient else 0):
        constants = base | {name: base[name] * random.choice(FACTORS) for name in equations.varied}
        if any(all_positive([condition, *equations.network.domain], constants) for condition in critical.sufficient):
            return Argument("the critical function changes sign for some constants", SIGN_CHANGE)
    return None


def _deficiency_one(structure: Structure) -> bool:
    classes, graph = structure.class_deficiencies, structure.graph
    small = max(classes, default=0) <= 1 and sum(classes) == structure.deficiencies.stoichiometric
    return structure.network.classical and small and _terminal_classes(graph) == len(graph.linkage_classes)


def _terminal_classes(graph: Graph) -> int:
    left = {edge.tail for edge in graph.acyclic_edges()}
    return sum(left.isdisjoint(members) for members in graph.strong_linkage_classes)
