"""The critical function: the Jacobian determinant of the conserved totals with respect to the parameters.

Where it changes sign, the map from parameters to totals folds over, so some totals belong to several equilibria. It is
a polynomial in the parameters, and a coefficient at a vertex of its Newton polytope decides its sign somewhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from gcrn_cli.algebra.expression import ONE, Expr, named, number, symbol, total, without_positive_factors
from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.polynomial import Polynomial, Ring, collected, determinant, sign_of
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.algebra.simplify import Tidying, compact
from gcrn_cli.algebra.traversal import Dependence, shared_size
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Complex
from gcrn_cli.pipeline.check.first_integrals import hidden_laws
from gcrn_cli.pipeline.check.injectivity import has_one_sign
from gcrn_cli.pipeline.check.structure import Structure

MOST_TERMS = 60_000
LARGEST_EXAMINED = 10_000  # terms times degree
LONGEST_SHOWN = 260  # factors
MOST_MONOMIALS = 60
MOST_PARAMETERS = 24


@dataclass(frozen=True)
class CriticalFunction:
    one_sign: bool
    formula: Expr | None = None  # up to a factor that is never zero, where it is short enough to read
    always_folds: bool = False  # it changes sign for all rate constants
    sufficient: tuple[Expr, ...] = ()  # it changes sign if any of these is positive
    necessary: tuple[Expr, ...] = ()  # it keeps one sign unless one of these is positive; empty if that is not known


def critical_function(formulas: Formulas, laws: Sequence[Expr]) -> CriticalFunction | None:
    """The critical function of explicit formulas for the given totals, or None if it is too large or has roots."""
    parameters = list(map(named, formulas.parameters))
    if len(parameters) != len(laws) or not 0 < len(laws) <= MOST_PARAMETERS:
        return None
    varies = Dependence(parameters)
    try:
        ring = Ring(laws, MOST_TERMS, varies)  # Each sum of constants is one symbol until the determinant is known.
        if any(atom.parts and varies(atom) for atom in ring.atoms) or not all(p in ring.index for p in parameters):
            return None
        positions = [ring.index[parameter] for parameter in parameters]
        polynomial = determinant([_slopes(ring, law, positions) for law in laws], ring)
    except OverBudgetError:
        return None
    if polynomial.is_zero() or len(polynomial) * polynomial.total_degree() > LARGEST_EXAMINED:
        return CriticalFunction(bool(ring.sign(polynomial)))
    return _described(ring, _coefficients(ring, polynomial, positions), positions)


def _slopes(ring: Ring, law: Expr, positions: list[int]) -> list[Polynomial]:
    """A total's derivatives by the logarithms of the parameters, without a common factor of one sign."""
    above, below = ring.quotient(law)
    row = [
        ring.context.gen(p) * (ring.multiply(above.derivative(p), below) - ring.multiply(above, below.derivative(p)))
        for p in positions
    ]
    shared = below**2
    for entry in row:
        shared = shared.gcd(entry)
    return [entry / shared for entry in row] if ring.sign(shared) else row


def _coefficients(ring: Ring, polynomial: Polynomial, positions: list[int]) -> dict[tuple[int, ...], Expr]:
    """By the exponents of the parameters, without a common positive factor, and with most of them positive."""
    parts = collected(polynomial / polynomial.term_content(), positions)
    shared = reduce(lambda a, b: a.gcd(b), parts.values())
    scale = shared * sign if (sign := ring.sign(shared)) else ring.one
    if sum(sign_of(part) or 0 for part in parts.values()) < 0:
        scale = -scale
    tidy = Tidying()
    found = {powers: compact(ring, part / scale) for powers, part in parts.items()}
    found = {powers: value if value.sign else tidy(value) for powers, value in found.items()}
    return {powers: value for powers, value in found.items() if value}


def _described(ring: Ring, parts: dict[tuple[int, ...], Expr], positions: list[int]) -> CriticalFunction:
    formula: Expr | None = total(ring.monomial(positions, powers) * value for powers, value in parts.items())
    formula = formula if formula and shared_size([formula]) <= LONGEST_SHOWN else None
    one_sign = {value.sign for value in parts.values()} in ({1}, {-1})
    if one_sign or len(parts) > MOST_MONOMIALS:
        return CriticalFunction(one_sign, formula)
    if not any(value.sign == 1 and _is_vertex(powers, list(parts)) for powers, value in parts.items()):
        return CriticalFunction(False, formula)
    negative = {powers: without_positive_factors(-value) for powers, value in parts.items() if value.sign != 1}
    decisive = list(dict.fromkeys(value for powers, value in negative.items() if _is_vertex(powers, list(parts))))
    if ONE in decisive:
        return CriticalFunction(False, formula, always_folds=True)
    necessary = () if ONE in negative.values() else tuple(dict.fromkeys(negative.values()))
    return CriticalFunction(False, formula, False, tuple(decisive), necessary)


def _is_vertex(point: tuple[int, ...], points: list[tuple[int, ...]]) -> bool:
    """Whether some direction, split into its positive and negative parts, puts the point beyond all the others."""
    gaps = [[a - b for a, b in zip(point, other, strict=True)] for other in points if other != point]
    rows: list[Row] = [
        {2 * i + side: gap * (-1) ** side for i, gap in enumerate(row) if gap for side in (0, 1)} for row in gaps
    ]
    return minimize([(row, 1) for row in rows], [1] * 2 * len(point)) is not None


def totals_at(formulas: Formulas, structure: Structure) -> list[Expr]:
    """The conserved totals at the equilibria, with the volumes as formulas."""
    volume = structure.network.volume
    laws = amount_laws(structure)
    return [total(number(w) * volume(s) * formulas.species[s] for s, w in law.items()) for law in laws]


def amount_laws(structure: Structure) -> tuple[Complex, ...]:
    """All the laws, the hidden ones too, without the volumes."""
    return (*structure.amount_laws, *hidden_laws(structure.network, known=structure.amount_laws))


def monomial_signs_agree(formulas: Formulas, laws: Sequence[Complex]) -> bool:
    """The sign condition of Müller and Regensburger. If each species is a constant times powers B of the parameters,
    the totals W x are injective on the equilibria exactly when det(W diag(x) B) has coefficients of one sign."""
    parameters = list(map(named, formulas.parameters))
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
    return len(laws) == len(parameters) and has_one_sign(matrix)
