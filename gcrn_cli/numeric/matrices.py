"""Matrices in floating point: dense for small models, and SciPy's sparse ones for large models."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from gcrn_cli.algebra.rational import Number
from gcrn_cli.numeric.compiled import Array, Groups, Indices

Solver: TypeAlias = Callable[[Array], Array]

LARGEST_DENSE = 200  # species
PIVOT_THRESHOLD = 0.001  # a diagonal entry of this share of its column is a good enough pivot, and keeps the LU sparse


class Pattern:
    """The places of a matrix's entries. Entries at one place add up."""

    def __init__(self, rows: Indices, columns: Indices, shape: tuple[int, int]) -> None:
        places = rows * shape[1] + columns
        self._order, self._shape = np.argsort(places, kind="stable"), shape
        self._places, counts = np.unique(places, return_counts=True)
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


def rows_of(vectors: Sequence[Mapping[str, Number]], species: Sequence[str]) -> Array:
    position = {name: i for i, name in enumerate(species)}
    matrix = np.zeros((len(vectors), len(species)))
    for row, vector in zip(matrix, vectors, strict=True):
        row[[position[name] for name in vector]] = [float(value) for value in vector.values()]
    return matrix


def solver(matrix: Any) -> Solver:
    """Solves systems with this matrix. The solutions are NaN if it is singular or not finite."""
    if isinstance(matrix, np.ndarray):
        return lambda right: solved(matrix, right)
    from scipy.sparse.linalg import splu

    try:
        factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=PIVOT_THRESHOLD)
    except RuntimeError:
        return lambda right: np.full_like(right, np.nan)
    return lambda right: np.asarray(factors.solve(right))


def solved(matrices: Array, rights: Array) -> Array:
    """The solution of one dense system, or of each in a stack. It is NaN for a singular one."""
    try:
        return np.asarray(np.linalg.solve(matrices, rights[..., None])[..., 0], dtype=float)
    except np.linalg.LinAlgError:
        if matrices.ndim == 2:
            return np.full_like(rights, np.nan)
        return np.array([solved(matrix, right) for matrix, right in zip(matrices, rights, strict=True)])
