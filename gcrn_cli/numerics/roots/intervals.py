"""Interval arithmetic that reaches 0 and infinity.

A value is t^order times a number between two bounds, for every t in (0, epsilon]. With x = t or x = 1/t, one evaluation
then covers a whole tail of the axis, and x/(K + x) stays finite there. The bounds are rounded outwards by FLINT.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS
from gcrn_cli.algebra.rational import Number

INFINITY, NOUGHT, UNITY = arb.pos_inf(), arb(0), arb(1)
ORDER_OF_AN_EXPONENTIAL = 30  # exp(-1/t) is bounded by a multiple of this power of t


class Interval(NamedTuple):
    low: arb
    high: arb
    order: Number = 0

    @staticmethod
    def round(ball: arb) -> Interval:
        return Interval(_down(ball), _up(ball))

    @property
    def excludes_zero(self) -> bool:
        return bool(self.low > 0 or self.high < 0)

    @property
    def bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()


EVERYTHING = Interval(-INFINITY, INFINITY)


def times(a: Interval, b: Interval) -> Interval:
    if a.low >= 0 and b.low >= 0:
        return Interval(_down(_product(a.low, b.low)), _up(_product(a.high, b.high)), a.order + b.order)
    corners = [_product(x, y) for x in (a.low, a.high) for y in (b.low, b.high)]
    lows = (INFINITY if corner == INFINITY else _down(corner) for corner in corners)
    highs = (-INFINITY if corner == -INFINITY else _up(corner) for corner in corners)
    return Interval(min(lows), max(highs), a.order + b.order)


def raised(base: Interval, exponent: Number) -> Interval:
    """The base of a root must not be negative."""
    if exponent == 1:
        return base
    order = base.order * exponent
    if base.low >= 0:
        ends = [_power(end, exponent) for end in (base.low, base.high)][:: 1 if exponent > 0 else -1]
        return Interval(max(_down(ends[0]), NOUGHT), _up(ends[1]), order)
    if exponent.denominator != 1:
        return EVERYTHING
    if exponent % 2 == 0:
        return raised(Interval(max(-base.high, NOUGHT), max(-base.low, base.high), base.order), exponent)
    if base.high <= 0:
        mirrored = raised(Interval(-base.high, -base.low, base.order), exponent)
        return Interval(-mirrored.high, -mirrored.low, order)
    return (
        EVERYTHING
        if exponent < 0
        else Interval(-_up(_power(-base.low, exponent)), _up(_power(base.high, exponent)), order)
    )


def added(terms: Sequence[Interval], epsilon: arb) -> Interval:
    order = min(term.order for term in terms)
    lowered = [at_order(term, order, epsilon) for term in terms]
    return Interval(_down(sum((t.low for t in lowered), NOUGHT)), _up(sum((t.high for t in lowered), NOUGHT)), order)


def at_order(value: Interval, order: Number, epsilon: arb) -> Interval:
    """The same value, written with another power of t."""
    if value.order == order:
        return value
    powers = raised(Interval(NOUGHT, epsilon), value.order - order)
    return times(value._replace(order=order), powers)


def exponential(argument: Interval, epsilon: arb) -> Interval:
    if argument.order < 0 and argument.low > 0:
        return raised(exponential(Interval(-argument.high, -argument.low, argument.order), epsilon), -1)
    plain = at_order(argument, 0, epsilon)
    low = NOUGHT if plain.low == -INFINITY else max(_down(plain.low.exp()), NOUGHT)
    high = INFINITY if plain.high == INFINITY else _up(plain.high.exp())
    if argument.order < 0 and plain.high * BALLS.number(argument.order) > ORDER_OF_AN_EXPONENTIAL:
        # exp(c t^order) / t^q rises with t as long as c t^order order > q, so it is greatest at epsilon.
        return Interval(NOUGHT, _up(high / epsilon**ORDER_OF_AN_EXPONENTIAL), ORDER_OF_AN_EXPONENTIAL)
    return Interval(low, high)


def logarithm(argument: Interval, epsilon: arb) -> Interval:
    """Of the positive part of the argument."""
    plain = at_order(argument, 0, epsilon)
    high = _up(plain.high.log()) if 0 < plain.high < INFINITY else INFINITY
    return Interval(_down(plain.low.log()) if plain.low > 0 else -INFINITY, high)


def _product(a: arb, b: arb) -> arb:
    """A bound of 0 times one of infinity is 0, since the values themselves are finite."""
    return NOUGHT if a.is_zero() or b.is_zero() else a * b


def _power(end: arb, exponent: Number) -> arb:
    if end.is_zero() or not end.is_finite():
        return NOUGHT if end.is_zero() == (exponent > 0) else INFINITY
    value: arb = end ** BALLS.number(exponent)
    return value


def _down(ball: arb) -> arb:
    return ball.lower() if ball.is_finite() else -INFINITY


def _up(ball: arb) -> arb:
    return ball.upper() if ball.is_finite() else INFINITY
