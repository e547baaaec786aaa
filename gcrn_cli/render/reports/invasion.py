"""The sentences on who can invade a family of equilibria with zeros."""

from __future__ import annotations

from collections.abc import Iterator

from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.invasion import Invader, Invasion
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render.document import Block, Name, Paragraph, Phrase, Relation, Relations, Sign, listed
from gcrn_cli.render.reports.phrases import names_listed
from gcrn_cli.render.reports.structure import pointed_at

MOST_INVADERS_NAMED = 6
LONGEST_INLINE = 8  # symbols
LARGEST_FLOAT = 1e300
DIGITS_TRIED = (3, 6, 12)  # until the number differs from 1


def invasion_blocks(family: Family, continues: bool = True) -> list[Block]:
    first, *others = _blocks(family, family.readable_invasion.value)
    assert isinstance(first, Paragraph)
    return [first._replace(continues=continues), *others]


def _blocks(family: Family, invasion: Invasion) -> Iterator[Block]:
    network, zero = family.whole.network, family.face.zero
    if invasion.obstacle:
        yield Paragraph(
            [f"There is no invasion number: {invasion.obstacle}", ", because of" if invasion.culprit else "."]
        )
        yield from [pointed_at([invasion.culprit], network)] if invasion.culprit else []
        return
    if not invasion.invaders:
        yield Paragraph(
            [*(["The absent species"] if zero[2:] else names_listed(zero, most=None)), f" {Cue.CANNOT_INVADE}."]
        )
    for invader in invasion.invaders:
        yield from _invader_blocks(invader)
    given: list[Phrase] = [[Name(name), f" = {float(value):.12g}"] for name, value in invasion.exponents.items()]
    if given:
        yield Paragraph(["That takes ", *listed(given, " and "), " from the file."], continues=True)


def _invader_blocks(invader: Invader) -> Iterator[Block]:
    species, formula, never_lost, bound, value, initial = invader
    who = names_listed(species, most=MOST_INVADERS_NAMED)
    always, where = (Cue.ALWAYS_INVADE, Cue.INVADE_WHERE) if species[1:] else (Cue.ALWAYS_INVADES, Cue.INVADES_WHERE)
    if invader.verdict is not None:
        outcome = f" {always if invader.verdict else Cue.CANNOT_INVADE}"
        size = "" if never_lost or value is None else f": the invasion number is {_rounded(value)}"
        yield Paragraph([*who, f"{outcome}{size}."], continues=True)
        return
    if formula.size <= LONGEST_INLINE:
        yield Paragraph([*who, f" {where} ", formula, " ", Sign.GREATER, " ", bound, "."], continues=True)
    else:
        yield Paragraph([*who, f" {where}"], continues=True)
        yield Relations([Relation([formula], Sign.GREATER, [bound])])
    if value is not None:
        start: Phrase = [" and its initial ", *names_listed(initial, most=MOST_INVADERS_NAMED), ","] if initial else []
        yield Paragraph(["With the file's values", *start, f" that number is {_rounded(value)}."], continues=True)


def _rounded(value: Number) -> str:
    if not -LARGEST_FLOAT < value < LARGEST_FLOAT:
        return f"beyond {LARGEST_FLOAT:g}"
    texts = (f"{float(value):.{digits}g}" for digits in DIGITS_TRIED)
    return next((text for text in texts if text != "1"), "1" if value == 1 else "very near 1")
