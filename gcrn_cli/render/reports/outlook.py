"""What the text of `analyze` says of states with zeros, of what piles up, and of a likely typo."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.faces.family import Family
from gcrn_cli.faces.outlook import Outlook
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.render.document import Block, Code, Document, Facts, Heading, Lines, Name, Paragraph, Phrase, Sign
from gcrn_cli.render.reports.faces import MOST_ABSENT_NAMED, first_of, with_families, without
from gcrn_cli.render.reports.invasion import invasion_blocks, names_phrase
from gcrn_cli.render.reports.structure import pointed_at

BOUNDARY = Code("gcrn boundary")
LONGEST_IN_A_SENTENCE = 40  # symbols in an invasion number


def with_outlook(document: Document, outlook: Outlook) -> Document:
    """The outlook follows the answer. Where there is no positive equilibrium, it follows the line that says so."""
    blocks, runs_down = list(document.blocks), outlook.analysis.equilibria.status is Status.NONE
    place = first_of(Heading, blocks) + 1 if runs_down else first_of(Facts, blocks)
    before, after = blocks[:place], blocks[place:]
    if not runs_down:
        document = with_families(replace(document, blocks=before), outlook.analysis.network, outlook.families)
        pointer = [Paragraph([BOUNDARY, " lists the equilibria with zeros."])] if outlook.unsolved else []
        return replace(document, blocks=[*document.blocks, *pointer, *after])
    in_a_sentence = len(outlook.families) == 1 and _is_only_zeros(outlook.families[0])
    before += _sentence(outlook.families[0]) if in_a_sentence else _summary(outlook)
    families = () if in_a_sentence else outlook.families
    document = with_families(replace(document, blocks=before), outlook.analysis.network, families)
    reason = [Paragraph(["Why no equilibrium is positive:"])] if after and isinstance(after[0], Lines) else []
    return replace(document, blocks=[*document.blocks, *_empty_pools(outlook), *_typo(outlook), *reason, *after])


def _typo(outlook: Outlook) -> Iterator[Block]:
    if typo := outlook.typo:
        written, meant = Name(typo.written), Name(typo.meant)
        question: Phrase = ["Is ", written, " a typo for ", meant, "? "]
        yield Paragraph(
            [*question, "It stands on one line only, and with ", meant, " there the reactions can balance:"]
        )
        yield pointed_at([typo.reaction], outlook.analysis.network)


def _is_only_zeros(family: Family) -> bool:
    """Whether the species that are present can have any values, and all that there is to say is short."""
    formulas, face = family.equilibria.formulas, family.face
    short = all(invader.number.size <= LONGEST_IN_A_SENTENCE for invader in family.invasion.invaders)
    free = formulas is not None and formulas.status is Status.EXPLICIT and set(formulas.parameters) == set(face.present)
    return free and short and len(face.zero) <= MOST_ABSENT_NAMED


def _sentence(family: Family) -> Iterator[Block]:
    face = family.face
    zeros: Phrase = [*(piece for name in face.zero for piece in (Name(name), " ", Sign.EQUAL, " ")), ZERO]
    free: Phrase = [", and any ", *names_phrase(face.present, MOST_ABSENT_NAMED)] if face.present else []
    yield Paragraph(["It comes to rest only with ", *zeros, *free, "."], continues=True)
    if family.invasion.invaders:
        yield from invasion_blocks(family)


def _summary(outlook: Outlook) -> Iterator[Block]:
    if outlook.families:
        yield Paragraph(["It comes to rest only with some species at zero."], continues=True)
    elif outlook.piling_up:
        verb = "pile" if outlook.piling_up[1:] else "piles"
        names = names_phrase(outlook.piling_up, MOST_ABSENT_NAMED)
        yield Paragraph(["It never comes to rest: ", *names, f" {verb} up for ever."], continues=True)
    elif outlook.searched:
        yield Paragraph(["It never comes to rest, not even with some species at zero."], continues=True)
    elif outlook.unsolved:
        yield Paragraph(["It comes to rest only with some species at zero, such as"], continues=True)
        yield Lines([without(face) for face in outlook.unsolved[:3]])
        yield Paragraph([BOUNDARY, " lists such states, with their formulas."], continues=True)
    else:
        yield Paragraph([BOUNDARY, " lists the states with zeros at which it can come to rest."], continues=True)


def _empty_pools(outlook: Outlook) -> Iterator[Block]:
    if outlook.others_at_zero_totals:
        yield Paragraph(["That is unless a conserved total is 0: ", BOUNDARY, " has those states too."], continues=True)
