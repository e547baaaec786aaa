"""Whether some rate constants and totals give more than one positive equilibrium."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.evidence import proved
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex
from gcrn_cli.pipeline.present.tidying import name_parts
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.multistationarity import witness_search
from gcrn_cli.questions.multistationarity.critical import CriticalFunction, critical_function, totals_at
from gcrn_cli.questions.multistationarity.decision import decision
from gcrn_cli.questions.multistationarity.equations import Equations, equations_of
from gcrn_cli.questions.multistationarity.orderings import no_order_fits
from gcrn_cli.questions.multistationarity.proofs import (
    critical_proof,
    direct_proof,
    sign_change_proof,
    uniqueness_argument,
)
from gcrn_cli.questions.multistationarity.witness import Witness, laws_that_differ, poles_between

NO_PROOF = "no argument for uniqueness applies"
NO_ORDER = (
    "the ratios of the fluxes at two such states would have some order, and a decision procedure for linear "
    "arithmetic (z3) shows that no order lets both states balance"
)
DECISION_PROCEDURE = "a decision procedure for real arithmetic (z3)"


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Verdict:
    """An answer with its evidence, and what the critical function says about the constants."""

    answer: Answer
    reason: str = ""  # the proof, where there is no witness, or what was tried
    witness: Witness | None = None
    critical: CriticalFunction | None = None
    definitions: tuple[tuple[str, Expr], ...] = ()  # names for long parts of the critical function
    sign_decides: bool = False  # where the critical function keeps one sign, each class has at most one equilibrium
    special_laws: tuple[Complex, ...] = ()  # conserved only at the witness's constants, and different in its states
    poles: tuple[Expr, ...] = ()  # denominators that have different signs in the witness's states


def decide(analysis: Analysis, budget: Budget) -> Verdict:
    critical = _critical_function(analysis)
    argument = uniqueness_argument(analysis) if critical and (critical.one_sign or critical.necessary) else None
    if reason := direct_proof(analysis) or critical_proof(critical, argument):
        verdict = Verdict(Answer.NO, reason)
    else:
        verdict = _by_searching(analysis, critical, budget)
    terms = critical.formula.terms if critical and critical.formula else ()
    definitions = name_parts(list(terms), fresh_names(analysis.network))
    return replace(verdict, critical=critical, definitions=definitions, sign_decides=bool(argument))


def _critical_function(analysis: Analysis) -> CriticalFunction | None:
    """It needs formulas that give every equilibrium, and only equilibria, at all positive parameters."""
    formulas = analysis.equilibria.formulas
    if not formulas or formulas.status is not Status.EXPLICIT or formulas.assumptions:
        return None
    if not analysis.equilibria.complete or analysis.network.real:
        return None
    return critical_function(formulas, totals_at(formulas, analysis.structure))


def _by_searching(analysis: Analysis, critical: CriticalFunction | None, budget: Budget) -> Verdict:
    equations = equations_of(analysis.structure)
    if witness := witness_search.witness_at_a_fold(equations, analysis.equilibria.formulas):
        return _shown_by(witness, equations)
    if no_order_fits(equations):
        return Verdict(Answer.NO, NO_ORDER)
    at_values = _at_given_values(equations)
    if at_values and (at_values.witness or at_values.answer is Answer.NO):
        return at_values
    if witness := witness_search.witness_from_pairs(equations):
        return _shown_by(witness, equations)
    if verdict := _by_decision_procedure(equations) or at_values:
        return verdict
    if reason := sign_change_proof(critical, equations):
        return Verdict(Answer.YES, reason)
    limit = witness_search.MOST_SPECIES if analysis.network.power_law else witness_search.MOST_SPECIES_PAIRED
    if len(analysis.network.species) > limit:
        return Verdict(Answer.UNKNOWN, f"{NO_PROOF}, and witnesses are sought for up to {limit} species")
    return Verdict(Answer.UNKNOWN, f"{NO_PROOF}, and the search found no witness")


def _shown_by(witness: Witness, equations: Equations) -> Verdict:
    special, poles = laws_that_differ(equations, witness), poles_between(equations, witness)
    return Verdict(Answer.YES, witness=witness, special_laws=tuple(special), poles=tuple(poles))


def _at_given_values(equations: Equations) -> Verdict | None:
    """What the equilibria at the file's own values show. If nothing can vary, they are all that there are."""
    solved = witness_search.solved_at_given_values(equations)
    if solved is None:
        return None
    solutions, witness = solved
    if witness:
        return _shown_by(witness, equations)
    count = len(solutions.states)
    if solutions.exhaustive and count > 1:
        return Verdict(Answer.YES, f"solving at the given values proves that there are {count} positive equilibria")
    if solutions.exhaustive and not (solutions.continua or equations.network.constants or equations.laws):
        found = "just one positive equilibrium" if count else "no positive equilibrium"
        return Verdict(Answer.NO, f"the rates are numbers, nothing is conserved, and solving proves there is {found}")
    return None


def _by_decision_procedure(equations: Equations) -> Verdict | None:
    found = decision(equations)
    if found.multistationary is False:
        return Verdict(Answer.NO, f"{DECISION_PROCEDURE} shows that the equations for two such states have no solution")
    if found.candidate and (witness := witness_search.witness_like(equations, found.candidate)):
        return _shown_by(witness, equations)
    if found.multistationary and found.candidate:  # They are irrational and degenerate, so z3's proof is the only one.
        first, near = found.candidate.states
        states = first, equations.with_same_totals(first, near)
        return _shown_by(Witness(found.candidate.constants, states, proved(DECISION_PROCEDURE)), equations)
    return None
