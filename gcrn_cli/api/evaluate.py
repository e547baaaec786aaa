"""The formulas of a result at given numbers. Ball arithmetic keeps cancellation from spoiling the digits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gcrn_cli.advice import option
from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Expr, named, number
from gcrn_cli.algebra.notation import natural, written
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import assumed_positive, real_names
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.read.edit import with_values

BITS = 1024
TOLERANCE = 1e-6  # of an equation's residual, relative to its terms, so that a rounded root passes
LONGEST_QUOTE = 120  # characters of a formula in a message


def state_at(analysis: Analysis, given: Mapping[str, Number]) -> dict[str, float]:
    formulas, network = analysis.equilibria.formulas, analysis.network
    if formulas is None:
        raise NoAnswerError(f"there are no formulas to evaluate: the status is {analysis.equilibria.status}")
    conditions = [*assumed_positive(network, formulas), *formulas.inequalities]
    values = _all_values(network, formulas, conditions, given)
    with precision(BITS):
        point = Point(BALLS, {named(name): BALLS.number(value) for name, value in values.items()})
        for condition in conditions:
            if not point(condition) > 0:
                raise bad_input(f"the formulas give no equilibrium here: they need {_quoted(condition)} > 0")
        for equation in formulas.equations:
            if not _vanishes(equation.terms, point):
                raise bad_input(f"this is no equilibrium: it needs {_quoted(equation)} = 0", "solve finds the roots")
        state = {name: point(formula) for name, formula in {**formulas.species, **formulas.constants}.items()}
        if undefined := [name for name, value in state.items() if not value.is_finite()]:
            raise bad_input(f"the formula for {undefined[0]} is undefined here")
        return {name: float(value) for name, value in state.items()}


def _all_values(
    network: Network, formulas: Formulas, conditions: list[Expr], given: Mapping[str, Number]
) -> dict[str, Number]:
    """A value for each symbol of the formulas."""
    known = {*network.constants, *network.values}.difference(network.species, formulas.constants)
    known.update(formulas.parameters)
    if unknown := [name for name in given if name not in known]:
        raise bad_input(f"{unknown[0]} is neither a free constant nor a parameter", suggest(unknown[0], known))
    constants = {name: value for name, value in given.items() if name not in formulas.parameters}
    defaults = with_values(network, constants).values
    values = {name: value for name, value in defaults.items() if name not in network.species}
    values |= _initial_totals(formulas, defaults) | dict(given)
    needed = [symbol.name for symbol in symbols_in([*formulas.exprs, *conditions])]
    if missing := sorted((name for name in needed if name not in values), key=natural):
        raise bad_input(f"these have no value: {', '.join(missing)}", f"give each as in evaluate({missing[0]}=1)")
    real = real_names(network, formulas)
    if wrong := [name for name in needed if values[name] <= 0 and name not in real]:
        fix = "for this value, analyze with " + option("set", {wrong[0]: values[wrong[0]]})
        raise bad_input(f"the formulas hold for positive {wrong[0]}", fix if wrong[0] in network.constants else "")
    return {name: values[name] for name in needed}


def _initial_totals(formulas: Formulas, values: Mapping[str, Number]) -> dict[str, Number]:
    """The totals that the file's initial values give."""
    at_start = Substitution({named(name): number(value) for name, value in values.items()})
    totals = {name: at_start(formulas.parameters[name]) for name in formulas.totals}
    return {name: total.coefficient for name, total in totals.items() if not total.factors}


def _vanishes(terms: Sequence[Expr], point: Point) -> bool:
    values = list(map(point, terms))
    return bool(abs(sum(values)) <= TOLERANCE * sum(map(abs, values)))


def _quoted(formula: Expr) -> str:
    text = written(formula)
    return text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}..."
