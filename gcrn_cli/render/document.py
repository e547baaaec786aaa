"""A report as plain data. Reports are composed once, and the terminal and LaTeX each set them in their own way."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.ir.network import Complex
from gcrn_cli.render.rxn import Chain


class Name(NamedTuple):
    """A species or a constant."""

    name: str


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


class Sign:
    EQUAL = Math("=", "=", "=")
    GREATER = Math(">", ">", ">")
    UNEQUAL = Math("≠", "!=", r"\neq")


Formula: TypeAlias = Name | Expr | OrderedSum | Opened
Inline: TypeAlias = str | Code | Formula | Complex | Math | Arrow | Chain
Phrase: TypeAlias = Sequence[Inline]


class Relation(NamedTuple):
    left: Phrase
    sign: Math
    right: Phrase

    @property
    def in_a_sentence(self) -> Phrase:
        return [*self.left, " ", self.sign, " ", *self.right]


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
    species: Sequence[str] = ()
    constants: Sequence[str] = ()
    parameters: Sequence[str] = ()  # the names in formulas that may be neither
    definitions: Sequence[tuple[str, Expr]] = ()

    @cached_property
    def variables(self) -> list[str]:
        """The names that are written last in a product."""
        constants = set(self.constants)
        return [name for name in dict.fromkeys((*self.species, *self.parameters)) if name not in constants]

    @property
    def names(self) -> list[str]:
        return [*self.constants, *self.variables, *(name for name, _ in self.definitions)]

    @cached_property
    def greek(self) -> dict[str, tuple[str, str]]:
        """σ and τ for the parameters so named, with an index if there are several, unless the user has such names."""
        own = {*self.species, *self.constants}
        shown: dict[str, tuple[str, str]] = {}
        for stem, letter in (("sigma", "σ"), ("tau", "τ")):
            found = [m for name in set(self.parameters) - own if (m := re.fullmatch(rf"{stem}([0-9]*)", name))]
            if not any(name.startswith(letter) for name in own):
                shown |= {m[0]: (letter, m[1] if len(found) > 1 else "") for m in found}
        return shown


def formula_text(formula: Formula, notation: Notation) -> str:
    match formula:
        case Name(name):
            return notation.spell(name)
        case Opened(expr):
            return notation.spelled_out(expr)
        case OrderedSum(terms):
            return notation.write_terms(terms) or "0"
    return notation.write(formula)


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
