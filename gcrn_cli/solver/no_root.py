"""Proofs that an equation has no positive root, where the signs of its coefficients do not show it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpz_poly

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Terms
from gcrn_cli.errors import OverBudgetError

LARGEST_EQUATION = 400  # symbols
BITS = 400


def has_no_root(equation: Expr, inequalities: Sequence[Expr] = ()) -> bool:
    """True is a proof that no positive values of the symbols meet the equation and the inequalities.

    >>> from gcrn_cli.algebra.expression import number, symbol
    >>> A, k = symbol("A"), symbol("k")
    >>> has_no_root(A**2 - k * A + k**2), has_no_root(A**3 - number(2) * A + number(1))
    (True, False)
    """
    if equation.size > LARGEST_EQUATION:
        return False
    try:
        ring = Ring([equation], Terms.TO_FACTOR)
        polynomial, _ = ring.quotient(equation)
        if len(ring.atoms) == 1 and isinstance(ring.atoms[0], Symbol):
            return _has_no_allowed_root(ring, polynomial, ring.atoms[0], inequalities)
        return any(_has_negative_discriminant(ring, polynomial, position) for position in range(len(ring.atoms)))
    except OverBudgetError:
        return False


def _has_no_allowed_root(ring: Ring, polynomial: Polynomial, unknown: Symbol, inequalities: Sequence[Expr]) -> bool:
    """The roots of a polynomial in one unknown are isolated exactly."""
    dense = fmpz_poly([sum(part.coeffs()) for part in coefficients(polynomial / polynomial.term_content(), 0)])
    own = [inequality for inequality in inequalities if symbols_in([inequality]) == [unknown]]
    degree = ring.generator(0).factors[0][1].denominator
    with precision(BITS):
        found: list[Any] = dense.complex_roots()
        roots = [root.real for root, _ in found if root.imag == 0 and not root.real < 0]
        points = (Point(BALLS, {unknown: root**degree}) for root in roots)
        return all(any(point(inequality) < 0 for inequality in own) for point in points)


def _has_negative_discriminant(ring: Ring, polynomial: Polynomial, position: int) -> bool:
    if polynomial.degrees()[position] != 2:
        return False
    c, b, a = coefficients(polynomial, position)
    discriminant = ring.expanded(ring.multiply(b, b) - 4 * ring.multiply(a, c))
    return proved_sign(discriminant) == -1
