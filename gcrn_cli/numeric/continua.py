"""Equilibria that are not isolated: more sums are conserved than there are totals, or the equations are dependent."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import arb

from gcrn_cli.numeric.certify import Balls, Equations, balls_at, enclosed
from gcrn_cli.numeric.compiled import Array
from gcrn_cli.numeric.model import Model
from gcrn_cli.numeric.newton import FARTHEST, LONGEST_STEP, TOLERANCE

SINGULAR = 1e-9  # a singular value of the Jacobian, whose rows are of order 1
STEPS = 40
MOVE = 1e-4  # along the continuum, in the logarithms


@dataclass(frozen=True)
class Family:
    """A continuum of positive equilibria of a problem."""

    dimension: int
    member: Balls
    varying: tuple[str, ...]  # the species that are not the same all along it


def family_near(model: Model, start: Array) -> Family | None:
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
    held, left_out = [model.species[i] for i in _pivots(right[null])], frozenset(_pivots(left.T[null]))
    members: list[Balls] = []
    for moved in (point, least_squares(model, point + MOVE * direction)):
        guess = {} if moved is None else balls_at(model, moved)
        member = guess and enclosed(Equations(model.problem, {name: guess[name] for name in held}, left_out), guess)
        if not member:
            return None
        members.append(member)
    first, second = members
    varying = tuple(name for name in model.species if not arb(first[name]).overlaps(second[name]))
    return Family(len(held), first, varying) if varying else None


def least_squares(model: Model, point: Array) -> Array | None:
    """A zero of the residuals near a point, by the shortest Gauss-Newton steps. It need not be isolated."""
    for _ in range(STEPS):
        residual, slopes = model.linearized(point)
        if not (np.isfinite(residual).all() and np.isfinite(slopes).all()) or np.abs(point).max() > FARTHEST:
            return None
        step = np.linalg.lstsq(slopes, residual, rcond=SINGULAR)[0]
        length = np.abs(step).max()
        point = point - step / max(1.0, length / LONGEST_STEP)
        if length < MOVE * MOVE:
            return point if np.abs(residual).max() < np.sqrt(TOLERANCE) else None
    return None


def _pivots(rows: Array) -> list[int]:
    """As many columns as there are rows, in which the rows are well independent."""
    chosen = []
    for _ in range(len(rows)):
        row, column = np.unravel_index(np.abs(rows).argmax(), rows.shape)
        rows = rows - np.outer(rows[:, column], rows[row]) / rows[row, column]
        chosen.append(int(column))
    return chosen
