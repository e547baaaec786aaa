"""Raising an old SBML document to a version that has initial assignments."""

from __future__ import annotations

from collections import Counter

from libsbml import SyntaxChecker, XMLNode

from gcrn_cli.errors import bad_input
from gcrn_cli.read.sbml.refusal import Element

FIRST_WITH_ASSIGNMENTS = (2, 2)  # level and version
CONVERTED_TO = (2, 4)
SBML_NAMESPACES = "http://www.sbml.org/sbml/level"
ANNOTATION_WRAPPER = '<gcrn:earlier xmlns:gcrn="urn:gcrn:annotations"/>'
NOTES_WRAPPER = '<div xmlns="http://www.w3.org/1999/xhtml"/>'


def allow_initial_assignments(document: Element, name: str) -> None:
    """The later versions have rules for notes and annotations. What breaks them is kept inside a wrapper."""
    if (document.getLevel(), document.getVersion()) >= FIRST_WITH_ASSIGNMENTS:
        return
    if not document.setLevelAndVersion(*CONVERTED_TO, False):
        problem = "this level of SBML has no initial assignments, and libSBML cannot convert the file to a later one"
        raise bad_input(problem, "gcrn convert writes a reaction file, which can be exported", name)
    for element in (document, *document.getListOfAllElements()):
        if element.isSetAnnotation():
            _mend_annotation(element)
        if element.isSetNotes() and not _is_xhtml(element.getNotes(), document):
            element.setNotes(_wrapped(_children(element.getNotes()), NOTES_WRAPPER))


def _is_xhtml(notes: XMLNode, document: Element) -> bool:
    """libSBML's test here does not look inside <html>, as its validator does."""
    pages = [part for part in _children(notes) if part.getName() == "html"]
    has_titles = all(page.getChild("head").hasChild("title") and page.hasChild("body") for page in pages)
    return has_titles and bool(SyntaxChecker.hasExpectedXHTMLSyntax(notes, document.getSBMLNamespaces()))


def _mend_annotation(element: Element) -> None:
    """Each part needs a namespace of its own, which is not SBML's and is not declared by <annotation> itself."""
    annotation = element.getAnnotation()
    parts = [part for part in _children(annotation) if part.isElement() or part.getCharacters().strip()]
    uses = Counter(part.getURI() for part in parts)
    own = {uri for uri, count in uses.items() if uri and count == 1 and not annotation.hasNamespaceURI(uri)}
    own = {uri for uri in own if not uri.startswith(SBML_NAMESPACES)}
    if unfit := [part for part in parts if part.getURI() not in own]:
        mended = annotation.clone()
        mended.removeChildren()
        for part in (*(part for part in parts if part.getURI() in own), _wrapped(unfit, ANNOTATION_WRAPPER)):
            mended.addChild(part)
        element.setAnnotation(mended)


def _children(node: XMLNode) -> list[XMLNode]:
    return [node.getChild(i) for i in range(node.getNumChildren())]


def _wrapped(nodes: list[XMLNode], markup: str) -> XMLNode:
    wrapper = XMLNode.convertStringToXMLNode(markup)
    for node in nodes:
        wrapper.addChild(node)
    return wrapper
