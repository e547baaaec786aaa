"""The reports of `boundary` and of `--zero`: equilibria with zeros, and who can invade them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Atom, Expr
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.ir.equilibria import IN_THE_ODES
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.present.readable import Readable
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.families import Boundary
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Code, Document, Heading, Paragraph, Phrase
from gcrn_cli.render.evidence import how_checked, qualified
from gcrn_cli.render.reports.invasion import invasion_blocks
from gcrn_cli.render.reports.parametrization import assumption_blocks, blocks_under_heading, free_phrase
from gcrn_cli.render.reports.phrases import (
    first_of,
    names_listed,
    names_those_present,
    set_to_zero,
    without,
)
from gcrn_cli.render.reports.structure import document_on, title_of

MOST_FAMILIES = 12  # with their formulas, unless the report is to be full
MOST_UNDEFINED = 3


def boundary_report(boundary: Boundary, full: bool = False) -> Document:
    network, principal = boundary.structure.network, boundary.principal
    shown = principal if full else principal[:MOST_FAMILIES]
    opening = [] if principal else [Heading([_nothing_to_show(boundary)])]
    document = with_families(document_on(network, title_of(network), opening), network, shown)
    ending = [*_unshown(principal[len(shown) :]), *_limits(boundary), *_completeness(boundary, shown)]
    return replace(document, blocks=[*document.blocks, *ending, *_file_values(boundary)])


def zero_report(family: Family, report: Callable[[Analysis], Document]) -> Document:
    """The usual `report` on the network that is left, under the whole network's title and with the invasion numbers."""
    network, rest = family.whole.network, family.rest
    if rest is None or not rest.network.effective:
        document = with_families(document_on(network, title_of(network), []), network, [family])
        stopped = "" if family.face.network.effective else "Every reaction stops there. "
        return replace(document, blocks=[*document.blocks, Paragraph([stopped, _how_checked([family])])])
    document = report(rest)
    blocks = list(document.blocks)
    left = doc.counted(len(rest.network.effective), "reaction")
    opening = Heading([*without(family.face), f", the other species have {left} left."])
    document = replace(document, title=title_of(network), species=network.species, constants=network.constants)
    named = _with_parts(document, network, family.readable_invasion.value.definitions)
    more = named.definitions[len(document.definitions) :]
    ending = [*invasion_blocks(family, continues=False), *doc.defined(more)] if family.equilibria.formulas else []
    start, end = first_of(Heading, blocks), first_of(doc.Facts, blocks)
    return replace(named, blocks=[*blocks[:start], opening, *blocks[start:end], *ending, *blocks[end:]])


def with_families(document: Document, network: Network, families: Sequence[Family]) -> Document:
    """The document with the families at its end. Their parts are named anew, so that one name has one meaning."""
    solved = [family for family in families if family.equilibria.formulas]
    document = _with_parts(document, network, [part for family in solved for part in _parts_of(family)])
    names = {value.atom: name for name, value in document.definitions}
    parameters = [name for family in solved for name in family.readable.value.formulas.parameters]
    blocks = [block for family in families for block in _family_blocks(family, names)]
    return replace(document, blocks=[*document.blocks, *blocks], parameters=[*document.parameters, *parameters])


def _parts_of(family: Family) -> list[tuple[str, Expr]]:
    return [*family.readable.value.formulas.definitions, *family.readable_invasion.value.definitions]


def _with_parts(document: Document, network: Network, parts: Iterable[tuple[str, Expr]]) -> Document:
    """The document with fresh names for these parts. A part that it has written out stays without."""
    fresh, written = fresh_names(network, document.names), set(walk(_formulas_in(document.blocks)))
    names = {value.atom: name for name, value in document.definitions if value.atom}
    for name, value in parts:
        if value.atom and value.atom not in names and value.atom not in written:
            names[value.atom] = fresh.numbered(name.rstrip("0123456789"))
    return replace(document, definitions=[(name, atom.expr) for atom, name in names.items()])


def _formulas_in(blocks: Iterable[Block]) -> Iterator[Expr]:
    for block in blocks:
        rows = block.rows if isinstance(block, doc.Relations) else ()
        prose = block.phrase if isinstance(block, Heading | Paragraph) else ()
        for inline in (*prose, *(inline for row in rows for inline in (*row.left, *row.right))):
            if isinstance(inline, doc.OrderedSum):
                yield from inline.terms
            elif isinstance(inline, doc.Opened | Expr):
                yield inline.expr if isinstance(inline, doc.Opened) else inline


