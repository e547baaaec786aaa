"""Rate laws as sums of monomials in the species, with formulas in the constants as coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, number
from gcrn_cli.algebra.rational import Number, absolute
from gcrn_cli.ir.network import EMPTY, Complex
from gcrn_cli.read import arithmetic
from gcrn_cli.read.limits import LARGEST_EXPONENT, MOST_STEPS_IN_A_LAW, MOST_TERMS_IN_A_LAW

Law: TypeAlias = dict[Complex, Expr]


class UnsupportedError(Exception):
    """Some mathematics is outside what gcrn analyses. The message completes the words "the rate law ..."."""


def constant(value: Expr) -> Law:
    return {EMPTY: value} if value else {}


def as_constant(law: Law) -> Expr | None:
    return law.get(EMPTY, ZERO) if law.keys() <= {EMPTY} else None


def summed(terms: Iterable[tuple[Complex, Expr]]) -> Law:
    alike: dict[Complex, list[Expr]] = {}
    for orders, coefficient in terms:
        alike.setdefault(orders, []).append(coefficient)
    if len(alike) > MOST_TERMS_IN_A_LAW:
        raise UnsupportedError(f"is past the limit of {MOST_TERMS_IN_A_LAW} terms")
    if any(absolute(order) > LARGEST_EXPONENT for orders in alike for order in orders.values()):
        raise UnsupportedError(f"has an exponent past the limit of {LARGEST_EXPONENT:,}")
    return {orders: value for orders, parts in alike.items() if (value := arithmetic.add(parts))}


def times(first: Law, second: Law) -> Law:
    if len(first) * len(second) > MOST_STEPS_IN_A_LAW // 10:
        raise UnsupportedError(f"is past the limit of {MOST_TERMS_IN_A_LAW} terms")
    pairs = ((a + b, arithmetic.multiply([(c, 1), (d, 1)])) for a, c in first.items() for b, d in second.items())
    return summed(pairs)


def negated(law: Law) -> Law:
    return {orders: -coefficient for orders, coefficient in law.items()}


def power(base: Law, exponent: Number) -> Law:
    if len(base) <= 1:
        terms = base.items() or [(EMPTY, ZERO)]
        return summed((EMPTY.plus(orders, exponent), arithmetic.raise_to(c, number(exponent))) for orders, c in terms)
    if exponent < 0 or exponent.denominator != 1:
        how = "divides by" if exponent < 0 else "takes a root of"
        raise UnsupportedError(f"is not a sum of monomials: it {how} a sum that has a species in it")
    if exponent > 30:
        raise UnsupportedError("raises a sum to a power past the limit of 30")
    result = constant(ONE)
    for _ in range(int(exponent)):
        result = times(result, base)
    return result
