"""A reaction line of Catalyst, `rate, substrates --> products`, in which tuples bundle several reactions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from gcrn_cli.errors import Span
from gcrn_cli.read.catalyst.julia import BUNDLE, JuliaCode, parse_julia, split_at
from gcrn_cli.read.formulas import Formula, Function, Identifier, Literal, Operation
from gcrn_cli.read.source import LineError, span_between

FORWARD = ("-->", "=>", ">", *"→↣↦⇾⟶⟼⥟⇀⇁⇒⟾")
BACKWARD = ("<--", "<=", "<", *"←↢↤⇽⟵⟻⥚⥞↼↽⇐⟽")
BOTH = ("<-->", *"↔⟷⇄⇆⇌⇋⇔⟺")
WHOLE_RATE = ("=>", "<=", *"⇐⟽⇒⟾⇔⟺")  # After these the rate is not multiplied by the substrates.
ARROW = r"[-=<>]*[<>][-=<>]*|[\u2190-\u21ff\u27f0-\u297f]"
ONLY_USE_RATE = re.compile(r"\bonly_use_rate\s*=\s*(\w*)")


class SpeciesTerm(NamedTuple):
    species: Identifier
    multipliers: tuple[Formula, ...]  # whose product is its coefficient


class ReactionStep(NamedTuple):
    """One reaction, in one direction."""

    rate: Formula
    substrates: list[SpeciesTerm]
    products: list[SpeciesTerm]
    is_whole_rate: bool
    span: Span


def steps_of(statement: JuliaCode) -> list[ReactionStep]:
    pieces = split_at(statement, ",")[::2]
    sides = split_at(pieces[1], ARROW) if 2 <= len(pieces) <= 3 else []
    if len(sides) != 3:
        raise statement.error("expected a rate, a comma and one reaction, as in k, A + B --> C")
    arrow = sides[1]
    if arrow.text not in (*FORWARD, *BACKWARD, *BOTH):
        raise arrow.error(f"{arrow.text} is not an arrow of Catalyst", "write -->, <-- or <-->")
    rate, left, right = parse_julia(pieces[0]), parse_julia(sides[0]), parse_julia(sides[2])
    directions = [(rate, right, left) if arrow.text in BACKWARD else (rate, left, right)]
    if arrow.text in BOTH:
        if len(rates := _members(rate)) != 2:
            raise pieces[0].error("a reversible reaction needs a pair of rates", "write (forward, reverse)")
        directions = [(rates[0], left, right), (rates[1], right, left)]
    is_whole_rate = _only_uses_rate(pieces[2], arrow) if pieces[2:] else arrow.text in WHOLE_RATE
    span = span_between(statement.line, *arrow.place)
    return [
        ReactionStep(one_rate, list(_terms(substrates)), list(_terms(products)), is_whole_rate, span)
        for direction in directions
        for one_rate, substrates, products in _unbundled(*direction)
    ]


def _only_uses_rate(metadata: JuliaCode, arrow: JuliaCode) -> bool:
    """Of a reaction's metadata, only this entry bears on its ODEs."""
    entries = ONLY_USE_RATE.findall(metadata.text)
    is_list = metadata.text.startswith("[")
    if not metadata.text.startswith(("[", "([")) or (entries and (not is_list or entries not in (["true"], ["false"]))):
        raise metadata.error("expected the reaction's metadata, as in [only_use_rate=true]")
    return entries == ["true"] if entries else arrow.text in WHOLE_RATE


def _members(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Function) and formula.name == BUNDLE else (formula,)


def _unbundled(*parts: Formula) -> Iterator[tuple[Formula, ...]]:
    """The rate, substrates and products of each reaction. A part that is no tuple serves them all."""
    members = list(map(_members, parts))
    count = max(map(len, members[1:]))
    for part, listed in zip(parts, members, strict=True):
        if len(listed) not in (1, count):
            problem = f"this tuple has {len(listed)} members, for {count} {'reactions' if count > 1 else 'reaction'}"
            raise LineError(problem, part.start, part.end, "give one for each reaction, or one for all")
    return zip(*(listed * (count // len(listed)) for listed in members), strict=True)


def _terms(side: Formula, multipliers: tuple[Formula, ...] = ()) -> Iterator[SpeciesTerm]:
    """Sums and multiples may nest, as in 2(X + 3Y). The last factor of a product is the species."""
    if isinstance(side, Identifier):
        if side.value not in ("∅", "Ø"):
            yield SpeciesTerm(side, multipliers)
    elif isinstance(side, Operation) and all(sign == 1 for sign in side.signs):
        if side.is_sum:
            for part in side.parts:
                yield from _terms(part, multipliers)
        else:
            yield from _terms(side.parts[-1], (*multipliers, *side.parts[:-1]))
    elif not isinstance(side, Literal) or side.value:
        fix = "write species joined by +, with coefficients as in 2X or 2*E1, or 0 for none"
        raise LineError("this is not a side of a reaction", side.start, side.end, fix)
