"""The real roots of a polynomial whose coefficients are balls, by Descartes's rule of signs and bisection."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import arb, arb_poly, ctx

from gcrn_cli.algebra.newton import Correction, newton
from gcrn_cli.budget import Budget
from gcrn_cli.errors import OverBudgetError

OFF_CENTRE = 0.4837  # so that an interval is not split at a round number, which may be a root
BISECTIONS, BISECTIONS_PER_TRY = 400, 5
NEWTON_STEPS = 30
WORK_OF_AN_INTERVAL = 10
PRODUCTS_PER_UNIT = 10  # of work, where FLINT does them
NOISY_BITS, MARGIN_BITS = 20, 30  # the last bits of a root: those that are not sought, and those that its ball covers
ABOVE_TWO = 2.1  # Fujiwara's factor is 2, and a root may attain it

Function = Callable[[arb], arb]


class InseparableError(OverBudgetError):
    """The balls cannot tell whether there is a root at 0, at infinity, or twice at one place."""


def real_roots(coefficients: Sequence[arb], budget: Budget) -> list[arb]:
    """Tight balls round the roots, given the coefficients from the zeroth up."""
    mirrored = [-c if degree % 2 else c for degree, c in enumerate(coefficients)]
    negative = [-root for root in positive_roots(mirrored, budget)]
    return [*negative, *([arb(0)] if coefficients[0].is_zero() else []), *positive_roots(coefficients, budget)]


def positive_roots(coefficients: Sequence[arb], budget: Budget) -> list[arb]:
    """Tight balls round the positive roots. Each holds one, which is simple."""
    used = [degree for degree, c in enumerate(coefficients) if not c.is_zero()]
    if not used:
        raise InseparableError("a polynomial is zero")
    kept = list(coefficients[used[0] : used[-1] + 1])
    if kept[0].contains(0) or kept[-1].contains(0):
        raise InseparableError("a polynomial may have a root at 0 or at infinity")
    if _sign_changes(kept) == 0:
        return []
    polynomial, found = arb_poly(kept), []
    pending = [((1 / _bound(kept[::-1])).mid(), _bound(kept))]
    while pending:
        low, high = pending.pop()
        budget.require(len(kept) ** 2 // PRODUCTS_PER_UNIT + WORK_OF_AN_INTERVAL)
        count = _sign_changes(_on_interval(polynomial, low, high)) if low < high else 0
        if count == 1:
            found.append(refined(polynomial, polynomial.derivative(), low, high))
        elif count != 0:
            middle = split(low, high)
            if polynomial(middle).contains(0):
                raise InseparableError("a polynomial may have a multiple root")
            pending += [(middle, high), (low, middle)]
    return found


def split(low: arb, high: arb) -> arb:
    """A point between two positive numbers, near their geometric mean."""
    return (low * (high / low) ** OFF_CENTRE).mid()


def refined(function: Function, slope: Function, low: arb, high: arb) -> arb:
    """A tight ball round the one root between two positive numbers. They close in until Newton's method finds it."""
    rising = function(low) < 0
    for count in range(1, BISECTIONS):
        middle = split(low, high)
        value = function(middle)
        if value.contains(0) or count % BISECTIONS_PER_TRY == 0:
            ball = _root_near(function, slope, middle)
            if ball is not None and low < ball < high:
                return ball
        if value.contains(0):
            break
        low, high = (middle, high) if (value < 0) == rising else (low, middle)
    raise InseparableError("a root could not be located")


def _root_near(function: Function, slope: Function, start: arb) -> arb | None:
    """A tight ball on whose ends the function has opposite signs."""

    def correction(point: list[arb]) -> Correction:
        value = function(point[0])
        step = value / slope(point[0])
        return Correction(arb(0) if value.contains(0) else abs(step / point[0]).mid(), lambda: [step])

    found = newton(correction, [start], arb(2) ** (NOISY_BITS - ctx.prec), NEWTON_STEPS)
    if found is None:
        return None
    (root,) = found
    radius = (4 * abs(function(root) / slope(root)) + abs(root) * arb(2) ** (MARGIN_BITS - ctx.prec)).upper()
    below, above = (root - radius).mid(), (root + radius).mid()
    return below.union(above) if function(below) * function(above) < 0 else None


def _bound(coefficients: Sequence[arb]) -> arb:
    """A number above the sizes of all the roots (Fujiwara)."""
    *lower, lead = coefficients
    sizes = (
        abs(c / lead).upper().root(len(lower) - degree).upper() for degree, c in enumerate(lower) if not c.is_zero()
    )
    return (max(sizes) * ABOVE_TWO).mid()


def _on_interval(polynomial: arb_poly, low: arb, high: arb) -> list[arb]:
    """The coefficients of a polynomial whose positive roots correspond to those between `low` and `high`."""
    within = polynomial(arb_poly([low, high - low]))
    return list(arb_poly(within.coeffs()[::-1])(arb_poly([1, 1])).coeffs())


def _sign_changes(coefficients: Sequence[arb]) -> int | None:
    """None if a sign is in doubt."""
    nonzero = [c for c in coefficients if not c.is_zero()]
    if any(c.contains(0) for c in nonzero):
        return None
    return sum((a > 0) != (b > 0) for a, b in pairwise(nonzero))
