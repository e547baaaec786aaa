"""Witnesses from a parametrization: two rational values of the parameters, on either side of a fold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from random import Random

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, RATIONALS, Point
from gcrn_cli.algebra.expression import Expr, Symbol, named, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.simplify import Factoring, has_a_root
from gcrn_cli.algebra.traversal import Substitution, shared_size, symbols_in, unmarked
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import as_fraction
from gcrn_cli.questions.multistationarity.critical import totals_at
from gcrn_cli.questions.multistationarity.equations import Equations, Values, base_constants
from gcrn_cli.questions.multistationarity.folds import STEPS, Fold
from gcrn_cli.questions.multistationarity.units import with_equal_totals
from gcrn_cli.questions.multistationarity.witness import (
    Candidate,
    Witness,
    as_witness,
    rational_point,
    rational_value,
    rounded,
)
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.system import ImpossibleError, Scratch, as_equation

SOLVED_STEP = (0.3, 5)
SETS_TRIED = 60
LARGEST_GAPS = 1000  # in factors: each set that is tried costs a substitution into them


def by_formulas(equations: Equations, formulas: Formulas, constants: dict[str, float], fold: Fold) -> Iterator[Witness]:
    """Round the constants, and the parameters of two nearby equilibria. The formulas then give both exactly."""
    network = equations.network
    for step in STEPS:
        try:
            exact, parameters = _either_side(network, formulas, constants, fold, step)
            first, second = (_state(formulas, exact | side) for side in parameters)
        except NoValueError:
            continue
        flux = [rational_value(reaction.flux, exact | first) or 0 for reaction in network.effective]
        if found := with_equal_totals(equations, Candidate(exact, (first, second)), flux):
            yield found


def by_solving(equations: Equations, formulas: Formulas, constants: dict[str, float], fold: Fold) -> Iterator[Witness]:
    """For shared constants that tie too many units together: make the totals equal by solving for as many constants and
    parameters as there are totals, trying sets of them until the equations can be solved one by one, linearly."""
    scratch, random = Scratch(), Random(0)
    twins = {name: scratch() for name in formulas.parameters}  # the parameters of the second state
    at_second = Substitution({named(name): twin.expr for name, twin in twins.items()})
    try:
        gaps = [law - at_second(law) for law in totals_at(formulas, equations.structure)]
        exact, (first, second) = _either_side(equations.network, formulas, constants, fold, SOLVED_STEP)
    except NoValueError:
        return
    values = {named(name): v for name, v in (exact | first).items()} | {twins[name]: v for name, v in second.items()}
    movable = [name for name in symbols_in(gaps) if name.name in constants or name.name not in exact]
    if len(gaps) > len(movable) or shared_size(gaps) > LARGEST_GAPS:
        return
    for _ in range(SETS_TRIED):
        chosen = random.sample(movable, len(gaps))
        put = Substitution({name: number(value) for name, value in values.items() if name not in chosen})
        try:
            solved = values | _linear_solution(list(map(put, gaps)), chosen, values)
            found = {name: solved[named(name)] for name in exact}
            one = _state(formulas, found | {name: solved[named(name)] for name in twins})
            two = _state(formulas, found | {name: solved[twin] for name, twin in twins.items()})
        except (NoValueError, ImpossibleError):
            continue
        if witness := as_witness(equations, Candidate(found, (one, two))):
            yield witness


def _linear_solution(gaps: list[Expr], unknowns: list[Symbol], guess: dict[Symbol, Number]) -> dict[Symbol, Number]:
    """Raises `NoValueError` unless each equation in turn is linear in some unknown, with a rational value."""
    steps: list[tuple[Symbol, Expr]] = []
    while gaps := [gap for gap in gaps if gap]:
        index, unknown, value = _linear_step(gaps, unknowns)
        steps.append((unknown, value))
        gaps = list(map(Substitution({unknown: value}), [*gaps[:index], *gaps[index + 1 :]]))
    solved = dict(guess)
    for unknown, value in reversed(steps):
        solved[unknown] = as_fraction(Point(RATIONALS, {s: RATIONALS.number(v) for s, v in solved.items()})(value))
    return solved


def _linear_step(gaps: list[Expr], unknowns: list[Symbol]) -> tuple[int, Symbol, Expr]:
    """An equation, an unknown in which one of its factors is linear, and the value that makes that factor zero."""
    factored = Factoring()
    for index, gap in enumerate(gaps):
        for (atom, _), unknown in product(as_equation(factored(gap)).factors, unknowns):
            if (found := isolate(atom.expr, unknown)) and not has_a_root([found.value]):
                return index, unknown, unmarked(found.value)
    raise NoValueError("no equation is linear in an unknown")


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


def _state(formulas: Formulas, values: Values) -> dict[str, Number]:
    """Raises `NoValueError` unless the formulas give a positive rational state."""
    point = rational_point(values)
    state = {name: as_fraction(point(formula)) for name, formula in formulas.species.items()}
    if min(state.values()) <= 0:
        raise NoValueError("the state is not positive")
    return state
