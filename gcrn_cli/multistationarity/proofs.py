"""Proofs that no rate constants and totals give two positive equilibria. Each holds for all positive rates."""

from __future__ import annotations

from gcrn_cli.algebra.expression import Expr, number, symbol, total
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.check.structure import Structure
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.graph import Graph
from gcrn_cli.multistationarity.critical import CriticalFunction, has_one_sign, monomial_signs_agree
from gcrn_cli.multistationarity.siphons import has_no_boundary_equilibria, is_conservative
from gcrn_cli.parametrize.system import Scratch
from gcrn_cli.pipeline import Analysis

MOST_LAWS = 60
MOST_SPECIES = 150


def direct_proof(analysis: Analysis) -> str | None:
    """The first of the classical arguments that applies, in words."""
    structure, equilibria = analysis.structure, analysis.equilibria
    if equilibria.status is Status.NONE:
        return "there is no positive equilibrium at all"
    formulas = equilibria.formulas
    holds_always = formulas is not None and equilibria.complete and not formulas.assumptions
    if holds_always and len(equilibria.robustness.acr) == len(structure.network.species):
        return "the rate constants fix the value of every species, so there is at most one positive equilibrium"
    if structure.network.classical and structure.deficiencies.stoichiometric == 0:
        return "the deficiency is 0, so the deficiency zero theorem (Horn, Jackson and Feinberg) applies"
    if _deficiency_one(structure):
        return (
            "each linkage class has deficiency at most 1 and one terminal strong class, and their deficiencies add up "
            "to the network's, so the deficiency one theorem (Feinberg) applies"
        )
    if len(structure.amount_laws) > MOST_LAWS:
        return None
    if formulas and holds_always and not formulas.equations and monomial_signs_agree(formulas, structure.amount_laws):
        return (
            "the equilibria have a monomial parametrization, and no change along it has the signs of a change that "
            "keeps the totals (the sign condition of Müller and Regensburger)"
        )
    if len(structure.network.species) <= MOST_SPECIES and _injective(structure):
        return (
            "the network is injective: the determinant of its Jacobian within a compatibility class has coefficients "
            "of one sign (Craciun and Feinberg; Feliu and Wiuf)"
        )
    return None


def uniqueness_argument(analysis: Analysis) -> str | None:
    """Why a critical function that keeps one sign would leave one equilibrium in each class, if that is so here."""
    network = analysis.network
    if len(analysis.structure.conservation_laws) == 1:
        return "so the one conserved total is strictly monotone along the curve of equilibria"
    if is_conservative(network) and has_no_boundary_equilibria(network):
        return (
            "the classes are bounded, and every siphon holds a conservation law, so no class with a positive state has "
            "a boundary equilibrium; by the degree argument (Conradi, Feliu, Mincheva and Wiuf) each has just one"
        )
    return None


def critical_proof(critical: CriticalFunction | None, argument: str | None) -> str | None:
    return f"the critical function has one sign, {argument}" if critical and critical.one_sign and argument else None


def _deficiency_one(structure: Structure) -> bool:
    classes, graph = structure.class_deficiencies, structure.graph
    small = max(classes, default=0) <= 1 and sum(classes) == structure.deficiencies.stoichiometric
    return structure.network.classical and small and _terminal_classes(graph) == len(graph.linkage_classes)


def _terminal_classes(graph: Graph) -> int:
    left = {edge.tail for edge in graph.acyclic_edges()}
    return sum(left.isdisjoint(members) for members in graph.strong_linkage_classes)


def _injective(structure: Structure) -> bool:
    """The Jacobian by logarithms, with a symbol for each flux, above the conservation laws times the state."""
    network, scratch = structure.network, Scratch()
    fluxes = [scratch().expr for _ in network.effective]
    rows = list(transposed(reaction.change for reaction in network.effective).values())
    matrix: list[list[Expr]] = [
        [
            total(number(c * network.effective[j].kinetic.get(s, 0)) * fluxes[j] for j, c in rows[i].items())
            for s in network.species
        ]
        for i in first_independent(rows)
    ]
    matrix += [[number(law.get(s, 0)) * symbol(s) for s in network.species] for law in structure.amount_laws]
    return has_one_sign(matrix)
