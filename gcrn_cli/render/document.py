"""A report as plain data. Reports are composed once, and the terminal and LaTeX each set them in their own way."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.ir.network import Complex
from gcrn_cli.render.rxn import Chain


class Name(NamedTuple):
    """A species or a constant."""

    name: str


class TimeDerivative(NamedTuple):
    species: str


class Code(NamedTuple):
    """A file name, a flag, or anything else that is to be typed as it stands."""

    text: str


class OrderedSum(NamedTuple):
    """A sum, in the order given."""

    terms: Sequence[Expr]


class Opened(NamedTuple):
    """A formula written out, even if it has a name."""

    expr: Expr


class Math(NamedTuple):
    """A fixed piece of notation."""

    unicode: str
    ascii: str
    latex: str


class Arrow(NamedTuple):
    """An edge of a graph."""

    tail: Phrase
    head: Phrase
    rate: Expr
    phantom: bool


class Sign(Enum):
    EQUAL = Math("=", "=", "=")
    GREATER = Math(">", ">", ">")
    UNEQUAL = Math("≠", "!=", r"\neq")


Inline: TypeAlias = (
    str | Name | TimeDerivative | Code | Expr | OrderedSum | Opened | Complex | Math | Sign | Arrow | Chain
)
Phrase: TypeAlias = Sequence[Inline]


class Relation(NamedTuple):
    left: Phrase
    sign: Sign
    right: Phrase


class Heading(NamedTuple):
    phrase: Phrase


class Paragraph(NamedTuple):
    phrase: Phrase
    continues: bool = False  # it goes on from the block before, with no gap


class Relations(NamedTuple):
    """Displayed formulas, aligned on their signs."""

    rows: Sequence[Relation]
    whole: bool = False  # they are not to be cut short, since others cannot be read without them


class Lines(NamedTuple):
    rows: Sequence[Phrase]


class Facts(NamedTuple):
    rows: Sequence[tuple[str, Phrase]]


class Table(NamedTuple):
    header: Sequence[Phrase]
    rows: Sequence[Sequence[Phrase]]


Block: TypeAlias = Heading | Paragraph | Relations | Lines | Facts | Table


@dataclass(frozen=True)
class Document:
    title: Phrase
    blocks: Sequence[Block]
    names: Sequence[str] = ()
    variables: Sequence[str] = ()  # written last in a product
    definitions: Sequence[tuple[str, Expr]] = ()
    greek: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # parameters shown as a letter and an index


def greek_parameters(parameters: Iterable[str], taken: Iterable[str]) -> dict[str, tuple[str, str]]:
    """σ and τ for the parameters so named, without an index where there is just one, unless the user has such names."""
    used = {name[0] for name in taken}
    shown: dict[str, tuple[str, str]] = {}
    for stem, letter in (("sigma", "σ"), ("tau", "τ")):
        found = [m for name in dict.fromkeys(parameters) if (m := re.fullmatch(rf"{stem}([0-9]*)", name))]
        if letter not in used:
            shown |= {m[0]: (letter, m[1] if len(found) > 1 else "") for m in found}
    return shown


def listed(items: Iterable[Phrase], last: str = ", ", most: int | None = None) -> list[Inline]:
    """The items with commas between them. Beyond `most` they are only counted."""
    given = list(items)
    if most is not None and len(given) > most + 1:
        given, last = [*given[:most], [f"{len(given) - most} more"]], " and "
    phrase: list[Inline] = []
    for index, item in enumerate(given):
        phrase += [*([last if index == len(given) - 1 else ", "] if index else []), *item]
    return phrase


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def equal(name: str, value: Inline) -> Relation:
    return Relation([Name(name)], Sign.EQUAL, [value])


def defined(definitions: Sequence[tuple[str, Expr]], whole: bool = False) -> list[Block]:
    rows = [equal(name, Opened(value)) for name, value in definitions]
    return [Paragraph(["with"], continues=True), Relations(rows, whole)] if rows else []
