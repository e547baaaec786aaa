"""Looking, in floating point, for equilibria at which the Jacobian within the class is singular.

Two equilibria with the same totals usually meet at such a fold, and its null vector tells how they differ. Equilibria
are sampled without solving anything, from ever wider ranges, until the determinant has shown both signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.check.structure import Structure
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.multistationarity.rays import generators as ray_generators
from gcrn_cli.numeric.arrays import Array, Arrays

SPREADS = (0.7, 1.5, 2.5, 3.5, 5.0)  # standard deviations of the logarithms
MOST_SAMPLES = 40_000  # for each spread
OPERATIONS = 4e9  # for each spread
BATCH = 500
FOLDS_PER_SPREAD = 6
BISECTIONS = 45
# How far apart two states are put on either side of a fold, in logarithms, and the digits that they are given.
STEPS = ((1.4, 1), (0.7, 1), (2.3, 1), (1.4, 2), (0.7, 2), (0.3, 3), (0.1, 4), (0.01, 7), (0.0001, 12))


class Fold(NamedTuple):
    coordinates: Array
    state: Array
    flux: Array
    direction: Array  # of the logarithms of the species, with 1 as its largest entry


@dataclass(frozen=True)
class Chart:
    """A map from any real coordinates to the states and fluxes of equilibria, applied to many points at once."""

    dimension: int
    equilibria: Callable[[Array], tuple[Array, Array]]


def flux_chart(structure: Structure) -> Chart:
    """For independent rates: any state, and any positive combination of some extreme balanced fluxes."""
    random, count = Random(0), len(structure.network.effective)
    rays: dict[tuple[float, ...], None] = {}
    for block in structure.blocks:
        rays.update(
            (tuple(float(flux.get(j, 0)) for j in range(count)), None) for flux in ray_generators(block, random)
        )
    generators, species = np.array(list(rays)).reshape(len(rays), count), len(structure.network.species)
    return Chart(species + len(rays), lambda u: (np.exp(u[:, :species]), np.exp(u[:, species:]) @ generators))


def varied_names(structure: Structure, formulas: Formulas) -> list[str]:
    network = structure.network
    return [*(name for name in network.constants if name not in network.volume_constants), *formulas.parameters]


def formula_chart(structure: Structure, formulas: Formulas) -> Chart:
    """For rates that are tied to each other: the constants, and the parameters of formulas without equations."""
    network, names = structure.network, varied_names(structure, formulas)
    given = {named(name): float(value) for name, value in network.values.items() if name not in network.species}

    def equilibria(u: Array) -> tuple[Array, Array]:
        point = Point(FLOATS, given | {named(name): np.exp(u[:, i]) for i, name in enumerate(names)})
        ones = np.ones(len(u))
        state = {named(name): point(value) * ones for name, value in formulas.species.items()}
        at_state = Point(FLOATS, point.inputs | state)
        return np.array(list(state.values())).T, np.array([at_state(r.flux) * ones for r in network.effective]).T

    return Chart(len(names), equilibria)


def folds(arrays: Arrays, chart: Chart) -> Iterator[Fold]:
    random = np.random.default_rng(0)
    species, reactions = arrays.changes.shape
    cost = species**2 * (species + reactions)
    batch = max(2, min(BATCH, int(2e7 // (species * max(reactions, species)))))
    for spread in SPREADS:
        found, examples = 0, dict[float, Array]()
        for _ in range(max(1, int(min(MOST_SAMPLES, OPERATIONS / cost)) // batch)):
            samples = random.normal(0, spread, (batch, chart.dimension))
            matrices = _jacobians(arrays, chart, samples)
            signs = _signs(matrices)
            usable = np.flatnonzero(np.isfinite(signs))[:FOLDS_PER_SPREAD]
            if spread == SPREADS[0] and len(usable) and np.all(np.linalg.svd(matrices[usable])[1][:, -1] < 1e-13):
                yield from (_fold(arrays, chart, samples[i]) for i in usable)  # It is singular everywhere.
                return
            for index in np.flatnonzero(signs == min(1, -1, key=lambda sign: np.sum(signs == sign)))[:FOLDS_PER_SPREAD]:
                examples |= {sign: samples[np.argmax(signs == sign)] for sign in (1, -1) if np.any(signs == sign)}
                if -signs[index] in examples and (
                    fold := _between(arrays, chart, samples[index], examples[-signs[index]])
                ):
                    found += 1
                    yield fold
            if found >= FOLDS_PER_SPREAD:
                break


def _jacobians(arrays: Arrays, chart: Chart, samples: Array) -> Array:
    """By the logarithms of the species: independent balances above the totals, each over the size of its terms."""
    with np.errstate(all="ignore"):
        states, fluxes = chart.equilibria(samples)
        balances = (arrays.changes[arrays.independent] * fluxes[:, None, :]) @ arrays.orders
        matrices: Array = np.concatenate([balances, arrays.laws * states[:, None, :]], axis=1)
        scales = np.concatenate(
            [fluxes @ np.abs(arrays.changes[arrays.independent]).T, states @ np.abs(arrays.laws).T], axis=1
        )
        matrices /= scales[:, :, None]
    matrices[~(np.all(states > 0, axis=1) & np.all(fluxes > 0, axis=1))] = np.nan
    return matrices


def _signs(matrices: Array) -> Array:
    finite = np.isfinite(matrices).all(axis=(1, 2))
    return np.where(finite, np.linalg.slogdet(np.nan_to_num(matrices, posinf=0, neginf=0))[0], np.nan)


def _between(arrays: Arrays, chart: Chart, start: Array, end: Array) -> Fold | None:
    sign = _signs(_jacobians(arrays, chart, start[None]))[0]
    for _ in range(BISECTIONS):
        middle = (start + end) / 2
        found = _signs(_jacobians(arrays, chart, middle[None]))[0]
        if np.isnan(found):
            return None
        start, end = (middle, end) if found == sign else (start, middle)
    return _fold(arrays, chart, start)


def _fold(arrays: Arrays, chart: Chart, coordinates: Array) -> Fold:
    direction = np.linalg.svd(_jacobians(arrays, chart, coordinates[None])[0])[2][-1]
    states, fluxes = chart.equilibria(coordinates[None])
    return Fold(coordinates, states[0], fluxes[0], direction / direction[np.argmax(np.abs(direction))])
