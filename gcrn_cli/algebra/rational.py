"""Exact numbers. Whole ones are kept as `int`, which is fifty times faster than `Fraction`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import TypeAlias, TypeVar

Number: TypeAlias = int | Fraction
Key = TypeVar("Key")


def exact(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


def signum(value: Number) -> int:
    return (value > 0) - (value < 0)


def absolute(value: Number) -> Number:
    """`abs`, with a type that checkers can follow."""
    return -value if value < 0 else value


def divide(a: Number, b: Number) -> Number:
    if b == 1:
        return a
    return -a if b == -1 else exact(Fraction(a, b))


def content(values: Iterable[Number]) -> Number:
    """The largest positive number of which all the values are whole multiples.

    >>> content([Fraction(3, 2), -6])
    Fraction(3, 2)
    """
    numerator, denominator = 0, 1
    for value in values:
        numerator, denominator = gcd(numerator, value.numerator), lcm(denominator, value.denominator)
    return divide(numerator, denominator) or 1


def primitive(vector: Mapping[Key, Number]) -> dict[Key, Number]:
    """The positive multiple of a vector whose entries are coprime integers."""
    scale = content(vector.values())
    return {key: divide(value, scale) for key, value in vector.items()}


def add_multiple(target: dict[Key, Number], source: Iterable[tuple[Key, Number]], factor: Number = 1) -> None:
    """Add `factor` times a sparse vector to `target`, in place, keeping no zeros."""
    for key, value in source:
        total = target.get(key, 0) + factor * value
        if total:
            target[key] = total if type(total) is int else exact(total)
        else:
            target.pop(key, None)


def dot(weights: Mapping[Key, Number], vector: Mapping[Key, Number]) -> Number:
    return sum(weights.get(key, 0) * value for key, value in vector.items())
