"""The critical function: the Jacobian determinant of the conserved totals with respect to the parameters.

Where it changes sign, the map from parameters to totals folds over, so some totals belong to several equilibria. It is
a polynomial in the parameters, and a coefficient at a vertex of its Newton polytope decides its sign somewhere.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from random import Random
from typing import Any, Generic, TypeAlias, TypeVar

from flint import arb_mat

from gcrn_cli.algebra.evaluation import BALLS, Point, Value, precision
from gcrn_cli.algebra.expression import ONE, Expr, named, number, symbol, total, without_positive_factors
from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.polynomial import Polynomial, Ring, collected, determinant, sign_of, value_at
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.algebra.simplify import Tidying, compact
from gcrn_cli.algebra.traversal import Dependence, shared_size, symbols_in
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.errors import OverBudgetError, SelfCheckError
from gcrn_cli.ir.equilibria import Formulas, Status
from gcrn_cli.ir.network import Complex
from gcrn_cli.pipeline.check.injectivity import MOST_LAWS, has_one_sign
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.pipeline.selfcheck.sampling import random_positive
from gcrn_cli.pipeline.stages import Analysis

LONGEST_SHOWN = 260  # factors
MOST_PARAMETERS = 24

Coefficients: TypeAlias = dict[tuple[int, ...], Expr]  # by the exponents of the parameters
Factor: TypeAlias = tuple[Polynomial, int]  # with its exponent
Written = TypeVar("Written")  # `Expr`, or SymPy's in the public result


@dataclass(frozen=True)
class CriticalFunction(Generic[Written]):
    """The Jacobian determinant of the conserved totals by the parameters of the equilibria.

    Attributes
    ----------
    one_sign : bool
        Whether it is shown to keep one sign, for all constants.
    formula : formula or None
        The function, up to a factor that is never zero. None where it is too long to read.
    always_folds : bool
        Whether it is shown to change sign, for all constants.
    sufficient : tuple of formulas
        It changes sign, so that some totals have several equilibria, if any of these is positive.
    necessary : tuple of formulas
        It keeps one sign unless one of these is positive. Empty if that is not known. See `Decision.sign_decides`.
    """

    one_sign: bool
    formula: Written | None = None
    always_folds: bool = False
    sufficient: tuple[Written, ...] = ()
    necessary: tuple[Written, ...] = ()


def critical_function(analysis: Analysis, budget: Budget) -> CriticalFunction[Expr] | None:
    """It needs formulas that give every equilibrium, and only equilibria, at all positive parameters.

    None also if it is too large or has roots. Raises `SelfCheckError` if what is found fails its check.
    """
    formulas = analysis.equilibria.formulas
    if not formulas or formulas.status is not Status.EXPLICIT or formulas.assumptions:
        return None
    if not analysis.equilibria.complete or analysis.network.real:
        return None
    parameters, totals = list(map(named, formulas.parameters)), totals_at(formulas, analysis.structure)
    if len(parameters) != len(totals) or not 0 < len(totals) <= MOST_PARAMETERS:
        return None
    varies = Dependence(parameters)
    try:
        ring = Ring(totals, Terms.TO_SCAN, varies)  # A sum of constants is one symbol until the determinant is known.
        if any(atom.parts and varies(atom) for atom in ring.atoms) or not all(p in ring.index for p in parameters):
            return None
        positions = [ring.index[parameter] for parameter in parameters]
        rows, factors = zip(*(_slopes(ring, law, positions) for law in totals), strict=True)
        polynomial = determinant(rows, ring)
    except OverBudgetError:
        return None
    tidying = budget.part(Work.CRITICAL_FUNCTION)
    tidying.spend(len(polynomial) * polynomial.total_degree())
    if polynomial.is_zero() or tidying.exhausted:
        return CriticalFunction(bool(ring.sign(polynomial)))
    parts, shared = _coefficients(ring, polynomial, positions)
    formula = total(ring.monomial(positions, powers) * value for powers, value in parts.items())
    critical = _described(formula, parts)
    _check_formula(formula, [*shared, *(factor for pair in factors for factor in pair)], ring, totals, positions)
    _check_conditions(critical, parts)
    return critical


def _slopes(ring: Ring, law: Expr, positions: list[int]) -> tuple[list[Polynomial], list[Factor]]:
    """A total's derivatives by the logarithms of the parameters, and the factors of one sign that are left out."""
    above, below = ring.quotient(law)
    row = [
        ring.context.gen(p) * (ring.multiply(above.derivative(p), below) - ring.multiply(above, below.derivative(p)))
        for p in positions
    ]
    shared = reduce(lambda a, b: a.gcd(b), row, below**2)
    shared = shared if ring.sign(shared) else ring.one
    return [entry / shared for entry in row], [(shared, 1), (below, -2)]


def _coefficients(ring: Ring, polynomial: Polynomial, positions: list[int]) -> tuple[Coefficients, list[Factor]]:
    """The coefficients, with most of them positive, and the common factors of one sign that are left out."""
    content = polynomial.term_content()
    parts = collected(polynomial / content, positions)
    shared = reduce(lambda a, b: a.gcd(b), parts.values())
    scale = shared * sign if (sign := ring.sign(shared)) else ring.one
    if sum(sign_of(part) or 0 for part in parts.values()) < 0:
        scale = -scale
    tidy = Tidying()
    found = {powers: compact(ring, part / scale) for powers, part in parts.items()}
    found = {powers: value if value.sign else tidy(value) for powers, value in found.items()}
    return {powers: value for powers, value in found.items() if value}, [(content, 1), (scale, 1)]


