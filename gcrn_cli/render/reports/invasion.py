"""The sentences on who can invade a family of equilibria with zeros."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.faces.family import Family
from gcrn_cli.faces.invasion import Invader
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import value_of
from gcrn_cli.render.document import Block, Inline, Name, Paragraph, Phrase, Relation, Relations, Sign, listed
from gcrn_cli.render.reports.structure import pointed_at

MOST_NAMED = 6
LONGEST_INLINE = 8  # symbols
DIGITS_TRIED = (3, 6, 12)  # until the number differs from 1


def names_phrase(names: Iterable[str], most: int | None = None) -> list[Inline]:
    return listed([[Name(name)] for name in names], " and ", most)


def invasion_blocks(family: Family, continues: bool = True) -> list[Block]:
    first, *others = _blocks(family)
    assert isinstance(first, Paragraph)
    return [first._replace(continues=continues), *others]


def _blocks(family: Family) -> Iterator[Block]:
    invasion, network, zero = family.invasion, family.structure.network, family.face.zero
    if invasion.obstacle:
        yield Paragraph(
            [f"There is no invasion number: {invasion.obstacle}", ", because of" if invasion.culprit else "."]
        )
        yield from [pointed_at([invasion.culprit], network)] if invasion.culprit else []
        return
    if not invasion.invaders:
        yield Paragraph([*(["The absent species"] if zero[2:] else names_phrase(zero)), " cannot invade."])
    for invader in invasion.invaders:
        yield from _invader_blocks(invader, network)
    given: list[Phrase] = [[Name(name), " = ", number(value)] for name, value in invasion.exponents.items()]
    if given:
        yield Paragraph(["That takes ", *listed(given, " and "), " from the file."], continues=True)


def _invader_blocks(invader: Invader, network: Network) -> Iterator[Block]:
    species, value = invader
    who, verb = names_phrase(species, MOST_NAMED), "invade" if species[1:] else "invades"
    if not value.factors:
        yield Paragraph([*who, f" always {verb}."], continues=True)
        return
    bound = ZERO if ONE in value.terms and value.sign is None else ONE  # 1 + r > 1 reads better as r > 0
    value += bound - ONE
    if value.size <= LONGEST_INLINE:
        yield Paragraph([*who, f" {verb} where ", value, " ", Sign.GREATER, " ", bound, "."], continues=True)
    else:
        yield Paragraph([*who, f" {verb} where"], continues=True)
        yield Relations([Relation([value], Sign.GREATER, [bound])])
    if shown := _at_the_values(value, network):
        yield Paragraph([f"With the file's values that number is {shown}."], continues=True)


def _at_the_values(invasion_number: Expr, network: Network) -> str | None:
    if not all(s.name in network.values and s.name in network.constants for s in symbols_in([invasion_number])):
        return None
    try:
        value = value_of(invasion_number, network.values)
        texts = [f"{float(value):.{digits}g}" for digits in DIGITS_TRIED]
    except ArithmeticError:
        return None
    return next((text for text in texts if text != "1"), "1" if value == 1 else "very near 1")
