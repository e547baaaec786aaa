"""The statements of an Antimony text, and where each of its names is defined. The library keeps no places."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from gcrn_cli.errors import Span
from gcrn_cli.read.source import locator, span_between

COMMENTS_AND_STRINGS = re.compile(r'```.*?(?:```|\Z)|"[^"\n]*"|/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*', re.DOTALL)
STATEMENT = re.compile(r"(?:\\\n|[^;\n])+")
NAME = r"[A-Za-z_][\w.]*"
IN = rf"(?:\s+in\s+{NAME})?"
ARROW = re.compile(r"[-=]>")
LABEL = re.compile(rf"({NAME}){IN}\s*:(?!=)")
CALL = re.compile(rf"\s*({NAME})\s*\(")
MODULE = re.compile(rf"(?:model|module)\s+\*?\s*({NAME})\s*(?:\([^)]*\)?\s*|$|(?={NAME}\s*[:(]))")
DEFINITIONS = {
    "assignmentRule": re.compile(rf"\$?({NAME}){IN}\s*:="),
    "rateRule": re.compile(rf"\$?({NAME}){IN}\s*'\s*="),
    "initialAssignment": re.compile(rf"\$?({NAME}){IN}\s*=(?![=>])"),
}
UNNAMED = {
    "event": re.compile(rf"(?:{NAME}\s*:\s*)?(?:at\b|@)"),
    "algebraicRule": re.compile(rf"(?:{NAME}\s*:\s*)?0\s*=(?!>)"),
}


class AntimonyStatement(NamedTuple):
    text: str
    span: Span


class Submodel(NamedTuple):
    """A use of one module inside another."""

    outer: str
    inner: str
    span: Span


def without_comments(text: str) -> str:
    """The text with blanks for its comments and notes, and with nothing in a string that looks like code.

    Every character stays in its place.
    """

    def blanked(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return re.sub(r"[^ -~]|[;>]|(?<=impor)t", "_", found[0])
        return re.sub(r"[^\n`]" if found[0].startswith("```") else r"[^\n]", " ", found[0])

    return COMMENTS_AND_STRINGS.sub(blanked, text)


def statements(code: str) -> Iterator[AntimonyStatement]:
    """The pieces between semicolons and line ends. A rate law is a piece of its own."""
    locate = locator(code)
    for found in STATEMENT.finditer(code):
        if text := found[0].strip():
            line, start = locate(found.start() + found[0].index(text[0]))
            yield AntimonyStatement(text, span_between(line, start, start + len(text.partition("\n")[0])))


class Places:
    """Finds the statement from which an element of the SBML came."""

    def __init__(self, code: str) -> None:
        self.defined: dict[tuple[str, str, str], Span] = {}  # by module, kind of element, and name
        self.instances: dict[tuple[str, str], str] = {}  # the module of each submodel, by module and name
        self.submodels: list[Submodel] = []  # in the order of the text
        self.mentioned: dict[str, Span] = {}
        self._modules: set[str] = set()
        self._unlabelled: dict[str, int] = {}
        module = "__main"
        for statement in statements(code):
            if found := MODULE.match(statement.text):
                module = found[1]
                self._modules.add(module)
                self._add(module, statement._replace(text=statement.text[found.end() :]))
            elif statement.text == "end":
                module = "__main"
            else:
                self._add(module, statement)

    def _add(self, module: str, statement: AntimonyStatement) -> None:
        text, span = statement
        for name in re.findall(NAME, text):
            self.mentioned.setdefault(name, span)
        label = LABEL.match(text)
        if kind := next((kind for kind, pattern in UNNAMED.items() if pattern.match(text)), None):
            self.defined.setdefault((module, kind, ""), span)
        elif ARROW.search(text):
            self.defined[module, "reaction", label[1] if label else self._next_label(module)] = span
        elif (called := CALL.match(text, label.end() if label else 0)) and called[1] in self._modules:
            self.submodels.append(Submodel(module, called[1], span))
            if label:
                self.instances[module, label[1]] = called[1]
        else:
            for kind, pattern in DEFINITIONS.items():
                self.defined |= {(module, kind, name): span for name in pattern.findall(text)}

    def _next_label(self, module: str) -> str:
        """The library numbers the reactions that have no label, skipping the labels in use."""
        count = self._unlabelled.get(module, 0)
        while (module, "reaction", f"_J{count}") in self.defined:
            count += 1
        self._unlabelled[module] = count + 1
        return f"_J{count}"

    def of(self, main_module: str, kind: str, name: str) -> Span | None:
        """`kind` is the tag of the element."""
        if kind in UNNAMED:
            spans = [span for (_, found, _), span in self.defined.items() if found == kind]
            return self.defined.get((main_module, kind, "")) or next(iter(spans), None)
        readings = list(self._readings(main_module, name))
        defined = (self.defined.get((module, kind, own)) for module, own in readings)
        mentioned = (self.mentioned.get(own) for _, own in readings)
        return next(filter(None, chain(defined, mentioned)), None)

    def _readings(self, module: str, name: str) -> Iterator[tuple[str, str]]:
        """The modules and own names that an id may stand for. The name x of a submodel A has become A_x or A__x."""
        yield module, name
        for (parent, instance), inner in self.instances.items():
            for prefix in (f"{instance}_", f"{instance}__"):
                if parent == module and name.startswith(prefix):
                    yield from self._readings(inner, name.removeprefix(prefix))
