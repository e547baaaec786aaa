"""A problem's ODEs and totals in floating point.

A point holds log x for each positive species, and asinh(x / scale) for each real one. An equation whose terms have
evident signs is written as the logarithm of what is added over what is subtracted. Newton's method then keeps the
state positive and is blind to scale.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gcrn_cli.algebra.rational import Number
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array, Indices, Logs
from gcrn_cli.numerics.constants import at_values
from gcrn_cli.numerics.matrices import LARGEST_DENSE
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.numerics.sums import Sums


class Motion(NamedTuple):
    """The derivatives at a state and their Jacobian, which is sparse for a large model."""

    derivatives: Array
    jacobian: Any


@dataclass(frozen=True)
class Model:
    """A problem compiled to arrays, whose constants and totals can be changed cheaply."""

    problem: Problem
    varied: tuple[str, ...]  # constants that can be changed, and differentiated by
    parameters: tuple[Number | float, ...]  # the values of those, and then the totals
    sums: Sums
    real: Any  # for each species, whether it may have either sign
    scales: Array  # of the real ones
    equations: Indices  # the sums that must vanish: the independent balances, and then the totals

    @staticmethod
    def of(problem: Problem, varied: Sequence[str] = ()) -> Model:
        network, count = problem.network, len(problem.network.species)
        return Model(
            problem=problem,
            varied=tuple(varied),
            parameters=(*(network.values[name] for name in varied), *(value for _, value in problem.totals)),
            sums=Sums(problem, varied),
            real=np.array([name in network.real for name in network.species], dtype=bool),
            scales=np.array(
                [abs(float(network.values.get(s) or 1)) if s in network.real else 1.0 for s in network.species]
            ),
            equations=np.array([*problem.independent, *range(count, count + len(problem.totals))], dtype=np.intp),
        )

    @property
    def species(self) -> tuple[str, ...]:
        return self.problem.network.species

    @property
    def large(self) -> bool:
        return len(self.species) > LARGEST_DENSE

    @property
    def diagonal_order(self) -> Indices:
        """The order of the equations that puts each species' own balance on the diagonal, as a sparse LU needs."""
        return np.argsort([*self.problem.independent, *self.problem.dependent])

    def at(self, constants: Mapping[str, float] | None = None, totals: Mapping[int, float] | None = None) -> Model:
        """The model at other values of the varied constants, or of the totals at some positions."""
        changed = {self.varied.index(name): value for name, value in (constants or {}).items()}
        changed |= {len(self.varied) + position: value for position, value in (totals or {}).items()}
        return replace(self, parameters=tuple(changed.get(i, value) for i, value in enumerate(self.parameters)))

    def current(self) -> Problem:
        """The problem at this model's constants and totals."""
        values, problem = [Fraction(value) for value in self.parameters], self.problem
        totals = tuple((law, value) for (law, _), value in zip(problem.totals, values[len(self.varied) :], strict=True))
        if not self.varied and totals == problem.totals:
            return problem
        network = at_values(problem.network, dict(zip(self.varied, values, strict=False)))
        return replace(problem, network=network, totals=totals)

    def point(self, state: Mapping[str, Number | float]) -> Array:
        return self.point_of(Logs.of_exact(state[name] for name in self.species))

    def point_of(self, state: Logs) -> Array:
        if not self.real.any():
            return state.logs
        return np.where(self.real, np.arcsinh(state.values / self.scales), state.logs)

    def state(self, point: Array) -> Logs:
        positive = Logs(np.maximum(point, LOG_OF_ZERO), np.ones_like(point))
        if not self.real.any():
            return positive
        signed = Logs.of(self.scales * np.sinh(np.where(self.real, point, 0)))
        return Logs(np.where(self.real, signed.logs, positive.logs), np.where(self.real, signed.signs, 1.0))

    def values(self, point: Array) -> Array:
        return self.state(point).values

    def linearized(self, point: Array) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the coordinates of the point."""
        residual, slopes = self.extended(point)
        return residual, slopes[..., : len(self.species)]

    def extended(self, point: Array) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the coordinates and then by the parameters."""
        residual, entries = self._relative(point)
        return residual[..., self.equations], self.sums.pattern.dense(entries)[..., self.equations, :]

    def sparsely_linearized(self, point: Array) -> tuple[Array, Any]:
        residual, entries = self._relative(point)
        return residual[self.equations], self.sums.pattern.sparse(entries)[self.equations][:, : len(self.species)]

    def jacobian(self, point: Array) -> Array:
        """The Jacobian of the ODEs."""
        return self._square(self._evaluate(self.state(point))[1].signs, point)

    def jacobian_sizes(self, point: Array) -> Array:
        """For each entry of the Jacobian, the sum of the sizes of its terms, to which rounding errors are relative."""
        return self._square(np.ones(len(self.sums.rows)), point)

    def motion(self, state: Array) -> Motion:
        count, pattern = len(self.species), self.sums.pattern
        with np.errstate(all="ignore"):
            terms, entries = self._evaluate(Logs.of(state))
            slopes = pattern.sparse(entries.values) if self.large else pattern.dense(entries.values)
            return Motion(self.sums.terms.reduce(np.add, terms.values)[:count], slopes[:count, :count])

    def sides(self, state: Array) -> Array:
        """The signs of the denominators that may vanish."""
        denominators = self.sums.denominators
        return np.empty(0) if denominators is None else denominators(self._inputs(Logs.of(state))).signs

    def _square(self, signs: Array, point: Array) -> Array:
        count = len(self.species)
        with np.errstate(all="ignore"):
            return self.sums.pattern.dense(signs * np.exp(self._evaluate(self.state(point))[1].logs))[:count, :count]

    @cached_property
    def _parameters(self) -> Logs:
        return Logs.of_exact(self.parameters)

    def _inputs(self, state: Logs) -> Logs:
        return Logs(*(_joined(own, given) for own, given in zip(state, self._parameters, strict=True)))

    def _evaluate(self, state: Logs) -> tuple[Logs, Logs]:
        return self.sums(self._inputs(state))

    def _relative(self, point: Array) -> tuple[Array, Array]:
        """Each sum and the entries of its derivatives, relative to the size of its terms."""
        sums = self.sums
        with np.errstate(all="ignore"):
            terms, entries = self._evaluate(self.state(point))
            stretch = np.where(self.real, np.log(self.scales * np.cosh(point)), np.maximum(point, LOG_OF_ZERO))
            logs = entries.logs + _joined(stretch, np.zeros(len(self.parameters)))[..., sums.columns]
            added, subtracted = (sums.side(terms, sign) for sign in (1, -1))
            residual = added - subtracted
            if sums.signed.any():
                size = self._sizes(terms, logs)
                residual = np.where(sums.signed, np.exp(added - size) - np.exp(subtracted - size), residual)
                added, subtracted = np.where(sums.signed, size, added), np.where(sums.signed, size, subtracted)
            side = np.where(terms.signs > 0, added[..., sums.terms.owner], subtracted[..., sums.terms.owner])
            return residual, entries.signs * np.exp(logs - side[..., sums.entries.owner])

    def _sizes(self, terms: Logs, entries: Array) -> Array:
        """The logarithm of each sum's largest term or slope. A term of either sign may itself vanish at the zero."""
        sums = self.sums
        sizes, of_species = sums.terms.reduce(np.maximum, terms.logs), sums.columns < len(self.species)
        np.maximum.at(sizes.T, sums.rows[of_species], entries[..., of_species].T)
        return np.maximum(sizes, LOG_OF_ZERO / 2)


def _joined(each: Array, common: Array) -> Array:
    """The values for each point, followed by those that are common to all."""
    joined = np.empty((*each.shape[:-1], each.shape[-1] + len(common)))
    joined[..., : each.shape[-1]], joined[..., each.shape[-1] :] = each, common
    return joined
