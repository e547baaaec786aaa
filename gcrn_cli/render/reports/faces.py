"""The reports of `boundary` and of `--zero`: equilibria with zeros, and who can invade them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import Atom, Expr
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FreshNames, fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.present.tidying import name_parts
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.families import Boundary
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.questions.boundary.invasion import Invasion
from gcrn_cli.questions.boundary.restriction import in_order
from gcrn_cli.questions.boundary.stopping import largest_siphon
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Code, Document, Heading, Paragraph, Phrase
from gcrn_cli.render.reports.equilibria import CHECKED, UNCHECKED
from gcrn_cli.render.reports.formulas import blocks_under_heading, free_phrase
from gcrn_cli.render.reports.invasion import invasion_blocks, shown_invasion
from gcrn_cli.render.reports.shown import Shown, for_a_reader
from gcrn_cli.render.reports.structure import document_on, title_of
from gcrn_cli.render.reports.zeros import (
    MOST_ABSENT_NAMED,
    first_of,
    names_phrase,
    names_those_present,
    set_to_zero,
    without,
)

MOST_FAMILIES = 12  # with their formulas, unless the report is to be full
MOST_UNDEFINED = 3


def boundary_report(boundary: Boundary, full: bool = False) -> Document:
    network, principal = boundary.structure.network, boundary.principal
    shown = principal if full else principal[:MOST_FAMILIES]
    opening = [] if principal else [Heading([_nothing_to_show(boundary)])]
    document = with_families(document_on(network, title_of(network), opening), network, shown)
    ending = [*_unshown(principal[len(shown) :]), *_limits(boundary), *_completeness(boundary, shown)]
    return replace(document, blocks=[*document.blocks, *ending, *_file_values(network)])


def zero_report(family: Family, report: Callable[[Analysis], Document]) -> Document:
    """The usual `report` on the network that is left, under the whole network's title and with the invasion numbers."""
    network, rest = family.structure.network, family.rest
    if rest is None or not rest.network.effective:
        document = with_families(document_on(network, title_of(network), []), network, [family])
        stopped = "" if family.face.network.effective else "Every reaction stops there. "
        return replace(document, blocks=[*document.blocks, Paragraph([stopped, CHECKED])])
    document = report(rest)
    blocks = list(document.blocks)
    left = doc.counted(len(rest.network.effective), "reaction")
    opening = Heading([*without(family.face), f", the other species have {left} left."])
    invasion = shown_invasion(family)
    names = _with_new_names(document, network, _parts_of(invasion))
    more = [(name, atom.expr) for atom, name in names.items()][len(document.definitions) :]
    ending = [*invasion_blocks(family, invasion, False), *doc.defined(more)] if family.equilibria.formulas else []
    variables = [name for name in document.variables if name not in network.constants]
    start, end = first_of(Heading, blocks), first_of(doc.Facts, blocks)
    return replace(
        document,
        title=title_of(network),
        blocks=[*blocks[:start], opening, *blocks[start:end], *ending, *blocks[end:]],
        names=list(dict.fromkeys((*network.species, *document.names, *(name for name, _ in more)))),
        variables=variables,
        definitions=[*document.definitions, *more],
        greek=_greek(variables, network),
    )


def with_families(document: Document, network: Network, families: Sequence[Family]) -> Document:
    """The document with the families at its end. Their parts are named anew, so that one name has one meaning."""
    shown = [_shown(family) for family in families]
    names = _with_new_names(document, network, [part for each in shown for part in each.definitions])
    own = {*network.species, *network.constants}
    parameters = [name for each in shown for name in each.formulas.parameters if name not in own]
    variables = list(dict.fromkeys((*document.variables, *parameters)))
    return replace(
        document,
        blocks=[*document.blocks, *(block for each in shown for block in _family_blocks(each, names))],
        names=list(dict.fromkeys((*document.names, *parameters, *names.values()))),
        variables=variables,
        definitions=[(name, atom.expr) for atom, name in names.items()],
        greek=_greek(variables, network),
    )


class _ShownFamily(NamedTuple):
    family: Family
    answer: Shown  # without the absent species
    invasion: Invasion

    @property
    def formulas(self) -> Formulas:
        return self.answer.equilibria.formulas or Formulas({}, {})

    @property
    def definitions(self) -> list[tuple[str, Expr]]:
        return [*self.formulas.definitions, *_parts_of(self.invasion)]


def _shown(family: Family) -> _ShownFamily:
    equilibria, formulas, face = family.equilibria, family.equilibria.formulas, family.face
    if formulas is None:
        return _ShownFamily(family, Shown(equilibria), Invasion())
    if family.rest and face.invariant:
        return _ShownFamily(family, for_a_reader(family.rest), shown_invasion(family))
    present = replace(formulas, species={name: formulas.species[name] for name in face.present})
    return _ShownFamily(family, Shown(replace(equilibria, formulas=present)), shown_invasion(family))


