"""Looking, in floating point, for equilibria at which the Jacobian within the class is singular.

Two equilibria with the same totals usually meet at such a fold, and its null vector tells how they differ. Equilibria
are sampled without solving anything, from ever wider ranges, until the determinant has shown both signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from random import Random
from typing import NamedTuple

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named, symbol
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.numerics.compiled import Array, Logs
from gcrn_cli.numerics.matrices import rows_of
from gcrn_cli.numerics.model import Model
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants, with_only
from gcrn_cli.questions.multistationarity.rays import generators

SPREADS = (0.7, 1.5, 2.5, 3.5, 5.0)  # standard deviations of the logarithms
SAMPLES = 40_000  # for each spread, if the budget allows
OPERATIONS_PER_UNIT = 1000  # of work, on dense matrices
BATCH = 500
ENTRIES_OF_A_BATCH = 2 * 10**7  # in its matrices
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


class Chart:
    """A map from any real coordinates to the states and fluxes of equilibria, applied to many points at once.

    The network is a power law. Its model has the whole rate of each reaction as a constant, which the flux then gives.
    """

    def __init__(
        self, equations: Equations, dimension: int, equilibria: Callable[[Array], tuple[Array, Array]]
    ) -> None:
        network = equations.network
        self.dimension, self._equilibria = dimension, equilibria
        self.orders = rows_of([reaction.kinetic for reaction in network.effective], network.species)
        rates = [f"\0rate {j}" for j in range(len(network.effective))]
        reactions = tuple(replace(r, rate=symbol(name)) for r, name in zip(network.effective, rates, strict=True))
        with_rates = with_only(replace(network, reactions=reactions, volumes={}), dict.fromkeys(rates, 1))
        self._model = Model.in_any_class(with_rates, equations.laws, rates, by_constants=False)

    def jacobians(self, samples: Array) -> Array:
        """They are NaN where the equilibrium is not positive."""
        states, fluxes = self._equilibria(samples)
        points = np.log(states)
        rates = Logs(np.log(fluxes) - points @ self.orders.T, np.ones_like(fluxes))
        matrices: Array = self._model.through(points, rates).linearized(points)[1]
        matrices[~((states > 0).all(axis=1) & (fluxes > 0).all(axis=1))] = np.nan
        return matrices

    def signs(self, samples: Array) -> Array:
        """Those of the determinants, or NaN."""
        matrices = self.jacobians(samples)
        finite = np.isfinite(matrices).all(axis=(1, 2))
        matrices[~finite] = 0
        return np.where(finite, np.linalg.slogdet(matrices)[0], np.nan)

    def fold(self, coordinates: Array) -> Fold:
        direction = np.linalg.svd(self.jacobians(coordinates[None])[0])[2][-1]
        states, fluxes = self._equilibria(coordinates[None])
        return Fold(coordinates, states[0], fluxes[0], direction / direction[np.argmax(np.abs(direction))])


def flux_chart(equations: Equations, budget: Budget) -> Chart:
    """For independent rates: any state, and any positive combination of some extreme balanced fluxes."""
    random, count, species = Random(0), len(equations.network.effective), len(equations.network.species)
    fluxes = (flux for block in equations.structure.blocks for flux in generators(block, random, budget))
    rays = dict.fromkeys(tuple(float(flux.get(j, 0)) for j in range(count)) for flux in fluxes)
    cone = np.array(list(rays)).reshape(len(rays), count)
    return Chart(equations, species + len(rays), lambda u: (np.exp(u[:, :species]), np.exp(u[:, species:]) @ cone))


def formula_chart(equations: Equations, formulas: Formulas) -> Chart:
    """For rates that are tied to each other: the constants, and the parameters of formulas without equations."""
    network, inputs = equations.network, list(map(named, (*equations.varied, *formulas.parameters)))
    held = {named(name): np.float64(value) for name, value in base_constants(network).items()}

    def equilibria(samples: Array) -> tuple[Array, Array]:
        point, ones = Point(FLOATS, held | dict(zip(inputs, np.exp(samples.T), strict=True))), np.ones(len(samples))
        state = {named(name): point(formulas.species[name]) * ones for name in network.species}
        at_state = Point(FLOATS, point.inputs | state)
        return np.array(list(state.values())).T, np.array([at_state(r.flux) * ones for r in network.effective]).T

    return Chart(equations, len(inputs), equilibria)


def folds(chart: Chart, budget: Budget) -> Iterator[Fold]:
    (reactions, species), random = chart.orders.shape, np.random.default_rng(0)
    batch = max(2, min(BATCH, ENTRIES_OF_A_BATCH // (species * max(reactions, species))))
    work = 1 + batch * species**2 * (species + reactions) // OPERATIONS_PER_UNIT

    def batches(spread: float) -> Iterator[Array]:
        for _ in range(max(1, min(SAMPLES // batch, budget.part(Work.FOLD_SAMPLES).left // work))):
            budget.spend(work)
            yield random.normal(0, spread, (batch, chart.dimension))

    for spread in SPREADS:
        draws = batches(spread)
        first = next(draws)
        if spread == SPREADS[0] and (singular := _where_always_singular(chart, first)):
            yield from singular
            return
        yield from islice(_sign_changes(chart, chain([first], draws)), FOLDS_PER_SPREAD)


def _where_always_singular(chart: Chart, samples: Array) -> list[Fold]:
    """Some of the samples, if the Jacobian is singular at each of them. Every equilibrium then serves as a fold."""
    matrices = chart.jacobians(samples)
    usable = np.flatnonzero(np.isfinite(matrices).all(axis=(1, 2)))[:FOLDS_PER_SPREAD]
    if len(usable) and np.all(np.linalg.svd(matrices[usable])[1][:, -1] < SINGULAR):
        return [chart.fold(samples[i]) for i in usable]
    return []


def _sign_changes(chart: Chart, batches: Iterable[Array]) -> Iterator[Fold]:
    """A fold between each sample that has the rarer sign and one that has the other."""
    for samples in batches:
        signs = chart.signs(samples)
        rarer, commoner = sorted((samples[signs == 1], samples[signs == -1]), key=len)
        for sample in rarer[:FOLDS_PER_SPREAD]:
            if fold := _between(chart, sample, commoner[0]):
                yield fold


def _between(chart: Chart, start: Array, end: Array) -> Fold | None:
    sign = chart.signs(start[None])[0]
    for _ in range(BISECTIONS):
        middle = (start + end) / 2
        found = chart.signs(middle[None])[0]
        if np.isnan(found):
            return None
        start, end = (middle, end) if found == sign else (start, middle)
    return chart.fold(start)
