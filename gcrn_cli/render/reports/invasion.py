"""The sentences on who can invade a family of equilibria with zeros."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.values import value_of
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.questions.boundary.invasion import Invader, Invasion, invasion_of
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render.document import Block, Name, Paragraph, Phrase, Relation, Relations, Sign, listed
from gcrn_cli.render.reports.structure import pointed_at
from gcrn_cli.render.reports.zeros import names_phrase

MOST_NAMED = 6
LONGEST_IN_CONSTANTS = 12  # symbols, up to which no shorter form is sought
LONGEST_INLINE = 8  # symbols
LARGEST_FLOAT = 1e300
DIGITS_TRIED = (3, 6, 12)  # until the number differs from 1


def shown_invasion(family: Family) -> Invasion:
    """The numbers with the family's formulas put in, unless they are much shorter in the species themselves."""
    network, invasion = family.structure.network, family.invasion
    totals = family.equilibria.formulas.totals if family.equilibria.formulas else ()
    numbers = [invader.number for invader in invasion.invaders]
    in_own_names = {name.name for name in symbols_in(numbers)} <= {*network.species, *network.constants, *totals}
    if in_own_names and all(number.size <= LONGEST_IN_CONSTANTS for number in numbers):
        return invasion
    in_species = invasion_of(network, family.face, {})
    return invasion if in_own_names and _length(invasion) <= 2 * _length(in_species) else in_species


def _length(invasion: Invasion) -> int:
    return sum(invader.number.size for invader in invasion.invaders)


def invasion_blocks(family: Family, invasion: Invasion, continues: bool = True) -> list[Block]:
    first, *others = _blocks(family, invasion)
    assert isinstance(first, Paragraph)
    return [first._replace(continues=continues), *others]


def _blocks(family: Family, invasion: Invasion) -> Iterator[Block]:
    network, zero = family.structure.network, family.face.zero
    if invasion.obstacle:
        yield Paragraph(
            [f"There is no invasion number: {invasion.obstacle}", ", because of" if invasion.culprit else "."]
        )
        yield from [pointed_at([invasion.culprit], network)] if invasion.culprit else []
        return
    if not invasion.invaders:
        yield Paragraph([*(["The absent species"] if zero[2:] else names_phrase(zero)), f" {Cue.CANNOT_INVADE}."])
    for invader in invasion.invaders:
        yield from _invader_blocks(invader, family)
    given: list[Phrase] = [[Name(name), f" = {float(value):.12g}"] for name, value in invasion.exponents.items()]
    if given:
        yield Paragraph(["That takes ", *listed(given, " and "), " from the file."], continues=True)


def _invader_blocks(invader: Invader, family: Family) -> Iterator[Block]:
    species, value, never_lost = invader
    who = names_phrase(species, MOST_NAMED)
    always, where = (Cue.ALWAYS_INVADE, Cue.INVADE_WHERE) if species[1:] else (Cue.ALWAYS_INVADES, Cue.INVADES_WHERE)
    if invader.verdict is not None:
        outcome = f" {always if invader.verdict else Cue.CANNOT_INVADE}"
        size = "" if never_lost else f": the invasion number is {_rounded(value_of(value, {}))}"
        yield Paragraph([*who, f"{outcome}{size}."], continues=True)
        return
    bound = ZERO if ONE in value.terms and value.sign is None else ONE  # 1 + r > 1 reads better as r > 0
    value += bound - ONE
    if value.size <= LONGEST_INLINE:
        yield Paragraph([*who, f" {where} ", value, " ", Sign.GREATER, " ", bound, "."], continues=True)
    else:
        yield Paragraph([*who, f" {where}"], continues=True)
        yield Relations([Relation([value], Sign.GREATER, [bound])])
    if sentence := _at_the_values(value, family):
        yield Paragraph(sentence, continues=True)


def _at_the_values(invasion_number: Expr, family: Family) -> Phrase:
    """A species that is free on the face is taken as it starts, as S is in the R0 of an epidemic without births."""
    network, formulas = family.structure.network, family.equilibria.formulas
    if formulas is None or formulas.equations:
        return []
    invasion_number = Substitution({named(name): formulas.species[name] for name in family.face.present})(
        invasion_number
    )
    names = [name.name for name in symbols_in([invasion_number])]
    initial = names_phrase((name for name in names if name in formulas.parameters), MOST_NAMED)
    try:
        if not _hold(formulas.inequalities, network.values):
            return []
        shown = _rounded(value_of(invasion_number, network.values))
    except (NoValueError, KeyError):
        return []
    return [
        "With the file's values",
        *([" and its initial ", *initial, ","] if initial else []),
        f" that number is {shown}.",
    ]


def _hold(inequalities: tuple[Expr, ...], values: Mapping[str, Number]) -> bool:
    return all(value_of(positive, values) > 0 for positive in inequalities)


def _rounded(value: Number) -> str:
    if not -LARGEST_FLOAT < value < LARGEST_FLOAT:
        return f"beyond {LARGEST_FLOAT:g}"
    texts = (f"{float(value):.{digits}g}" for digits in DIGITS_TRIED)
    return next((text for text in texts if text != "1"), "1" if value == 1 else "very near 1")
