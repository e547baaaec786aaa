"""Names, numbers and complexes as a `.rxn` file spells them, for writers and for messages."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Context, Decimal

from gcrn_cli.algebra.rational import Number, absolute

PLAIN_NAME = re.compile(r"[^\W\d]\w*'*(\.\w+'*)*")
UNREPORTED = "_"  # A named formula whose name starts so is no observable.
MOST_DIGITS = 60
PLAIN_EXPONENTS = range(-6, 9)  # of numbers that are written with no exponent
QUOTES = ('""', "“”", "''", "‘’")


def quoted(name: str) -> str:
    """The name as a file must have it."""
    if PLAIN_NAME.fullmatch(name) and (name[0].isalpha() or name[0] == "_") and name not in "Øø":
        return name
    left, right = next((pair[0], pair[1]) for pair in QUOTES if pair[1] not in name)
    return f"{left}{name}{right}"


def species_name(name: str) -> str:
    """A species may end in stars, which in a rate would multiply."""
    stem = name.rstrip("*")
    return name if stem and quoted(stem) == stem else quoted(name)


def decimal(value: Number) -> str:
    """The number as a decimal if that is exact, and otherwise as a fraction.

    >>> from fractions import Fraction
    >>> [decimal(Fraction(*pair)) for pair in ((1, 8), (1, 3), (3, 10**9), (1500, 1))]
    ['0.125', '1/3', '3e-9', '1500']
    """
    context = Context(prec=MOST_DIGITS)
    digits = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    if digits != value:
        return str(value)
    return format(digits, "f") if digits.adjusted() in PLAIN_EXPONENTS else format(digits.normalize(context), "e")


def _coefficient(value: Number) -> str:
    """The shorter of the decimal and the fraction. It has no exponent, since 2e3 would be two of the species e3."""
    as_decimal, as_fraction = decimal(value), str(value)
    return as_decimal if "e" not in as_decimal and len(as_decimal) <= len(as_fraction) else as_fraction


def combination(terms: Mapping[str, Number], spell: Callable[[str], str] = species_name, times: str = " ") -> str:
    """A complex, or any other combination of species, with what is added before what is subtracted."""
    pieces = []
    for name, count in sorted(terms.items(), key=lambda term: term[1] < 0):
        size = _coefficient(absolute(count))
        pieces.append(("- " if count < 0 else "+ ") + ("" if size == "1" else size + times) + spell(name))
    text = " ".join(pieces) or "0"
    return "-" + text.removeprefix("- ") if text.startswith("- ") else text.removeprefix("+ ")