def _parts_of(invasion: Invasion) -> Sequence[tuple[str, Expr]]:
    return name_parts(invasion.long_numbers, FreshNames(()))


def _with_new_names(document: Document, network: Network, parts: Iterable[tuple[str, Expr]]) -> dict[Atom, str]:
    """The document's names for parts, and fresh ones for these. A part that it has written out stays without."""
    fresh, written = fresh_names(network, document.names), set(walk(_formulas_in(document.blocks)))
    names = {value.atom: name for name, value in document.definitions if value.atom}
    for name, value in parts:
        if value.atom and value.atom not in names and value.atom not in written:
            names[value.atom] = fresh.numbered(name.rstrip("0123456789"))
    return names


def _formulas_in(blocks: Iterable[Block]) -> Iterator[Expr]:
    for block in blocks:
        rows = block.rows if isinstance(block, doc.Relations) else ()
        prose = block.phrase if isinstance(block, Heading | Paragraph) else ()
        for inline in (*prose, *(inline for row in rows for inline in (*row.left, *row.right))):
            if isinstance(inline, doc.Terms):
                yield from inline.terms
            elif isinstance(inline, doc.Opened | Expr):
                yield inline.expr if isinstance(inline, doc.Opened) else inline


def _greek(variables: Sequence[str], network: Network) -> dict[str, tuple[str, str]]:
    own = {*network.species, *network.constants}
    return doc.greek_parameters([name for name in variables if name not in own], own)


def _family_blocks(shown: _ShownFamily, names: Mapping[Atom, str]) -> Iterator[Block]:
    family, answer, invasion = shown
    if answer.equilibria.formulas is None:
        yield Heading(without(family.face))
        yield Paragraph([f"Could not tell: {answer.equilibria.reason}."])
        return
    used = [atom for atom in walk(answer.formulas.exprs) if atom in names]
    formulas = replace(answer.formulas, definitions=tuple((names[atom], atom.expr) for atom in used))
    yield Heading(_heading(family, answer.found or formulas))
    yield from blocks_under_heading(answer._replace(equilibria=replace(answer.equilibria, formulas=formulas)))
    yield from () if answer.equilibria.checked else [Paragraph([UNCHECKED], continues=True)]
    yield from invasion_blocks(family, invasion)
    numbers = [invader.number for invader in invasion.invaders]
    yield from doc.defined([(names[atom], atom.expr) for atom in walk(numbers, set(used)) if atom in names])


def _heading(family: Family, formulas: Formulas) -> Phrase:
    """A long list of the species that are present is not repeated as that of the free ones."""
    face, free = family.face, free_phrase(formulas)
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
        yield Paragraph([Code("--full"), " gives their formulas."], continues=True)


def _limits(boundary: Boundary) -> Iterator[Block]:
    if boundary.has_limits:
        others = "Other equilibria with zeros are reached from those above, or from positive ones,"
        which = others if boundary.principal else "They are reached"
        how = "as a conserved total or a free species goes to zero"
        yield Paragraph([f"{which} {how}. The JSON output lists every family."])


def _completeness(boundary: Boundary, shown: Sequence[Family]) -> Iterator[Block]:
    network, faces = boundary.structure.network, boundary.faces
    for zero in faces.undefined[:MOST_UNDEFINED]:
        yield Paragraph(["Some rate has no value without ", *names_phrase(zero), ", so that is no equilibrium."])
    if real := in_order(network, network.real):
        names = names_phrase(real, MOST_ABSENT_NAMED)
        yield Paragraph(
            [*names, " may have either sign, so 0 is an ordinary value there, and does not count as absent."]
        )
    solved = [family.equilibria for family in shown if family.equilibria.formulas]
    checked = f" {CHECKED}" if solved and all(equilibria.checked for equilibria in solved) else ""
    if not faces.exhaustive:
        count = f" at {doc.counted(len(faces.listed), 'face')}" if faces.listed else ""
        any_one = Code("gcrn analyze --zero A,B")
        yield Paragraph(
            [f"The search is cut short{count}, and there may be more. ", any_one, f" gives any one.{checked}"]
        )
    elif boundary.principal or boundary.has_limits:
        yield Paragraph([f"No other equilibrium has a species at zero.{checked}"])


def _file_values(network: Network) -> Iterator[Block]:
    """What the zeros among the file's own values mean for the list."""
    if off := [name for name in network.constants if network.values.get(name) == 0]:
        yield Paragraph(
            ["Constants are taken as not zero. For those that are 0 in the file, add ", set_to_zero(off), "."]
        )
    if absent := largest_siphon(network, [name for name in network.species if network.values.get(name) == 0]):
        names = names_phrase(in_order(network, absent), MOST_ABSENT_NAMED)
        yield Paragraph(
            ["From the file's initial values, ", *names, " stay at 0." if len(absent) > 1 else " stays at 0."]
        )
