"""The ODEs and the totals of a problem, compiled as sums of terms together with their derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import ONE, ZERO, Call, Expr, Sum, named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import doubtful_denominators, required_positive, symbols_in, walk
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.values import value_of
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array, Compiled, Groups, Indices, Logs
from gcrn_cli.numerics.exact_values import evaluated
from gcrn_cli.numerics.matrices import Pattern
from gcrn_cli.numerics.problem import Problem

LOG_OF_NO_TERM = 1000 * LOG_OF_ZERO  # far below any product of zeros


class Sums:
    """The species' derivatives and then the totals' defects, as sums of fluxes, species and totals, with their slopes.

    The inputs, and the columns of the slopes, are the species, the varied constants and the totals.
    """

    def __init__(self, problem: Problem, varied: Sequence[str], by_constants: bool) -> None:
        odes = Odes(evaluated(problem.network, varied)) if varied else problem.odes
        totals = [f"\0total {i}" for i in range(len(problem.totals))]
        inputs = [*problem.network.species, *varied, *totals]
        column = {name: i for i, name in enumerate(inputs)}
        summands, slopes = _summands(odes, varied if by_constants else (), totals)
        rows = _rows(odes, problem)
        self.signed = np.array([any(summands[j].sign is None for j in row) or not row for row in rows], dtype=bool)
        rows = [row or {len(summands) - 1: 1} for row in rows]
        self.terms = Groups([len(row) for row in rows])
        self._summand = np.array([j for row in rows for j in row], dtype=np.intp)
        self._weights = Logs.of_exact(weight for row in rows for weight in row.values())
        counts = np.array([len(own) for own in slopes], dtype=np.intp)
        self.entries = Groups(counts[self._summand])  # of the Jacobian, before like ones are added: a run for each term
        within = np.arange(len(self.entries.owner)) - self.entries.starts[self.entries.owner]
        slope = Groups(counts).starts[self._summand][self.entries.owner] + within
        self._slope, self._entry_weights = len(summands) + slope, self._weights.take(self.entries.owner)
        self.rows: Indices = self.terms.owner[self.entries.owner]
        self.columns: Indices = np.array([column[name] for own in slopes for name in own], dtype=np.intp)[slope]
        formulas = [*summands, *(value for own in slopes for value in own.values())]
        self._inputs, self._summands = list(map(named, inputs)), summands
        self._formulas = Compiled(formulas, self._inputs)
        self._count = len(problem.network.species)
        self.equations: Indices = np.arange(self._count)  # Each total stands in for the balance of a dependent species.
        self.equations[list(problem.dependent)] = range(self._count, len(rows))
        self.signed[list(problem.dependent)] = False  # They are no equations, and one such sum would slow all.

    @cached_property
    def jacobian(self) -> Pattern:
        """That of the ODEs."""
        return Pattern(self.rows, self.columns, (self._count, self._count))

    @cached_property
    def by_species(self) -> Pattern:
        """The slopes of the equations. Each species' own balance is on the diagonal, as a sparse LU needs."""
        return self._of_equations(self._count)

    @cached_property
    def by_inputs(self) -> Pattern:
        return self._of_equations(len(self._inputs))

    def _of_equations(self, columns: int) -> Pattern:
        places = np.full(len(self.signed), self._count)
        places[self.equations] = np.arange(self._count)
        return Pattern(places[self.rows], self.columns, (self._count, columns))

    @cached_property
    def denominators(self) -> Compiled | None:
        return Compiled(poles, self._inputs) if (poles := _denominators(self._summands)) else None

    @cached_property
    def domain(self) -> Compiled | None:
        """The parts of the rate laws that the model takes to be positive."""
        return Compiled(parts, self._inputs) if (parts := required_positive(self._summands)) else None

    def __call__(self, inputs: Logs) -> tuple[Logs, Logs]:
        """The terms, and the entries of the Jacobian."""
        values = self._formulas(inputs)
        return values.take(self._summand).times(self._weights), values.take(self._slope).times(self._entry_weights)

    def side(self, terms: Logs, sign: int) -> Array:
        """For each sum, the logarithm of what its terms of one sign come to."""
        logs = np.where(terms.signs == -sign, LOG_OF_NO_TERM, terms.logs * np.abs(terms.signs))
        largest = self.terms.reduce(np.maximum, logs)
        return largest + np.log(self.terms.reduce(np.add, np.exp(logs - largest[..., self.terms.owner])))


def _summands(odes: Odes, varied: Sequence[str], totals: Sequence[str]) -> tuple[list[Expr], list[dict[str, Expr]]]:
    """The fluxes, the species, the totals and zero, each with its derivatives by the inputs."""
    network, by = odes.network, {named(name): Derivative(named(name)) for name in varied}
    fluxes = [reaction.flux for reaction in network.effective]
    slopes = [
        own
        | {name.name: slope for name in symbols_in([flux] if by else []) if name in by and (slope := by[name](flux))}
        for flux, own in zip(fluxes, odes.flux_slopes, strict=True)
    ]
    summands = [*fluxes, *map(network.variable, network.species), *(named(name).expr for name in totals), ZERO]
    return summands, [*slopes, *({name: ONE} for name in (*network.species, *totals)), {}]


def _denominators(fluxes: Sequence[Expr]) -> list[Expr]:
    """The differences of monomials that are divided by, such as K + 1 - X. A course cannot pass through their zeros.

    Those with exp in them are left out: the zero of 1 - exp(-V) is as a rule one of the numerator too.
    """
    differences = (atom.expr for atom in doubtful_denominators(fluxes) if isinstance(atom, Sum))
    return [difference for difference in differences if not any(isinstance(a, Call) for a in walk([difference]))]


def _rows(odes: Odes, problem: Problem) -> list[dict[int, Number]]:
    """The weight of each summand in each sum."""
    network = odes.network
    rows: dict[str, dict[int, Number]] = {name: {} for name in network.species}
    volumes = {name: Fraction(value_of(volume, network.values)) for name, volume in network.volumes.items()}
    for j, reaction in enumerate(network.effective):
        for name, count in reaction.change.items():
            rows[name][j] = count / volumes[name] if name in volumes else count
    summand = {name: i for i, name in enumerate(network.species, len(network.effective))}
    defects = (
        {summand[name]: weight for name, weight in law.items()} | {total: -1}
        for total, (law, _) in enumerate(problem.totals, len(network.effective) + len(network.species))
    )
    return [*rows.values(), *defects]
