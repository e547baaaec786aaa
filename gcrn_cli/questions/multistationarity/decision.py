"""The last resort for small networks: z3's decision procedure for real polynomial arithmetic, under a limit of work.

A part of a law that is not rational, such as exp(X), is handed over as an unknown of its own. That only adds solutions,
so "there are none" is still a proof, and a solution is then no more than a guess.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, TypeAlias

from gcrn_cli.algebra.expression import Expr, Real, Symbol
from gcrn_cli.algebra.polynomial import Polynomial, Ring
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import NoValueError, OverBudgetError
from gcrn_cli.questions.multistationarity.equations import Equations
from gcrn_cli.questions.multistationarity.two_states import TwoStateConditions
from gcrn_cli.questions.multistationarity.witness import CERTIFIED_DIGITS, Candidate

Term: TypeAlias = Any  # a formula or a value of z3's

MOST_SPECIES = 12
MOST_UNKNOWNS = 48
MOST_TERMS = 200
LARGEST_DEGREE = 16
WORK = 250_000  # by z3's own count, for each attempt
# The work depends on the order of the unknowns by orders of magnitude, so several of z3's ways to choose it are tried.
ORDERS: list[dict[str, int]] = [{"reorder": False}, *({"variable_ordering_strategy": way} for way in (1, 5, 0, 4, 2))]
# z3 does not count its arithmetic on algebraic numbers, and a rare attempt would never end. That one is cut off.
LONGEST_ATTEMPT = 2500  # milliseconds


@dataclass(frozen=True)
class Outcome:
    """What z3 found."""

    multistationary: bool | None  # None if that is still not known
    candidate: Candidate | None = None  # not yet checked, and rounded where z3's numbers are irrational


def decision(equations: Equations) -> Outcome:
    if len(equations.network.species) > MOST_SPECIES:
        return Outcome(None)
    try:
        question = TwoStateConditions(equations)
        return _Solver(question).decision(equations)
    except (OverBudgetError, NoValueError):
        return Outcome(None)


class _Solver:
    def __init__(self, question: TwoStateConditions) -> None:
        import z3

        self._question, self._context = question, z3.Context()
        signs = [expr for pair in question.same_sign for expr in pair]
        exprs = [*question.zero, *question.positive, *question.nonzero, *question.some_positive, *signs]
        self._ring = Ring(exprs, MOST_TERMS)
        if len(self._ring.atoms) > MOST_UNKNOWNS:
            raise OverBudgetError
        self._unknowns = [z3.Real(f"x{i}", self._context) for i in range(len(self._ring.atoms))]

    def decision(self, equations: Equations) -> Outcome:
        import z3

        conditions = self._conditions()
        for order in ORDERS:
            solver = z3.With("qfnra-nlsat", ctx=self._context, **order).solver()
            solver.set(rlimit=WORK, timeout=LONGEST_ATTEMPT)
            solver.add(conditions)
            status = solver.check()
            if status == z3.unsat:
                return Outcome(False)
            if status == z3.sat:
                faithful = all(isinstance(atom, Symbol | Real) for atom in self._ring.atoms)
                proved = faithful and not equations.constant_weights
                return Outcome(proved or None, self._question.candidate(self._values(solver.model())))
        return Outcome(None)

    def _conditions(self) -> list[Term]:
        import z3

        question, sign = self._question, self._with_sign_of
        return [
            *(x > 0 for x, atom in zip(self._unknowns, self._ring.atoms, strict=True) if atom.positive),
            *(self._term(self._ring.quotient(expr)[0]) == 0 for expr in question.zero),
            *(sign(expr) > 0 for expr in question.positive),
            *(sign(expr) != 0 for expr in question.nonzero),
            *((sign(a) > 0) == (sign(b) > 0) for a, b in question.same_sign),
            *((sign(a) < 0) == (sign(b) < 0) for a, b in question.same_sign),
            z3.Or([sign(expr) > 0 for expr in question.some_positive]),
        ]

    def _with_sign_of(self, expr: Expr) -> Term:
        above, below = self._ring.quotient(expr)
        return self._term(above if below.is_one() else above * below)

    def _term(self, polynomial: Polynomial) -> Term:
        import z3

        if polynomial.total_degree() > LARGEST_DEGREE:
            raise OverBudgetError
        terms = []
        for exponents, coefficient in polynomial.terms():
            factors = [x for x, exponent in zip(self._unknowns, exponents, strict=True) for _ in range(exponent)]
            terms.append(prod(factors, start=z3.RealVal(str(coefficient), self._context)))
        return z3.Sum([z3.RealVal(0, self._context), *terms])

    def _values(self, model: Term) -> dict[str, Number]:
        import z3

        values: dict[str, Number] = {}
        for position, (atom, unknown) in enumerate(zip(self._ring.atoms, self._unknowns, strict=True)):
            if isinstance(atom, Symbol | Real):
                value = model.eval(unknown, model_completion=True)
                value = value.approx(CERTIFIED_DIGITS) if z3.is_algebraic_value(value) else value
                root = self._ring.generator(position).factors[0][1].denominator
                values[(atom.symbol if isinstance(atom, Real) else atom).name] = Fraction(value.as_fraction()) ** root
        return values
