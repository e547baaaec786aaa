"""Witnesses from a parametrization: two rational values of the parameters, on either side of a fold."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import Expr, Symbol, named, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, shared_size, symbols_in
from gcrn_cli.budget import Budget, Work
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
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.solve import solve
from gcrn_cli.solver.system import ImpossibleError, Scratch, System, as_equation

SOLVED_STEP = (0.3, 5)
LINEARLY = Preferences(takes_roots=False, expands=False, simplifies=False)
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


def by_solving(
    equations: Equations, formulas: Formulas, constants: dict[str, float], fold: Fold, budget: Budget
) -> Iterator[Witness]:
    """For shared constants that tie too many units together: make the totals equal by solving for as many constants and
    parameters as there are totals, trying sets of them until the solver finds rational values."""
    scratch, random = Scratch(), Random(0)
    twins = {name: scratch() for name in formulas.parameters}  # the parameters of the second state
    at_second = Substitution({named(name): twin.expr for name, twin in twins.items()})
    try:
        gaps = [law - at_second(law) for law in totals_at(formulas, equations.structure)]
        exact, (first, second) = _either_side(equations.network, formulas, constants, fold, SOLVED_STEP)
    except NoValueError:
        return
    values = exact | first | {twins[name].name: value for name, value in second.items()}
    movable = [name for name in symbols_in(gaps) if name.name in constants or name.name not in exact]
    if len(gaps) > len(movable) or shared_size(gaps) > LARGEST_GAPS:
        return
    for _ in range(SETS_TRIED):
        try:
            solved = {**values, **_solved_for(random.sample(movable, len(gaps)), gaps, values, budget, scratch)}
            one = _state(formulas, solved)
            two = _state(formulas, solved | {name: solved[twin.name] for name, twin in twins.items()})
        except (NoValueError, ImpossibleError):
            continue
        if witness := as_witness(equations, Candidate({name: solved[name] for name in exact}, (one, two))):
            yield witness


def _solved_for(unknowns: list[Symbol], gaps: list[Expr], values: Values, budget: Budget, scratch: Scratch) -> Values:
    """New values for the unknowns that close the gaps. Raises `NoValueError` if no rational ones are found."""
    put = Substitution({named(name): number(value) for name, value in values.items() if named(name) not in unknowns})
    system = System({name: name.expr for name in unknowns}, equations=tuple(as_equation(put(gap)) for gap in gaps))
    system = solve(system, LINEARLY, budget.part(Work.EQUAL_TOTALS), scratch)
    if system.unsolved:
        raise NoValueError("the equations cannot be solved one by one")
    point, resolved = rational_point(values), system.resolver()
    return {name.name: as_fraction(point(resolved(name.expr))) for name in unknowns}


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