def _family_blocks(family: Family, names: Mapping[Atom | None, str]) -> Iterator[Block]:
    if family.equilibria.formulas is None:
        yield Heading(without(family.face))
        yield Paragraph([f"Could not tell: {family.equilibria.reason}."])
        return
    shown, evidence = family.readable.value, family.readable.evidence
    present = {name: shown.formulas.species[name] for name in family.face.present}
    used = [atom for atom in walk(shown.formulas.exprs) if atom in names]
    definitions = tuple((names[atom], atom.expr) for atom in used)
    yield Heading(_heading(family, shown))
    yield from blocks_under_heading(
        shown._replace(formulas=replace(shown.formulas, species=present, definitions=definitions))
    )
    yield from assumption_blocks(shown.formulas, continues=True)
    yield from () if evidence == IN_THE_ODES else [Paragraph([how_checked(evidence)], continues=True)]
    yield from invasion_blocks(family)
    numbers = [invader.number for invader in family.readable_invasion.value.invaders]
    yield from doc.defined([(names[atom], atom.expr) for atom in walk(numbers, set(used)) if atom in names])


def _heading(family: Family, shown: Readable) -> Phrase:
    """A long list of the species that are present is not repeated as that of the free ones."""
    face, free = family.face, free_phrase(shown)
    if face.present and names_those_present(face) and family.has_only_free_species:
        return [*without(face), ", for any positive values"]
    return [*without(face), *([", for ", *free] if free else [])]


def _nothing_to_show(boundary: Boundary) -> str:
    exhaustive = boundary.faces.exhaustive
    if boundary.has_limits:
        which = "Every equilibrium with zeros" if exhaustive else "Every equilibrium with zeros that was found"
        return f"{which} is a limit of positive ones."
    return "No equilibrium has a species at zero." if exhaustive else "No equilibrium with zeros was found."


def _unshown(families: Sequence[Family]) -> Iterator[Block]:
    if families:
        yield Heading([doc.counted(len(families), "more family", "more families")])
        yield doc.Lines([without(family.face) for family in families])
        yield Paragraph([Code(option("full", True)), " gives their formulas."], continues=True)


def _limits(boundary: Boundary) -> Iterator[Block]:
    if boundary.has_limits:
        others = "Other equilibria with zeros are reached from those above, or from positive ones,"
        which = others if boundary.principal else "They are reached"
        how = "as a conserved total or a free species goes to zero"
        yield Paragraph([f"{which} {how}. The JSON output lists every family."])


def _completeness(boundary: Boundary, shown: Sequence[Family]) -> Iterator[Block]:
    network, faces = boundary.structure.network, boundary.faces
    for zero in faces.undefined[:MOST_UNDEFINED]:
        yield Paragraph(
            ["Some rate has no value without ", *names_listed(zero, most=None), ", so that is no equilibrium."]
        )
    if real := [name for name in network.species if name in network.real]:
        names = names_listed(real)
        yield Paragraph(
            [*names, " may have either sign, so 0 is an ordinary value there, and does not count as absent."]
        )
    checked = f" {_how_checked(shown)}".rstrip()
    if not faces.no_others:
        count = f" at {doc.counted(len(faces.listed), 'face')}" if faces.listed else ""
        any_one = Code("gcrn analyze --zero A,B")
        yield Paragraph(
            [f"The search is cut short{count}, and there may be more. ", any_one, f" gives any one.{checked}"]
        )
    elif boundary.principal or boundary.has_limits:
        yield Paragraph([qualified("No other equilibrium has a species at zero", faces.no_others), f".{checked}"])


def _how_checked(families: Sequence[Family]) -> str:
    """The sentence on all of them together. One that was checked in a lesser way has said so itself."""
    evidence = {family.readable.evidence for family in families if family.equilibria.formulas}
    return how_checked(IN_THE_ODES) if evidence == {IN_THE_ODES} else ""


def _file_values(boundary: Boundary) -> Iterator[Block]:
    """What the zeros among the file's own values mean for the list."""
    network = boundary.structure.network
    if off := [name for name in network.constants if network.values.get(name) == 0]:
        yield Paragraph(
            ["Constants are taken as not zero. For those that are 0 in the file, add ", set_to_zero(off), "."]
        )
    if absent := boundary.absent_from_the_start:
        names = names_listed(absent)
        yield Paragraph(
            ["From the file's initial values, ", *names, " stay at 0." if len(absent) > 1 else " stays at 0."]
        )
