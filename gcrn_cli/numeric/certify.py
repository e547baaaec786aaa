"""Proofs in ball arithmetic: that a box holds exactly one solution, and whether an equilibrium is stable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import StrEnum

from flint import arb, arb_mat

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.algebra.linear import triangularize
from gcrn_cli.ir.values import value_of
from gcrn_cli.numeric.problem import Problem

NEWTON_STEPS = 6
RADIUS = 2.0**-100  # relative


class Stability(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    MARGINAL = "marginal"  # an eigenvalue cannot be told from the imaginary axis


def enclosed(equations: Sequence[Expr], guess: Mapping[Symbol, arb]) -> dict[Symbol, arb] | None:
    """A tiny box near a guess that holds exactly one solution, by Newton's method and then Krawczyk's test."""
    names = list(guess)
    centre = arb_mat([[value.mid()] for value in guess.values()])
    try:
        for _ in range(NEWTON_STEPS):
            residual, slopes = _linearized(equations, names, centre)
            centre = (centre - slopes.mid().solve(residual.mid())).mid()
        residual, slopes = _linearized(equations, names, centre)
        inverse = slopes.mid().inv().mid()
    except ZeroDivisionError:
        return None
    spread = arb_mat([[arb(0, (abs(value) * RADIUS).upper())] for value in centre.entries()])
    identity = arb_mat([[int(i == j) for j in range(len(names))] for i in range(len(names))])
    image = (identity - inverse * _linearized(equations, names, centre + spread)[1]) * spread - inverse * residual
    if not all(abs(a) < b.rad() / 2 for a, b in zip(image.entries(), spread.entries(), strict=True)):
        return None
    return dict(zip(names, (centre + spread).entries(), strict=True)) if all(c > 0 for c in centre.entries()) else None


def _linearized(equations: Sequence[Expr], names: list[Symbol], at: arb_mat) -> tuple[arb_mat, arb_mat]:
    point = Point(BALLS, dict(zip(names, at.entries(), strict=True)))
    rows = [
        [slopes[n] / point.inputs[n] if n in slopes else 0 for n in names] for slopes in map(point.gradient, equations)
    ]
    return arb_mat([[point(equation)] for equation in equations]), arb_mat(rows)


def class_jacobian(problem: Problem, state: Mapping[str, arb]) -> arb_mat:
    """The Jacobian within the compatibility class, in the species that the conservation laws leave free."""
    network = problem.network
    position = {name: i for i, name in enumerate(network.species)}
    laws = [{position[name]: weight for name, weight in law.items()} for law, _ in problem.totals]
    moves = triangularize(laws).kernel(len(position))
    row = {network.species[free]: i for i, free in enumerate(moves)}
    slopes = arb_mat(len(moves), len(position))
    for reaction, rate in zip(network.effective, problem.rates, strict=True):
        flux = BALLS.number(rate)
        for name, order in reaction.kinetic.items():
            flux *= state[name] ** BALLS.number(order)
        for changed in (name for name in reaction.change if name in row):
            gain = (
                flux
                * BALLS.number(reaction.change[changed])
                / BALLS.number(value_of(network.volume(changed), network.values))
            )
            for name, order in reaction.kinetic.items():
                slopes[row[changed], position[name]] += gain * BALLS.number(order) / state[name]
    basis = arb_mat(len(position), len(moves))
    for column, move in enumerate(moves.values()):
        for index, entry in move.items():
            basis[index, column] = BALLS.number(entry)
    return slopes * basis


def routh_hurwitz(jacobian: arb_mat) -> Stability | None:
    """Whether all eigenvalues have negative real part, or one has positive real part. None if the balls cannot tell."""
    falling = jacobian.charpoly().coeffs()[::-1]
    if any(coefficient < 0 for coefficient in falling):
        return Stability.UNSTABLE
    upper, lower = falling[0::2], falling[1::2]
    while lower:
        if not lower[0] > 0:
            return Stability.UNSTABLE if lower[0] < 0 else None
        padded = [*lower[1:], arb(0)]
        upper, lower = lower, [a - upper[0] / lower[0] * b for a, b in zip(upper[1:], padded, strict=False)]
    return Stability.STABLE
