"""Exact witnesses for power laws, from two equilibria on either side of a fold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants
from gcrn_cli.questions.multistationarity.folds import Fold, flux_chart, folds, formula_chart
from gcrn_cli.questions.multistationarity.from_fluxes import by_ratios, ratio_directions
from gcrn_cli.questions.multistationarity.from_formulas import by_formulas, by_solving
from gcrn_cli.questions.multistationarity.witness import (
    Witness,
)

MOST_SPECIES_FOLDED = 700
MOST_SPECIES_SOLVED = 25  # by the slower ways, where there is a quicker
FOLDS_SOLVED = 3
WITNESSES_COMPARED = 4


def witness_at_a_fold(equations: Equations, formulas: Formulas | None, budget: Budget) -> Witness | None:
    """For power laws: the shortest of the first few witnesses."""
    network = equations.network
    if not network.power_law or equations.constant_weights or len(network.species) > MOST_SPECIES_FOLDED:
        return None
    formulas = formulas if formulas and formulas.parameters and not formulas.equations else None
    if independent_rates(network) is not None:
        witnesses = _for_independent_rates(equations, formulas, budget)
    elif formulas:
        witnesses = _for_tied_rates(equations, formulas, budget)
    else:
        return None
    compared = WITNESSES_COMPARED if len(network.species) <= MOST_SPECIES_SOLVED else 1
    try:
        with np.errstate(all="ignore"):
            return min(islice(witnesses, compared), key=lambda witness: witness.digits, default=None)
    except OverflowError:  # The network has numbers that floating point cannot hold.
        return None


def _for_independent_rates(equations: Equations, formulas: Formulas | None, budget: Budget) -> Iterator[Witness]:
    structure, network = equations.structure, equations.network
    directions = ratio_directions(structure) if len(network.species) <= MOST_SPECIES_SOLVED or not formulas else {}
    for fold in folds(flux_chart(equations, budget), budget):
        if directions:
            yield from islice(by_ratios(equations, directions, fold), 1)
        if formulas:
            yield from islice(by_formulas(equations, formulas, _constants(network, fold), fold), 1)


def _for_tied_rates(equations: Equations, formulas: Formulas, budget: Budget) -> Iterator[Witness]:
    small = len(equations.network.species) <= MOST_SPECIES_SOLVED
    for count, fold in enumerate(folds(formula_chart(equations, formulas), budget)):
        constants = dict(zip(equations.varied, np.exp(fold.coordinates).tolist(), strict=False))
        found = by_formulas(equations, formulas, constants, fold)
        if small and count < FOLDS_SOLVED:
            found = chain(found, by_solving(equations, formulas, constants, fold, budget))
        yield from islice(found, 1)


def _constants(network: Network, fold: Fold) -> dict[str, float]:
    """The constants that give the fold's fluxes at its state."""
    given = base_constants(network) | dict(zip(network.species, fold.state, strict=True))
    values = {named(name): np.float64(value) for name, value in given.items()}
    settable = independent_rates(network) or []
    for j, constant, exponent in settable:
        factor = fold.flux[j] / Point(FLOATS, values)(network.effective[j].flux)
        values[constant] *= factor ** (1 / float(exponent))
    return {constant.name: float(values[constant]) for _, constant, _ in settable}
