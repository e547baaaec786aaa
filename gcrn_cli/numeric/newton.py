"""Equilibria in floating point. The unknowns are logarithms, and each equation is the logarithm of a ratio of sums of
positive terms, so Newton's method keeps the state positive and is blind to scale."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gcrn_cli.numeric.arrays import Array, Arrays, dense
from gcrn_cli.numeric.certify import Stability
from gcrn_cli.numeric.problem import Problem

TOLERANCE = 1e-11
LONGEST_STEP = 3.0
DISTINCT = 1e-6
FARTHEST = 200.0  # in logarithms


@dataclass(frozen=True)
class Model:
    arrays: Arrays
    laws: Array
    rates: Array
    totals: Array

    @staticmethod
    def of(problem: Problem) -> Model:
        laws = dense([law for law, _ in problem.totals], problem.network.species)
        totals = np.array([float(value) for _, value in problem.totals])
        return Model(Arrays.of(problem.structure), laws, np.array(list(map(float, problem.rates))), totals)

    def linearized(self, logs: Array) -> tuple[Array, Array]:
        """The residuals and their Jacobian."""
        arrays = self.arrays
        with np.errstate(all="ignore"):
            flows = arrays.changes[arrays.independent] * (self.rates * np.exp(arrays.orders @ logs))
            amounts = np.column_stack([self.laws * np.exp(logs), -self.totals])
            (balances, flow_shares), (totals, shares) = _log_ratio(flows), _log_ratio(amounts)
            return np.concatenate([balances, totals]), np.vstack([flow_shares @ arrays.orders, shares[:, :-1]])

    def stability(self, logs: Array) -> Stability:
        """By the eigenvalues on the subspace in which the state moves, with each species relative to its value."""
        arrays, state = self.arrays, np.exp(logs)
        jacobian = (arrays.changes * (self.rates * np.exp(arrays.orders @ logs))) @ arrays.orders / state[:, None]
        basis = np.linalg.svd(self.laws * state)[2][len(self.laws) :].T if len(self.laws) else np.eye(len(state))
        eigenvalues = np.linalg.eigvals(basis.T @ jacobian @ basis)
        growth, noise = eigenvalues.real.max(initial=-np.inf), 1e-13 * np.abs(eigenvalues).max(initial=0)
        return Stability.STABLE if growth < -noise else Stability.UNSTABLE if growth > noise else Stability.MARGINAL

    def search(self, starts: int) -> list[Array]:
        """The different equilibria that Newton's method reaches from random starts."""
        random, found = np.random.default_rng(0), list[Array]()
        positive = self.totals[self.totals > 0]
        centre = float(np.log(positive).mean()) - 1 if len(positive) else 0.0
        for index in range(starts):
            logs = newton(
                self.linearized, np.asarray(random.normal(centre, 1 + index % 6, self.arrays.orders.shape[1])), 80
            )
            if logs is not None and all(np.abs(logs - other).max() > DISTINCT for other in found):
                found.append(logs)
        return found


def _log_ratio(terms: Array) -> tuple[Array, Array]:
    """For each row, the logarithm of what is added over what is subtracted, and each term's share of its side."""
    added, subtracted = np.maximum(terms, 0).sum(axis=1), np.maximum(-terms, 0).sum(axis=1)
    return np.log(added / subtracted), terms / np.where(terms > 0, added[:, None], subtracted[:, None])


def newton(linearized: Callable[[Array], tuple[Array, Array]], start: Array, steps: int) -> Array | None:
    """A zero at which the steps have died away, so not one that is only approached at the boundary."""
    point = start
    for _ in range(steps):
        residual, slopes = linearized(point)
        if not (np.isfinite(residual).all() and np.isfinite(slopes).all()) or np.abs(point).max() > FARTHEST:
            return None
        try:
            step = np.linalg.solve(slopes, residual)
        except np.linalg.LinAlgError:
            return None
        length = np.abs(step).max()
        point = point - step / max(1.0, length / LONGEST_STEP)
        if np.abs(residual).max() < TOLERANCE and length < DISTINCT:
            return point
    return None
