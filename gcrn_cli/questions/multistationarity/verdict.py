"""Whether some rate constants and totals give more than one positive equilibrium."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import InputError, NoAnswerError
from gcrn_cli.ir.evidence import Evidence, proved, weakest
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.pipeline.present.tidying import name_parts
from gcrn_cli.pipeline.selfcheck.selfcheck import check_names
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.multistationarity.critical import CriticalFunction, critical_function
from gcrn_cli.questions.multistationarity.decision import decision
from gcrn_cli.questions.multistationarity.equations import Equations, equations_of, with_only
from gcrn_cli.questions.multistationarity.from_folds import MOST_SPECIES_FOLDED, witness_at_a_fold
from gcrn_cli.questions.multistationarity.from_pairs import (
    MOST_SPECIES_PAIRED,
    witness_among,
    witness_from_pairs,
    witness_near,
)
from gcrn_cli.questions.multistationarity.orderings import no_order_fits
from gcrn_cli.questions.multistationarity.proofs import (
    SIGN_CHANGE,
    Argument,
    direct_proof,
    sign_change_proof,
    uniqueness_argument,
)
from gcrn_cli.questions.multistationarity.witness import Witness, as_witness, laws_that_differ, poles_between

NO_PROOF = "no argument for uniqueness applies"
NO_ORDER = Argument(
    "the ratios of the fluxes at two such states would have some order, and a decision procedure for linear "
    "arithmetic (z3) shows that no order lets both states balance",
    proved("the order of the fluxes' ratios, with z3"),
)
BY_Z3 = proved("a decision procedure for real arithmetic (z3)")
NO_SOLUTION = Argument(f"{BY_Z3.by} shows that the equations for two such states have no solution", BY_Z3)
BY_EXPANSION = proved("exact expansion, checked against the Jacobian of the totals at a random point")


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Verdict:
    """An answer with its evidence, and what the critical function says about the constants."""

    answer: Answer
    evidence: Evidence | None  # None just where the answer is unknown
    reason: str = ""  # the argument, where there is no witness, or what was tried
    witness: Witness | None = None
    totals: tuple[tuple[Complex, Number], ...] = ()  # that the witness's states share
    special_laws: tuple[Complex, ...] = ()  # conserved only at the witness's constants, and different in its states
    poles: tuple[Expr, ...] = ()  # denominators that have different signs in the witness's states
    critical: CriticalFunction[Expr] | None = None
    definitions: tuple[tuple[str, Expr], ...] = ()  # names for long parts of the critical function
    uniqueness: Evidence | None = None  # that each class has one equilibrium at most where that function keeps its sign

    @property
    def necessary(self) -> tuple[Expr, ...]:
        """No totals give several equilibria unless one of these is positive. Empty if that is not known."""
        return self.critical.necessary if self.critical and self.uniqueness else ()

    @property
    def claims(self) -> dict[str, Evidence]:
        """The evidence for each thing that is claimed, by the name of its JSON field."""
        critical = self.critical
        found = {
            "verdict": self.evidence,
            "critical_function": BY_EXPANSION if critical and critical.formula else None,
            "always_changes_sign": SIGN_CHANGE if critical and critical.always_folds else None,
            "sufficient": SIGN_CHANGE if critical and critical.sufficient else None,
            "necessary": self.uniqueness if self.necessary else None,
        }
        return {claim: evidence for claim, evidence in found.items() if evidence}


def decide(analysis: Analysis, budget: Budget) -> Verdict:
    critical = critical_function(analysis, budget)
    one_sign = critical is not None and critical.one_sign
    uniqueness = uniqueness_argument(analysis, budget) if one_sign or (critical and critical.necessary) else None
    argument = direct_proof(analysis) or (uniqueness if one_sign else None)
    verdict = _argued(Answer.NO, argument) if argument else _by_searching(analysis, critical, budget)
    definitions = _names_for_parts(critical.formula, analysis) if critical and critical.formula else ()
    evidence = uniqueness.evidence if uniqueness else None
    return replace(verdict, critical=critical, definitions=definitions, uniqueness=evidence)


def _names_for_parts(formula: Expr, analysis: Analysis) -> tuple[tuple[str, Expr], ...]:
    definitions = name_parts(list(formula.terms), fresh_names(analysis.network))
    check_names(definitions, [*analysis.network.names, *(name.name for name in symbols_in([formula]))])
    return definitions


def _by_searching(analysis: Analysis, critical: CriticalFunction[Expr] | None, budget: Budget) -> Verdict:
    equations = equations_of(analysis.structure)
    if witness := witness_at_a_fold(equations, analysis.equilibria.formulas, budget):
        return _shown_by(witness, equations)
    if no_order_fits(equations, budget):
        return _argued(Answer.NO, NO_ORDER)
    at_values = _at_given_values(equations, budget)
    if at_values and (at_values.witness or at_values.answer is Answer.NO):
        return at_values
    if witness := witness_from_pairs(equations, budget):
        return _shown_by(witness, equations)
    if verdict := _by_decision_procedure(equations, budget) or at_values:
        return verdict
    if argument := sign_change_proof(critical, equations):
        return _argued(Answer.YES, argument)
    limit = MOST_SPECIES_FOLDED if analysis.network.power_law else MOST_SPECIES_PAIRED
    if len(analysis.network.species) > limit:
        return Verdict(Answer.UNKNOWN, None, f"{NO_PROOF}, and witnesses are sought for up to {limit} species")
    return Verdict(Answer.UNKNOWN, None, f"{NO_PROOF}, and the search found no witness")


def _argued(answer: Answer, argument: Argument) -> Verdict:
    return Verdict(answer, argument.evidence, argument.reason)


def _shown_by(witness: Witness, equations: Equations) -> Verdict:
    return Verdict(
        Answer.YES,
        witness.evidence,
        witness=witness,
        totals=tuple((law, dot(law, witness.states[0])) for law in equations.structure.all_laws),
        special_laws=tuple(laws_that_differ(equations, witness)),
        poles=tuple(poles_between(equations, witness)),
    )


def _at_given_values(equations: Equations, budget: Budget) -> Verdict | None:
    """What the equilibria at the file's own values show. If nothing can vary, they are all that there are."""
    from gcrn_cli.questions.states.solve import solve  # It is slow to import, and a fold usually comes first.

    network = equations.network
    if len(network.species) > MOST_SPECIES_PAIRED or not all(network.values.get(name) for name in network.constants):
        return None  # A constant that is 0 would switch a reaction off, which makes another network.
    try:
        problem = problem_of(with_only(network, network.values))
        solutions = solve(problem, budget, boundary=False)
    except (InputError, NoAnswerError):  # A total has no value, or nothing was found.
        return None
    stable_first = sorted(solutions.states, key=lambda state: state.stability is not Stability.STABLE)
    for first, second in combinations(stable_first, 2):
        if witness := witness_near(equations, problem, first.values, second.values):
            return _shown_by(witness, equations)
    if solutions.completeness is None:
        return None
    count = len(solutions.states)
    evidence = weakest(solutions.completeness, *(state.existence for state in solutions.states))
    if count > 1:
        return Verdict(Answer.YES, evidence, f"solving at the given values gives {count} positive equilibria")
    if solutions.continua or network.constants or equations.laws:
        return None
    found = "just one positive equilibrium" if count else "no positive equilibrium"
    return Verdict(Answer.NO, evidence, f"the rates are numbers, nothing is conserved, and solving gives {found}")


def _by_decision_procedure(equations: Equations, budget: Budget) -> Verdict | None:
    multistationary, candidate = decision(equations, budget)
    if multistationary is False:
        return _argued(Answer.NO, NO_SOLUTION)
    if candidate and (witness := as_witness(equations, candidate) or witness_among(equations, [candidate])):
        return _shown_by(witness, equations)
    if multistationary and candidate:  # The states are irrational and degenerate, so z3's proof is the only one.
        first, near = candidate.states
        return _shown_by(
            Witness(candidate.constants, (first, equations.with_same_totals(first, near)), BY_Z3), equations
        )
    return None
