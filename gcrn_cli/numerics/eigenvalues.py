"""Linear stability within the compatibility class: proved in ball arithmetic, or estimated with bounds on the error."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from flint import acb_mat, arb, arb_mat

from gcrn_cli.algebra.connectivity import strong_components
from gcrn_cli.algebra.evaluation import BALLS, Point, Value, precision
from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.ir.evidence import Evidence, estimated, proved, weakest
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.krawczyk import BITS, Balls
from gcrn_cli.numerics.matrices import irreducible_blocks
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem

LARGEST_PROVED_FIRST = 30  # the rank up to which `solve` goes straight to ball arithmetic
LARGEST_PROVED = 70  # block of the Jacobian
LARGEST_SPECTRUM = 1500  # species
ROUNDING = 1e-12  # of a sum of terms that were evaluated through their logarithms, relative to their sizes
SMALL_ERROR = 1e-8  # in the state, which can be counted with the rounding
SAFETY = 10  # times the estimated error in the state
SHIFT = 2.0**-120  # relative; moves eigenvalues that cannot be told from the imaginary axis off it
LEAST_FREQUENCY = 1e-4  # relative to the eigenvalue; rounding splits a double real one into a complex pair


class Stability(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    MARGINAL = "marginal"  # an eigenvalue cannot be told from the imaginary axis
    UNKNOWN = "unknown"  # there are delays, the rates have no derivative there, or the network is too large


class JudgedStability(NamedTuple):
    verdict: Stability
    evidence: Evidence | None  # An unknown stability is no claim.

    def given(self, premise: Evidence) -> JudgedStability:
        """No stability is better known than the state that it is of."""
        if self.evidence is None or premise.is_proof or not self.evidence.is_proof:
            return self
        return self._replace(evidence=weakest(self.evidence, premise))


BY_EIGENVALUES = estimated("eigenvalues in floating point, with first-order bounds on their errors")
UNDECIDED = JudgedStability(Stability.UNKNOWN, None)
ON_THE_AXIS = JudgedStability(Stability.MARGINAL, estimated("an eigenvalue whose real part cannot be told from 0"))


def stability_of(model: Model, state: Balls) -> JudgedStability:
    """For an equilibrium in tight balls, with exact zeros for its absent species."""
    problem = model.current()
    if problem.network.delayed or len(state) > LARGEST_SPECTRUM:
        return UNDECIDED
    if len(problem.independent) > LARGEST_PROVED_FIRST and (clear := _by_eigenvalues(model, point_of(model, state))):
        return JudgedStability(clear, BY_EIGENVALUES)
    with precision(BITS):
        verdicts = set(map(_of_balls, diagonal_blocks(class_jacobian(problem, state))))
    if Stability.UNSTABLE in verdicts or verdicts <= {Stability.STABLE}:
        verdict = Stability.UNSTABLE if Stability.UNSTABLE in verdicts else Stability.STABLE
        return JudgedStability(verdict, proved("the Jacobian in ball arithmetic"))
    return UNDECIDED if Stability.UNKNOWN in verdicts else ON_THE_AXIS


def eigenvalues(model: Model, point: Array) -> Any:
    """Those of the Jacobian within the compatibility class. They are NaN if it is not finite."""
    jacobian = _within_class(model, model.jacobian(point), model.moves)
    return np.linalg.eigvals(jacobian) + 0j if np.isfinite(jacobian).all() else np.full(len(jacobian), np.nan + 0j)


def is_oscillatory(model: Model, point: Array) -> bool:
    """For an unstable state, whether a deviation can spiral outwards: a growing eigenvalue is complex."""
    values = eigenvalues(model, point)
    growing = values[values.real > ROUNDING * np.abs(values).max(initial=0)]
    return bool((np.abs(growing.imag) > LEAST_FREQUENCY * np.abs(growing)).any())


def is_degenerate(problem: Problem, state: Balls) -> bool:
    """Whether the Jacobian within the class may be singular. A state at which it is not is isolated."""
    with precision(BITS):
        return not all(abs(block.det()) > 0 for block in diagonal_blocks(class_jacobian(problem, state)))


def point_of(model: Model, state: Balls) -> Array:
    logs = [
        -np.inf if value.contains(0) else float(abs(value).log()) for value in map(state.__getitem__, model.species)
    ]
    if not model.real.any():
        return np.array(logs)
    return np.where(model.real, np.arcsinh([float(state[name]) for name in model.species] / model.scales), logs)


def estimated_stability(model: Model, point: Array) -> Stability | None:
    """For an equilibrium in floating point, where an absent species is at minus infinity.

    It is the verdict of the eigenvalues, or None if the error in the point could change that.
    """
    error = _error_of(model, point)
    length = np.abs(error).max(initial=0)
    if length < SMALL_ERROR and (clear := _by_eigenvalues(model, point, ROUNDING + SAFETY * length)):
        return clear
    clear = _by_eigenvalues(model, point)
    sides = (point + side * SAFETY * error for side in (1, -1))
    return clear if clear and all(_by_eigenvalues(model, side) is clear for side in sides) else None


def _error_of(model: Model, point: Array) -> Array:
    """The step that Newton's method would still take, if rounding added to the residuals. It is long near a fold."""
    present = point != -np.inf
    kept = present.copy()
    kept[list(model.problem.dependent)] = True
    residual, slopes = model.linearized(point)
    residual, slopes, error = residual[kept], slopes[kept][:, present], np.zeros(len(point))
    if not (np.isfinite(slopes).all() and np.isfinite(residual).all()):
        return error + np.nan
    if present.any():
        left, sizes, right = np.linalg.svd(slopes, full_matrices=False)
        parts = left.T @ residual
        error[present] = right.T @ ((parts + np.copysign(ROUNDING, parts)) / np.maximum(sizes, ROUNDING))
    return error


