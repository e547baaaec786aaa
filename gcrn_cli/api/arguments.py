"""From arguments as people write them, in Python or on the command line, to names, numbers and complexes."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import StrEnum
from fractions import Fraction
from numbers import Rational
from typing import TypeVar

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, number
from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.api.calling import Name, Names, Value, Values
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.read.source import LineError
from gcrn_cli.read.syntax import ChainLine, complex_of, parse_expression, parse_line

Choice = TypeVar("Choice", bound=StrEnum)

NOT_FINITE = ("nan", "inf", "infinity", "oo", "zoo")  # as Python, Decimal and SymPy print them


def one_of(kind: type[Choice], value: str) -> Choice:
    if value not in list(kind):
        raise bad_input(f"{value!r} is not one of {', '.join(kind)}")
    return kind(value)


def name_in(name: Name, known: Collection[str] = ()) -> str:
    """The name without the quotes that a reaction file would put round it."""
    text = str(name)
    return text if text in known else text.strip().removeprefix('"').removesuffix('"')


def names_in(names: Names, known: Collection[str]) -> list[str]:
    """The names in a list, each item of which may hold several. A known name is whole even if it has a comma."""
    found = []
    for item in map(str, listed(names)):
        pieces = [item] if item in known else re.findall(r'\s*"[^"]*"|[^,]+', item)
        found += [name_in(piece, known) for piece in pieces if piece.strip()]
    return found


def listed(names: Names) -> list[Name]:
    """One name stands for a list of one."""
    return list(names) if hasattr(names, "__iter__") and not isinstance(names, str) else [names]


def complex_in(combination: Name, network: Network, where: str) -> Complex:
    text = str(combination)
    if text in network.species:
        return Complex({text: 1})
    try:
        chain = parse_line(f"({text}) -> 0")
    except LineError as error:
        raise bad_input(
            where + f" {text}: {error.message}", "write a combination of species, as in 'A + 2 B'"
        ) from None
    if not isinstance(chain, ChainLine) or len(chain.sides) != 2:
        raise bad_input(where + f" {text}: this is not a combination of species")
    return complex_of(chain.sides[0].kinetic)


def formula_in(value: Value, where: str) -> Expr:
    if isinstance(value, Rational):
        return number(exact(Fraction(int(value.numerator), int(value.denominator))))
    if not isinstance(value, str) and str(value).lstrip("-").lower() in NOT_FINITE:
        raise bad_input(where + ": this is not a finite number")
    try:
        return parse_expression(str(value))
    except LineError as error:
        raise bad_input(where + f": {error.message}") from None


def number_in(value: Value, where: str) -> Number:
    formula = formula_in(value, where)
    if formula.factors:
        raise bad_input(where + ": this must be a number")
    return formula.coefficient


def totals_in(totals: Values | None, network: Network) -> list[tuple[Complex, Number]]:
    """Each is named by its sum, such as "X + Xp", or by a species that is in no other."""
    return [
        (complex_in(law, network, option("total")), number_in(value, option("total", {law: value})))
        for law, value in (totals or {}).items()
    ]
