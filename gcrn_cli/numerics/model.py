"""The one model in floating point: a problem's ODEs and totals, at one point or at each row of a batch.

A point holds log x for each positive species, and asinh(x / scale) for each real one. An equation whose terms have
evident signs is written as the logarithm of what is added over what is subtracted. Newton's method then keeps the
state positive and is blind to scale.

The model is compiled once. Its parameters, which are some constants and the totals, can then be changed with `at`, or
be given a value for each row with `batched`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array, Logs, joined
from gcrn_cli.numerics.exact_values import at_values
from gcrn_cli.numerics.matrices import LARGEST_DENSE, rows_of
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
    batch: Logs | None = None  # parameters for each row of a batch, in place of the others

    @staticmethod
    def of(problem: Problem, varied: Sequence[str] = (), by_constants: bool = True) -> Model:
        """Without `by_constants` the model is quicker, and gives 0 for each derivative by a varied constant."""
        network = problem.network
        scales = [abs(float(network.values.get(s) or 1)) if s in network.real else 1.0 for s in network.species]
        return Model(
            problem=problem,
            varied=tuple(varied),
            parameters=(*(network.values[name] for name in varied), *(value for _, value in problem.totals)),
            sums=Sums(problem, varied, by_constants),
            real=np.array([name in network.real for name in network.species], dtype=bool),
            scales=np.array(scales),
        )

    @staticmethod
    def in_any_class(
        network: Network, laws: Sequence[Complex], varied: Sequence[str], by_constants: bool = True
    ) -> Model:
        """A model whose totals are yet to be given, as by `through`."""
        return Model.of(Problem(network, tuple((law, 1) for law in laws)), varied, by_constants)

    @property
    def species(self) -> tuple[str, ...]:
        return self.problem.network.species

    @property
    def large(self) -> bool:
        return len(self.species) > LARGEST_DENSE

    @cached_property
    def laws(self) -> Array:
        return rows_of([law for law, _ in self.problem.totals], self.species)

    @cached_property
    def moves(self) -> Array:
        """How each dependent species moves with the others."""
        return rows_of(list(self.problem.dependent.values()), range(len(self.species)))

    def at(self, changed: Mapping[int, Number | float]) -> Model:
        """The model with other values for the parameters at some positions."""
        return replace(self, parameters=tuple(changed.get(i, value) for i, value in enumerate(self.parameters)))

    def batched(self, parameters: Logs) -> Model:
        """The model with a row of parameters for each row of the points that it will be given."""
        return replace(self, batch=parameters)

    def through(self, points: Array, constants: Logs) -> Model:
        """The model with a row of varied constants for each point, and with that point's own totals."""
        with np.errstate(all="ignore"):
            return self.batched(constants.joined(Logs.of(self.values(points) @ self.laws.T)))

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

    def linearized(self, point: Array, sparse: bool = False) -> tuple[Array, Any]:
        """The residuals, and their derivatives by the point. Those of the totals are at the dependent species."""
        residual, entries = self._relative(point)
        return residual, self.sums.by_species.sparse(entries) if sparse else self.sums.by_species.dense(entries)

    def extended(self, point: Array) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the coordinates and then by the parameters."""
        residual, entries = self._relative(point)
        return residual, self.sums.by_inputs.dense(entries)

    def jacobian(self, point: Array) -> Array:
        """The Jacobian of the ODEs."""
        return self._square(self._evaluate(self.state(point))[1].values)

    def jacobian_sizes(self, point: Array) -> Array:
        """For each entry of the Jacobian, the sum of the sizes of its terms, to which rounding errors are relative."""
        return self._square(np.abs(self._evaluate(self.state(point))[1].values))

    def motion(self, state: Array) -> Motion:
        sums = self.sums
        with np.errstate(all="ignore"):
            terms, entries = self._evaluate(Logs.of(state))
            assemble = sums.jacobian.sparse if self.large and state.ndim == 1 else sums.jacobian.dense
            return Motion(sums.terms.reduce(np.add, terms.values)[..., : len(self.species)], assemble(entries.values))

    def in_domain(self, point: Array) -> Any:
        """Whether the parts of the rate laws that must be positive are so."""
        if self.sums.domain is None:
            return np.ones(point.shape[:-1], dtype=bool)
        return (self.sums.domain(self._inputs(self.state(point))).values > 0).all(axis=-1)

    def log_stretch(self, point: Array) -> Array:
        """The logarithm of each species' derivative by its coordinate."""
        positive = np.maximum(point, LOG_OF_ZERO)
        return np.where(self.real, np.log(self.scales * np.cosh(point)), positive) if self.real.any() else positive

    def sides(self, state: Array) -> Array:
        """The signs of the denominators that may vanish."""
        denominators = self.sums.denominators
        return np.empty(0) if denominators is None else denominators(self._inputs(Logs.of(state))).signs

    def _square(self, entries: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.sums.jacobian.dense(entries)

    @cached_property
    def _parameters(self) -> Logs:
        return self.batch or Logs.of_exact(self.parameters)

    def _inputs(self, state: Logs) -> Logs:
        return state.joined(self._parameters)

    def _evaluate(self, state: Logs) -> tuple[Logs, Logs]:
        return self.sums(self._inputs(state))

    def _relative(self, point: Array) -> tuple[Array, Array]:
        """The residuals, and the entries of the derivatives of each sum, relative to the size of its terms."""
        sums = self.sums
        with np.errstate(all="ignore"):
            terms, entries = self._evaluate(self.state(point))
            logs = entries.logs + joined(self.log_stretch(point), np.zeros(len(self.parameters)))[..., sums.columns]
            added, subtracted = (sums.side(terms, sign) for sign in (1, -1))
            residual = added - subtracted
            if sums.signed.any():
                size = self._sizes(terms, logs)
                residual = np.where(sums.signed, np.exp(added - size) - np.exp(subtracted - size), residual)
                added, subtracted = np.where(sums.signed, size, added), np.where(sums.signed, size, subtracted)
            side = np.where(terms.signs > 0, added[..., sums.terms.owner], subtracted[..., sums.terms.owner])
            return residual[..., sums.equations], entries.signs * np.exp(logs - side[..., sums.entries.owner])

    def _sizes(self, terms: Logs, entries: Array) -> Array:
        """The logarithm of each sum's largest term or slope. A term of either sign may itself vanish at the zero."""
        sums = self.sums
        sizes, of_species = sums.terms.reduce(np.maximum, terms.logs), sums.columns < len(self.species)
        np.maximum.at(sizes.T, sums.rows[of_species], entries[..., of_species].T)
        return np.maximum(sizes, LOG_OF_ZERO / 2)
