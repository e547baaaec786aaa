"""The reports of `boundary` and of `--zero`: equilibria with zeros, and who can invade them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Atom
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.faces.family import Family
from gcrn_cli.faces.restriction import in_order
from gcrn_cli.faces.stopping import largest_siphon
from gcrn_cli.faces.survey import Boundary
from gcrn_cli.ir.equilibria import Formulas, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline import Analysis
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Code, Document, Heading, Paragraph, Phrase
from gcrn_cli.render.reports.equilibria import CHECKED, formula_blocks, free_phrase
from gcrn_cli.render.reports.invasion import invasion_blocks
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
    known = {value.atom for _, value in document.definitions}
    fresh = fresh_names(network, document.names)
    more = [(fresh.numbered("K"), value) for _, value in family.definitions if value.atom not in known]
    invasion = [*invasion_blocks(family, continues=False), *doc.defined(more)] if family.equilibria.formulas else []
    variables = [name for name in document.variables if name not in network.constants]
    start, end = first_of(Heading, blocks), first_of(doc.Facts, blocks)
    return replace(
        document,
        title=title_of(network),
        blocks=[*blocks[:start], opening, *blocks[start:end], *invasion, *blocks[end:]],
        names=list(dict.fromkeys((*network.species, *document.names, *(name for name, _ in more)))),
        variables=variables,
        definitions=[*document.definitions, *more],
        greek=_greek(variables, network),
    )


def with_families(document: Document, network: Network, families: Sequence[Family]) -> Document:
    """The document with the families at its end. Their parts are named anew, so that one name has one meaning."""
    fresh = fresh_names(network, document.names)
    names: dict[Atom | None, str] = {value.atom: name for name, value in document.definitions}
    for _, value in (definition for family in families for definition in family.definitions):
        if value.atom not in names:
            names[value.atom] = fresh.numbered("K")
    own = {*network.species, *network.constants}
    parameters = [name for family in families for name in _formulas(family).parameters if name not in own]
    variables = list(dict.fromkeys((*document.variables, *parameters)))
    return replace(
        document,
        blocks=[*document.blocks, *(block for family in families for block in _family_blocks(family, names))],
        names=list(dict.fromkeys((*document.names, *parameters, *names.values()))),
        variables=variables,
        definitions=[(name, atom.expr) for atom, name in names.items() if atom],
        greek=_greek(variables, network),
    )


def _greek(variables: Sequence[str], network: Network) -> dict[str, tuple[str, str]]:
    own = {*network.species, *network.constants}
    return doc.greek_parameters([name for name in variables if name not in own], own)


def _formulas(family: Family) -> Formulas:
    return family.equilibria.formulas or Formulas({}, {})


def _family_blocks(family: Family, names: dict[Atom | None, str]) -> Iterator[Block]:
    equilibria, formulas = family.equilibria, _formulas(family)
    if equilibria.formulas is None:
        yield Heading(without(family.face))
        yield Paragraph([f"Could not tell: {equilibria.reason}."])
        return
    used = [atom for atom in walk(formulas.exprs) if atom in names]
    shown = replace(
        formulas,
        species={name: formulas.species[name] for name in family.face.present},
        definitions=tuple((names[atom], atom.expr) for atom in used),
    )
    yield Heading(_heading(family, shown))
    yield from formula_blocks(replace(equilibria, formulas=shown))
    yield from invasion_blocks(family)
    numbers = [invader.number for invader in family.invasion.invaders]
    yield from doc.defined([(names[atom], atom.expr) for atom in walk(numbers, set(used)) if atom in names])


def _heading(family: Family, shown: Formulas) -> Phrase:
    """A long list of the species that are present is not repeated as that of the free ones."""
    face, free = family.face, free_phrase(shown)
    if names_those_present(face) and is_only_zeros(family):
        return [*without(face), ", for any positive values"]
    return [*without(face), *([", for ", *free] if free else [])]


def is_only_zeros(family: Family) -> bool:
    """Whether the species that are present can have any positive values."""
    formulas, face = family.equilibria.formulas, family.face
    explicit = formulas is not None and formulas.status is Status.EXPLICIT and not face.network.real
    return explicit and set(_formulas(family).parameters) == set(face.present)


def _nothing_to_show(boundary: Boundary) -> str:
    exhaustive = boundary.faces.exhaustive
    if boundary.has_limits:
        return f"Every equilibrium with zeros{' that was found' * (not exhaustive)} is a limit of positive ones."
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
        yield Paragraph([f"{which} {how}. ", Code("--format json"), " lists every family."])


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
    checked = f" {CHECKED}" * bool(solved and all(equilibria.checked for equilibria in solved))
    if not faces.exhaustive:
        count = doc.counted(len(faces.listed), "face")
        any_one = Code("gcrn analyze --zero A,B")
        yield Paragraph(
            [f"The search is cut short at {count}, and there may be more. ", any_one, f" gives any one.{checked}"]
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
        yield Paragraph(["From the file's initial values, ", *names, f" stay{'s' * (len(absent) == 1)} at 0."])
