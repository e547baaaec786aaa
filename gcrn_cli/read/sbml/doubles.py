"""SBML's numbers are doubles, so they include INF. A formula that holds an infinite constant means its limit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from gcrn_cli.algebra.expression import ONE, Expr, named, number, symbol
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.rational import Number, absolute, exact
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.read.sbml.refusal import UnsupportedError

INFINITY = symbol("∞")  # stands for INF in formulas
BEYOND_DOUBLES = 10**400  # stands for INF among numbers, where it compares as INF does


def from_double(value: float) -> Number:
    """The decimal that was written, rather than the binary fraction that stands for it.

    >>> from_double(0.1)
    Fraction(1, 10)
    """
    if math.isnan(value):
        raise UnsupportedError("has the value NaN")
    if math.isinf(value):
        return BEYOND_DOUBLES if value > 0 else -BEYOND_DOUBLES
    return exact(Fraction(repr(value)))


def is_infinite(value: Number) -> bool:
    return absolute(value) == BEYOND_DOUBLES


def as_formula(value: Number) -> Expr:
    if is_infinite(value):
        return INFINITY if value > 0 else -INFINITY
    return number(value)


def limit(formula: Expr, infinite: Mapping[str, Number]) -> Expr | None:
    """The formula once these constants, and INF itself, have gone to infinity. None if it has no finite limit."""
    growing = [atom.name for atom in symbols_in([formula]) if atom.name in infinite or atom.expr == INFINITY]
    if not growing:
        return formula
    inverses = {named(name): (-ONE if infinite.get(name, 1) < 0 else ONE) / symbol(name) for name in growing}
    return Limit(growing)(Substitution(inverses)(formula))
