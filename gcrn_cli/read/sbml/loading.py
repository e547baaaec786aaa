"""From XML text to a libSBML document that holds one flat model."""

from __future__ import annotations

import re
from difflib import get_close_matches

import libsbml

from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.read.input_limits import (
    DEEPEST_NESTING,
    LONGEST_MESSAGE,
    LONGEST_QUOTE,
    MOST_SUBMODELS,
    TOO_MANY_SUBMODELS,
)
from gcrn_cli.read.sbml.markup import mathematical_part, with_declaration
from gcrn_cli.read.sbml.refusal import Element

HTML = re.compile(r"<!doctype\s+html|^[\s\ufeff]*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(html|head|body)\b", re.I | re.S)
HARMLESS = re.compile(r"notes|annotation|metaid|sboterm|xhtml|unit|rdf|history|empty|incorrect order", re.IGNORECASE)
UNUSED_FLAG = re.compile(r"required attribute '(?:reversible|fast|constant)' is missing from the <(?!species>)")
UNKNOWN_ATTRIBUTE = re.compile(r"Attribute '([^']*)' is not part of the definition")
MATHEMATICAL_ATTRIBUTES = (  # in lower case
    "id value size volume spatialdimensions compartment initialamount initialconcentration boundarycondition constant "
    "hasonlysubstanceunits conversionfactor species stoichiometry denominator fast reversible variable symbol formula"
).split()
LEAST_SIMILARITY = 0.8  # of a misspelt attribute
HTML_HEADER = 2000  # characters
MOST_ERRORS_SHOWN = 20


def read_document(text: str, name: str) -> Element:
    """The document, which has a model. The caller must keep it for as long as it uses the model."""
    if HTML.search(text[:HTML_HEADER]):
        raise bad_input(
            "this is an HTML page, not SBML", "download the model's file itself, not the page about it", name
        )
    if not re.match(r"[\s\ufeff]*<", text):
        start = " ".join(text[:LONGEST_QUOTE].split())
        raise bad_input(f"this is not SBML: it starts with `{start}`", "download or save the model again", name)
    document = libsbml.readSBMLFromString(mathematical_part(text, name))
    _check(document, name)
    if document.getModel() is None:
        raise bad_input("the SBML file has no model in it", file=name)
    _flatten(document, name)
    return document


def whole_document(text: str, name: str) -> Element:
    """For a text that `read_document` takes: the document with its notes, annotations and diagrams, if legible."""
    document = libsbml.readSBMLFromString(with_declaration(text))
    if document.getModel() is None or any(error.isXML() and not error.isWarning() for error in _errors(document)):
        return read_document(text, name)
    _flatten(document, name)
    return document


def _flatten(document: Element, name: str) -> None:
    """Put the submodels of a hierarchical model into its main model. The id x of a submodel A becomes A__x."""
    if not document.isPackageEnabled("comp"):
        return
    if external := list(document.getPlugin("comp").getListOfExternalModelDefinitions()):
        message = "the model takes a part from another file, and gcrn opens no other file"
        raise InputError(Diagnostic(message, name, Span(external[0].getLine()), help="flatten it into one file first"))
    _check_size(document, name)
    settings = libsbml.ConversionProperties()
    settings.addOption("flatten comp", True)
    settings.addOption("performValidation", False)
    settings.addOption("abortIfUnflattenable", "none")
    document.getErrorLog().clearLog()
    if document.convert(settings) != libsbml.LIBSBML_OPERATION_SUCCESS:
        _check(document, name)
        raise bad_input("the submodels of this model cannot be put together", file=name)


def _check_size(document: Element, name: str) -> None:
    """Submodels within submodels multiply, so a short file can stand for a model of any size."""
    definitions = {found.getId(): found for found in document.getPlugin("comp").getListOfModelDefinitions()}
    sizes: dict[str, int] = {}

    def size(model: Element, enclosing: tuple[str, ...]) -> int:
        parts = [submodel.getModelRef() for submodel in model.getPlugin("comp").getListOfSubmodels()]
        for part in parts:
            if part in enclosing or len(enclosing) > DEEPEST_NESTING:
                message = f"the submodel {part} holds itself, or is nested past the limit of {DEEPEST_NESTING} levels"
                raise InputError(Diagnostic(message, name, Span(model.getLine())))
            if part in definitions and part not in sizes:
                sizes[part] = size(definitions[part], (*enclosing, part))
        return 1 + sum(sizes.get(part, 1) for part in parts)

    if size(document.getModel(), (document.getModel().getId(),)) > MOST_SUBMODELS:
        raise bad_input(TOO_MANY_SUBMODELS, file=name)


def _check(document: Element, name: str) -> None:
    serious = list(filter(_touches_mathematics, _errors(document)))
    if serious:
        raise InputError(
            *(Diagnostic(f"invalid SBML: {_cause(e)}", name, Span(e.getLine())) for e in serious[:MOST_ERRORS_SHOWN])
        )


def _errors(document: Element) -> list[Element]:
    return [document.getError(i) for i in range(document.getNumErrors())]


def _touches_mathematics(error: Element) -> bool:
    if not error.isError() and not error.isFatal():
        return False
    if unknown := UNKNOWN_ATTRIBUTE.search(error.getMessage()):  # It may be one that matters, misspelt or misplaced.
        attribute = unknown[1].rpartition(":")[2].lower()
        return bool(get_close_matches(attribute, MATHEMATICAL_ATTRIBUTES, cutoff=LEAST_SIMILARITY))
    return not HARMLESS.search(error.getShortMessage()) and not UNUSED_FLAG.search(error.getMessage())


def _cause(error: Element) -> str:
    lines = [line for line in error.getMessage().split("\n") if line.strip() and not line.startswith("Reference:")]
    detail = " ".join(lines[-1].split()) if lines else ""
    detail = re.sub(r"http://www.sbml.org/sbml/level\S* | For more information.*", "", detail)
    return f"{error.getShortMessage()}. {detail[:LONGEST_MESSAGE]}"
