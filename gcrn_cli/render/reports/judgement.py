"""The report of `verify`, as a document and as JSON."""

from __future__ import annotations

from collections.abc import Iterator

from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.judgement import Judgement
from gcrn_cli.render.document import Block, Document, Heading, Name, Paragraph, Phrase, listed
from gcrn_cli.render.evidence import how_known
from gcrn_cli.render.json import Json
from gcrn_cli.render.reports.structure import document_on, title_of

MOST_NAMED = 30
MOST_FACES = 5


def judgement_report(network: Network, judgement: Judgement) -> Document:
    blocks: list[Block] = [Heading(_verdict(judgement))]
    blocks.append(Paragraph([how_known(judgement.evidence)], continues=True))
    blocks += [Paragraph(phrase, continues=True) for phrase in _zeros(judgement)]
    blocks += [Paragraph([sentence], continues=True) for sentence in (*judgement.faults, *judgement.remarks)]
    if judgement.parameters:
        blocks.append(
            Paragraph(
                ["Taken as free: ", *listed([[Name(name)] for name in judgement.parameters], most=MOST_NAMED), "."],
                continues=True,
            )
        )
    return document_on(network, title_of(network), blocks)


def _verdict(judgement: Judgement) -> Phrase:
    names = listed([[Name(name)] for name in judgement.unbalanced], " and ")
    if len(judgement.unbalanced) > 1:
        return ["Wrong: the equations of ", *names, " fail."]
    if judgement.unbalanced:
        return ["Wrong: the equation of ", *names, " fails."]
    return ["Right: the claim holds in the ODEs." if judgement.passed else "Wrong."]


def _zeros(judgement: Judgement) -> Iterator[Phrase]:
    for zero in judgement.faces[:MOST_FACES]:
        names = listed([[Name(name)] for name in zero], " and ", MOST_NAMED)
        yield ["The state with ", *names, " at zero is not positive."]
    if more := len(judgement.faces[MOST_FACES:]):
        yield [f"So it is with {more} more."]


def judgement_json(judgement: Judgement) -> Json:
    lists = ("parameters", "unbalanced", "faults", "remarks", "faces")
    return {"passed": judgement.passed, **{key: list(getattr(judgement, key)) for key in lists}}
