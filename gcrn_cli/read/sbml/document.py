"""From XML text to a libSBML model. The text is scanned first, so that libSBML only ever sees plain, whole SBML."""

from __future__ import annotations

import re
from typing import Any
from xml.parsers import expat

import libsbml

from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.read.limits import DEEPEST_XML

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
HARMLESS = re.compile(r"notes|annotation|metaid|sboterm|xhtml|unit|rdf|history", re.IGNORECASE)
ENDS_EARLY = ("no element found", "unclosed token", "unclosed CDATA section", "partial character")
MOST_ERRORS = 20


def read_document(text: str, name: str) -> Any:
    """The document, which has a model. The caller must keep it for as long as it uses the model."""
    if re.search(
        r"<!doctype\s+html|^[\s\ufeff]*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(html|head|body)\b", text[:2000], re.I | re.S
    ):
        raise bad_input(
            "this is an HTML page, not SBML", "download the model's file itself, not the page about it", name
        )
    text = DECLARATION + re.sub(r"\A\ufeff?(\s*)(<\?xml\b[^>]*\?>)?", r"\1", text, count=1)
    _scan(text, name)
    document = libsbml.readSBMLFromString(text)
    errors = (document.getError(i) for i in range(document.getNumErrors()))
    serious = [e for e in errors if (e.isError() or e.isFatal()) and not HARMLESS.search(e.getShortMessage())]
    if serious:
        raise InputError(
            *(Diagnostic(f"invalid SBML: {_cause(e)}", name, Span(e.getLine())) for e in serious[:MOST_ERRORS])
        )
    if document.getLevel() < 2:
        raise bad_input("this is SBML Level 1, and gcrn reads Levels 2 and 3", "convert it to a later level", name)
    if document.getModel() is None:
        raise bad_input("the SBML file has no model in it", file=name)
    return document


def _cause(error: Any) -> str:
    detail = " ".join(error.getMessage().strip().split("\n")[-1].split())
    return f"{error.getShortMessage()}. {detail[:300]}"


def _scan(text: str, name: str) -> None:
    parser, depth = expat.ParserCreate(), 0

    def refuse(message: str, fix: str = "") -> InputError:
        return InputError(Diagnostic(message, name, Span(parser.CurrentLineNumber), help=fix))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if not depth and tag.rpartition(":")[2] != "sbml":
            raise refuse(f"this is XML but not SBML: it starts with <{tag}>")
        for key, value in attributes.items() if not depth else ():
            if key.endswith(":required") and value.strip() in ("true", "1"):
                package = key.partition(":")[0]
                raise refuse(f"the model needs the SBML package {package}", "flatten it to core SBML first")
        if (depth := depth + 1) > DEEPEST_XML:
            raise refuse(f"this is nested past the limit of {DEEPEST_XML} levels")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(*_: object) -> None:
        raise refuse("SBML has no DOCTYPE, and gcrn does not read one, since it could name other files", "remove it")

    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, doctype
    try:
        parser.Parse(text.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in ENDS_EARLY:
            raise refuse(
                "the file is truncated: it ends in the middle of its XML", "download or save it again"
            ) from None
        raise refuse(f"this is not well-formed XML: {cause}") from None
