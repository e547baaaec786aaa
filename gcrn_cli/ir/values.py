"""The numbers that a file gives, put into formulas."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq

from gcrn_cli.algebra.evaluation import BALLS, RATIONALS, NoRootError, Point, precision
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoValueError

DIGITS = 40
LARGEST_VALUE = 10**1000


def exact_value(expr: Expr, values: Mapping[str, Number]) -> Number | None:
    """The value, or None if it is not evidently rational. Raises `KeyError` or `NoValueError` if it has none."""
    try:
        value = Point(RATIONALS, {s: RATIONALS.number(values[s.name]) for s in symbols_in([expr])})(expr)
    except NoRootError:
        return None
    return as_fraction(value)


def as_fraction(value: fmpq) -> Number:
    return exact(Fraction(int(value.p), int(value.q)))


def value_of(expr: Expr, values: Mapping[str, Number]) -> Number:
    """The value: exact if it is rational, and otherwise to 40 digits. Raises `NoValueError` if it is not real."""
    value = exact_value(expr, values)
    if value is not None:
        return value
    with precision(8 * DIGITS):
        ball = Point(BALLS, {s: BALLS.number(values[s.name]) for s in symbols_in([expr])})(expr)
        if not abs(ball) < LARGEST_VALUE:
            raise NoValueError("the value is not a real number of usable size")
        return 0 if not abs(ball) * LARGEST_VALUE > 1 else exact(Fraction(ball.mid().str(DIGITS, radius=False)))
