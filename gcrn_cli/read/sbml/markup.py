"""The part of an SBML text that bears on its mathematics.

libSBML is given only this part. So it never sees a DOCTYPE, it is not held up by
annotations, and a fault in a diagram does not stop a model.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from xml.parsers import expat

from gcrn_cli.errors import Diagnostic, InputError, Span
from gcrn_cli.read.input_limits import DEEPEST_XML, LONGEST_QUOTE

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+")
DIAGRAMS_IN_LEVEL_2 = "http://projects.eml.org/bcb/sbml/"
READ_PACKAGES = ("comp", "l3v2extendedmath")
PACKAGES_WITHOUT_DYNAMICS = ("layout", "render", "groups", "fbc", "req")
COMMENTARY = ("notes", "annotation")
# These do not bear on the mathematics, but the parts of a hierarchical model may refer to them.
DESCRIPTIONS = ("listOfConstraints", "listOfUnitDefinitions", "listOfSpeciesTypes", "listOfCompartmentTypes")
DIAGRAMS = ("listOfLayouts", "listOfRenderInformation", "listOfGlobalRenderInformation")
ENDS_EARLY = ("no element found", "unclosed token", "unclosed CDATA section", "partial character")
ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | dict.fromkeys("\n\r\xa0", " "))

INTEGER = r"[-+]?[0-9]+"
DECIMAL = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
REAL = rf"{DECIMAL}(?:[eE]{INTEGER})?"
# For each type of <cn>, what stands in it before and after <sep/>.
PARTS = {
    "real": (REAL,),
    "integer": (rf"{INTEGER}(?:\.0*)?",),
    "e-notation": (REAL, INTEGER),
    "rational": (INTEGER,) * 2,
}
LONGEST_INTEGER = 9  # digits that are sure to fit libSBML's integers
LONGEST_EXPONENT = 2  # digits that are sure to fit a double


def with_declaration(text: str) -> str:
    """The text, declared as UTF-8. It has been decoded, so whatever encoding it declared no longer applies."""
    return DECLARATION + re.sub(r"\A\ufeff?(\s*)(<\?xml\b[^>]*\?>)?", r"\1", text, count=1)


def mathematical_part(text: str, name: str) -> str:
    """The text without notes, annotations, units and optional packages. Each element stays on its line."""
    return _Filter(name).run(with_declaration(text))


class _Filter:
    def __init__(self, name: str) -> None:
        self.name = name
        self.pieces = [DECLARATION]
        self.line = 1  # on which the last piece stands
        self.depth = 0
        self.skipped_from = 0  # the depth of the element that is being left out, if there is one
        self.left_out: set[str] = set()  # the prefixes of packages
        self.left_out_tags = {*COMMENTARY, *DESCRIPTIONS, *DIAGRAMS}
        self.number: tuple[dict[str, str], list[str]] | None = None  # the attributes and parts of an open <cn>
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.StartDoctypeDeclHandler = self._doctype

    def run(self, text: str) -> str:
        try:
            self.parser.Parse(text.encode("utf-8", "surrogatepass"), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause in ENDS_EARLY:
                message = "the file is truncated: it ends in the middle of its XML"
                raise self._refusal(message, "download or save it again") from None
            raise self._refusal(f"this is not well-formed XML: {cause}") from None
        return "".join(self.pieces)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > DEEPEST_XML:
            raise self._refusal(f"this is nested past the limit of {DEEPEST_XML} levels")
        if self.skipped_from:
            return
        prefix, _, local_name = tag.rpartition(":")
        if self.depth == 1:
            self._check_root(local_name, attributes)
        self.left_out.update(
            key.removeprefix("xmlns:") for key, uri in attributes.items() if key.startswith("xmlns:") and _unread(uri)
        )
        if "comp" in map(_package, attributes.values()):
            self.left_out_tags.difference_update(DESCRIPTIONS)
        if local_name in self.left_out_tags or prefix in self.left_out or _unread(attributes.get("xmlns", "")):
            self.skipped_from = self.depth
            return
        if self.number:  # This is its <sep/>.
            self.number[1].append("")
            self.skipped_from = self.depth
        elif local_name == "cn":
            self.number = attributes, [""]
        else:
            self._add(f"<{tag}{self._kept_attributes(local_name, attributes)}>")

    def _add(self, markup: str) -> None:
        self.pieces.append("\n" * (self.parser.CurrentLineNumber - self.line) + markup)
        self.line = self.parser.CurrentLineNumber

    def _kept_attributes(self, local_name: str, attributes: dict[str, str]) -> str:
        if local_name == "model" and not attributes.get("id", "").isidentifier():
            attributes.pop("id", None)  # Nothing can refer to it.
        if local_name == "reaction":
            attributes.pop("compartment", None)
            if attributes.get("fast") in ("false", "0"):
                del attributes["fast"]  # Some tools write it in the versions that no longer have it.
        return "".join(f' {key}="{value.translate(ESCAPES)}"' for key, value in attributes.items() if self._keeps(key))

    def _keeps(self, attribute: str) -> bool:
        prefix = attribute.removeprefix("xmlns:") if attribute.startswith("xmlns:") else attribute.rpartition(":")[0]
        return prefix not in self.left_out

    def _check_root(self, local_name: str, attributes: dict[str, str]) -> None:
        if local_name != "sbml":
            raise self._refusal(f"this is XML but not SBML: it starts with <{local_name}>", "export the model as SBML")
        for key, value in attributes.items():
            if key.endswith(":required") and value.strip() in ("true", "1"):
                prefix = key.partition(":")[0]
                package = _package(attributes.get(f"xmlns:{prefix}", ""))
                if package not in (*READ_PACKAGES, *PACKAGES_WITHOUT_DYNAMICS):
                    message = f"the model needs the SBML package {package or prefix}"
                    raise self._refusal(message, "convert it to core SBML first")

    def _end(self, tag: str) -> None:
        if self.skipped_from == self.depth:
            self.skipped_from = 0
        elif self.number and not self.skipped_from:
            self._add_number(*self.number, prefix=tag.removesuffix("cn"))
        elif not self.skipped_from:
            self.pieces.append(f"</{tag}>")
        self.depth -= 1

    def _add_number(self, attributes: dict[str, str], parts: list[str], prefix: str) -> None:
        try:
            self._add(_number_markup(attributes, [part.strip() for part in parts], prefix))
        except ValueError as error:
            raise self._refusal(f"invalid SBML: {error}", "write it with digits and a decimal point") from None
        self.number = None

    def _text(self, text: str) -> None:
        if self.skipped_from:
            return
        if self.number:
            self.number[1][-1] += text
        elif not text.isspace():
            self.pieces.append(text.translate(ESCAPES))

    def _doctype(self, *_: object) -> None:
        message = "SBML has no DOCTYPE, and gcrn does not read one, since it could name other files"
        raise self._refusal(message, "remove it")

    def _refusal(self, message: str, fix: str = "") -> InputError:
        return InputError(Diagnostic(message, self.name, Span(self.parser.CurrentLineNumber), help=fix))


def _number_markup(attributes: Mapping[str, str], parts: Sequence[str], prefix: str = "") -> str:
    """A <cn> element in a form that libSBML reads as it is meant. Raises `ValueError` if it holds no number.

    Left to itself, libSBML reads 1,5 as 1 and 1e-400 as 0, ignores `base`, and refuses integers past 32 bits.

    >>> _number_markup({}, ["1e-400"])
    '<cn type="e-notation">1<sep/>-400</cn>'
    """
    kind = attributes.get("type", "real").strip()
    patterns = PARTS.get(kind, ())
    if len(patterns) != len(parts) or not all(map(re.fullmatch, patterns, parts)):
        raise ValueError(f"`{' '.join(parts)[:LONGEST_QUOTE]}` is not a number of the type {kind}")
    if attributes.get("base", "10").strip() != "10":
        raise ValueError("this number has a base other than 10")
    if kind in ("integer", "rational") and max(map(len, parts)) > LONGEST_INTEGER:
        reals = "".join(_number_markup({}, [part], prefix) for part in parts)
        return reals if kind == "integer" else f"<{prefix}apply><{prefix}divide/>{reals}</{prefix}apply>"
    mantissa, _, exponent = parts[0].lower().partition("e")
    if kind == "real" and len(exponent.lstrip("+-0")) > LONGEST_EXPONENT:
        kind, parts = "e-notation", (mantissa, exponent)
    content = f"<{prefix}sep/>".join(parts)
    return f'<{prefix}cn type="{kind}">{content}</{prefix}cn>'


def _package(namespace: str) -> str | None:
    found = PACKAGE.fullmatch(namespace)
    return found[1] if found else None


def _unread(namespace: str) -> bool:
    """Whether this is the namespace of a package that gcrn does not read."""
    return namespace.startswith(DIAGRAMS_IN_LEVEL_2) or _package(namespace) not in (None, *READ_PACKAGES)
