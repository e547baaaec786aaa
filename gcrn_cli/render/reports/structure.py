"""Reports on a network's structure and on its translation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import PurePath

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.translate.automatic import BlockOutcome, Scheme
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Code, Document, Heading, Inline, Lines, Paragraph, Phrase, counted, listed
from gcrn_cli.render.reports.phrases import names_listed
from gcrn_cli.render.rxn import Chain, ChainSide, chains_of

MOST_PLACES = 12
D, BY_DT = doc.Math("d", "d", r"d\,"), doc.Math("/dt", "/dt", "/dt")


def document_on(
    network: Network,
    title: Phrase,
    blocks: Iterable[Block],
    parameters: Sequence[str] = (),
    definitions: Sequence[tuple[str, Expr]] = (),
) -> Document:
    """A document in a network's names. It starts with whatever was assumed in reading or editing the network."""
    notes = [Paragraph([note], continues=True) for note in network.notes]
    names = [*network.names, *parameters]
    return Document(title, [*notes, *blocks], network.species, network.constants, names, definitions)


def title_of(network: Network, *more: str) -> Phrase:
    odes = len(network.by_ode.intersection(network.species))
    reactions = [r for r in network.effective if not network.by_ode.issuperset(r.change)] if odes else network.effective
    sizes = [counted(len(network.species), "species", "species")]
    sizes += [counted(len(reactions), "reaction")] if reactions or not odes else []
    sizes += [counted(odes, "ODE")] if odes else []
    sizes += more
    return [Code(PurePath(network.name).name), f": {', '.join(sizes)}"]


def full_title(structure: Structure) -> Phrase:
    """The deficiency says nothing of other rate laws than powers."""
    deficiency = [f"deficiency {structure.deficiencies.stoichiometric}"] if structure.network.power_law else []
    return title_of(structure.network, *deficiency)


def pointed_at(reactions: Sequence[Reaction], network: Network) -> Lines:
    """The reactions, each after its place in the file."""
    file = PurePath(network.name).name
    rows: list[Phrase] = []
    for r in reactions[:MOST_PLACES]:
        chain = Chain(
            [ChainSide(r.source, None if r.kinetic == r.source else r.kinetic), ChainSide(r.target, None)], [[r]], None
        )
        rows.append([Code(f"{file}:{r.span.line}" if r.span else file), "  ", chain])
    return Lines([*rows, *([[f"and {len(reactions) - len(rows)} more"]] if len(reactions) > len(rows) else [])])


def lines_of(reactions: Iterable[Reaction]) -> str:
    """Line numbers, in runs: lines 2-5, 8."""
    numbers = sorted({reaction.span.line for reaction in reactions if reaction.span})
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:MOST_PLACES]]
    listing = ", ".join([*shown, "..."] if len(runs) > MOST_PLACES else shown)
    return f"lines {listing}" if len(numbers) > 1 else f"line {listing}"


def laws_of(structure: Structure) -> Phrase:
    laws = listed([law] for law in structure.conservation_laws)
    if further := listed([law] for law in structure.further_laws):
        return [*laws, *(["; also "] if laws else []), *further, ", since rates cancel"]
    return laws or ["nothing"]


def sign_facts(network: Network) -> list[tuple[str, Phrase]]:
    real = names_listed((name for name in network.species if name in network.real), most=None)
    return [("Real", [*real, " may be positive, zero or negative"])] if real else []


def graph_summary(graph: Graph, vertices: str = "complex") -> str:
    return (
        f"{counted(len(graph.vertices), vertices, 'complexes' if vertices == 'complex' else 'vertices')} in "
        f"{counted(len(graph.linkage_classes), 'linkage class', 'linkage classes')}, "
        f"{'' if graph.weakly_reversible else 'not '}weakly reversible"
    )


def vertex_phrase(graph: Graph, index: int) -> list[Inline]:
    complex_, kinetic = graph.vertices[index]
    return [complex_] if kinetic is None or kinetic == complex_ else [complex_, " (", kinetic, ")"]


def edge_lines(graph: Graph) -> Lines:
    ends = [vertex_phrase(graph, index) for index in range(len(graph.vertices))]
    return Lines([[doc.Arrow(ends[e.tail], ends[e.head], e.rate, e.phantom)] for e in graph.edges])


def structure_report(structure: Structure) -> Document:
    network = structure.network
    facts: list[tuple[str, Phrase]] = [("Species", names_listed(network.species, ", ", None))]
    if network.power_law:
        facts += _graph_facts(structure)
    else:
        facts += sign_facts(network)
        facts.append(("Rates", ["not all are mass action or powers, so the deficiency theorems do not apply"]))
        facts.append(("Rank", [str(structure.rank)]))
    blocks = [doc.Facts([*facts, ("Conserved", laws_of(structure))]), *ode_blocks(structure)]
    return document_on(network, full_title(structure), [*blocks, *_graph_blocks(structure)])


