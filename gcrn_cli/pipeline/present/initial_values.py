"""Numbers for the constants and parameters of an answer, at which its formulas give a steady state."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from random import Random
from statistics import geometric_mean
from typing import NamedTuple

from flint import arb

from gcrn_cli.advice import option
from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.algebra.notation import written
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import assumed_positive, real_names

BITS = 320
MOST_TRIES = 600
SPREADS = (0.3, 1, 3, 8)  # of the logarithm of the factor by which a value is moved, tried in turn
LONGEST_SHOWN = 120  # characters of a formula in a message


class InitialValues(NamedTuple):
    """The value of each name in the exported model."""

    inputs: dict[str, float]  # the constants that are not solved for, and the parameters
    results: dict[str, float]  # the species, and the solved constants
    remarks: list[str]  # on the numbers that are not the file's


def initial_values(network: Network, formulas: Formulas) -> InitialValues:
    """The parameters take their values from the file's initial state, as far as that gives a steady state."""
    with precision(BITS):
        unvalued = [name for name in network.constants if name not in network.values]
        known = dict.fromkeys(unvalued, 1.0) | {name: float(value) for name, value in network.values.items()}
        parameters, guessed = _parameters(network, formulas, known)
        unvalued = [name for name in unvalued if name not in formulas.constants]
        first = {name: known[name] for name in network.constants if name not in formulas.constants} | parameters
        inputs = _admissible(network, formulas, first, [*parameters, *unvalued])
        point = _point(inputs)
        results = {name: _value(point, formula) for name, formula in formulas.values.items()}
    moved = [name for name in parameters if inputs[name] != first[name] and name not in guessed]
    lists = {
        "The file gives these constants no value, so they are given one": unvalued,
        "The file's initial state gives these parameters no positive value, so they are given one": guessed,
        "The file's initial state breaks a condition of the formulas, so these parameters are moved": moved,
    }
    remarks = [listing(claim, [f"{n} = {inputs[n]:.6g}" for n in names]) for claim, names in lists.items() if names]
    return InitialValues(inputs, results, remarks)


def _parameters(network: Network, formulas: Formulas, known: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """Their values, and those for which the species that start at 0 had to be given a typical value."""
    positive = [known[name] for name in network.species if known.get(name, 0) > 0]
    typical = float(f"{geometric_mean(positive):.1g}") if positive else 1.0
    absent = {name for name, formula in formulas.species.items() if not formula}
    empty = [name for name in network.species if not known.get(name)]
    state = _point({**known, **{name: known.get(name, math.nan) for name in empty}, **dict.fromkeys(absent, 0)})
    filled = _point({**known, **dict.fromkeys(empty, typical), **dict.fromkeys(absent, 0)})
    signed, values, guessed = real_names(network, formulas), {}, []
    for name, meaning in formulas.parameters.items():
        candidates = (_value(state, meaning), _value(filled, meaning), 1.0)
        values[name] = next(value for value in candidates if value > 0 or (name in signed and math.isfinite(value)))
        if values[name] != candidates[0]:
            guessed.append(name)
    return values, guessed


def _admissible(network: Network, formulas: Formulas, first: dict[str, float], free: list[str]) -> dict[str, float]:
    """The first values if the formulas hold there. Otherwise a random walk of the free ones looks for a place."""
    conditions = [*assumed_positive(network, formulas), *formulas.inequalities]

    def failures(values: Mapping[str, float]) -> list[Expr]:
        return list(_failures(network, formulas, conditions, _point(values)))

    random, best, failed = Random(0), first, failures(first)
    at_first = failed
    for attempt in range(MOST_TRIES if free else 0):
        if not failed:
            break
        moved = random.sample(free, random.choice((1, len(free))))
        spread = SPREADS[attempt % len(SPREADS)]
        trial = best | {name: float(f"{best[name] * random.lognormvariate(0, spread):.3g}") for name in moved}
        if len(still := failures(trial)) < len(failed):
            best, failed = trial, still
    if failed:
        raise NoAnswerError(_no_state(network, at_first[0]))
    return best


def _failures(network: Network, formulas: Formulas, conditions: list[Expr], point: Point) -> Iterator[Expr]:
    """The conditions that do not hold, and the results that are negative or have no value."""
    yield from (condition for condition in conditions if not point(condition) > 0)
    signed = real_names(network, formulas)
    for name, formula in formulas.values.items():
        value = _value(point, formula)
        if math.isnan(value) or (value < 0 and name not in signed):
            yield formula


def _no_state(network: Network, failed: Expr) -> str:
    problem = "no values of the parameters were found at which the formulas hold with the file's constants"
    if failed.size < LONGEST_SHOWN and len(text := written(failed)) < LONGEST_SHOWN:
        problem += f": they need {text} > 0"
    if zeros := [name for name in network.constants if network.values.get(name) == 0]:
        return f"{problem}. They take constants as positive, so switch off those that are 0, as with " + option(
            "set", {zeros[0]: 0}
        )
    return (
        f"{problem}. Give other values with "
        + option("set", {"NAME": "VALUE"})
        + ", or let some constants follow with "
        + option("solve-for", "auto")
    )


def _point(values: Mapping[str, float]) -> Point:
    return Point(BALLS, {named(name): arb(value) for name, value in values.items()})


def _value(point: Point, formula: Expr) -> float:
    """NaN where there is no finite value."""
    ball = point(formula)
    return float(ball) if ball.is_finite() and math.isfinite(float(ball)) else math.nan
