"""Putting formulas into the ODEs.

Where the formulas have no equations to meet, that is done exactly, modulo a random 63-bit prime. Otherwise, and for
roots that have no value there, it is done in ball arithmetic at a point found by Newton's method.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from random import Random

from flint import arb, arb_mat

from gcrn_cli.algebra.evaluation import BALLS, Point, Value
from gcrn_cli.algebra.expression import Atom, Expr, Positive, Sum, Symbol, named, symbol, total
from gcrn_cli.algebra.newton import Correction, newton, shortest_step
from gcrn_cli.algebra.traversal import shared_size, symbols_in
from gcrn_cli.budget import Work
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.selfcheck.sampling import Sampler, nudged, state_at, with_values

BITS = 400
TOLERANCE = 2.0**-120
ZERO_FLUX = 2.0**-180
SMALL_STEP = Fraction(1, 2**30)
STARTS = 60
MOST_ROWS_IN_BALLS = 150
ATTEMPTS_BEFORE_NARROWING = 12
NEWTON_STEPS = 40  # in one run
EQUATIONS_SQUARED_PER_STEP = 400  # linear algebra that costs as much as a step
LEAST_STEPS = 12
MOST_SPECIES_SEARCHED = 80
STEPS_ON_THE_ODES = 60
LEAST_SLOPE = 2.0**-40


def unbalanced(network: Network, formulas: Formulas, point: Point) -> list[str]:
    """The species whose derivatives are not zero at the state that the formulas give."""
    may_vanish = {name for reaction in network.effective if reaction.signed for name in reaction.change}
    flows = Odes(network).flows(state_at(formulas, point))
    return [name for name, terms in flows.items() if not _cancel(terms, name in may_vanish)]


def _cancel(terms: Sequence[Value], may_vanish: bool) -> bool:
    """Whether terms add up to zero. Balls are judged against their sizes, unless the terms themselves may be zero."""
    if not terms:
        return True
    remainder = sum(terms[1:], terms[0])
    if not isinstance(remainder, arb):
        return bool(remainder == 0)
    return bool(abs(remainder) <= TOLERANCE * sum(map(abs, terms)) or (may_vanish and abs(remainder) < ZERO_FLUX))


def agree(a: Value, b: Value) -> bool:
    """Equal, or for balls certainly equal to 120 bits."""
    return bool(abs(a - b) <= TOLERANCE * (abs(a) + abs(b)) if isinstance(a, arb) else a == b)


def point_of(formulas: Formulas, equilibrium: Point) -> Point:
    """The constants of an equilibrium, with the values that the parameters have there."""
    return with_values(equilibrium, {name: equilibrium(meaning) for name, meaning in formulas.parameters.items()})


def real_points(
    network: Network,
    formulas: Formulas,
    random: Random,
    near: Point | None = None,
    work: int = Work.POINTS_ON_EQUATIONS,
) -> Iterator[Point]:
    """Constants and parameters at which the equations and inequalities hold. The first is near `near`, if given."""
    sampler = Sampler(network, random, others=[*map(symbol, formulas.parameters), *formulas.exprs])
    inputs = list(dict.fromkeys([*map(named, (*network.constants, *formulas.parameters)), *symbols_in(formulas.exprs)]))
    signs = [part for part in network.domain if not network.varies.within(part)]
    projection = _Projection(formulas.equations, work // (1 + shared_size(formulas.equations)))
    for attempt in range(min(STARTS, 2 + work // (1 + shared_size(formulas.inequalities)))):
        sampler.redraw(inputs, attempt % ATTEMPTS_BEFORE_NARROWING)
        sampler.meet_domain()
        start = {name: sampler.values[name] for name in inputs}
        if near and not attempt:
            start = nudged({name: near.inputs[name] for name in inputs}, SMALL_STEP, random)
        point = projection(start)
        # Newton's method may end on the edge of the domain, and then on its inside by rounding alone.
        if point and all(point(e) > TOLERANCE * magnitude(e, point) for e in (*signs, *formulas.inequalities)):
            yield point


def points_on_odes(network: Network, random: Random, work: int = 0) -> Iterator[Point]:
    """Positive equilibria, with their constants, that Newton's method finds by moving both. It needs no formulas.

    It takes a few runs' steps, or this much `work` if that is more. A rate that saturates can make a derivative tiny
    far from any root. Its slopes are then tiny too, and the point is left out.
    """
    species = {name: network.variable(name) for name in network.species}
    derivatives = tuple(derivative for terms in Odes(network).terms.values() if (derivative := total(terms)))
    work = max(work, STEPS_ON_THE_ODES * (1 + shared_size(derivatives)))
    for point in real_points(network, Formulas(species, species, derivatives, network.domain), random, work=work):
        slopes = scaled_jacobian(derivatives, point, symbols_in(derivatives)).tolist()
        if all(any(abs(slope) > LEAST_SLOPE for slope in row) for row in slopes):
            yield point


def found_equilibrium(network: Network, random: Random) -> Point | None:
    """The first of those, unless the network is too large to look."""
    return next(points_on_odes(network, random), None) if len(network.species) <= MOST_SPECIES_SEARCHED else None


def some_point(network: Network, formulas: Formulas, planted: Point | None, random: Random) -> Point | None:
    """A point at which the conditions hold: that of a planted equilibrium, or without one the first that is found."""
    if planted:
        return point_of(formulas, planted)
    found = found_equilibrium(network, random) if formulas.equations else None
    near = point_of(formulas, found) if found else None
    return next(real_points(network, formulas, random, near), None)


class _Projection:
    """Moves values onto some equations, by the shortest steps in their logarithms. All its runs share the `steps`."""

    def __init__(self, equations: Sequence[Expr], steps: int) -> None:
        self._equations, self._names = equations, symbols_in(equations)
        self._steps_left = max(steps // (1 + len(equations) ** 2 // EQUATIONS_SQUARED_PER_STEP), LEAST_STEPS)

    def __call__(self, values: Mapping[Symbol, Value]) -> Point | None:
        if not self._equations:
            return Point(BALLS, values)
        start, steps = [values[name] for name in self._names], min(NEWTON_STEPS, self._steps_left)
        found = newton(self._correction, start, TOLERANCE**2, steps, from_afar=True)
        return None if found is None else Point(BALLS, {**values, **dict(zip(self._names, found, strict=True))})

    def _correction(self, values: list[arb]) -> Correction:
        self._steps_left -= 1
        point = Point(BALLS, dict(zip(self._names, values, strict=True)))
        errors = [point(equation) / magnitude(equation, point) for equation in self._equations]

        def step() -> list[arb]:
            logs = shortest_step(scaled_jacobian(self._equations, point, self._names), errors)
            damping = max([1.0, *(abs(float(entry)) for entry in logs)])
            return [value - value * (-entry / damping).exp() for value, entry in zip(values, logs, strict=True)]

        return Correction(reduce(arb.max, map(abs, errors)), step)


def magnitude(equation: Expr, point: Point) -> Value:
    """The size of an equation's terms, by which to judge whether it is zero."""
    size = abs(BALLS.number(equation.coefficient))
    for atom, exponent in equation.factors:
        base = _magnitude_of(atom, point) if exponent > 0 else abs(point(atom.expr))
        size *= base if exponent == 1 else BALLS.root(base, exponent)
    return size


