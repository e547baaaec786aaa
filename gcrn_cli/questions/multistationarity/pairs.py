"""Looking, in floating point, for constants with two equilibria of the same totals, under any rate law.

Random constants and states are moved onto the nearest equilibrium. Where the Jacobian determinant has its rarer sign
there is usually a saddle between two stable states. Such an equilibrium is split in two along its weakest direction,
and both halves are moved, with the constants, until they are equilibria again.

A point has a coordinate for each varied constant, and then the model's coordinates of one state or of two.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from gcrn_cli.algebra.expression import Power
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.newton import UNDERDETERMINED, Linearized, newton_from_each
from gcrn_cli.questions.multistationarity.equations import Equations, Values, base_constants, with_only
from gcrn_cli.questions.multistationarity.witness import Candidate

SPREADS = (0.7, 1.5, 2.5, 4.0)  # standard deviations of the logarithms
EXPONENT_MOBILITY = 0.2  # An exponent is drawn and moved this much less than other constants.
FEWEST_SAMPLES, MOST_SAMPLES = 16, 600  # for each spread
OPERATIONS_PER_UNIT = 30  # of work, in each of the steps of a sample
SAMPLES_PER_SPLIT = 12
SAMPLING_STEPS, SPLITTING_STEPS = 16, 30
DISTANCES = (2.0, 0.7)  # between the two states, in logarithms
PAIRS_PER_SPREAD = 3
NEARLY_SINGULAR = 1e-8
LARGEST_LOGARITHM = 600.0


def pairs(equations: Equations, budget: Budget) -> Iterator[list[Candidate]]:
    """A few pairs, or none, from each of ever wider ranges of the constants."""
    search, random = _PairSearch(equations), np.random.default_rng(0)
    size = len(equations.varied) + len(equations.network.species)
    work = 1 + (1 + len(equations.balances)) * (1 + len(equations.fluxes)) * size // OPERATIONS_PER_UNIT
    count = int(np.clip(budget.part(Work.PAIR_SAMPLES).left // work, FEWEST_SAMPLES, MOST_SAMPLES))
    # The file's values, since a published model is often near its switch, and all values 1.
    centres = np.resize([search.point(equations.network.values), search.point({})], (count, size))
    for spread in SPREADS:
        budget.spend(count * work)
        with np.errstate(all="ignore"):
            samples = _zeros(search.balances, centres + random.normal(0, spread, centres.shape), SAMPLING_STEPS)
            found = search.split(np.array(samples)) if samples else []
        yield found


def _zeros(linearized: Linearized, starts: Array, steps: int) -> list[Array]:
    found = newton_from_each(linearized, starts, steps, UNDERDETERMINED)
    return [point for point in found if np.abs(point).max() < LARGEST_LOGARITHM]


class _PairSearch:
    """A constant keeps its sign, and its coordinate is the logarithm of its size over its mobility."""

    def __init__(self, equations: Equations) -> None:
        network, varied, base = equations.network, equations.varied, base_constants(equations.network)
        self.model = Model.in_any_class(with_only(network, base), equations.laws, varied)
        exponents = [atom.parts[1] for atom in walk(equations.fluxes) if isinstance(atom, Power)]
        slow = {atom.name for atom in symbols_in(exponents)}
        self.mobility = np.array([EXPONENT_MOBILITY if name in slow else 1.0 for name in varied])
        self.signs = Logs.of_exact(base[name] for name in varied).signs

    def point(self, values: Values) -> Array:
        """The point with these values. One that is missing, out of range, or 0 and not real counts as 1."""
        model = self.model
        constants = Logs.of_exact(values.get(name, 1) for name in model.varied).logs / self.mobility
        point = np.append(constants, model.point({name: values.get(name, 1) for name in model.species}))
        return np.where(np.abs(point) < LARGEST_LOGARITHM, point, 0.0)

    def balances(self, points: Array) -> tuple[Array, Array]:
        """The residuals of the independent balances, and their slopes by the point."""
        coordinates, states = np.split(points, [len(self.signs)], axis=1)
        residuals, by_constants, by_state, _ = self._linearized(coordinates, states, states)
        rows = self.model.problem.independent
        return residuals[:, rows], np.concatenate([by_constants[:, rows], by_state[:, rows]], axis=2)

    def split(self, samples: Array) -> list[Candidate]:
        """The pairs, best conditioned first, that come from the samples that are likeliest to be near a switch."""
        coordinates, states = np.split(samples, [len(self.signs)], axis=1)
        jacobians = self._jacobians(coordinates, states)
        signs = np.linalg.slogdet(jacobians)[0]
        rarer_first = np.argsort(signs * (1 if signs.sum() >= 0 else -1), kind="stable")
        chosen = rarer_first[: max(FEWEST_SAMPLES // 2, len(samples) // SAMPLES_PER_SPLIT)]
        weakest = np.linalg.svd(jacobians[chosen])[2][:, -1]
        found: list[Array] = []
        for distance in DISTANCES:
            sides = (states[chosen] + side * distance / 2 * weakest for side in (-1, 1))
            starts = np.hstack([coordinates[chosen], *sides])
            found += _zeros(partial(self._two_states, distance), starts, SPLITTING_STEPS)
        return self._firmest(np.array(found)) if found else []

    def _two_states(self, distance: float, points: Array) -> tuple[Array, Array]:
        """Both states are equilibria with the totals of the first, and they are `distance` apart."""
        model, count, rows = self.model, len(points), self.model.problem.independent
        coordinates, first, second = self._parts(points)
        twice = np.vstack([coordinates, coordinates]), np.vstack([first, second]), np.vstack([first, first])
        residuals, by_constants, by_state, by_totals = self._linearized(*twice)
        by_first = by_totals[count:] @ model.laws * np.exp(model.log_stretch(first))[:, None, :]
        gap = first - second
        squared = (gap**2).sum(axis=1, keepdims=True)
        slopes = [
            [by_constants[:count, rows], by_state[:count, rows], np.zeros_like(by_state[:count, rows])],
            [by_constants[count:], by_first, by_state[count:]],
            [(np.hstack([np.zeros_like(coordinates), gap, -gap]) / squared)[:, None, :]],
        ]
        apart = np.log(np.sqrt(squared) / distance)
        return np.hstack([residuals[:count, rows], residuals[count:], apart]), np.block(slopes)

    def _firmest(self, points: Array) -> list[Candidate]:
        model, (coordinates, *states) = self.model, self._parts(points)
        firmness = np.minimum(*(np.linalg.svd(self._jacobians(coordinates, state))[1][:, -1] for state in states))
        constants, first, second = self._constants(coordinates).values, *map(model.values, states)
        return [
            Candidate(
                _named(model.varied, constants[i]), (_named(model.species, first[i]), _named(model.species, second[i]))
            )
            for i in np.argsort(-firmness)[:PAIRS_PER_SPREAD]
            if firmness[i] > NEARLY_SINGULAR
        ]

    def _parts(self, points: Array) -> list[Array]:
        return np.split(points, np.cumsum([len(self.signs), len(self.model.species)]), axis=1)

    def _constants(self, coordinates: Array) -> Logs:
        return Logs(coordinates * self.mobility, np.broadcast_to(self.signs, coordinates.shape))

    def _jacobians(self, coordinates: Array, states: Array) -> Array:
        return np.nan_to_num(self._linearized(coordinates, states, states)[2])

    def _linearized(self, coordinates: Array, states: Array, with_totals_of: Array) -> tuple[Array, ...]:
        """The residuals, which are NaN outside the model's domain, and their slopes by constants, state and totals."""
        constants = self._constants(coordinates)
        model = self.model.through(with_totals_of, constants)
        residuals, slopes = model.extended(states)
        residuals[~model.in_domain(states)] = np.nan
        by_state, by_constants, by_totals = np.split(slopes, np.cumsum([len(model.species), len(self.signs)]), axis=2)
        return residuals, by_constants * (constants.values * self.mobility)[:, None, :], by_state, by_totals


def _named(names: Sequence[str], values: Array) -> Values:
    return dict(zip(names, map(Fraction, values.tolist()), strict=True))
