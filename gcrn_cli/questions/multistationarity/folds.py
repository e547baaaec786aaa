"""Looking, in floating point, for equilibria at which the Jacobian within the class is singular.

Two equilibria with the same totals usually meet at such a fold, and its null vector tells how they differ. Equilibria
are sampled without solving anything, from ever wider ranges, until the determinant has shown both signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from random import Random
from typing import NamedTuple

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.matrices import rows_of
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants
from gcrn_cli.questions.multistationarity.rays import generators

SPREADS = (0.7, 1.5, 2.5, 3.5, 5.0)  # standard deviations of the logarithms
MOST_SAMPLES = 40_000  # for each spread
OPERATIONS = 4 * 10**9  # for each spread
BATCH = 500
MOST_ENTRIES = 2 * 10**7  # in the matrices of a batch
SINGULAR = 1e-13
FOLDS_PER_SPREAD = 6
BISECTIONS = 45
# How far apart two states are put on either side of a fold, in logarithms, and the digits that they are given.
STEPS = ((1.4, 1), (0.7, 1), (2.3, 1), (1.4, 2), (0.7, 2), (0.3, 3), (0.1, 4), (0.01, 7), (0.0001, 12))


class Fold(NamedTuple):
    """An equilibrium with a singular Jacobian, by its coordinates in a chart, and the null vector."""

    coordinates: Array
    state: Array
    flux: Array
    direction: Array  # of the logarithms of the species, with 1 as its largest entry


@dataclass(frozen=True)
class Chart:
    """A map from any real coordinates to the states and fluxes of equilibria, applied to many points at once."""

    dimension: int
    equilibria: Callable[[Array], tuple[Array, Array]]


class _Matrices(NamedTuple):
    changes: Array  # independent species by reactions
    orders: Array  # reactions by species
    laws: Array  # conservation laws by species


def flux_chart(structure: Structure) -> Chart:
    """For independent rates: any state, and any positive combination of some extreme balanced fluxes."""
    random, count = Random(0), len(structure.network.effective)
    rays: dict[tuple[float, ...], None] = {}
    for block in structure.blocks:
        rays.update((tuple(float(flux.get(j, 0)) for j in range(count)), None) for flux in generators(block, random))
    cone, species = np.array(list(rays)).reshape(len(rays), count), len(structure.network.species)
    return Chart(species + len(rays), lambda u: (np.exp(u[:, :species]), np.exp(u[:, species:]) @ cone))


def varied_names(structure: Structure, formulas: Formulas) -> list[str]:
    network = structure.network
    return [*(name for name in network.constants if name not in network.volume_constants), *formulas.parameters]


def formula_chart(structure: Structure, formulas: Formulas) -> Chart:
    """For rates that are tied to each other: the constants, and the parameters of formulas without equations."""
    network, names = structure.network, varied_names(structure, formulas)
    given = {named(name): np.float64(base_constants(network)[name]) for name in network.volume_constants}

    def equilibria(u: Array) -> tuple[Array, Array]:
        point = Point(FLOATS, given | {named(name): np.exp(u[:, i]) for i, name in enumerate(names)})
        ones = np.ones(len(u))
        state = {named(name): point(value) * ones for name, value in formulas.species.items()}
        at_state = Point(FLOATS, point.inputs | state)
        return np.array(list(state.values())).T, np.array([at_state(r.flux) * ones for r in network.effective]).T

    return Chart(len(names), equilibria)


def folds(equations: Equations, chart: Chart) -> Iterator[Fold]:
    network, random = equations.network, np.random.default_rng(0)
    changes = [{s: c for s, c in r.change.items() if s in equations.balances} for r in network.effective]
    arrays = _Matrices(
        rows_of(changes, list(equations.balances)).T,
        rows_of([reaction.kinetic for reaction in network.effective], network.species),
        rows_of(equations.laws, network.species),
    )
    reactions, species = arrays.orders.shape
    batch = max(2, min(BATCH, MOST_ENTRIES // (species * max(reactions, species))))
    batches = max(1, min(MOST_SAMPLES, OPERATIONS // (species**2 * (species + reactions))) // batch)
    for spread in SPREADS:
        draws = (random.normal(0, spread, (batch, chart.dimension)) for _ in range(batches))
        first = next(draws)
        if spread == SPREADS[0] and (singular := _where_always_singular(arrays, chart, first)):
            yield from singular
            return
        yield from islice(_sign_changes(arrays, chart, chain([first], draws)), FOLDS_PER_SPREAD)


def _where_always_singular(arrays: _Matrices, chart: Chart, samples: Array) -> list[Fold]:
    """Some of the samples, if the Jacobian is singular at each of them. Every equilibrium then serves as a fold."""
    matrices = _jacobians(arrays, chart, samples)
    usable = np.flatnonzero(np.isfinite(matrices).all(axis=(1, 2)))[:FOLDS_PER_SPREAD]
    if len(usable) and np.all(np.linalg.svd(matrices[usable])[1][:, -1] < SINGULAR):
        return [_fold(arrays, chart, samples[i]) for i in usable]
    return []


def _sign_changes(arrays: _Matrices, chart: Chart, batches: Iterable[Array]) -> Iterator[Fold]:
    """A fold between each sample that has the rarer sign and one that has the other."""
    for samples in batches:
        signs = _signs(_jacobians(arrays, chart, samples))
        rarer, commoner = sorted((samples[signs == 1], samples[signs == -1]), key=len)
        for sample in rarer[:FOLDS_PER_SPREAD]:
            if fold := _between(arrays, chart, sample, commoner[0]):
                yield fold


def _jacobians(arrays: _Matrices, chart: Chart, samples: Array) -> Array:
    """By the logarithms of the species: independent balances above the totals, each over the size of its terms."""
    with np.errstate(all="ignore"):
        states, fluxes = chart.equilibria(samples)
        balances = (arrays.changes * fluxes[:, None, :]) @ arrays.orders
        matrices: Array = np.concatenate([balances, arrays.laws * states[:, None, :]], axis=1)
        scales = np.concatenate([fluxes @ np.abs(arrays.changes).T, states @ np.abs(arrays.laws).T], axis=1)
        matrices /= scales[:, :, None]
    matrices[~(np.all(states > 0, axis=1) & np.all(fluxes > 0, axis=1))] = np.nan
    return matrices


def _signs(matrices: Array) -> Array:
    finite = np.isfinite(matrices).all(axis=(1, 2))
    return np.where(finite, np.linalg.slogdet(np.nan_to_num(matrices, posinf=0, neginf=0))[0], np.nan)


def _between(arrays: _Matrices, chart: Chart, start: Array, end: Array) -> Fold | None:
    sign = _signs(_jacobians(arrays, chart, start[None]))[0]
    for _ in range(BISECTIONS):
        middle = (start + end) / 2
        found = _signs(_jacobians(arrays, chart, middle[None]))[0]
        if np.isnan(found):
            return None
        start, end = (middle, end) if found == sign else (start, middle)
    return _fold(arrays, chart, start)


def _fold(arrays: _Matrices, chart: Chart, coordinates: Array) -> Fold:
    direction = np.linalg.svd(_jacobians(arrays, chart, coordinates[None])[0])[2][-1]
    with np.errstate(all="ignore"):
        states, fluxes = chart.equilibria(coordinates[None])
    return Fold(coordinates, states[0], fluxes[0], direction / direction[np.argmax(np.abs(direction))])
