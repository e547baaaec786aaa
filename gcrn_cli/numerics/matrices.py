"""Matrices in floating point: dense for small models, and SciPy's sparse ones for large models."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from gcrn_cli.algebra.rational import Key, Number
from gcrn_cli.numerics.compiled import Array, Groups, Indices

Solver: TypeAlias = Callable[[Array], Array]

LARGEST_DENSE = 200  # species
LARGEST_FILLED_IN = 6000
BACKWARD_ERROR = 1e-9
SINGULAR = 1e-9  # a singular value of a Jacobian whose rows are of order 1
DAMPING = 1e-13  # keeps a solution finite where the equations are dependent


class Pattern:
    """The places of a matrix's entries. Entries at one place add up, and those outside the shape are left out."""

    def __init__(self, rows: Indices, columns: Indices, shape: tuple[int, int]) -> None:
        places, inside = rows * shape[1] + columns, np.flatnonzero((rows < shape[0]) & (columns < shape[1]))
        self._order, self._shape = inside[np.argsort(places[inside], kind="stable")], shape
        self._places, counts = np.unique(places[inside], return_counts=True)
        self._groups = Groups(counts)

    def dense(self, entries: Array) -> Array:
        matrix = np.zeros((*entries.shape[:-1], self._shape[0] * self._shape[1]))
        matrix[..., self._places] = self._added(entries)
        return matrix.reshape(*entries.shape[:-1], *self._shape)

    def sparse(self, entries: Array) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self._added(entries), np.divmod(self._places, self._shape[1])), self._shape)

    def _added(self, entries: Array) -> Array:
        return self._groups.reduce(np.add, entries[..., self._order])


def rows_of(vectors: Sequence[Mapping[Key, Number]], columns: Sequence[Key]) -> Array:
    position = {name: i for i, name in enumerate(columns)}
    matrix = np.zeros((len(vectors), len(columns)))
    for row, vector in zip(matrix, vectors, strict=True):
        row[[position[name] for name in vector]] = [float(value) for value in vector.values()]
    return matrix


def irreducible_blocks(matrix: Array) -> list[Indices]:
    """The diagonal blocks of a square matrix in block-triangular order, each by its rows."""
    reaches = ((matrix != 0) | np.eye(len(matrix), dtype=bool)).astype(np.float32)
    while ((further := (reaches @ reaches > 0).astype(np.float32)) != reaches).any():
        reaches = further
    first = (reaches * reaches.T).argmax(axis=1) if len(matrix) else np.empty(0, dtype=np.intp)
    return [np.flatnonzero(first == row) for row in np.unique(first)]


def solver(matrix: Any) -> Solver:
    """Solves systems with this matrix. The solutions are NaN if it is singular or not finite.

    A sparse one is first tried with its diagonal for pivots. Other pivots can fill in the factors, and SuperLU then
    takes fifty times as long as a dense LU.
    """
    if isinstance(matrix, np.ndarray):
        return lambda right: solution(matrix, right)
    if not np.isfinite(matrix.data).all():
        return _no_solution
    solve = _sparse_solver(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    if _is_accurate(solve, matrix):
        return solve
    return _dense_solver(matrix.toarray()) if matrix.shape[0] <= LARGEST_FILLED_IN else _sparse_solver(matrix)


def _sparse_solver(matrix: Any, **options: Any) -> Solver:
    from scipy.sparse.linalg import splu

    try:
        factors = splu(matrix.tocsc(), **options)
    except RuntimeError:
        return _no_solution
    return lambda right: np.asarray(factors.solve(right))


def _dense_solver(matrix: Array) -> Solver:
    from scipy.linalg import lu_factor, lu_solve

    with warnings.catch_warnings(action="ignore"):
        factors = lu_factor(matrix, overwrite_a=True, check_finite=False)
    return lambda right: np.asarray(lu_solve(factors, right, check_finite=False))


def _no_solution(right: Array) -> Array:
    return np.full_like(right, np.nan)


def _is_accurate(solve: Solver, matrix: Any) -> bool:
    """Whether one system is solved with a small backward error."""
    right = matrix @ np.linspace(1, 2, matrix.shape[0])
    with np.errstate(all="ignore"):
        found = solve(right)
        return bool((np.abs(matrix @ found - right) <= BACKWARD_ERROR * (abs(matrix) @ np.abs(found))).all())


def solution(matrix: Any, right: Array) -> Array:
    """That of one system, or of each in a stack of dense ones. It is NaN for a singular one."""
    if not isinstance(matrix, np.ndarray):
        return solver(matrix)(right)
    try:
        return np.asarray(np.linalg.solve(matrix, right[..., None])[..., 0], dtype=float)
    except np.linalg.LinAlgError:
        return _no_solution(right) if matrix.ndim == 2 else np.array(list(map(solution, matrix, right)))


def least_squares_solution(matrix: Array, right: Array) -> Array:
    """The shortest one, for a matrix that may be singular."""
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        return _no_solution(right)
    return np.asarray(np.linalg.lstsq(matrix, right, rcond=SINGULAR)[0], dtype=float)


def shortest_solutions(matrices: Array, rights: Array) -> Array:
    """For a stack of systems with fewer equations than unknowns."""
    gram = matrices @ matrices.transpose(0, 2, 1)
    gram += DAMPING * (1 + np.trace(gram, axis1=1, axis2=2))[:, None, None] * np.eye(gram.shape[1])
    return (solution(gram, rights)[:, None, :] @ matrices)[:, 0]
