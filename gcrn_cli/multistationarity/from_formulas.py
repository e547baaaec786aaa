"""Witnesses from a parametrization: two rational values of the parameters, on either side of a fold."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, RATIONALS, NoRootError, Point
from gcrn_cli.algebra.expression import Expr, Symbol, named, number
from gcrn_cli.algebra.polynomial import Ring, coefficients, vanishing_factors
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import TooLargeError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import as_fraction, exact_value
from gcrn_cli.multistationarity.critical import totals_at
from gcrn_cli.multistationarity.folds import STEPS, Fold
from gcrn_cli.multistationarity.witness import (
    Values,
    Witness,
    base_constants,
    fluxes_at,
    is_witness,
    rounded,
    with_equal_totals,
)
from gcrn_cli.parametrize.system import Scratch

SOLVED_STEP = (0.3, 5)
SETS_TRIED = 60
MOST_TERMS = 300


def by_formulas(structure: Structure, formulas: Formulas, constants: dict[str, float], fold: Fold) -> Iterator[Witness]:
    """Round the constants, and the parameters of two nearby equilibria. The formulas then give both exactly."""
    for step in STEPS:
        exact, parameters = _either_side(structure.network, formulas, constants, fold, step)
        first, second = (_state(formulas, exact | side) for side in parameters)
        if first and second:
            flux = [value or 0 for value in fluxes_at(structure.network, exact | first)]
            if found := with_equal_totals(structure, Witness(exact, (first, second)), flux):
                yield found


def by_solving(structure: Structure, formulas: Formulas, constants: dict[str, float], fold: Fold) -> Iterator[Witness]:
    """Where shared constants tie too many units together: make the totals equal by solving for as many constants and
    parameters as there are totals, trying sets of them until the equations can be solved one by one, linearly."""
    scratch, random = Scratch(), Random(0)
    twins = {name: scratch() for name in formulas.parameters}
    other = Substitution({named(name): twin.expr for name, twin in twins.items()})
    gaps = [law - other(law) for law in totals_at(formulas, structure)]
    exact, (first, second) = _either_side(structure.network, formulas, constants, fold, SOLVED_STEP)
    values = {named(name): v for name, v in (exact | first).items()} | {twins[name]: v for name, v in second.items()}
    movable = [name for name in symbols_in(gaps) if name.name in constants or name.name not in exact]
    for _ in range(SETS_TRIED if len(gaps) <= len(movable) else 0):
        chosen = random.sample(movable, len(gaps))
        put = Substitution({name: number(value) for name, value in values.items() if name not in chosen})
        solved = values | _linear_solution(list(map(put, gaps)), chosen)
        found = {name: solved[named(name)] for name in exact}
        one = _state(formulas, found | {name: solved[named(name)] for name in twins})
        two = _state(formulas, found | {name: solved[twin] for name, twin in twins.items()})
        if one and two and is_witness(structure, witness := Witness(found, (one, two))):
            yield witness


def _linear_solution(equations: list[Expr], unknowns: list[Symbol]) -> dict[Symbol, Number]:
    """Empty unless each equation in turn is linear in some unknown."""
    steps: list[tuple[Symbol, Expr]] = []
    try:
        while equations:
            ring = Ring(equations, MOST_TERMS)
            numerators = [ring.quotient(equation)[0] for equation in equations]
            index, unknown, (constant, slope) = next(
                (i, u, coefficients(factor, ring.index[u]))
                for i, numerator in enumerate(numerators)
                for factor in vanishing_factors(numerator)
                for u in unknowns
                if u in ring.index and factor.degrees()[ring.index[u]] == 1
            )
            steps.append((unknown, -ring.expanded(constant) / ring.expanded(slope)))
            equations = list(map(Substitution(dict(steps[-1:])), [*equations[:index], *equations[index + 1 :]]))
        solved: dict[Symbol, Number] = {}
        for unknown, value in reversed(steps):
            solved[unknown] = exact_value(value, {name.name: v for name, v in solved.items()}) or 0
    except (StopIteration, TooLargeError, ArithmeticError, KeyError):
        return {}
    return solved


def _either_side(
    network: Network, formulas: Formulas, constants: dict[str, float], fold: Fold, step: tuple[float, int]
) -> tuple[dict[str, Number], list[dict[str, Number]]]:
    """Rounded constants, and the rounded parameters of the two states."""
    distance, digits = step
    exact = base_constants(network) | {name: rounded(value, digits) for name, value in constants.items()}
    sides: list[dict[str, Number]] = []
    for side in (-distance / 2, distance / 2):
        near = dict(zip(network.species, fold.state * np.exp(side * fold.direction), strict=True))
        point = Point(FLOATS, {named(name): float(value) for name, value in (exact | near).items()})
        sides.append({name: rounded(point(meaning), digits) for name, meaning in formulas.parameters.items()})
    return exact, sides


def _state(formulas: Formulas, values: Values) -> dict[str, Number] | None:
    point = Point(RATIONALS, {named(name): RATIONALS.number(value) for name, value in values.items()})
    try:
        state = {name: as_fraction(point(formula)) for name, formula in formulas.species.items()}
    except (NoRootError, ZeroDivisionError):
        return None
    return state if min(state.values()) > 0 else None
