"""Witnesses: rational constants, and two equilibria with the same totals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from math import isnan

from gcrn_cli.algebra.evaluation import RATIONALS, Point
from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.algebra.traversal import doubtful_denominators
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.evidence import Evidence, proved
from gcrn_cli.ir.network import Complex
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.values import exact_value, value_of
from gcrn_cli.questions.multistationarity.equations import Equations, Values, base_constants, laws_at

CERTIFIED_DIGITS = 80
BY_SUBSTITUTION = proved("substitution in the ODEs, in rational arithmetic")
BY_KRAWCZYK = proved("Krawczyk's test, in interval arithmetic")


@dataclass(frozen=True)
class Candidate:
    """Constants and two states, of which nothing is claimed yet."""

    constants: Values
    states: tuple[Values, Values]


@dataclass(frozen=True)
class Witness(Candidate):
    """Constants at which two equilibria have the same totals.

    Attributes
    ----------
    constants : mapping of str to Fraction or int
    states : pair of mappings of str to Fraction or int
    evidence : Evidence
        How the states are known to be equilibria.
    """

    evidence: Evidence

    @property
    def exact(self) -> bool:
        """False if the numbers are rounded from those of a true witness, which is proved to lie next to them."""
        return self.evidence == BY_SUBSTITUTION

    @property
    def digits(self) -> int:
        """A measure of how long it is to read."""
        numbers = [value for values in (self.constants, *self.states) for value in values.values()]
        return sum(value.numerator.bit_length() + value.denominator.bit_length() for value in numbers) // 3


def as_witness(equations: Equations, candidate: Candidate) -> Witness | None:
    """The candidate, if it passes the check against the ODEs in rational arithmetic."""
    constants, (first, second) = candidate.constants, candidate.states
    if first == second or any(dot(law, first) != dot(law, second) for law in equations.laws):
        return None
    balanced = (_is_equilibrium(equations, {**constants, **state}) for state in candidate.states)
    passes = has_right_signs(equations, candidate) and all(balanced)
    return Witness(constants, candidate.states, BY_SUBSTITUTION) if passes else None


def has_right_signs(equations: Equations, witness: Candidate) -> bool:
    """Whether the constants have the file's signs, the held ones its values, and the concentrations are positive."""
    network, constants = equations.network, witness.constants
    base = base_constants(network)
    return (
        all(constants[name] * value > 0 for name, value in base.items())
        and all(constants[name] == base[name] for name in equations.held)
        and all(state[name] > 0 for state in witness.states for name in network.species if name not in network.real)
    )


def _is_equilibrium(equations: Equations, values: Values) -> bool:
    try:
        flows = Odes(equations.network).flows(rational_point(values))
    except NoValueError:
        return False
    return not any(map(sum, flows.values())) and all_positive(equations.network.domain, values)


def laws_that_differ(equations: Equations, witness: Witness) -> list[Complex]:
    """The sums that are conserved only at the witness's special constants, and that tell its states apart."""
    first, second = witness.states
    laws = laws_at(equations.structure, witness.constants)
    return [law for law in laws if dot(law, first) != dot(law, second)]


def poles_between(equations: Equations, witness: Witness) -> list[Expr]:
    """The denominators that have different signs in the two states."""
    first, second = ({**witness.constants, **state} for state in witness.states)
    denominators = (atom.expr for atom in doubtful_denominators(equations.fluxes))
    return [below for below in denominators if (value_of(below, first) > 0) != (value_of(below, second) > 0)]


def rational_point(values: Values) -> Point:
    """It raises `NoValueError` for a formula that is undefined there, or is not evidently rational."""
    return Point(RATIONALS, {named(name): RATIONALS.number(value) for name, value in values.items()})


def rational_value(expr: Expr, values: Values) -> Number | None:
    """None where the value is undefined, or is not evidently rational."""
    try:
        return exact_value(expr, values)
    except NoValueError:
        return None


def all_positive(exprs: Iterable[Expr], values: Values) -> bool:
    return all((rational_value(expr, values) or 0) > 0 for expr in exprs)


def rounded(value: float | Number, digits: int) -> Fraction:
    """To some significant digits. Raises `NoValueError` for a float that is not finite."""
    if isinstance(value, float) and isnan(value):
        raise NoValueError("the value is not a number")
    above, below = value.as_integer_ratio()
    return Fraction(Context(prec=digits).divide(Decimal(above), Decimal(below)))