def _within_class(model: Model, jacobian: Array, moves: Array) -> Array:
    """The Jacobian in the independent species, given how the dependent ones move with them."""
    independent, rows = model.problem.independent, jacobian[model.problem.independent]
    with np.errstate(all="ignore"):
        return (rows + rows[:, list(model.problem.dependent)] @ moves)[:, independent]


def _by_eigenvalues(model: Model, point: Array, rounding: float = ROUNDING) -> Stability | None:
    """None where the error bound of an eigenvalue, to first order, leaves a doubt."""
    jacobian = _within_class(model, model.jacobian(point), model.moves)
    errors = rounding * _within_class(model, model.jacobian_sizes(point), np.abs(model.moves))
    if not np.isfinite(errors).all():
        return None
    blocks = irreducible_blocks(errors)
    verdicts = {_of_block(jacobian[np.ix_(block, block)], errors[np.ix_(block, block)]) for block in blocks}
    if Stability.UNSTABLE in verdicts:
        return Stability.UNSTABLE
    return None if None in verdicts else Stability.STABLE


def _of_block(jacobian: Array, entry_errors: Array) -> Stability | None:
    try:
        values, right = np.linalg.eig(jacobian)
        left = np.linalg.inv(right)
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        defects = np.abs(jacobian @ right - right * values) + entry_errors @ np.abs(right)
        errors = SAFETY * (np.abs(left).T * defects).sum(axis=0)
    if (values.real > errors).any():
        return Stability.UNSTABLE
    return Stability.STABLE if (values.real < -errors).all() else None


class OnFace(Point):
    """Gives each formula its limit as the absent species go to zero."""

    def __init__(self, state: Balls, absent: Collection[str]) -> None:
        super().__init__(BALLS, {named(name): value for name, value in state.items()})
        self._limit = Limit(absent)

    def __call__(self, expr: Expr) -> Value:
        limit = self._limit(expr)
        return arb("nan") if limit is None else super().__call__(limit)


def class_jacobian(problem: Problem, state: Balls) -> list[dict[int, arb]]:
    """The Jacobian in the independent species, by rows, without the entries that are zero."""
    species = problem.network.species
    absent = [name for name in species if state[name].is_zero() and name not in problem.network.real]
    jacobian = problem.odes.jacobian(OnFace(state, absent))
    column = {position: i for i, position in enumerate(problem.independent)}
    moves = {name: problem.dependent.get(i, {i: 1}) for i, name in enumerate(species)}
    rows: list[dict[int, arb]] = []
    for position in problem.independent:
        row: dict[int, arb] = {}
        for name, slope in jacobian[species[position]].items():
            for moved, entry in moves[name].items():
                row[column[moved]] = row.get(column[moved], 0) + slope * BALLS.number(entry)
        rows.append({j: entry for j, entry in row.items() if not entry.is_zero()})
    return rows


def diagonal_blocks(rows: list[dict[int, arb]]) -> Iterator[arb_mat]:
    """The blocks of a sparse matrix in block-triangular order. Their eigenvalues are the matrix's."""
    for block in strong_components(len(rows), ((i, j) for i, row in enumerate(rows) for j in row)):
        yield arb_mat([[rows[i].get(j, 0) for j in block] for i in block])


def _of_balls(block: arb_mat) -> Stability:
    count, size = block.nrows(), sum(map(abs, block.entries()), arb(0))
    if count > LARGEST_PROVED or not size.is_finite():
        return Stability.UNKNOWN
    polynomial = block.charpoly()
    if verdict := routh_hurwitz(polynomial.coeffs()) or _by_enclosed_eigenvalues(block):
        return verdict
    shifted = polynomial(type(polynomial)([(size * SHIFT).upper(), 1]))
    return Stability.UNSTABLE if routh_hurwitz(shifted.coeffs()) is Stability.UNSTABLE else Stability.MARGINAL


def _by_enclosed_eigenvalues(block: arb_mat) -> Stability | None:
    """This is slower than the characteristic polynomial, which a stiff matrix can rob of all its digits."""
    parts = [value.real for value in acb_mat(block).eig(multiple=True, nonstop=True)]
    if any(part > 0 for part in parts):
        return Stability.UNSTABLE
    return Stability.STABLE if all(part < 0 for part in parts) else None


def routh_hurwitz(coefficients: list[arb]) -> Stability | None:
    """Whether the roots of a monic polynomial all have negative real part, or one has positive. None if in doubt."""
    falling = coefficients[::-1]
    if any(coefficient < 0 for coefficient in falling):
        return Stability.UNSTABLE
    upper, lower = falling[0::2], falling[1::2]
    while lower:
        if not lower[0] > 0:
            return Stability.UNSTABLE if lower[0] < 0 else None
        padded = [*lower[1:], arb(0)]
        upper, lower = lower, [a - upper[0] / lower[0] * b for a, b in zip(upper[1:], padded, strict=False)]
    return Stability.STABLE
