"""The functions that have no place in a formula, such as sin, floor and comparisons, applied to numbers.

They have the names that MathML gives them. `ModelEvaluator` uses them where the arguments are constants with values.
"""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, precision
from gcrn_cli.algebra.expression import Expr, number
from gcrn_cli.algebra.rational import Number, absolute, exact
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.values import DIGITS
from gcrn_cli.read.arithmetic import SMOOTH, apply
from gcrn_cli.read.formulas import Evaluator, Formula, Function
from gcrn_cli.read.input_limits import LARGEST_FACTORIAL
from gcrn_cli.read.source import LineError

BITS = 8 * DIGITS
NEGLIGIBLE = Fraction(1, 10 ** (DIGITS - 10))  # the rounding of pi, relative to an angle, that sin(pi) = 0 allows for
LARGEST_ROUNDED_ANGLE = 10**6  # beyond which that allowance grows no further
LOGICAL = ("eq", "neq", "lt", "leq", "gt", "geq", "and", "or", "xor", "not", "implies")
SPELLINGS = {
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **dict.fromkeys(("if", "ifelse"), "if"),
    "ceil": "ceiling",
    "power": "pow",
}


def _rounded(ball: arb) -> Number:
    if not ball.is_finite() or (ball.rel_accuracy_bits() < BITS // 2 and not ball.is_zero()):
        raise NoValueError("the function has no value here")
    return exact(Fraction(ball.mid().str(DIGITS, radius=False)))


def _by_balls(function: Callable[[arb], arb]) -> Callable[[Number], Number]:
    def evaluate(value: Number) -> Number:
        with precision(BITS):
            return _rounded(function(BALLS.number(value)))

    return evaluate


def _sine(angle: Number, quarter_turns: int = 0) -> Number:
    """The sine of an angle plus some quarter turns. An angle that is a rounded multiple of pi gives exactly 0."""
    with precision(BITS):
        ball = (BALLS.number(angle) + quarter_turns * arb.pi() / 2).sin()
        return (
            0 if abs(ball) < BALLS.number(NEGLIGIBLE * min(absolute(angle), LARGEST_ROUNDED_ANGLE)) else _rounded(ball)
        )


def _cosine(angle: Number) -> Number:
    return _sine(angle, 1)


def _factorial(value: Number) -> Number:
    if value.denominator != 1 or not 0 <= value <= LARGEST_FACTORIAL:
        raise NoValueError(f"a factorial needs a whole number from 0 to {LARGEST_FACTORIAL}")
    return math.factorial(int(value))


def _chained(compare: Callable[[Number, Number], bool]) -> Callable[..., bool]:
    return lambda *values: all(compare(a, b) for a, b in pairwise(values))


with precision(BITS):
    PI = _rounded(arb.pi())

NUMERIC: dict[str, Callable[..., Number]] = {
    "sin": _sine,
    "cos": _cosine,
    "tan": lambda x: Fraction(_sine(x)) / _cosine(x),
    "cot": lambda x: Fraction(_cosine(x)) / _sine(x),
    "sec": lambda x: Fraction(1) / _cosine(x),
    "csc": lambda x: Fraction(1) / _sine(x),
    "arcsin": _by_balls(arb.asin),
    "arccos": _by_balls(arb.acos),
    "arctan": _by_balls(arb.atan),
    "arccot": _by_balls(lambda x: (1 / x).atan()),
    "arcsec": _by_balls(lambda x: (1 / x).acos()),
    "arccsc": _by_balls(lambda x: (1 / x).asin()),
    "floor": math.floor,
    "ceiling": math.ceil,
    "rint": lambda x: math.floor(x + Fraction(1, 2)),  # BioNetGen's
    "factorial": _factorial,
    "quotient": lambda a, b: math.trunc(Fraction(a) / b),
    "rem": lambda a, b: a - b * math.trunc(Fraction(a) / b),
    "sign": lambda x: (x > 0) - (x < 0),
    "abs": absolute,
    "min": lambda first, *others: min((first, *others)),
    "max": lambda first, *others: max((first, *others)),
    "eq": _chained(operator.eq),
    "neq": _chained(operator.ne),
    "lt": _chained(operator.lt),
    "leq": _chained(operator.le),
    "gt": _chained(operator.gt),
    "geq": _chained(operator.ge),
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": lambda *values: sum(map(bool, values)) % 2,
    "not": lambda value: not value,
    "implies": lambda premise, conclusion: not premise or bool(conclusion),
}


def numeric_value(function: str, *arguments: Number) -> Number:
    """The value: exact if it is rational by its form, and otherwise to 40 digits. True is 1 and false is 0.

    Raises `KeyError` for an unknown function, `TypeError` for the wrong number of arguments, and `NoValueError`
    where there is no value.

    >>> numeric_value("rem", -7, 2), numeric_value("lt", 1, 2, 3), numeric_value("sin", PI), numeric_value("cos", 0)
    (-1, 1, 0, 1)
    """
    try:
        return exact(Fraction(NUMERIC[function](*arguments)))
    except ZeroDivisionError:
        raise NoValueError("it divides by zero") from None


class ModelEvaluator(Evaluator, ABC):
    """Evaluates the formulas of a model in any format, which may hold conditions, delays and functions of constants."""

    @abstractmethod
    def constant(self, argument: Expr, function: Function) -> Number:
        """The number of an argument that must not vary."""

    @abstractmethod
    def delayed(self, formula: Expr) -> Expr:
        """The formula itself, with its delay on record."""

    @abstractmethod
    def power(self, base: Expr, exponent: Expr, function: Function) -> Expr:
        """(-1)^n has a value only as n is whole, so the exponent may have to be taken as a number."""

    @abstractmethod
    def misused(self, function: Function) -> Exception:
        """The refusal of a function that is unknown, or has the wrong number of arguments."""

    def function(self, function: Function) -> Expr:
        name = SPELLINGS.get(function.name, function.name)
        match name, function.parts:
            case _, parts if name in self.functions:
                return self._checked(function, self.functions[name], list(map(self.value, parts)))
            case "delay", (inside, _):
                return self.delayed(self.value(inside))
            case "if", (condition, yes, no):
                return self.value(self._branch((yes, condition, no), function))
            case "piecewise", pieces:
                return self.value(self._branch(pieces, function))
            case "pow", (base, exponent):
                return self.power(self.value(base), self.value(exponent), function)
            case _, parts if name in SMOOTH:
                return apply(name, *map(self.value, parts))
            case _, parts if name in NUMERIC:
                return self.of_constants(name, list(map(self.value, parts)), function)
        raise self.misused(function)

    def of_constants(self, name: str, arguments: list[Expr], function: Function) -> Expr:
        numbers = [self.constant(argument, function) for argument in arguments]
        return self._checked(function, lambda: number(numeric_value(name, *numbers)), [])

    def _branch(self, pieces: Sequence[Formula], function: Function) -> Formula:
        """The pieces are values and conditions by turns, and perhaps a last value. Those not taken may be undefined."""
        for value, condition in zip(pieces[0::2], pieces[1::2], strict=False):
            if self.constant(self.value(condition), function):
                return value
        if len(pieces) % 2:
            return pieces[-1]
        raise LineError("none of these conditions holds", function.start, function.end, "add a last value")

    def _checked(self, function: Function, compute: Callable[..., Expr], arguments: list[Expr]) -> Expr:
        try:
            return compute(*arguments)
        except TypeError:
            raise self.misused(function) from None
