"""Arithmetic on what a file says, within the limits on the size of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from gcrn_cli.algebra.expression import ONE, Expr, call, number, product, total
from gcrn_cli.algebra.rational import Number, absolute, exact
from gcrn_cli.read.limits import LARGEST_EXPONENT, MOST_DIGITS

MOST_BITS = (10**MOST_DIGITS).bit_length()
TOO_LONG = f"this number is past the limit of {MOST_DIGITS} digits"


class UndefinedError(ValueError):
    """The value does not exist, or is past a limit. The message says which."""


def read_number(text: str) -> Number:
    """A decimal or a fraction, exactly.

    >>> read_number("0.1"), read_number("2e3")
    (Fraction(1, 10), 2000)
    """
    digits, _, exponent = re.sub("[−–]", "-", text.lower()).partition("e")
    if len(text) > MOST_DIGITS or absolute(int(exponent or 0)) + len(digits) > MOST_DIGITS:
        raise UndefinedError(TOO_LONG)
    try:
        return exact(Fraction(digits) * Fraction(10) ** int(exponent or 0))
    except ZeroDivisionError:
        raise UndefinedError("this divides by zero") from None


def _bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Expr) -> Expr:
    if _bits(value.coefficient) > MOST_BITS:
        raise UndefinedError(TOO_LONG)
    if any(absolute(exponent) > LARGEST_EXPONENT or _bits(exponent) > MOST_BITS for _, exponent in value.factors):
        raise UndefinedError(f"this exponent is past the limit of {LARGEST_EXPONENT:,}")
    return value


def multiply(factors: Iterable[tuple[Expr, int]]) -> Expr:
    """The product of factors to the power 1 or -1."""
    coefficient, rest = ONE, []
    for factor, exponent in factors:
        if not factor and exponent < 0:
            raise UndefinedError("this divides by zero")
        coefficient = _bounded(coefficient * number(factor.coefficient) ** exponent)
        rest.append((Expr(1, factor.factors), exponent))
    return _bounded(product([(coefficient, 1), *rest]))


def add(terms: Iterable[Expr]) -> Expr:
    listed, denominator = list(terms), 1
    for term in listed:
        denominator *= Fraction(denominator, term.coefficient.denominator).denominator
        if denominator.bit_length() > MOST_BITS:
            raise UndefinedError(TOO_LONG)
    return _bounded(total(listed))


def raise_to(base: Expr, exponent: Expr) -> Expr:
    if exponent.factors:
        raise UndefinedError("an exponent must be a rational number")
    value = exponent.coefficient
    if absolute(value) > LARGEST_EXPONENT:
        raise UndefinedError(f"this exponent is past the limit of {LARGEST_EXPONENT:,}")
    if (_bits(base.coefficient) - 1) * absolute(value) > MOST_BITS:
        raise UndefinedError(TOO_LONG)
    if not base and value < 0:
        raise UndefinedError("this divides by zero")
    if base.sign == -1 and value.denominator != 1:
        raise UndefinedError("this is the root of a negative number")
    return _bounded(base**value) if base or not value else base


def apply(function: str, argument: Expr) -> Expr:
    if function == "sqrt":
        return raise_to(argument, number(Fraction(1, 2)))
    if function == "log" and argument.sign in (0, -1):
        raise UndefinedError("this is the logarithm of a number that is not positive")
    if function not in ("exp", "log"):
        raise UndefinedError(f"there is no function {function}; there are sqrt, exp and log, and a product needs its *")
    return call(function, argument)
