"""One line of text to its parts, by the Lark grammar in `grammar/rxn.lark`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from gcrn_cli.algebra.expression import Expr, number, symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.read import arithmetic
from gcrn_cli.read.limits import DEEPEST_NESTING, LARGEST_EXPONENT, LONGEST_NAME
from gcrn_cli.resources import resource_folder

T = TypeVar("T")

QUOTED = r"""\"[^\"]*\"|(?<![\w'*′’])'[^']*'|“[^”]*”|‘[^’]*’"""
COMMENT = re.compile(rf"{QUOTED}|(#|//)")
NESTING = re.compile(rf"{QUOTED}|([()]|\*\*|\^|[*/+,])")
EXPECTED = [
    ({"NUMBER"}, "a rate constant or a number"),
    ({"NAME"}, "a species"),
    ({"CLOSE"}, "a closing bracket"),
    ({"FORWARD"}, "an arrow or the end of the line"),
    ({"POWER"}, "an operator such as *, or the end of the formula"),
]


class LineError(Exception):
    """A mistake between two offsets of the line. `syntactic` tells that the line did not fit the grammar."""

    def __init__(self, message: str, start: int, end: int, help: str = "", syntactic: bool = False) -> None:
        super().__init__(message)
        self.message, self.start, self.end, self.help, self.syntactic = message, start, end, help, syntactic


class Located(NamedTuple, Generic[T]):
    value: T
    start: int
    end: int


class Term(NamedTuple):
    species: Located[str]
    coefficient: Number


class Side(NamedTuple):
    terms: list[Term] | None  # None where nothing is written
    kinetic: list[Term] | None


@dataclass(frozen=True, slots=True)
class Chain:
    label: str
    sides: list[Side]
    arrows: list[Located[str]]  # FORWARD, REVERSE or BOTH
    rates: list[Located[Expr]] | None
    shifts: list[Located[list[Term]]]
    tags: list[Located[str]]


@dataclass(frozen=True, slots=True)
class Assignment:
    name: Located[str]
    value: Located[Expr]


@dataclass(frozen=True, slots=True)
class Declaration:
    species: list[Located[str]]
    volume: Located[Expr] | None


Line: TypeAlias = Chain | Assignment | Declaration


def _located(value: T, first: Token | Located[Any], last: Token | Located[Any] | None = None) -> Located[T]:
    last = first if last is None else last
    start = first.start_pos if isinstance(first, Token) else first.start
    end = last.end_pos if isinstance(last, Token) else last.end
    return Located(value, start or 0, end or 0)


def _computed(compute: Callable[[], T], parts: list[Any]) -> Located[T]:
    try:
        return _located(compute(), parts[0], parts[-1])
    except arithmetic.UndefinedError as error:
        place = _located(None, parts[0], parts[-1])
        raise LineError(str(error), place.start, place.end) from None


def _name(token: Token) -> Located[str]:
    quoted = token.type == "QUOTED"
    name = _located(str(token[1:-1]) if quoted else token.replace("’", "'").replace("′", "'"), token)
    if not name.value.strip() or len(name.value) > LONGEST_NAME:
        raise LineError(f"a name must have from 1 to {LONGEST_NAME} characters", name.start, name.end)
    if quoted and any(unicodedata.category(character) in ("Cc", "Cf", "Cs") for character in name.value):
        raise LineError("this name has a control character in it", name.start, name.end, "retype the name")
    if not quoted and not (token[0].isalpha() or token[0] == "_"):
        fix = "write coefficients with plain digits, as in 1/2 A, or put the name in quotes"
        raise LineError(f"a name cannot start with {token[0]}", name.start, name.end, fix)
    if token in ("Ø", "ø"):
        fix = f'write 0 for the zero complex, or "{token}" for a species'
        raise LineError(f"{token} is a letter that looks like the zero complex ∅", name.start, name.end, fix)
    return name


