"""The reports of `parametrize` and `analyze`, and the working that `--explain` adds to them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from gcrn_cli.algebra.expression import ONE, Expr, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Document, Heading, Lines, Math, Name, Paragraph, Phrase, Relation, Sign
from gcrn_cli.render.reports.equilibria import advice, answer_blocks, answer_facts
from gcrn_cli.render.reports.structure import (
    document_on,
    edge_lines,
    full_title,
    graph_summary,
    ode_blocks,
    reaction_lines,
    translation_summary,
    untranslatable,
    vertex_phrase,
)

if TYPE_CHECKING:
    from gcrn_cli.pipeline.parametrize.working import Working

KAPPA_C = Math("κ^C", "kappa^C", r"\kappa^C")
SOLUTION = Math("x = κ^H τ^B", "x = kappa^H tau^B", r"x = \kappa^{H} \circ \tau^{B}")
SUMMARY_HEADER = ("species", "reactions", "deficiency", "status", "equations", "robust")
LONGEST_SCHEME = 12  # lines
MOST_OBSTACLES = 3


def analysis_report(analysis: Analysis, stages: bool, for_paper: bool, explain: bool) -> Document:
    """The answer. With `stages`, also the structure and the translation, which `for_paper` lists in full."""
    working = analysis.working.value if explain else None
    shown = (analysis.as_found if explain else analysis.readable) if analysis.equilibria.formulas else None
    facts = [*answer_facts(analysis, shown), *(_stage_facts(analysis) if stages else ())]
    blocks = [*answer_blocks(analysis, shown), doc.Facts(facts)]
    if stages:
        blocks += _model_blocks(analysis, for_paper, with_edges=for_paper and not working)
    formulas, translation = shown.value.formulas if shown else Formulas({}, {}), analysis.translation
    definitions = [*formulas.definitions, *(working.definitions if working else ())]
    if working and translation:
        blocks += _working(working, translation, formulas.fixed)
    title, parameters = full_title(analysis.structure), list(formulas.parameters)
    return document_on(analysis.translated, title, [*blocks, *advice(analysis)], parameters, definitions)


def _stage_facts(analysis: Analysis) -> Iterator[tuple[str, Phrase]]:
    structure, translation, scheme = analysis.structure, analysis.translation, analysis.scheme
    if not structure.network.power_law:
        return
    summary = graph_summary(structure.graph, "complex" if structure.network.classical else "vertex")
    yield "Network", [f"{summary}, rank {structure.rank}"]
    if translation and translation.graph.edges:
        yield "Translated", [translation_summary(translation)]
    if scheme and (obstacles := list(untranslatable(structure, scheme))):
        more = [f"So it is with {doc.counted(len(obstacles) - MOST_OBSTACLES, 'more block')}."]
        yield "Untranslated", [" ".join(obstacles[:MOST_OBSTACLES] + more * (len(obstacles) > MOST_OBSTACLES))]


def _model_blocks(analysis: Analysis, for_paper: bool, with_edges: bool) -> Iterator[Block]:
    """A short translation is shown where the formulas come from it. For a paper, the model is shown in any case."""
    network, translation, scheme = analysis.network, analysis.translation, analysis.scheme
    if not network.power_law:
        yield from ode_blocks(analysis.structure) if for_paper else ()
        return
    lines = reaction_lines(scheme.network if scheme else network)
    moved = scheme is not None and any(reaction.shift for reaction in scheme.network.reactions)
    used = analysis.equilibria.method is not Method.ELIMINATION
    if lines.rows and (for_paper or (moved and used and len(lines.rows) <= LONGEST_SCHEME)):
        origin = ", found automatically" if scheme and scheme.outcomes else ", as given"
        yield from (Heading([f"Reactions and their translation{origin}" if moved else "Reactions"]), lines)
        if moved:
            yield Paragraph(["The complex after + is added to both sides; (+ 0) leaves a reaction as it is."], True)
    if with_edges and translation and translation.graph.edges and (moved or not translation.network.classical):
        yield from (Heading(["Translated network, with kinetic complexes in brackets"]), edge_lines(translation.graph))


def summary_of(analysis: Analysis) -> tuple[str, ...]:
    """A row of a table on several networks."""
    network, equilibria = analysis.network, analysis.equilibria
    sizes = (len(network.species), len(network.effective), analysis.structure.deficiencies.stoichiometric)
    formulas = equilibria.formulas
    counts = (len(formulas.equations), len(equilibria.robustness.acr)) if formulas else ("", "")
    return tuple(map(str, (*sizes, equilibria.status, *counts)))


def _indexed(unicode: str, ascii: str, latex: str, index: int) -> Math:
    return Math(f"{unicode}[{index + 1}]", f"{ascii}[{index + 1}]", f"{latex}_{{{index + 1}}}")


def _tree(vertex: int) -> Math:
    return _indexed("K", "K", r"\mathcal{K}", vertex)


def _kappa(edge: int) -> Math:
    return _indexed("κ", "kappa", r"\kappa", edge)


def _working(working: Working, translation: Translation, fixed: Mapping[str, Expr]) -> Iterator[Block]:
    graph, species = translation.graph, translation.network.species
    yield Heading([f"{Cue.WORKING}, with kinetic complexes in brackets"])
    yield Lines([[f"{index + 1}: ", *vertex_phrase(graph, index)] for index in range(len(graph.vertices))])
    yield Heading(["Edges"])
    yield Lines([[doc.Arrow([str(e.tail + 1)], [str(e.head + 1)], e.rate, e.phantom)] for e in graph.edges])
    yield Heading(["Which theorem applies"])
    yield Paragraph(_theorems(translation))
    yield Heading(["Tree constants"])
    yield doc.Relations([Relation([_tree(v)], Sign.EQUAL, [value]) for v, value in enumerate(working.tree_constants)])
    yield Heading(["Their ratios along a spanning forest"])
    over = Math("/", "/", "/")
    yield doc.Relations(
        [
            Relation([_kappa(i), Math(" = ", " = ", "="), _tree(head), over, _tree(tail)], Sign.EQUAL, [value])
            for i, ((tail, head), value) in enumerate(zip(working.forest, working.kappa, strict=True))
        ]
    )
    yield from doc.defined(working.definitions)
    edges: list[Phrase] = [[_kappa(i)] for i in range(len(working.forest))]
    names: list[Phrase] = [[Name(name)] for name in species]
    m = [{i: column[name] for i, column in enumerate(working.m) if name in column} for name in species]
    yield from _matrix("M: the differences of kinetic complexes along the forest", names, edges, m)
    yield from _matrix("H: a generalized inverse of the transpose of M", names, edges, list(working.h.values()))
    taus: list[Phrase] = [[meaning] for meaning in working.taus]
    yield from _matrix("B: the kernel of the transpose of M, by free species", names, taus, list(working.b.values()))
    c = [{j: column[i] for j, column in enumerate(working.c) if i in column} for i in range(len(edges))]
    yield from _matrix("C: the kernel of M", edges, [[str(j + 1)] for j in range(len(working.c))], c)
    if working.conditions:
        yield Heading(["The conditions ", KAPPA_C, " ", Sign.EQUAL, " ", ONE])
        yield doc.Relations([Relation([condition], Sign.EQUAL, [ONE]) for condition in working.conditions])
    if fixed:
        yield Paragraph(["give"], continues=True)
        yield doc.Relations([doc.equal(name, value) for name, value in fixed.items()])


def _theorems(translation: Translation) -> Phrase:
    _, effective, kinetic = translation.deficiencies
    scope = "" if translation.whole else " of the translated blocks"
    first = f"by Theorem 1 every positive equilibrium{scope} is complex balanced, for some labels on the phantom edges"
    if effective:
        first = "Theorem 1 does not apply: some equilibria may not be complex balanced"
    condition: Phrase = [", wherever ", KAPPA_C, " ", Sign.EQUAL, " ", ONE] if kinetic else []
    return [
        f"The effective deficiency is {effective}, so {first}. The network is weakly reversible with kinetic "
        f"deficiency {kinetic}, so by statement {2 if kinetic else 1} of Theorem 2 the complex-balanced ones are ",
        SOLUTION,
        *condition,
        ".",
    ]


def _matrix(
    title: str, rows: list[Phrase], columns: list[Phrase], entries: Sequence[Mapping[int, Number]]
) -> list[Block]:
    if not columns:
        return [Heading([title]), Lines([["empty"]])]
    cells: list[list[Phrase]] = [
        [label, *([number(row.get(j, 0))] for j in range(len(columns)))]
        for label, row in zip(rows, entries, strict=True)
    ]
    return [Heading([title]), doc.Table([[], *columns], cells)]
