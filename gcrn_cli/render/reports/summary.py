"""What the text of `analyze` says of states with zeros, of what accumulates, and of a likely typo."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.questions.boundary.restriction import Face
from gcrn_cli.questions.boundary.summary import BoundarySummary
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render.document import Block, Code, Document, Facts, Heading, Lines, Name, Paragraph, Phrase, Sign
from gcrn_cli.render.evidence import qualified
from gcrn_cli.render.reports.phrases import MOST_NAMED, first_of, names_listed, set_to_zero, without
from gcrn_cli.render.reports.structure import pointed_at

BOUNDARY = Code("gcrn boundary")
LONGEST_IN_A_SENTENCE = 40  # symbols in an invasion number
MOST_EXAMPLES = 3


def with_boundary_summary(document: Document, summary: BoundarySummary) -> Document:
    """The summary follows the answer. Where there is no positive equilibrium, it follows the line that says so."""
    blocks, runs_down = list(document.blocks), summary.analysis.equilibria.status is Status.NONE
    place = first_of(Heading, blocks) + 1 if runs_down else first_of(Facts, blocks)
    before, after = blocks[:place], blocks[place:]
    families = summary.families
    if runs_down:
        sentence = list(_sentence(summary)) if len(families) == 1 else []
        before += sentence or _whether_at_rest(summary)
        families = () if sentence else families
        reason = [Paragraph(["Why no equilibrium is positive:"])] if after and isinstance(after[0], Lines) else []
        ending = [*_empty_pools(summary), *_switched_on(summary), *_typo(summary), *reason]
    else:
        pointer = [Paragraph([BOUNDARY, " lists the equilibria with zeros."])] if summary.unsolved else []
        ending = [*pointer, *_switched_off(summary)]
    document = replace(document, blocks=before)
    if families:
        from gcrn_cli.render.reports.faces import with_families

        document = with_families(document, summary.analysis.network, families)
    return replace(document, blocks=[*document.blocks, *ending, *after])


def _sentence(summary: BoundarySummary) -> Iterator[Block]:
    """The one family, if the species that are present can have any values and all that there is to say is short."""
    from gcrn_cli.render.reports.invasion import invasion_blocks

    (family,) = summary.families
    face, invaders = family.face, family.readable_invasion.value.invaders
    is_short = len(face.zero) <= MOST_NAMED and all(i.number.size <= LONGEST_IN_A_SENTENCE for i in invaders)
    if is_short and family.has_only_free_species:
        zeros: Phrase = [*(piece for name in face.zero for piece in (Name(name), " ", Sign.EQUAL, " ")), ZERO]
        free: Phrase = [", and any ", *names_listed(face.present)] if face.present else []
        yield Paragraph([f"It {Cue.AT_REST} ", *zeros, *free, "."], continues=True)
        yield from invasion_blocks(family) if invaders else ()


def _whether_at_rest(summary: BoundarySummary) -> Iterator[Block]:
    if summary.families:
        yield Paragraph(["It comes to rest only with some species at zero."], continues=True)
    elif summary.unsolved:
        yield from _unsolved(summary.unsolved, bool(summary.no_others and summary.no_others.is_proof))
    elif summary.accumulating:
        verb = "pile" if summary.accumulating[1:] else "piles"
        names = names_listed(summary.accumulating)
        yield Paragraph(["It never comes to rest: ", *names, f" {verb} up for ever."], continues=True)
    elif summary.no_others:
        yield Paragraph(
            [qualified("It never comes to rest, not even with some species at zero", summary.no_others), "."],
            continues=True,
        )
    else:
        yield Paragraph([BOUNDARY, " lists the states with zeros at which it can come to rest."], continues=True)


def _unsolved(faces: Sequence[Face], are_all: bool) -> Iterator[Block]:
    least = faces[0].zero
    if are_all and len(least) <= MOST_NAMED and all(set(least) <= set(face.zero) for face in faces):
        flag = Code(option("zero", list(least)))
        opening: Phrase = ["It can come to rest only without ", *names_listed(least, most=None), ". "]
        yield Paragraph([*opening, flag, " gives the formulas for the other species."], continues=True)
        return
    yield Paragraph(["It comes to rest only with some species at zero, such as"], continues=True)
    yield Lines([without(face) for face in faces[:MOST_EXAMPLES]])
    yield Paragraph([BOUNDARY, " lists such states, with their formulas."], continues=True)


def _empty_pools(summary: BoundarySummary) -> Iterator[Block]:
    if summary.others_at_zero_totals:
        yield Paragraph(["That is unless a conserved total is 0: ", BOUNDARY, " has those states too."], continues=True)


def _switched_off(summary: BoundarySummary) -> Iterator[Block]:
    if off := summary.switched_off:
        cause: Phrase = [*names_listed(off), " are 0" if off[1:] else " is 0"]
        advice: Phrase = [" Add ", set_to_zero(off), " to see where it then comes to rest."]
        yield Paragraph(["At the file's own values no equilibrium is positive, since ", *cause, ".", *advice])


def _switched_on(summary: BoundarySummary) -> Iterator[Block]:
    if off := summary.switched_off:
        advice: Phrase = ["To stop the reactions whose constants are 0 in the file, add ", set_to_zero(off), "."]
        yield Paragraph(advice, continues=True)


def _typo(summary: BoundarySummary) -> Iterator[Block]:
    if typo := summary.typo:
        written, meant = Name(typo.written), Name(typo.meant)
        question: Phrase = ["Is ", written, " a typo for ", meant, "? "]
        yield Paragraph(
            [*question, "It stands on one line only, and with ", meant, " there the reactions can balance:"]
        )
        yield pointed_at([typo.reaction], summary.analysis.network)