def _magnitude_of(atom: Atom, point: Point) -> Value:
    if isinstance(atom, Positive) and atom.parts[0].sign is None:
        return magnitude(atom.parts[0], point)
    if atom.positive:
        return abs(point(atom.expr))
    if isinstance(atom, Sum):
        return sum(abs(point(term)) for term in atom.parts)
    return abs(point(atom.expr)) + 1  # A logarithm or a real quantity may be zero, and has no size of its own.


def scaled_jacobian(equations: Sequence[Expr], point: Point, names: Sequence[Symbol]) -> arb_mat:
    rows = [(point.gradient(equation), magnitude(equation, point)) for equation in equations]
    return arb_mat([[slopes[name] / size if name in slopes else 0 for name in names] for slopes, size in rows])


def has_independent_rows(matrix: arb_mat) -> bool:
    """True is certain, except for a matrix so large that only floating point is quick enough."""
    if matrix.nrows() <= MOST_ROWS_IN_BALLS:
        return bool((matrix * matrix.transpose()).det() > 0)
    import numpy

    floats = numpy.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)
    return bool(numpy.linalg.matrix_rank(floats / numpy.linalg.norm(floats, axis=1)[:, None]) == len(floats))


def first_independent_rows(rows: Sequence[list[arb]]) -> list[int]:
    """The positions of the rows that are independent of those before them."""
    kept: list[int] = []
    for index, row in enumerate(rows):
        if len(kept) < len(row) and has_independent_rows(arb_mat([*(rows[i] for i in kept), row])):
            kept.append(index)
    return kept
