"""The last resort for small networks: z3's decision procedure for real polynomial arithmetic, under a limit of work.

A part of a law that is not rational, such as exp(X), is handed over as an unknown of its own. That only adds solutions,
so "there are none" is still a proof, and a solution is then no more than a guess.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Real, Symbol
from gcrn_cli.algebra.polynomial import Polynomial, Ring
from gcrn_cli.algebra.rational import Number
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.errors import NoValueError, OverBudgetError
from gcrn_cli.questions.multistationarity.equations import Equations
from gcrn_cli.questions.multistationarity.smt import Z3, is_satisfiable, stopped_if_runaway, sum_of_products
from gcrn_cli.questions.multistationarity.two_states import TwoStateConditions
from gcrn_cli.questions.multistationarity.witness import CERTIFIED_DIGITS, Candidate

MOST_SPECIES = 12
MOST_UNKNOWNS = 48
LARGEST_DEGREE = 16
# The work depends on the order of the unknowns by orders of magnitude, so several of z3's ways to choose it are tried.
ORDERS: list[dict[str, int]] = [{"reorder": False}, *({"variable_ordering_strategy": way} for way in (1, 5, 0, 4, 2))]


class Satisfiability(NamedTuple):
    """What z3 found."""

    multistationary: bool | None  # None if that is still not known
    candidate: Candidate | None = None  # not yet checked, and rounded where z3's numbers are irrational


def decision(equations: Equations, budget: Budget) -> Satisfiability:
    if len(equations.network.species) > MOST_SPECIES:
        return Satisfiability(None)
    try:
        query = _Query(TwoStateConditions(equations))
    except (OverBudgetError, NoValueError):
        return Satisfiability(None)
    return query.decision(equations, budget)


class _Query:
    """The conditions as polynomials in z3's unknowns. Raises `OverBudgetError` if they are too large for it."""

    def __init__(self, conditions: TwoStateConditions) -> None:
        import z3

        self._conditions, self._context = conditions, z3.Context()
        signs = [expr for pair in conditions.same_sign for expr in pair]
        exprs = [*conditions.zero, *conditions.positive, *conditions.nonzero, *conditions.some_positive, *signs]
        self._ring = Ring(exprs, Terms.TO_DECIDE)
        if len(self._ring.atoms) > MOST_UNKNOWNS:
            raise OverBudgetError
        self._unknowns = [z3.Real(f"x{i}", self._context) for i in range(len(self._ring.atoms))]
        self._assertions = self._stated()

    def decision(self, equations: Equations, budget: Budget) -> Satisfiability:
        import z3

        for order in ORDERS:
            solver = z3.With("qfnra-nlsat", ctx=self._context, **order).solver()
            solver.add(self._assertions)
            with stopped_if_runaway(solver):
                satisfiable = is_satisfiable(solver, budget.part(Work.DECISION_PROCEDURE))
            if satisfiable is False:
                return Satisfiability(False)
            if satisfiable:
                faithful = all(isinstance(atom, Symbol | Real) for atom in self._ring.atoms)
                proved = faithful and not equations.constant_weights
                return Satisfiability(proved or None, self._conditions.candidate(self._values(solver.model())))
        return Satisfiability(None)

    def _stated(self) -> list[Z3]:
        import z3

        conditions, sign = self._conditions, self._with_sign_of
        return [
            *(x > 0 for x, atom in zip(self._unknowns, self._ring.atoms, strict=True) if atom.positive),
            *(self._term(self._ring.quotient(expr)[0]) == 0 for expr in conditions.zero),
            *(sign(expr) > 0 for expr in conditions.positive),
            *(sign(expr) != 0 for expr in conditions.nonzero),
            *((sign(a) > 0) == (sign(b) > 0) for a, b in conditions.same_sign),
            *((sign(a) < 0) == (sign(b) < 0) for a, b in conditions.same_sign),
            z3.Or([sign(expr) > 0 for expr in conditions.some_positive]),
        ]

    def _with_sign_of(self, expr: Expr) -> Z3:
        above, below = self._ring.quotient(expr)
        return self._term(above if below.is_one() else above * below)

    def _term(self, polynomial: Polynomial) -> Z3:
        if polynomial.total_degree() > LARGEST_DEGREE:
            raise OverBudgetError
        terms = (
            (
                int(coefficient),
                [x for x, exponent in zip(self._unknowns, exponents, strict=True) for _ in range(exponent)],
            )
            for exponents, coefficient in polynomial.terms()
        )
        return sum_of_products(terms, self._context)

    def _values(self, model: Z3) -> dict[str, Number]:
        import z3

        values: dict[str, Number] = {}
        for position, (atom, unknown) in enumerate(zip(self._ring.atoms, self._unknowns, strict=True)):
            if isinstance(atom, Symbol | Real):
                value = model.eval(unknown, model_completion=True)
                value = value.approx(CERTIFIED_DIGITS) if z3.is_algebraic_value(value) else value
                root = self._ring.generator(position).factors[0][1].denominator
                values[(atom.symbol if isinstance(atom, Real) else atom).name] = Fraction(value.as_fraction()) ** root
        return values
