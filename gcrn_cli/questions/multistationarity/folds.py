"""Looking, in floating point, for equilibria at which the Jacobian within the class is singular.

Two equilibria with the same totals usually meet at such a fold, and its null vector tells how they differ. Equilibria
are sampled without solving anything, from ever wider ranges, until the determinant has shown both signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from random import Random
from typing import NamedTuple

import numpy as np

from gcrn_cli.algebra.expression import named, symbol
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.numerics.compiled import Array, Compiled, Logs
from gcrn_cli.numerics.exact_values import constant_values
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
    """An equilibrium with a singular Jacobian, and the null vector."""

    constants: Array  # those that the chart's model varies
    state: Array
    direction: Array  # of the logarithms of the species, with 1 as its largest entry


@dataclass(frozen=True)
class Chart:
    """A map from any real coordinates to a model's constants and an equilibrium, applied to many points at once."""

    model: Model
    dimension: int
    equilibria: Callable[[Array], tuple[Logs, Logs]]

    def jacobians(self, samples: Array) -> Array:
        """They are NaN where the chart gives no positive equilibrium."""
        constants, states = self.equilibria(samples)
        model = self.model.through(states.logs, constants)
        matrices: Array = model.linearized(states.logs)[1]
        matrices[~((states.signs > 0).all(axis=-1) & model.in_domain(states.logs))] = np.nan
        return matrices

    def signs(self, samples: Array) -> Array:
        """Those of the determinants, or NaN."""
        matrices = self.jacobians(samples)
        finite = np.isfinite(matrices).all(axis=(1, 2))
        matrices[~finite] = 0
        return np.where(finite, np.linalg.slogdet(matrices)[0], np.nan)

    def fold(self, coordinates: Array) -> Fold:
        direction = np.linalg.svd(self.jacobians(coordinates[None])[0])[2][-1]
        constants, states = self.equilibria(coordinates[None])
        return Fold(constants.values[0], states.values[0], direction / direction[np.argmax(np.abs(direction))])


def flux_chart(equations: Equations, budget: Budget) -> Chart:
    """For independent rates: any state, and any positive combination of some extreme balanced fluxes.

    The model's constants are the whole rates of the reactions.
    """
    network, random = equations.network, Random(0)
    count, species = len(network.effective), len(network.species)
    rays: dict[tuple[float, ...], None] = {}
    for block in equations.structure.blocks:
        rays.update(
            (tuple(float(flux.get(j, 0)) for j in range(count)), None) for flux in generators(block, random, budget)
        )
    cone = np.array(list(rays)).reshape(len(rays), count)
    orders = rows_of([reaction.kinetic for reaction in network.effective], network.species)
    rates = [f"\0rate {j}" for j in range(count)]
    reactions = tuple(replace(r, rate=symbol(name)) for r, name in zip(network.effective, rates, strict=True))
    with_rates = with_only(replace(network, reactions=reactions, volumes={}), dict.fromkeys(rates, 1))

    def equilibria(samples: Array) -> tuple[Logs, Logs]:
        states, weights = samples[:, :species], np.exp(samples[:, species:])
        return _positive(np.log(weights @ cone) - states @ orders.T), _positive(states)

    return Chart(
        Model.in_any_class(with_rates, equations.laws, rates, by_constants=False), species + len(rays), equilibria
    )


def formula_chart(equations: Equations, formulas: Formulas) -> Chart:
    """For rates that are tied to each other: the constants, and the parameters of formulas without equations."""
    network, varied = with_only(equations.network, base_constants(equations.network)), equations.varied
    inputs, put = list(map(named, (*varied, *formulas.parameters))), constant_values(network, kept=varied)
    species = Compiled([put(formulas.species[name]) for name in network.species], inputs)
    model = Model.in_any_class(network, equations.laws, varied, by_constants=False)
    return Chart(
        model, len(inputs), lambda samples: (_positive(samples[:, : len(varied)]), species(_positive(samples)))
    )


def _positive(logs: Array) -> Logs:
    return Logs(logs, np.ones_like(logs))


def folds(chart: Chart, budget: Budget) -> Iterator[Fold]:
    network, random = chart.model.problem.network, np.random.default_rng(0)
    reactions, species = len(network.effective), len(network.species)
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
