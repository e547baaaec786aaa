"""Reading Antimony. Its library writes SBML, which is read as any other, and places are traced back to the text."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from textwrap import shorten
from types import ModuleType

from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.ir.network import Network
from gcrn_cli.read.antimony.places import Places, without_comments
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.input_limits import DEEPEST_NESTING, LONGEST_MESSAGE, MOST_SUBMODELS, TOO_DEEP, TOO_MANY_SUBMODELS
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml import SbmlReader
from gcrn_cli.read.sbml.loading import read_document
from gcrn_cli.read.sbml.refusal import Element
from gcrn_cli.read.source import in_order_with_each_help_once, locator, span_between

DEFAULT_COMPARTMENT = "default_compartment"
LIBRARY_ERROR = re.compile(r"Error in model string, line (\d+):\s*(.*)", re.DOTALL)
FROM_LIBSBML = "Error message(s) from libSBML:"
TAG_AND_NAME = re.compile(r'<(\w+)(?:[^>]*? (?:variable|symbol|id)="(\w+)")?')
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "′": "'", "“": '"', "”": '"', "\ufeff": " ", "\u200b": " "})
ADVICE = [  # for a line that the library does not take
    (r"<[-=]+>|-->|@ *[\w(][^:]*$", "Antimony has A -> B; RATE and A => B; RATE. A reaction file has the suffix .rxn"),
    (r"(?<![\w.])0 *[-=]>|[-=]> *0 *(?:;|$)", "in Antimony the zero complex is left empty, as in -> A; k"),
    (r"[-=]>[^;]*$", "in Antimony a reaction is followed by ; and its rate, as in A -> B; k*A"),
]


def read(text: str, name: str, options: ReadOptions) -> Network:
    source = AntimonyText(text, name)
    try:
        document = read_document(source.sbml, name)
        if DEFAULT_COMPARTMENT not in source.code:
            _without_default_volume(document.getModel())
        network = SbmlReader(document.getModel(), name, options).network()
    except InputError as error:
        traced = (source.diagnostic(found.message, source.place(found.span), found.help) for found in error.diagnostics)
        raise InputError(*in_order_with_each_help_once(traced)) from None
    return replace(network, reactions=tuple(replace(r, span=source.place(r.span)) for r in network.reactions))


def _without_default_volume(model: Element) -> None:
    """The compartment that the library makes up has the size 1, so concentrations in it are amounts."""
    for species in model.getListOfSpecies():
        if species.getCompartment() == DEFAULT_COMPARTMENT:
            species.setHasOnlySubstanceUnits(True)
            if species.isSetInitialConcentration():
                species.setInitialAmount(species.getInitialConcentration())


class AntimonyText:
    """A text and its SBML. The word import never reaches the library, even in a comment, so it opens no file."""

    def __init__(self, text: str, name: str) -> None:
        self.name, self.lines = name, split_lines(text)
        typed = "\n".join(self.lines).translate(TYPOGRAPHY)
        self.code = without_comments(re.sub(r"[^\S\n]", " ", typed))
        self._places = Places(self.code)
        self._check()
        self._check_submodels()
        library = _library(name)
        library.clearPreviousLoads()
        if library.loadAntimonyString(self.code + "\n") < 0:
            raise self._library_error(library.getLastError())
        module = library.getMainModuleName()
        self.sbml: str = library.getSBMLString(module)
        if not self.sbml:
            raise self._library_error(library.getLastError())
        self._main_module, self._sbml_lines = module, self.sbml.split("\n")

    def place(self, in_sbml: Span | None) -> Span | None:
        """The place in the text, for a line of the SBML."""
        found = TAG_AND_NAME.search(self._sbml_lines[in_sbml.line - 1]) if in_sbml else None
        return self._places.of(self._main_module, found[1], found[2] or "") if found else None

    def diagnostic(self, message: str, span: Span | None, fix: str = "") -> Diagnostic:
        return Diagnostic(message, self.name, span, self.lines[span.line - 1] if span else "", fix)

    def _check(self) -> None:
        if found := re.search(r"(?<![A-Za-z_])import\b", self.code):
            message = "the model imports another file, and gcrn opens no other file"
            raise self._refusal(message, found, "paste that file's text in place of this line")
        if found := re.search(r"[^\n -~]", self.code):
            shown = f"`{found[0]}`" if found[0].isprintable() else f"U+{ord(found[0]):04X}"
            message = f"Antimony does not take the character {shown}"
            raise self._refusal(message, found, "write names with A to Z, digits and _, and arrows as -> or =>")
        depth = 0
        for found in re.finditer(r"[()]", self.code):
            depth += 1 if found[0] == "(" else -1
            if depth > DEEPEST_NESTING:
                raise self._refusal(TOO_DEEP, found)

    def _check_submodels(self) -> None:
        """The library crashes on a model that holds itself, and submodels within submodels can fill any memory."""
        sizes: Counter[str] = Counter()
        for outer, inner, span in self._places.submodels:  # A model is defined before it is used.
            sizes[outer] += 1 + sizes[inner]
            if inner == outer:
                raise InputError(self.diagnostic(f"the model {inner} holds itself", span))
            if sizes[outer] > MOST_SUBMODELS:
                raise InputError(self.diagnostic(TOO_MANY_SUBMODELS, span))

    def _refusal(self, message: str, found: re.Match[str], fix: str = "") -> InputError:
        line, start = locator(self.code)(found.start())
        return InputError(self.diagnostic(message, span_between(line, start, start + len(found[0])), fix))

    def _library_error(self, report: str) -> InputError:
        found = LIBRARY_ERROR.match(report)
        cause = found[2] if found else report
        if FROM_LIBSBML in cause:  # This is about the whole model. Its first paragraph ends with the particulars.
            paragraph = cause.partition(FROM_LIBSBML)[2].strip().split("\n\n")[0].split("\n")
            particulars = [line for line in paragraph if not line.startswith("Reference:")][-1]
            return bad_input(f"invalid Antimony: {particulars.strip()}", file=self.name)
        message = f"invalid Antimony: {shorten(cause, LONGEST_MESSAGE, placeholder=' ...')}"
        if not found:
            return bad_input(message, file=self.name)
        line = min(max(int(found[1]), 1), len(self.lines))
        code = self.code.split("\n")[line - 1]
        fix = next((advice for pattern, advice in ADVICE if re.search(pattern, code)), "")
        return InputError(self.diagnostic(message, Span(line, 1, len(self.lines[line - 1].rstrip()) + 1), fix))


def _library(name: str) -> ModuleType:
    try:
        import antimony
    except ImportError:
        message = "this is Antimony, which needs the antimony library"
        raise bad_input(message, "pip install 'gcrn[antimony]'", name) from None
    library: ModuleType = antimony
    return library
