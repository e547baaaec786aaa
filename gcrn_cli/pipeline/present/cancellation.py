"""Sums with a square root, such as sqrt(b² + c) - b, which lose their digits in floating point when c is small.

The remedy is the textbook's for the quadratic formula. Where p and r have opposite signs, p + r is computed as
(r² - p²)/(r - p), with the numerator multiplied out exactly beforehand.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Positive, Sum, total
from gcrn_cli.algebra.polynomial import Ring
from gcrn_cli.algebra.traversal import unmarked
from gcrn_cli.budget import Terms
from gcrn_cli.errors import OverBudgetError

HALF = Fraction(1, 2)
LARGEST_SUM = 400  # symbols, when written out


class RootSum(NamedTuple):
    """The sum `rest + root`, whose two parts may have opposite signs."""

    rest: Expr
    root: Expr
    numerator: Expr  # root² - rest², in which the root is gone


def as_root_sum(terms: Sequence[Expr]) -> RootSum | None:
    """The terms split at their square root, if they have just one and it can cancel against the others."""
    if sum(term.size for term in terms) > LARGEST_SUM:
        return None
    opened = [piece for term in terms for piece in _opened(term)]
    roots = [piece for piece in opened if _has_root(piece)]
    if len(roots) != 1:
        return None
    root, rest = roots[0], total(piece for piece in opened if not _has_root(piece))
    if (root * rest).sign in (0, 1):
        return None
    difference = unmarked(root**2) - unmarked(rest**2)
    try:
        ring = Ring([difference], Terms.TO_READ)
        above, below = ring.quotient(difference)
    except OverBudgetError:
        return None
    return RootSum(rest, root, ring.factored(above) / ring.factored(below))


def _has_root(term: Expr) -> bool:
    return any(atom.parts and exponent == HALF for atom, exponent in term.factors)


def _opened(term: Expr) -> Iterator[Expr]:
    """The term as a sum, multiplied out over a factor that has a square root among its own terms."""
    for atom, exponent in term.factors:
        if exponent == 1 and isinstance(atom, Sum | Positive):
            inner = [piece for part in atom.parts for piece in _opened(part)]
            if any(map(_has_root, inner)):
                yield from (piece * term / atom.expr for piece in inner)
                return
    yield term
