"""The equations in floating point, with the constants among the unknowns, at many points at once.

A point lists the varied constants and then the species. Its coordinates are the logarithms of their sizes, and the
inverse hyperbolic sine for a species of either sign.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.numerics.compiled import Array, Compiled, Logs
from gcrn_cli.numerics.matrices import rows_of
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants

Linearization: TypeAlias = tuple[Array, Array]  # residuals by point, and their slopes

TOLERANCE = 1e-10
LONGEST_STEP = 2.0
DAMPING = 1e-13  # keeps the steps finite where the equations are dependent
LARGEST_LOGARITHM = 600.0


class FloatingEquations:
    def __init__(self, equations: Equations) -> None:
        network, base = equations.network, base_constants(equations.network)
        self.equations = equations
        self.names = [*equations.varied, *network.species]
        self.first_species = len(equations.varied)
        self.real = np.array([name in network.real for name in self.names])
        self.signs = np.array([-1.0 if base.get(name, 1) < 0 else 1.0 for name in self.names])
        self.laws = rows_of(equations.laws, network.species)
        self._held = np.array([float(base[name]) for name in sorted(equations.held)])
        column = {named(name): i for i, name in enumerate(self.names)}
        by = {name: Derivative(name) for name in column}
        slopes = {
            (j, column[name]): by[name](flux)
            for j, flux in enumerate(equations.fluxes)
            for name in symbols_in([flux])
            if name in column
        }
        self._rows, self._columns = np.array(list(slopes), dtype=np.intp).reshape(-1, 2).T
        formulas = [*equations.fluxes, *slopes.values(), *equations.assumed_positive]
        self._formulas = Compiled(formulas, [*column, *map(named, sorted(equations.held))])
        self._balances = np.zeros((len(equations.balances), len(equations.fluxes)))
        for row, balance in zip(self._balances, equations.balances.values(), strict=True):
            row[list(balance)] = list(map(float, balance.values()))

    def values(self, points: Array) -> Array:
        return np.where(self.real, np.sinh(points), self.signs * np.exp(points))

    def point(self, values: Mapping[str, float]) -> Array:
        """The point with these values, where a missing one or a size of 0 counts as 1."""
        given = np.array([values.get(name, 1.0) for name in self.names])
        point: Array = np.where(self.real, np.arcsinh(given), np.log(np.where(given == 0, 1.0, np.abs(given))))
        return point

    def rates_of_change(self, points: Array) -> Array:
        """The derivatives of the values by their coordinates."""
        return np.where(self.real, np.cosh(points), self.values(points))

    def balances(self, points: Array) -> Linearization:
        """NaN where a rate law is undefined, or breaks an assumption of the model."""
        count = len(self.equations.fluxes)
        inputs = Logs.of(np.hstack([self.values(points), np.tile(self._held, (len(points), 1))]))
        fluxes, entries, assumed = np.split(self._formulas(inputs).values, [count, count + len(self._rows)], axis=1)
        fluxes[~(assumed > 0).all(axis=1)] = np.nan
        slopes = np.zeros((len(points), count, len(self.names)))
        slopes[:, self._rows, self._columns] = entries
        residuals, weights = imbalance(self._balances * fluxes[:, None, :])
        return residuals, (weights * self._balances) @ slopes * self.rates_of_change(points)[:, None, :]


def imbalance(terms: Array) -> Linearization:
    """For sums along the last axis: the logarithm of what is added over what is subtracted, and its derivative by each
    term. Where all terms have one sign, the sum is divided by its size instead."""
    added, subtracted = np.maximum(terms, 0).sum(axis=-1), np.maximum(-terms, 0).sum(axis=-1)
    two_sided, size = (added > 0) & (subtracted > 0), added + subtracted
    size = np.where(size == 0, 1, size)
    residuals = np.where(two_sided, np.log(added / subtracted), (added - subtracted) / size)
    sides = np.where(terms > 0, added[..., None], subtracted[..., None])
    return residuals, 1 / np.where(two_sided[..., None], sides, size[..., None])


def nearest_zeros(linearized: Callable[[Array], Linearization], starts: Array, mobility: Array, steps: int) -> Array:
    """The zeros that the Gauss-Newton method reaches, in the order of their starts, for fewer equations than unknowns.

    Each step is the shortest that solves the linearized equations, where each coordinate is measured in its `mobility`.
    """
    points, reached = starts.copy(), np.zeros(len(starts), dtype=bool)
    active = np.arange(len(starts))
    for _ in range(steps):
        residuals, slopes = linearized(points[active])
        slopes = slopes * mobility
        error = np.abs(residuals).max(axis=1, initial=0)
        usable = np.isfinite(error) & (np.abs(slopes).max(axis=(1, 2), initial=0) < 1 / DAMPING)
        reached[active[usable & (error < TOLERANCE)]] = True
        going = usable & (error >= TOLERANCE)
        active, residuals, slopes = active[going], residuals[going], slopes[going]
        if not len(active):
            break
        gram = slopes @ slopes.transpose(0, 2, 1)
        gram += DAMPING * (1 + np.trace(gram, axis1=1, axis2=2))[:, None, None] * np.eye(gram.shape[1])
        step = (np.linalg.solve(gram, residuals[..., None]) * slopes).sum(axis=1)
        points[active] -= mobility * step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / LONGEST_STEP)
    zeros: Array = points[reached & (np.abs(points).max(axis=1) < LARGEST_LOGARITHM)]
    return zeros
