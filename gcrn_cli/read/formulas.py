"""Formulas as they are written in any format, and their values as `Expr`.

A formula is first kept as a tree, since what its names mean, and their signs, may stand anywhere in the file.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from lark import Token, Transformer

from gcrn_cli.algebra.expression import Expr, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import NoValueError
from gcrn_cli.read import arithmetic
from gcrn_cli.read.input_limits import PAST_THE_STACK
from gcrn_cli.read.source import LineError, Located

T = TypeVar("T")

COMPARISONS = {
    "<": "lt",
    "<=": "leq",
    "≤": "leq",
    ">": "gt",
    ">=": "geq",
    "≥": "geq",
    "==": "eq",
    "!=": "neq",
    "≠": "neq",
}


class Literal(NamedTuple):
    value: Number
    start: int = 0
    end: int = 0


class Identifier(NamedTuple):
    value: str
    start: int = 0
    end: int = 0
    quoted: bool = False


class Operation(NamedTuple):
    """A sum or a product. A part whose sign is -1 is subtracted, or divided by."""

    is_sum: bool
    parts: tuple[Formula, ...]
    signs: tuple[int, ...]
    start: int = 0
    end: int = 0


class Function(NamedTuple):
    """A function of some parts. Powers, comparisons and logical operators are functions too."""

    name: str
    parts: tuple[Formula, ...]
    start: int = 0
    end: int = 0


Formula: TypeAlias = Literal | Identifier | Operation | Function
Functions: TypeAlias = Mapping[str, Callable[..., Expr]]


def nodes_of(formula: Formula) -> Iterator[Formula]:
    """The formula and all that is inside it, from left to right."""
    pending = [formula]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Operation | Function):
            pending += reversed(node.parts)


def names_in(formula: Formula) -> list[Identifier]:
    return [node for node in nodes_of(formula) if isinstance(node, Identifier)]


def located(value: T, first: Any, last: Any = None) -> Located[T]:
    """The value, placed from the start of one token or node to the end of another."""
    last = first if last is None else last
    start = first.start_pos if isinstance(first, Token) else first.start
    end = last.end_pos if isinstance(last, Token) else last.end
    return Located(value, start or 0, end or 0)


def _extent(parts: list[Any]) -> tuple[int, int]:
    place = located(None, parts[0], parts[-1])
    return place.start, place.end


def literal_at(text: str, start: int, end: int) -> Literal:
    try:
        return Literal(arithmetic.read_number(text), start, end)
    except arithmetic.UndefinedError as error:
        raise LineError(str(error), start, end) from None


def literal_of(token: Token) -> Literal:
    return literal_at(token, *_extent([token]))


class FormulaBuilder(Transformer[Token, Any]):
    """Builds the tree as the parser reduces the rules of a formula, which have these names in every grammar."""

    def expression(self, parts: list[Any]) -> Formula:
        signs = (1, *(1 if sign.type == "PLUS" else -1 for sign in parts[1::2]))
        return Operation(True, tuple(parts[0::2]), signs, *_extent(parts))

    def product(self, parts: list[Any]) -> Formula:
        signs = (1, *(1 if sign.type == "TIMES" else -1 for sign in parts[1::2]))
        return Operation(False, tuple(parts[0::2]), signs, *_extent(parts))

    def signed(self, parts: list[Any]) -> Formula:
        return Operation(True, (parts[1],), (1 if parts[0].type == "PLUS" else -1,), *_extent(parts))

    def power(self, parts: list[Any]) -> Formula:
        return Function("pow", (parts[0], parts[2]), *_extent(parts))

    def literal(self, parts: list[Token]) -> Formula:
        return literal_of(parts[0])

    def constant(self, parts: list[Token]) -> Identifier:
        return Identifier(str(parts[0]), *_extent(parts))

    def call(self, parts: list[Any]) -> Formula:
        return Function(str(parts[0]), tuple(parts[2:-1]), *_extent(parts))

    def brackets(self, parts: list[Any]) -> Formula:
        return Operation(True, (parts[1],), (1,), *_extent(parts))

    def comparison(self, parts: list[Any]) -> Formula:
        return Function(COMPARISONS[parts[1]], (parts[0], parts[2]), *_extent(parts))

    def condition(self, parts: list[Any]) -> Formula:
        if len(set(parts[1::2])) > 1:
            raise LineError("&& and || stand side by side", *_extent(parts), "add brackets to show which goes first")
        return Function("and" if parts[1] == "&&" else "or", tuple(parts[0::2]), *_extent(parts))


class Evaluator:
    """Turns trees into `Expr`. `meaning` gives the value of a name.

    `functions` are a format's own, besides the smooth ones. They raise `TypeError` if they are misused.
    """

    def __init__(self, meaning: Callable[[str], Expr], functions: Functions | None = None) -> None:
        self.lookup, self.functions = meaning, functions or {}

    def name(self, name: Identifier) -> Expr:
        return self.lookup(name.value)

    def function(self, function: Function) -> Expr:
        compute = self.functions.get(function.name) or partial(arithmetic.apply, function.name)
        return compute(*map(self.value, function.parts))

    def operation(self, is_sum: bool, parts: list[tuple[Expr, int]]) -> Expr:
        if is_sum:
            return arithmetic.add(part if sign > 0 else -part for part, sign in parts)
        return arithmetic.multiply(parts)

    def value(self, formula: Formula) -> Expr:
        try:
            if isinstance(formula, Literal):
                return number(formula.value)
            if isinstance(formula, Identifier):
                return self.name(formula)
            if isinstance(formula, Function):
                return self.function(formula)
            return self.operation(formula.is_sum, list(zip(map(self.value, formula.parts), formula.signs, strict=True)))
        except (arithmetic.UndefinedError, NoValueError) as error:
            raise LineError(str(error), formula.start, formula.end) from None
        except RecursionError:
            raise LineError(PAST_THE_STACK, formula.start, formula.end) from None
