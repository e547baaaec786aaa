"""Looking, in floating point, for constants with two equilibria of the same totals, under any rate law.

Random constants and states are moved onto the nearest equilibrium. Where the Jacobian determinant has its rarer sign
there is usually a saddle between two stable states. Such an equilibrium is split in two along its weakest direction,
and both halves are moved, with the constants, until they are equilibria again.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gcrn_cli.algebra.expression import Power
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.questions.multistationarity.equations import Equations
from gcrn_cli.questions.multistationarity.floating import FloatingEquations, Linearization, imbalance, nearest_zeros

SPREADS = (0.7, 1.5, 2.5, 4.0)  # standard deviations of the logarithms
EXPONENT_MOBILITY = 0.2  # An exponent is drawn and moved this much less than other constants.
FEWEST_SAMPLES, MOST_SAMPLES = 16, 600  # for each spread
OPERATIONS = 1e8  # for one linearization of all samples
SAMPLES_PER_SPLIT = 12
SAMPLING_STEPS, SPLITTING_STEPS = 16, 30
DISTANCES = (2.0, 0.7)  # between the two states, in logarithms
PAIRS_PER_SPREAD = 3
NEARLY_SINGULAR = 1e-8
FLOAT_RANGE = 10**250


class Pair(NamedTuple):
    """Constants and two states that are close to a witness."""

    constants: dict[str, float]
    states: tuple[dict[str, float], dict[str, float]]


def pairs(equations: Equations) -> Iterator[list[Pair]]:
    """A few pairs, or none, from each of ever wider ranges of the constants."""
    floating, random = FloatingEquations(equations), np.random.default_rng(0)
    mobility = _mobility(floating)
    cost = (1 + len(equations.balances)) * (1 + len(equations.fluxes)) * len(floating.names)
    count = int(np.clip(OPERATIONS / cost, FEWEST_SAMPLES, MOST_SAMPLES))
    centres = np.resize(_centres(floating), (count, len(floating.names)))
    for spread in SPREADS:
        with np.errstate(all="ignore"):
            starts = centres + random.normal(0, spread, centres.shape) * mobility
            samples = nearest_zeros(floating.balances, starts, mobility, SAMPLING_STEPS)
            found = _split(floating, samples, mobility) if len(samples) else []
        yield found


def _mobility(floating: FloatingEquations) -> Array:
    exponents = [atom.parts[1] for atom in walk(floating.equations.fluxes) if isinstance(atom, Power)]
    slow = {atom.name for atom in symbols_in(exponents)} & set(floating.equations.varied)
    return np.array([EXPONENT_MOBILITY if name in slow else 1.0 for name in floating.names])


def _centres(floating: FloatingEquations) -> Array:
    """The file's values, since a published model is often near its switch, and all values 1."""
    given = floating.equations.network.values
    usable = {name: float(value) for name, value in given.items() if -FLOAT_RANGE < value < FLOAT_RANGE}
    return np.array([floating.point(usable), floating.point({})])


def _state_jacobians(floating: FloatingEquations, points: Array) -> Array:
    """The slopes of the balances and of the totals by the species, with rows of length 1."""
    species = slice(floating.first_species, None)
    totals = floating.laws * floating.rates_of_change(points)[:, None, species]
    totals /= np.linalg.norm(totals, axis=2, keepdims=True)
    jacobians: Array = np.nan_to_num(np.concatenate([floating.balances(points)[1][:, :, species], totals], axis=1))
    return jacobians


def _split(floating: FloatingEquations, samples: Array, mobility: Array) -> list[Pair]:
    """The pairs, best conditioned first, that come from the samples that are likeliest to be near a switch."""
    jacobians = _state_jacobians(floating, samples)
    signs = np.linalg.slogdet(jacobians)[0]
    rarer_first = np.argsort(signs * (1 if signs.sum() >= 0 else -1), kind="stable")
    chosen = rarer_first[: max(FEWEST_SAMPLES // 2, len(samples) // SAMPLES_PER_SPLIT)]
    weakest = np.linalg.svd(jacobians[chosen])[2][:, -1]
    constants, states = np.split(samples[chosen], [floating.first_species], axis=1)
    both_mobile = np.append(mobility, np.ones(states.shape[1]))
    found: list[Array] = []
    for distance in DISTANCES:
        starts = np.hstack([constants, states - distance / 2 * weakest, states + distance / 2 * weakest])
        found += list(nearest_zeros(_TwoStates(floating, distance), starts, both_mobile, SPLITTING_STEPS))
    if not found:
        return []
    halves = _halves(floating, np.array(found))
    firmness = np.minimum(*(np.linalg.svd(_state_jacobians(floating, half))[1][:, -1] for half in halves))
    best = [i for i in np.argsort(-firmness)[:PAIRS_PER_SPREAD] if firmness[i] > NEARLY_SINGULAR]
    return [_named(floating, halves[0][i], halves[1][i]) for i in best]


def _halves(floating: FloatingEquations, points: Array) -> tuple[Array, Array]:
    """Points with the constants and two states, as two sets of points with one state."""
    constants, first, second = np.split(points, [floating.first_species, len(floating.names)], axis=1)
    return np.hstack([constants, first]), np.hstack([constants, second])


@dataclass(frozen=True)
class _TwoStates:
    """Both states are equilibria, their totals are equal, and they are `distance` apart."""

    floating: FloatingEquations
    distance: float

    def __call__(self, points: Array) -> Linearization:
        floating, count, split = self.floating, len(points), self.floating.first_species
        first, second = _halves(floating, points)
        residuals, slopes = floating.balances(np.vstack([first, second]))
        absent = np.zeros_like(slopes[:count, :, split:])
        totals, total_slopes = self._totals(first, second)
        gap = first[:, split:] - second[:, split:]
        squared = (gap**2).sum(axis=1, keepdims=True)
        by_states = np.concatenate([total_slopes, (np.hstack([gap, -gap]) / squared)[:, None, :]], axis=1)
        rows = [
            np.concatenate([slopes[:count], absent], axis=2),
            np.concatenate([slopes[count:, :, :split], absent, slopes[count:, :, split:]], axis=2),
            np.pad(by_states, ((0, 0), (0, 0), (split, 0))),
        ]
        apart = np.log(np.sqrt(squared) / self.distance)
        return np.hstack([residuals[:count], residuals[count:], totals, apart]), np.concatenate(rows, axis=1)

    def _totals(self, first: Array, second: Array) -> Linearization:
        floating, species = self.floating, slice(self.floating.first_species, None)
        weights = np.hstack([floating.laws, -floating.laws])
        values = np.hstack([floating.values(half)[:, species] for half in (first, second)])
        changes = np.hstack([floating.rates_of_change(half)[:, species] for half in (first, second)])
        residuals, slopes = imbalance(weights * values[:, None, :])
        return residuals, slopes * weights * changes[:, None, :]


def _named(floating: FloatingEquations, first: Array, second: Array) -> Pair:
    one, two = (dict(zip(floating.names, map(float, floating.values(p)), strict=True)) for p in (first, second))
    species = floating.equations.network.species
    constants = {name: one[name] for name in floating.equations.varied}
    return Pair(constants, ({name: one[name] for name in species}, {name: two[name] for name in species}))
