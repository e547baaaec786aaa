"""The report of a scan, as a document and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gcrn_cli.numerics.continuation.curve import Event
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.questions.scan.branches import Diagram
from gcrn_cli.questions.scan.samples import Sample, stretches_of
from gcrn_cli.render.document import Block, Document, Heading, Name, Paragraph, Phrase, Table, counted
from gcrn_cli.render.evidence import how_known
from gcrn_cli.render.json import Json, network_json, vector
from gcrn_cli.render.plot import MARKS
from gcrn_cli.render.reports.solutions import decimal, numbers_json, some_names
from gcrn_cli.render.reports.structure import document_on, title_of


def scan_report(diagram: Diagram, names: Sequence[str]) -> Document:
    """The special points are given with their values of `names`."""
    network, axis, evidence = diagram.sweep.problem.network, diagram.axis, diagram.evidence
    span = f"{diagram.label} from {decimal(axis.low)} to {decimal(axis.high)}"
    blocks: list[Block] = []
    if proof := evidence.get("no_positive_equilibrium"):
        but = "" if axis.low else ", except perhaps at 0"  # There reactions stop, which makes another network.
        blocks += [Heading([f"No positive equilibrium for {span}{but}"]), Paragraph([how_known(proof)])]
    if diagram.branches:
        blocks.append(Heading([f"{counted(len(diagram.branches), 'branch', 'branches')} of equilibria for {span}"]))
        blocks.append(Table([["branch"], ["from"], ["to"], ["stability"], []], list(_stretches(diagram))))
        blocks.append(Paragraph([how_known(evidence["branches"]), " There may be other branches."]))
    if points := diagram.special_points:
        header: list[Phrase] = [[], ["branch"], [diagram.label], *([Name(name)] for name in names)]
        rows = [_special_point(i, sample, sample.event, names) for i, sample in points if sample.event]
        blocks += [Heading([counted(len(points), "special point")]), Table(header, rows)]
        blocks.append(Paragraph([how_known(evidence[str(points[0][1].event)])]))
    if diagram.branches and (network.delayed or not diagram.hopf):
        blocks.append(Paragraph(["Hopf points were not looked for."], continues=True))
    blocks += [Paragraph([f"Warning: {doubt.message}."], continues=True) for doubt in diagram.warnings]
    return document_on(network, title_of(network), blocks)


def _stretches(diagram: Diagram) -> Iterator[list[Phrase]]:
    for number, branch in enumerate(diagram.branches, 1):
        absent: Phrase = ["without ", *some_names(branch[0].zero)] if branch[0].zero else []
        for stability, samples in list(stretches_of(branch)) or [(branch[0].stability, branch)]:
            yield [[str(number)], [decimal(samples[0].value)], [decimal(samples[-1].value)], [str(stability)], absent]


def _special_point(branch: int, sample: Sample, event: Event, names: Sequence[str]) -> list[Phrase]:
    values = (sample.value, *(sample.state[name] for name in names))
    return [[MARKS[event][1]], [str(branch)], *([decimal(value)] for value in values)]


def scan_json(diagram: Diagram, structure: Structure) -> Json:
    """A total that changes along the scan has no value."""
    totals = zip(diagram.sweep.problem.totals, diagram.sweep.totals, strict=True)
    return {
        "network": network_json(structure),
        "vary": diagram.label,
        "low": diagram.axis.low,
        "high": diagram.axis.high,
        "hopf": diagram.hopf,
        "totals": [{"law": vector(law), "value": None if now.factors else str(value)} for (law, value), now in totals],
        "branches": [{"zero": list(own[0].zero), "samples": list(map(_sample_json, own))} for own in diagram.branches],
        "special_points": [{"branch": number, **_sample_json(sample)} for number, sample in diagram.special_points],
        "warnings": [doubt.message for doubt in diagram.warnings],
    }


def _sample_json(sample: Sample) -> Json:
    return {
        "value": sample.value,
        "state": numbers_json(sample.state),
        "stability": str(sample.stability),
        "event": sample.event and str(sample.event),
    }
