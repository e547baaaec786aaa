"""The ways to a witness, cheapest and most exact first."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.budget import Budget
from gcrn_cli.errors import InputError, NoAnswerError, NoValueError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants, with_only
from gcrn_cli.questions.multistationarity.folds import Fold, flux_chart, folds, formula_chart
from gcrn_cli.questions.multistationarity.from_fluxes import by_ratios, ratio_directions
from gcrn_cli.questions.multistationarity.from_formulas import by_formulas, by_solving
from gcrn_cli.questions.multistationarity.from_pairs import (
    witness_among,
    witness_near,
)
from gcrn_cli.questions.multistationarity.pairs import pairs
from gcrn_cli.questions.multistationarity.witness import Candidate, Witness, as_witness
from gcrn_cli.questions.states.solutions import Solutions
from gcrn_cli.questions.states.solve import solve

MOST_SPECIES = 700
MOST_SPECIES_PAIRED = 120
MOST_SPECIES_SOLVED = 25  # by the slower ways, where there is a quicker
FOLDS_SOLVED = 3
WITNESSES_COMPARED = 4


def witness_at_a_fold(equations: Equations, formulas: Formulas | None, budget: Budget) -> Witness | None:
    """For power laws: the shortest of the first few exact witnesses."""
    network = equations.network
    if not network.power_law or equations.constant_weights or len(network.species) > MOST_SPECIES:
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


def witness_from_pairs(equations: Equations, budget: Budget) -> Witness | None:
    """For any rate law: an exact witness from one of the first few pairs, or else a certified one."""
    if len(equations.network.species) > MOST_SPECIES_PAIRED:
        return None
    try:
        for found in pairs(equations, budget):
            if witness := witness_among(equations, found):
                return witness
    except (OverflowError, NoValueError):  # A number is beyond floating point, or the held constants leave no rate.
        pass
    return None


def solved_at_given_values(equations: Equations, budget: Budget) -> tuple[Solutions, Witness | None] | None:
    """The equilibria at the file's values, with a witness if two are confirmed. None unless all values are given.

    A constant that is 0 would switch a reaction off, which makes another network.
    """
    network = equations.network
    if len(network.species) > MOST_SPECIES_PAIRED or not all(network.values.get(name) for name in network.constants):
        return None
    try:
        problem = problem_of(with_only(network, network.values))
        solutions = solve(problem, budget, boundary=False)
    except (InputError, NoAnswerError):  # A total has no value, or nothing was found.
        return None
    stable_first = sorted(solutions.states, key=lambda state: state.stability is not Stability.STABLE)
    witnesses = (witness_near(equations, problem, a.values, b.values) for a, b in combinations(stable_first, 2))
    return solutions, next(filter(None, witnesses), None)


def witness_like(equations: Equations, candidate: Candidate) -> Witness | None:
    """The candidate if it is a witness, and otherwise one that is close to it."""
    try:
        return as_witness(equations, candidate) or witness_among(equations, [candidate])
    except OverflowError:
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
        ways = (by_formulas, by_solving) if small and count < FOLDS_SOLVED else (by_formulas,)
        yield from islice((found for way in ways for found in way(equations, formulas, constants, fold)), 1)


def _constants(network: Network, fold: Fold) -> dict[str, float]:
    """The constants that give the fold's fluxes at its state."""
    given = base_constants(network) | dict(zip(network.species, fold.state, strict=True))
    values = {named(name): np.float64(value) for name, value in given.items()}
    settable = independent_rates(network) or []
    for j, constant, exponent in settable:
        factor = fold.flux[j] / Point(FLOATS, values)(network.effective[j].flux)
        values[constant] *= factor ** (1 / float(exponent))
    return {constant.name: float(values[constant]) for _, constant, _ in settable}