class _Builder(Transformer[Token, Any]):
    """Builds each rule's value as the parser reduces it."""

    def term(self, parts: list[Token]) -> list[Term]:
        first = parts[0]
        if first.type == "NOTHING":
            return []
        if first.type != "COEFFICIENT":
            return [Term(_name(first), 1)]
        count = _computed(lambda: arithmetic.read_number(first), [first])
        if count.value > LARGEST_EXPONENT:
            raise LineError(f"this coefficient is past the limit of {LARGEST_EXPONENT:,}", count.start, count.end)
        if len(parts) == 1 and count.value:
            fix = "a coefficient goes before its species, as in 2 A; only 0 stands alone"
            raise LineError(f"the number {first} has no species", count.start, count.end, fix, syntactic=True)
        if len(parts) == 2 and not count.value:
            raise LineError("a coefficient cannot be 0", count.start, count.end, "leave the species out")
        return [Term(_name(parts[1]), count.value)] if count.value else []

    def complex(self, parts: list[list[Term]]) -> list[Term]:
        return [term for part in parts for term in part]

    def combination(self, parts: list[Any]) -> list[Term]:
        signs = [-1 if sign is not None and sign.type == "MINUS" else 1 for sign in parts[0::2]]
        pairs = zip(signs, parts[1::2], strict=True)
        return [Term(term.species, sign * term.coefficient) for sign, terms in pairs for term in terms]

    def kinetic(self, parts: list[list[Term]]) -> list[Term]:
        return parts[0]

    def side(self, parts: list[Any]) -> Side:
        return Side(*parts)

    def shift(self, parts: list[Any]) -> Located[list[Term]]:
        return _located(parts[1], parts[0], parts[2])

    def rates(self, parts: list[Any]) -> list[Located[Expr]]:
        return parts[1:]

    def chain(self, parts: list[Any]) -> Chain:
        end = max(i for i, part in enumerate(parts) if isinstance(part, Side)) + 1
        return Chain(
            label=parts[0][:-1].strip() if parts[0] else "",
            sides=parts[1:end:2],
            arrows=[_located(arrow.type, arrow) for arrow in parts[2:end:2]],
            rates=parts[end],
            shifts=[part for part in parts[end + 1 :] if not isinstance(part, Token)],
            tags=[_located(part[1:-1].strip(), part) for part in parts[end + 1 :] if isinstance(part, Token)],
        )

    def value(self, parts: list[Any]) -> Assignment:
        return Assignment(_name(parts[0]), parts[1])

    def declaration(self, parts: list[Token]) -> Declaration:
        return Declaration([_name(part) for part in parts], None)

    def volume(self, parts: list[Any]) -> Declaration:
        return Declaration([_name(part) for part in parts[:-1]], parts[-1])

    def expression(self, parts: list[Any]) -> Located[Expr]:
        rest = (t.value if sign.type == "PLUS" else -t.value for sign, t in zip(parts[1::2], parts[2::2], strict=True))
        return _computed(lambda: arithmetic.add([parts[0].value, *rest]), parts)

    def product(self, parts: list[Any]) -> Located[Expr]:
        rest = ((f.value, 1 if sign.type == "TIMES" else -1) for sign, f in zip(parts[1::2], parts[2::2], strict=True))
        return _computed(lambda: arithmetic.multiply([(parts[0].value, 1), *rest]), parts)

    def negation(self, parts: list[Any]) -> Located[Expr]:
        return _located(-parts[1].value, *parts)

    def power(self, parts: list[Any]) -> Located[Expr]:
        return _computed(lambda: arithmetic.raise_to(parts[0].value, parts[2].value), parts)

    def literal(self, parts: list[Token]) -> Located[Expr]:
        return _computed(lambda: number(arithmetic.read_number(parts[0])), parts)

    def constant(self, parts: list[Token]) -> Located[Expr]:
        return _located(symbol(_name(parts[0]).value), parts[0])

    def call(self, parts: list[Any]) -> Located[Expr]:
        return _computed(lambda: arithmetic.apply(parts[0], parts[2].value), parts)

    def brackets(self, parts: list[Any]) -> Located[Expr]:
        return _located(parts[1].value, parts[0], parts[2])


@cache
def _parser(start: str) -> Lark:
    grammar = (resource_folder("grammar") / "rxn.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=start, transformer=_Builder())


def split_comment(line: str) -> tuple[str, str]:
    """The line before its comment, and the text of the comment."""
    for found in COMMENT.finditer(line) if "#" in line or "//" in line else ():
        if found[1]:
            return line[: found.start()], line[found.end() :].strip()
    return line, ""


def parse_line(text: str) -> Line:
    return _parse(text, "line")  # type: ignore[no-any-return]


def parse_expression(text: str) -> Expr:
    return _parse(text, "expression").value  # type: ignore[no-any-return]


def _parse(text: str, start: str) -> Any:
    if len(text) > DEEPEST_NESTING:
        _check_nesting(text)
    try:
        return _parser(start).parse(text)
    except UnexpectedInput as error:
        raise _unexpected(text, error) from None


def _check_nesting(text: str) -> None:
    """Brackets nest, and so does each power in a tower."""
    depth, towers = 0, [0]
    for found in NESTING.finditer(text):
        if found[1] == "(":
            depth += 1
            towers.append(0)
        elif found[1] in ("**", "^"):
            depth, towers[-1] = depth + 1, towers[-1] + 1
        elif found[1] == ")" and len(towers) > 1:
            depth -= towers.pop() + 1
        elif found[1]:
            depth, towers[-1] = depth - towers[-1], 0
        if depth > DEEPEST_NESTING:
            raise LineError(f"this is nested past the limit of {DEEPEST_NESTING} levels", *found.span())


def _unexpected(text: str, error: UnexpectedInput) -> LineError:
    allowed = set(getattr(error, "expected", None) or getattr(error, "allowed", None) or ())
    before = text[
        : len(text) if getattr(error, "token", "") == "" and isinstance(error, UnexpectedToken) else error.pos_in_stream
    ]
    if before.count("(") <= before.count(")"):
        allowed.discard("CLOSE")
    if "TIMES" in allowed and "NAME" not in allowed and "CLOSE" not in allowed:
        allowed = {"POWER"}
    wanted = next((f"expected {words}" for kinds, words in EXPECTED if kinds & allowed), "expected the line to end")
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        end = len(text.rstrip())
        return LineError(f"{wanted}, but the line ends", end, end + 1, syntactic=True)
    start = error.pos_in_stream or 0
    found = re.match(r"\w{1,30}|.", text[start:], re.DOTALL)
    shown = found[0] if found else ""
    described = f"`{shown}`" if shown.isprintable() else f"the character U+{ord(shown[0]):04X}"
    return LineError(f"{wanted}, found {described}", start, start + len(shown), syntactic=True)
