"""Putting formulas into the ODEs.

Where the formulas have no equations to meet, that is done exactly, modulo a random 63-bit prime. Otherwise, and for
roots that have no value there, it is done in ball arithmetic at a point found by Newton's method.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random

from flint import arb, arb_mat

from gcrn_cli.algebra.evaluation import BALLS, Point, Value, random_residues
from gcrn_cli.algebra.expression import Expr, Sum, Symbol, named
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.verification.planting import random_positive

BITS = 400
TOLERANCE = 2.0**-120
STARTS = 60
MOST_ROWS_IN_BALLS = 150
NEWTON_STEPS = 40


def unbalanced(network: Network, formulas: Formulas, point: Point) -> list[str]:
    """The species whose derivatives are not zero at the state that the formulas give."""
    state = Point(point.field, point.inputs | {named(name): point(value) for name, value in formulas.species.items()})
    zero = point.field.number(0)
    made, used = dict.fromkeys(network.species, zero), dict.fromkeys(network.species, zero)
    for reaction in network.effective:
        flux = state(reaction.flux)
        for name, count in reaction.change.items():
            (made if count > 0 else used)[name] += flux * point.field.number(max(count, -count))
    return [name for name in network.species if not agree(made[name], used[name])]


def agree(a: Value, b: Value) -> bool:
    """Equal, or for balls certainly equal to 120 bits."""
    return bool(abs(a - b) <= TOLERANCE * (abs(a) + abs(b)) if isinstance(a, arb) else a == b)


def point_of(formulas: Formulas, equilibrium: Point) -> Point:
    """The constants of an equilibrium, with the values that the parameters have there."""
    parameters = {named(name): equilibrium(meaning) for name, meaning in formulas.parameters.items()}
    return Point(BALLS, equilibrium.inputs | parameters)


def exact_point(network: Network, formulas: Formulas, random: Random) -> Point | None:
    """Random residues for the constants and parameters."""
    fluxes = [reaction.flux for reaction in network.effective]
    if formulas.equations:
        return None
    return random_residues([*formulas.species.values(), *fluxes], random, map(named, formulas.parameters))


def real_points(network: Network, formulas: Formulas, random: Random, near: Point | None = None) -> Iterator[Point]:
    """Constants and parameters at which the equations and inequalities hold. The first is near `near`, if given."""
    inputs = list(dict.fromkeys([*map(named, (*network.constants, *formulas.parameters)), *symbols_in(formulas.exprs)]))
    positive = [*formulas.inequalities, *(reaction.rate for reaction in network.effective)]
    for attempt in range(STARTS):
        noise = {name: BALLS.number(random_positive(random)) for name in inputs}
        if near and not attempt:
            start = {name: (near.inputs[name] * (1 + value / 2**30)).mid() for name, value in noise.items()}
        else:
            start = {name: value ** (2 ** (attempt % 5)) for name, value in noise.items()}
        point = _onto_equations(formulas.equations, start)
        if point and all(point(expr) > 0 for expr in positive):
            yield point


def some_point(network: Network, formulas: Formulas, planted: Point | None, random: Random) -> Point | None:
    """A point at which the conditions hold: that of a planted equilibrium, or without one the first that is found."""
    return point_of(formulas, planted) if planted else next(real_points(network, formulas, random), None)


def _onto_equations(equations: Sequence[Expr], values: Mapping[Symbol, Value]) -> Point | None:
    """Newton's method in the logarithms, by the shortest steps."""
    names = symbols_in(equations)
    for _ in range(NEWTON_STEPS):
        point = Point(BALLS, values)
        sizes = [magnitude(equation, point) for equation in equations]
        errors = [point(equation) / size for equation, size in zip(equations, sizes, strict=True)]
        if all(abs(error) < TOLERANCE**2 for error in errors):
            return point
        slopes = scaled_jacobian(equations, point, names)
        try:
            step = slopes.transpose() * (slopes * slopes.transpose()).solve(arb_mat([[e] for e in errors]))
        except ZeroDivisionError:
            return None
        if not all(entry.is_finite() for entry in step.entries()):
            return None
        damping = max(1.0, *(abs(float(entry)) for entry in step.entries()))
        values = {**values, **{s: (values[s] * (-step[i, 0] / damping).exp()).mid() for i, s in enumerate(names)}}
    return None


def magnitude(equation: Expr, point: Point) -> Value:
    """The size of an equation's terms, by which to judge whether it is zero."""
    size = abs(BALLS.number(equation.coefficient))
    for atom, exponent in equation.factors:
        difference = isinstance(atom, Sum) and not atom.positive and exponent > 0
        base = sum(abs(point(term)) for term in atom.parts) if difference else abs(point(atom.expr))
        size *= base if exponent == 1 else BALLS.root(base, exponent)
    return size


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