def _described(formula: Expr, parts: Coefficients) -> CriticalFunction[Expr]:
    shown = formula if formula and shared_size([formula]) <= LONGEST_SHOWN else None
    one_sign = {value.sign for value in parts.values()} in ({1}, {-1})
    if one_sign or len(parts) > Terms.TO_FIND_VERTICES:
        return CriticalFunction(one_sign, shown)
    if not any(value.sign == 1 and _is_vertex(powers, list(parts)) for powers, value in parts.items()):
        return CriticalFunction(False, shown)
    negative = {powers: without_positive_factors(-value) for powers, value in parts.items() if value.sign != 1}
    decisive = list(dict.fromkeys(value for powers, value in negative.items() if _is_vertex(powers, list(parts))))
    if ONE in decisive:
        return CriticalFunction(False, shown, always_folds=True)
    necessary = () if ONE in negative.values() else tuple(dict.fromkeys(negative.values()))
    return CriticalFunction(False, shown, False, tuple(decisive), necessary)


def _check_formula(
    formula: Expr, left_out: list[Factor], ring: Ring, totals: Sequence[Expr], positions: list[int]
) -> None:
    """At a random point, the formula and its factors must give the determinant of the totals' numerical derivatives."""
    random = Random(0)
    with precision(BITS):
        point = Point(BALLS, {name: BALLS.number(random_positive(random)) for name in symbols_in(totals)})
        generators = [ring.generator(position) for position in range(len(ring.atoms))]
        values = dict(enumerate(map(point, generators)))
        roots = [generators[position].factors[0] for position in positions]  # A generator may be a parameter's root.
        gradients: list[Mapping[Any, Value]] = list(map(point.gradient, totals))
        slopes = [[gradient.get(name, 0) / BALLS.number(power) for name, power in roots] for gradient in gradients]
        found = prod((value_at(factor, values) ** exponent for factor, exponent in left_out), start=point(formula))
        if not found.overlaps(arb_mat(slopes).det()):
            raise SelfCheckError("the critical function is not the Jacobian determinant of the totals")


def _check_conditions(critical: CriticalFunction[Expr], parts: Coefficients) -> None:
    """Each condition must say that a coefficient is negative, and the necessary ones must leave out no coefficient."""
    doubtful = [-value for value in parts.values() if value.sign != 1]
    conditions = (*critical.sufficient, *critical.necessary)
    founded = all(any((value / condition).sign == 1 for value in doubtful) for condition in conditions)
    covered = (any((value / condition).sign == 1 for condition in critical.necessary) for value in doubtful)
    if not founded or (critical.necessary and not all(covered)):
        raise SelfCheckError("the conditions on the constants are not those of the critical function")


def _is_vertex(point: tuple[int, ...], points: list[tuple[int, ...]]) -> bool:
    """Whether some direction, split into its positive and negative parts, puts the point beyond all the others."""
    gaps = [[a - b for a, b in zip(point, other, strict=True)] for other in points if other != point]
    rows: list[Row] = [
        {2 * i + side: gap * (-1) ** side for i, gap in enumerate(row) if gap for side in (0, 1)} for row in gaps
    ]
    return minimize([(row, 1) for row in rows], [1] * 2 * len(point)) is not None


def totals_at(formulas: Formulas, structure: Structure) -> list[Expr]:
    """The conserved totals at the equilibria, with the volumes as formulas."""
    volume, laws = structure.network.volume, _amount_laws(structure)
    return [total(number(w) * volume(s) * formulas.species[s] for s, w in law.items()) for law in laws]


def _amount_laws(structure: Structure) -> tuple[Complex, ...]:
    """All the laws, those that hold since rates cancel too, without the volumes."""
    return (*structure.amount_laws, *structure.further_amount_laws)


def monomial_signs_agree(formulas: Formulas, structure: Structure) -> bool:
    """The sign condition of Müller and Regensburger. If each species is a constant times powers B of the parameters,
    the totals W x are injective on the equilibria exactly when det(W diag(x) B) has coefficients of one sign."""
    laws, parameters = _amount_laws(structure), list(map(named, formulas.parameters))
    if len(laws) != len(parameters) or len(laws) > MOST_LAWS or formulas.equations or structure.network.real:
        return False
    varies = Dependence(parameters)
    if any(atom.parts and varies(atom) for value in formulas.species.values() for atom, _ in value.factors):
        return False
    powers = {name: dict(value.factors) for name, value in formulas.species.items()}
    # Species with the same weights and the same powers occur only as their sum, so one can stand for all.
    kinds = {(*(law.get(s, 0) for law in laws), *(powers[s].get(p, 0) for p in parameters)): s for s in powers}
    matrix = [
        [total(number(law.get(s, 0) * powers[s].get(p, 0)) * symbol(s) for s in kinds.values()) for p in parameters]
        for law in laws
    ]
    return has_one_sign(matrix)
