"""Approximate inverses of a Jacobian, with the bounds that Krawczyk's test needs. Norms are the largest row sum."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_mat

from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.matrices import LARGEST_DENSE, Pattern

Rows: TypeAlias = Sequence[Mapping[int, arb]]

ROUNDING = 2.0**-52
SMALLEST = 2.0**-1000  # covers what underflows


class BallInverse:
    """At the working precision, for a Jacobian that is too near singular for floating point."""

    def __init__(self, rows: Rows) -> None:
        self._identity = arb_mat([[int(i == j) for j in range(len(rows))] for i in range(len(rows))])
        self._inverse = _matrix(rows).mid().solve(self._identity, algorithm="approx").mid()

    def times(self, vector: Sequence[arb]) -> list[arb]:
        return list((self._inverse * arb_mat([[entry] for entry in vector])).entries())

    def length_of(self, vector: Sequence[arb]) -> arb:
        """A bound on the norm of the inverse times a vector."""
        return _largest([abs(entry) for entry in self.times(vector)])

    def contraction(self, rows: Rows) -> arb:
        """A bound on the norm of the identity less the inverse times a matrix."""
        defect = self._identity - self._inverse * _matrix(rows)
        return _largest([sum(map(abs, row), arb(0)) for row in defect.tolist()])


class FloatInverse:
    """In floating point. The bounds allow for rounding: a sum of n products errs by n roundings of its terms' sizes."""

    def __init__(self, rows: Rows) -> None:
        pattern, entries = _pattern(rows)
        try:
            self._inverse = np.linalg.inv(pattern.dense(_floats(entries)))
        except np.linalg.LinAlgError:
            raise ZeroDivisionError from None
        self._sizes = np.abs(self._inverse)

    def times(self, vector: Sequence[arb]) -> list[arb]:
        return list(map(arb, (self._inverse @ _floats(vector)).tolist()))

    def length_of(self, vector: Sequence[arb]) -> arb:
        return self._bound(self._sizes @ (_floats([abs(entry).upper() for entry in vector]) + SMALLEST))

    def contraction(self, rows: Rows) -> arb:
        pattern, entries = _pattern(rows)
        middles = _floats(entries)
        matrix: Any = pattern.sparse(middles) if len(rows) > LARGEST_DENSE else pattern.dense(middles)
        defect = self._inverse @ matrix
        defect[np.diag_indices(len(rows))] -= 1
        terms = np.bincount([column for row in rows for column in row]).max() + 1
        errors = _floats([entry.rad() for entry in entries]) + terms * ROUNDING * np.abs(middles) + SMALLEST
        by_row = np.bincount([i for i, row in enumerate(rows) for _ in row], errors, len(rows))
        return self._bound(np.abs(defect, out=defect).sum(axis=1) + self._sizes @ by_row)

    def _bound(self, sums: Array) -> arb:
        return arb(float(sums.max()) * (1 + 4 * (len(sums) + 1) * ROUNDING))


def _matrix(rows: Rows) -> arb_mat:
    return arb_mat([[row.get(column, 0) for column in range(len(rows))] for row in rows])


def _largest(values: Sequence[arb]) -> arb:
    return max(value.upper() for value in values) if all(value.is_finite() for value in values) else arb("nan")


def _pattern(rows: Rows) -> tuple[Pattern, list[arb]]:
    places = np.array([(i, column) for i, row in enumerate(rows) for column in row], dtype=np.intp).reshape(-1, 2)
    return Pattern(places[:, 0], places[:, 1], (len(rows), len(rows))), [e for row in rows for e in row.values()]


def _floats(values: Sequence[arb]) -> Array:
    return np.array([float(value) if value.is_finite() else np.nan for value in values], dtype=float)
