"""Arithmetic on what a file says, within the limits on the size of numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

from gcrn_cli.algebra.expression import ONE, Call, Expr, Sum, call, number, power, product, total
from gcrn_cli.algebra.rational import Number, absolute, exact
from gcrn_cli.read.input_limits import LARGEST_EXPONENT, MOST_BITS, MOST_DIGITS, TOO_HIGH_A_POWER, TOO_MANY_DIGITS

TWO = number(2)


class UndefinedError(ValueError):
    """The value does not exist, or is past a limit. The message says which."""


def read_number(text: str) -> Number:
    """A decimal or a fraction, exactly.

    >>> read_number("0.1"), read_number("2e3")
    (Fraction(1, 10), 2000)
    """
    digits, _, exponent = re.sub("[−–]", "-", text.lower()).partition("e")
    if len(text) > MOST_DIGITS or absolute(int(exponent or 0)) + len(digits) > MOST_DIGITS:
        raise UndefinedError(TOO_MANY_DIGITS)
    try:
        return exact(Fraction(digits) * Fraction(10) ** int(exponent or 0))
    except ZeroDivisionError:
        raise UndefinedError("this divides by zero") from None


def _bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Expr) -> Expr:
    if _bits(value.coefficient) > MOST_BITS:
        raise UndefinedError(TOO_MANY_DIGITS)
    if any(absolute(exponent) > LARGEST_EXPONENT or _bits(exponent) > MOST_BITS for _, exponent in value.factors):
        raise UndefinedError(TOO_HIGH_A_POWER)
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
            raise UndefinedError(TOO_MANY_DIGITS)
    return _bounded(_as_sigmoid(total(listed)))


def _as_sigmoid(value: Expr) -> Expr:
    """1 - 1/(1 + exp(x)), which is what 1 + tanh gives, as the quotient that shows it to be positive."""
    if len(value.terms) != 2 or value.sign is not None:
        return value
    constant, fraction = sorted(value.terms, key=lambda term: len(term.factors))
    below = -constant / fraction
    rest = below - ONE if isinstance(below.atom, Sum) and not constant.factors else ONE
    is_exponential = any(isinstance(atom, Call) and atom.function == "exp" for atom, _ in rest.factors)
    return constant * rest / below if is_exponential and rest.sign == 1 else value


def raise_to(base: Expr, exponent: Expr) -> Expr:
    if any(absolute(term.coefficient) > LARGEST_EXPONENT for term in (exponent, *exponent.terms)):
        raise UndefinedError(TOO_HIGH_A_POWER)
    if any(
        (_bits(base.coefficient) - 1) * absolute(t.coefficient) > MOST_BITS for t in exponent.terms if not t.factors
    ):
        raise UndefinedError(TOO_MANY_DIGITS)
    if not base and exponent and exponent.sign != 1:
        raise UndefinedError("this divides by zero")
    if base.sign == -1 and (exponent.factors or exponent.coefficient.denominator != 1):
        raise UndefinedError("this is the root of a negative number")
    return _bounded(power(base, exponent)) if base or not exponent else base


def ratio(above: Expr, below: Expr) -> Expr:
    return multiply([(above, 1), (below, -1)])


def _sqrt(x: Expr) -> Expr:
    return raise_to(x, number(Fraction(1, 2)))


def _exp(x: Expr) -> Expr:
    logarithms = [atom for atom, e in x.factors if isinstance(atom, Call) and atom.function == "log" and e == 1]
    if len(logarithms) == 1:  # This is a power, and the limits on powers hold for it.
        raise_to(logarithms[0].parts[0], x / logarithms[0].expr)
    return call("exp", x)


def _log(x: Expr) -> Expr:
    if x.sign in (0, -1):
        raise UndefinedError("this is the logarithm of a number that is not positive")
    return call("log", x)


def logarithm(base: Expr, x: Expr) -> Expr:
    return ratio(_log(x), _log(base))


def _tanh(x: Expr) -> Expr:
    """In this form both 1 + tanh(x) and 1 - tanh(x) come out evidently positive."""
    return ONE - TWO / (ONE + _exp(TWO * x))


def _sinh(x: Expr) -> Expr:
    return (_exp(x) - ONE / _exp(x)) / TWO


def _cosh(x: Expr) -> Expr:
    return (_exp(x) + ONE / _exp(x)) / TWO


# The functions that reduce to powers, exp and log. They have the names that MathML gives them.
SMOOTH: dict[str, Callable[..., Expr]] = {
    "pow": raise_to,
    "sqrt": _sqrt,
    "cbrt": lambda x: raise_to(x, number(Fraction(1, 3))),
    "exp": _exp,
    "log": _log,
    "ln": _log,
    "log2": lambda x: logarithm(TWO, x),
    "log10": lambda x: logarithm(number(10), x),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": _tanh,
    "csch": lambda x: ratio(ONE, _sinh(x)),
    "sech": lambda x: ratio(ONE, _cosh(x)),
    "coth": lambda x: ratio(ONE, _tanh(x)),
    "arcsinh": lambda x: _log(x + _sqrt(x * x + ONE)),
    "arccosh": lambda x: _log(x + _sqrt(x * x - ONE)),
    "arctanh": lambda x: _log(ratio(ONE + x, ONE - x)) / TWO,
    "arccsch": lambda x: apply("arcsinh", ratio(ONE, x)),
    "arcsech": lambda x: apply("arccosh", ratio(ONE, x)),
    "arccoth": lambda x: apply("arctanh", ratio(ONE, x)),
}


def apply(function: str, *arguments: Expr) -> Expr:
    """One of the `SMOOTH` functions."""
    if function not in SMOOTH:
        raise UndefinedError(f"there is no function {function}; a product needs its *")
    if len(arguments) != (needed := 2 if function == "pow" else 1):
        raise UndefinedError(f"{function} takes {'two arguments' if needed == 2 else 'one argument'}")
    return SMOOTH[function](*arguments)
