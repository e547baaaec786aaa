"""Equilibria that are not isolated: more sums are conserved than there are totals, or the equations are dependent."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress

import numpy as np
from flint import arb

from gcrn_cli.algebra.rational import dot
from gcrn_cli.ir.evidence import Evidence, estimated, tested
from gcrn_cli.numerics.compiled import Array
from gcrn_cli.numerics.krawczyk import Balls, balls_at, confirmed, located
from gcrn_cli.numerics.matrices import SINGULAR, solution
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.newton import DEGENERATE, newton
from gcrn_cli.numerics.problem import further_laws

NEWTON_STEPS = 40
MOVE = 1e-4  # along the continuum, in the logarithms


@dataclass(frozen=True)
class StateFamily:
    """A continuum of positive equilibria of a problem."""

    dimension: int
    member: Balls
    varying: tuple[str, ...]  # the species that are not the same all along it
    evidence: Evidence


def with_all_totals(model: Model, point: Array) -> Model:
    """The model with totals for the sums that only its own face conserves. They have their values at a point."""
    problem = model.problem
    values = {name: Fraction(value) for name, value in zip(model.species, model.values(point).tolist(), strict=True)}
    more = [(law, dot(values, law)) for law in further_laws(problem, problem.odes.network)]
    return Model.of(replace(problem, totals=(*problem.totals, *more))) if more else model


def family_along_totals(model: Model, given: int, point: Array) -> StateFamily | None:
    """The continuum through a large model's equilibrium, along which all but the first `given` totals change.

    The equilibrium is not degenerate, so there is one for all totals nearby.
    """
    member = located(model, point)
    if member is None:
        return None
    further, change = list(model.problem.dependent)[given:], np.zeros(len(point))
    change[further] = np.random.default_rng(0).uniform(1, 2, len(further))
    tangent = np.abs(solution(model.linearized(point, sparse=True)[1], change))
    varying = tuple(compress(model.species, ~(tangent < SINGULAR * tangent.max())))
    return StateFamily(len(further), member.state, varying, estimated("the tangent at one member, in floating point"))


def family_near(model: Model, start: Array) -> StateFamily | None:
    """The continuum that least-squares steps reach from a start, if they reach one.

    Some species are held, and as many equations are left out. The others then have one solution, at which those that
    were left out hold too, to a hundred digits. That is checked at two different values of the held species.
    """
    point = least_squares(model, start) if model.species else None
    if point is None:
        return None
    left, sizes, right = np.linalg.svd(model.linearized(point)[1])
    null = sizes < SINGULAR
    if not null.any():
        return None
    direction = np.random.default_rng(0).normal(size=null.sum()) @ right[null]
    order = [*model.problem.independent, *model.problem.dependent]  # of the equations of a `SquareSystem`
    held, left_out = [model.species[i] for i in _pivots(right[null])], frozenset(_pivots(left.T[null][:, order]))
    members: list[Balls] = []
    for moved in (point, least_squares(model, point + MOVE * direction)):
        member = None if moved is None else confirmed(model.problem, balls_at(model, moved), held, left_out)
        if not member:
            return None
        members.append(member)
    first, second = members
    varying = tuple(name for name in model.species if not arb(first[name]).overlaps(second[name]))
    return StateFamily(len(held), first, varying, tested("ball arithmetic", len(members))) if varying else None


def least_squares(model: Model, point: Array) -> Array | None:
    """A zero of the residuals near a point, by the shortest Gauss-Newton steps. It need not be isolated."""
    return newton(model.linearized, point, NEWTON_STEPS, DEGENERATE)


def _pivots(rows: Array) -> list[int]:
    """As many columns as there are rows, in which the rows are well independent."""
    chosen = []
    for _ in range(len(rows)):
        row, column = np.unravel_index(np.abs(rows).argmax(), rows.shape)
        rows = rows - np.outer(rows[:, column], rows[row]) / rows[row, column]
        chosen.append(int(column))
    return chosen
