"""INF as a value. A formula that holds an infinite constant means its limit, so 1 + I/Ki is 1 where Ki is INF."""

from __future__ import annotations

from collections.abc import Mapping

from gcrn_cli.algebra.expression import ONE, Expr, named, number, symbol
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.rational import Number, absolute
from gcrn_cli.algebra.traversal import Substitution, symbols_in

SPELLINGS_OF_INF = ("inf", "infinity", "∞")  # in lower case
INFINITY = symbol("∞")  # stands for INF in formulas
BEYOND_DOUBLES = 10**400 + 1  # stands for INF among numbers, where it compares as INF does


def is_infinite(value: Number) -> bool:
    return absolute(value) == BEYOND_DOUBLES


def as_formula(value: Number) -> Expr:
    if is_infinite(value):
        return INFINITY if value > 0 else -INFINITY
    return number(value)


def infinite_value(formula: Expr) -> Number | None:
    """The number that stands for a formula, if that is INF or -INF."""
    return {INFINITY: BEYOND_DOUBLES, -INFINITY: -BEYOND_DOUBLES}.get(formula)


def limit(formula: Expr, infinite: Mapping[str, Number]) -> Expr | None:
    """The formula once these constants, and INF itself, have gone to infinity. None if it has no finite limit."""
    growing = [atom.name for atom in symbols_in([formula]) if atom.name in infinite or atom.expr == INFINITY]
    if not growing:
        return formula
    inverses = {named(name): (-ONE if infinite.get(name, 1) < 0 else ONE) / symbol(name) for name in growing}
    return Limit(growing)(Substitution(inverses)(formula))
