"""The one test of a formula's sign at all positive values of its symbols, where its form does not show it.

>>> from gcrn_cli.algebra.expression import ONE, number, square_root, symbol
>>> k, m = symbol("k"), symbol("m")
>>> proved_sign(ONE - k / (k + m)), proved_sign(square_root(number(2)) - number(2)), proved_sign(k - m)
(1, -1, None)
"""

from __future__ import annotations

from collections.abc import Iterator

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.polynomial import Ring
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import symbols_in, unmarked
from gcrn_cli.budget import Terms
from gcrn_cli.errors import NoValueError, OverBudgetError

BITS = 400
LARGEST_UNMARKED = 3000  # symbols


def proved_sign(value: Expr) -> int | None:
    """1, -1 or 0 where that is certain, and otherwise None. Raises `NoValueError` if a divisor turns out to be zero."""
    if value.sign is not None:
        return value.sign
    if not symbols_in([value]) and (sign := _sign_of_a_number(value)):
        return sign
    return next((sign for form in _forms(value) if (sign := _sign_when_expanded(form)) is not None), None)


def with_sign_shown(value: Expr) -> Expr:
    """The same value, factored if that makes its form show its sign, as it does for 1 - k/(k + m)."""
    for form in _forms(value) if value.sign is None else ():
        if _sign_when_expanded(form) is not None and (factored := Factoring()(form)).sign is not None:
            return factored
    return value


def _forms(value: Expr) -> Iterator[Expr]:
    """The formula, and then the same without its marks that a part is positive, across which terms may cancel."""
    yield value
    try:
        opened = unmarked(value) if value.size <= LARGEST_UNMARKED else value
    except NoValueError:  # A part that is marked cannot be positive, which says nothing of the whole.
        return
    if opened != value:
        yield opened


def _sign_of_a_number(value: Expr) -> int | None:
    with precision(BITS):
        ball = Point(BALLS, {})(value)
    if ball > 0:
        return 1
    return -1 if ball < 0 else None


def _sign_when_expanded(value: Expr) -> int | None:
    differences = Expr(value.coefficient, tuple(factor for factor in value.factors if not factor[0].positive))
    try:
        ring = Ring([differences], Terms.TO_FACTOR)
        above, below = map(ring.sign, ring.quotient(differences))
    except OverBudgetError:
        return None
    if above == 0:
        return 0
    return above * below if above and below else None
