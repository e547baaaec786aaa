"""What a reader of any format may have assumed, as it is told to the user."""

from __future__ import annotations

import sys
from collections.abc import Collection, Iterator, Mapping
from decimal import Context

from gcrn_cli.algebra.rational import Number, absolute
from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.read.infinity import is_infinite
from gcrn_cli.read.options import ReadOptions


def notes_on_time(held_at: Number | None, delayed: bool) -> Iterator[str]:
    if held_at is not None:
        yield f"Time is held at {decimal(held_at)}."
    if delayed:
        yield "Delays are left out. That keeps the equilibria, and says nothing of their stability."


def notes_on_values(
    constants: Collection[str], values: Mapping[str, Number], infinite: Collection[str], options: ReadOptions
) -> Iterator[str]:
    """An infinite name that is still among the constants stands in a rate that has no limit."""
    if gone := [name for name in infinite if name not in constants]:
        yield listing("These constants are INF, and are taken to that limit", gone)
    if left := [name for name in infinite if name in constants]:
        yield listing("These constants are INF, and so need a value", left)
    if zeros := [name for name in constants if values.get(name) == 0 and name not in options.values]:
        yield listing("Formulas take constants as positive, but these are zero", zeros)


def rounded(value: Number) -> str:
    """A number that was taken from the file, to ten digits."""
    if is_infinite(value):
        return "INF" if value > 0 else "-INF"
    if absolute(value) > sys.float_info.max:
        return f"{Context(prec=10).divide(value.numerator, value.denominator).normalize():g}"
    return f"{float(value):.10g}"
