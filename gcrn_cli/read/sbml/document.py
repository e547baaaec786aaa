"""From XML text to a libSBML document that holds one flat model."""

from __future__ import annotations

import re

import libsbml

from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.read.sbml.markup import mathematical_part
from gcrn_cli.read.sbml.refusal import Element

HTML = re.compile(r"<!doctype\s+html|^[\s\ufeff]*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(html|head|body)\b", re.I | re.S)
HARMLESS = re.compile(r"notes|annotation|metaid|sboterm|xhtml|unit|rdf|history", re.IGNORECASE)
MOST_ERRORS = 20


def read_document(text: str, name: str) -> Element:
    """The document, which has a model. The caller must keep it for as long as it uses the model."""
    if HTML.search(text[:2000]):
        raise bad_input(
            "this is an HTML page, not SBML", "download the model's file itself, not the page about it", name
        )
    document = libsbml.readSBMLFromString(mathematical_part(text, name))
    _check(document, name)
    if document.getModel() is None:
        raise bad_input("the SBML file has no model in it", file=name)
    if document.isPackageEnabled("comp"):
        raise bad_input("the model needs the SBML package comp", "flatten it to core SBML first", name)
    return document


def _check(document: Element, name: str) -> None:
    errors = (document.getError(i) for i in range(document.getNumErrors()))
    serious = [e for e in errors if (e.isError() or e.isFatal()) and not HARMLESS.search(e.getShortMessage())]
    if serious:
        raise InputError(
            *(Diagnostic(f"invalid SBML: {_cause(e)}", name, Span(e.getLine())) for e in serious[:MOST_ERRORS])
        )


def _cause(error: Element) -> str:
    detail = " ".join(error.getMessage().strip().split("\n")[-1].split())
    return f"{error.getShortMessage()}. {detail[:300]}"