def ode_blocks(structure: Structure) -> list[Block]:
    rows = [
        doc.Relation([D, doc.Name(s), BY_DT], doc.Sign.EQUAL, [doc.OrderedSum(terms)])
        for s, terms in structure.odes.items()
    ]
    return [Heading(["ODEs"]), doc.Relations(rows)]


def _graph_facts(structure: Structure) -> list[tuple[str, Phrase]]:
    classical, graph = structure.network.classical, structure.graph
    per_class = ", ".join(map(str, structure.class_deficiencies))
    by_class = f" (by linkage class: {per_class})" if per_class else ""
    return [
        ("Graph", [graph_summary(graph, "complex" if classical else "vertex")]),
        ("Strong classes", [str(len(graph.strong_linkage_classes))]),
        ("Rank", [str(structure.rank)]),
        ("Deficiency", [f"{structure.deficiencies.stoichiometric}{by_class}"]),
        *([] if classical else _generalized_facts(structure)),
    ]


def _graph_blocks(structure: Structure) -> Iterator[Block]:
    network, graph = structure.network, structure.graph

    def classes(groups: Iterable[Sequence[int]]) -> Lines:
        return Lines([listed(vertex_phrase(graph, v) for v in members) for members in groups])

    if graph.edges and network.power_law:
        yield from (Heading(["Linkage classes"]), classes(graph.linkage_classes))
        if not graph.weakly_reversible:
            yield from (Heading(["Strong linkage classes"]), classes(graph.strong_linkage_classes))
    if graph.edges:
        yield from (Heading(["Independent blocks"]), Lines([[text] for text in _block_descriptions(structure)]))
    if network.power_law and not network.classical:
        yield from (Heading(["Edges"]), edge_lines(graph), Heading(["Condensed network"]), edge_lines(graph.condensed))


def _generalized_facts(structure: Structure) -> list[tuple[str, Phrase]]:
    kinetic, phantoms = structure.deficiencies.kinetic, sum(edge.phantom for edge in structure.graph.edges)
    return [
        ("Effective deficiency", [str(structure.deficiencies.effective)]),
        ("Kinetic deficiency", ["undefined: a vertex has no kinetic complex" if kinetic is None else str(kinetic)]),
        ("Edges", [f"{len(structure.graph.edges) - phantoms} effective, {phantoms} phantom"]),
        ("V*-directed", ["yes" if structure.directed else "no"]),
    ]


def _block_descriptions(structure: Structure) -> Iterator[str]:
    for number, block in enumerate(structure.blocks, 1):
        reactions = [structure.network.effective[j] for j in block.reactions]
        yield f"block {number}: {counted(len(reactions), 'reaction')} of rank {block.rank}, on {lines_of(reactions)}"


def untranslatable(structure: Structure, scheme: Scheme) -> Iterator[str]:
    """A sentence on each block that is left to elimination."""
    for number, (block, outcome) in enumerate(
        zip(structure.blocks, scheme.outcomes or [None] * len(structure.blocks), strict=True), 1
    ):
        reactions = [scheme.network.effective[j] for j in block.reactions]
        if outcome is BlockOutcome.NOT_GRAPHIC:
            yield (
                f"Block {number} ({lines_of(reactions)}) has no translation of effective deficiency 0: "
                "its balanced fluxes are not the cycles of any directed graph."
            )
        elif outcome is BlockOutcome.SIGNED:
            yield f"Block {number} ({lines_of(reactions)}) is not translated: a rate in it can have either sign."
        elif reactions[0].untranslated:
            yield f"Block {number} ({lines_of(reactions)}) is marked as untranslated."


def translation_summary(translation: Translation) -> str:
    graph, (deficiency, effective, kinetic) = translation.graph, translation.deficiencies
    return (
        f"{graph_summary(graph, 'vertex')}, {counted(sum(edge.phantom for edge in graph.edges), 'phantom edge')}; "
        f"deficiency {deficiency}, effective deficiency {effective}"
        + ("" if kinetic is None else f", kinetic deficiency {kinetic}")
    )


def reaction_lines(network: Network) -> Lines:
    return Lines([[chain] for chain in chains_of(network.reactions)])


def network_report(network: Network, remarks: Iterable[str]) -> Document:
    blocks: list[Block] = [*(Paragraph([remark]) for remark in remarks), reaction_lines(network)]
    return document_on(network, [], blocks if network.reactions else [])
