"""Witnesses from a pair of equilibria in floating point: exact where that is possible, and otherwise certified."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, precision
from gcrn_cli.algebra.expression import Symbol, named
from gcrn_cli.algebra.rational import Number, add_multiple, divide, dot
from gcrn_cli.algebra.traversal import enclosed_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import InputError, NoValueError
from gcrn_cli.numerics.krawczyk import BITS, confirmed, point_at
from gcrn_cli.numerics.problem import Problem, problem_of
from gcrn_cli.pipeline.check.stoichiometry import positive_combination
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants, with_only
from gcrn_cli.questions.multistationarity.pairs import pairs
from gcrn_cli.questions.multistationarity.witness import (
    BY_KRAWCZYK,
    CERTIFIED_DIGITS,
    Candidate,
    Witness,
    as_witness,
    has_right_signs,
    rational_value,
    rounded,
)

MOST_SPECIES_PAIRED = 120
EXACT_DIGITS = (1, 2, 3)
CONSTANT_DIGITS = (1, 2, 3, 4, 6, 9, 13)
MOST_SPECIES_EXACT = 12
SHORT_DENOMINATOR = 10**9  # A state that may be rational is tried as a fraction with at most this.


def witness_from_pairs(equations: Equations, budget: Budget) -> Witness | None:
    """For any rate law: a witness from the first pairs that give one."""
    if len(equations.network.species) > MOST_SPECIES_PAIRED:
        return None
    try:
        return next(filter(None, (witness_among(equations, found) for found in pairs(equations, budget))), None)
    except (OverflowError, NoValueError):  # A number is beyond floating point, or the held constants leave no rate.
        return None


def witness_among(equations: Equations, found: Sequence[Candidate]) -> Witness | None:
    """The shortest exact witness that is close to one of the pairs, or else the first certified one."""
    if exact := [witness for pair in found if (witness := _exact_witness(equations, pair))]:
        return min(exact, key=lambda witness: witness.digits)
    return next((witness for pair in found if (witness := _certified_witness(equations, pair))), None)


def _exact_witness(equations: Equations, pair: Candidate) -> Witness | None:
    """Round both states and the constants inside the laws. Those that multiply them then solve a linear program."""
    if len(equations.network.species) > MOST_SPECIES_EXACT:
        return None
    for digits in EXACT_DIGITS:
        first, near = ({name: rounded(value, digits) for name, value in state.items()} for state in pair.states)
        constants = _rounded_constants(equations, pair, digits)
        candidate = _balanced(equations, Candidate(constants, (first, equations.with_same_totals(first, near))))
        if candidate and (witness := as_witness(equations, candidate)):
            return witness
    return None


def _balanced(equations: Equations, guess: Candidate) -> Candidate | None:
    multipliers = _multipliers(equations)
    constants = {**guess.constants, **{name.name: 1 for name in multipliers if name}}
    columns: dict[Symbol | None, dict[tuple[int, str], Number]] = {name: {} for name in (None, *multipliers)}
    for side, state in enumerate(guess.states):
        for j, flux in enumerate(equations.fluxes):
            value = rational_value(flux, constants | dict(state))
            if value is None:
                return None
            gains = (((side, species), balance.get(j, 0)) for species, balance in equations.balances.items())
            add_multiple(columns[multipliers[j]], gains, value)
    sizes = positive_combination(list(columns.values()))
    if sizes is None:
        return None
    solved = {name.name: divide(sizes[i], sizes[0]) for i, name in enumerate(columns) if name}
    return Candidate(constants | solved, guess.states)


def _multipliers(equations: Equations) -> list[Symbol | None]:
    """For each flux, at most one constant to which it is proportional, and which occurs in no other way."""
    powers = [dict(flux.factors) for flux in equations.fluxes]
    chosen: list[Symbol | None] = [None] * len(powers)
    inside = enclosed_in(equations.fluxes)
    for name in map(named, equations.varied):
        holders = [j for j, factors in enumerate(powers) if name in factors]
        if name not in inside and all(powers[j][name] == 1 and chosen[j] is None for j in holders):
            for j in holders:
                chosen[j] = name
    return chosen


def _certified_witness(equations: Equations, pair: Candidate) -> Witness | None:
    """Round the constants and the totals to as few digits as keep both equilibria."""
    for digits in CONSTANT_DIGITS:
        constants = _rounded_constants(equations, pair, digits)
        totals = [(law, rounded(dot(law, pair.states[0]), digits)) for law in equations.laws]
        try:
            problem = problem_of(with_only(equations.network, constants), totals)
        except (InputError, NoValueError):  # The constants break an assumption, or conserve a further sum.
            continue
        if witness := witness_near(equations, problem, *pair.states):
            return witness
    return None


def witness_near(
    equations: Equations, problem: Problem, *guesses: Mapping[str, float | Decimal | Number]
) -> Witness | None:
    """The witness, if Krawczyk's test proves that there is an equilibrium next to each guess, and that they differ."""
    network = equations.network
    constants = {name: problem.network.values[name] for name in network.constants}
    with precision(BITS):
        starts = ({name: BALLS.number(Fraction(value)) for name, value in guess.items()} for guess in guesses)
        boxes = [box for start in starts if (box := confirmed(problem, start))]
        if len(boxes) < 2 or all(boxes[0][name].overlaps(boxes[1][name]) for name in network.species):
            return None
        balls = {name: BALLS.number(value) for name, value in constants.items()}
        if not all(point_at(balls | box)(part) > 0 for box in boxes for part in equations.network.domain):
            return None
        first, near = ({name: _midpoint(ball) for name, ball in box.items()} for box in boxes)
    simple = tuple(
        {name: value.limit_denominator(SHORT_DENOMINATOR) for name, value in state.items()} for state in (first, near)
    )
    if witness := as_witness(equations, Candidate(constants, (simple[0], simple[1]))):
        return witness
    witness = Witness(constants, (first, equations.with_same_totals(first, near)), BY_KRAWCZYK)
    return witness if has_right_signs(equations, witness) else None


def _midpoint(ball: arb) -> Fraction:
    return Fraction(ball.mid().str(CERTIFIED_DIGITS, radius=False))


def _rounded_constants(equations: Equations, pair: Candidate, digits: int) -> dict[str, Number]:
    varied = {name: rounded(pair.constants[name], digits) for name in equations.varied}
    return base_constants(equations.network) | varied
