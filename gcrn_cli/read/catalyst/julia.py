"""As much of Julia's syntax as a reaction network needs: comments, statements, blocks and expressions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token

from gcrn_cli.read.formulas import Formula, FormulaBuilder, Function, Operation, literal_of
from gcrn_cli.read.source import LineError, locator
from gcrn_cli.read.syntax import parse_with
from gcrn_cli.read.tables import lalr_parser

BUNDLE = "a tuple"  # the name of the function that holds the members of (a, b)
COMMENT_OR_STRING = re.compile(r'#=|#[^\n]*|"""(?s:.*?)"""|"(?:[^"\\]|\\(?s:.))*"')
STRUCTURE = re.compile(r"[(\[{]|[)\]}]|[;\n]|\b(?:begin|end)\b")
QUALIFIER = re.compile(r"\b(?:Catalyst|Base)\.(?=\w+\()")
SAME_LETTERS = str.maketrans({"\u00b5": "μ", "\u025b": "ε"})  # Julia reads the micro sign and open e so.
CONTINUES = re.compile(r"[-+*/^,=~<>\u2190-\u21ff\u27f0-\u297f]\s*\Z")  # the end of a line that is not yet a statement


class JuliaCode(NamedTuple):
    """A piece of the text. Its offsets count from the start of `line`, and go on over the line ends."""

    text: str
    line: int
    start: int

    @property
    def place(self) -> tuple[int, int]:
        return self.start, self.start + len(self.text)

    def part(self, start: int, end: int | None = None) -> JuliaCode:
        """A part of this, without the white space round it."""
        text = self.text[start:end]
        return JuliaCode(text.strip(), self.line, self.start + start + len(text) - len(text.lstrip()))

    def error(self, message: str, fix: str = "") -> LineError:
        return LineError(message, *self.place, fix).on_line(self.line)


def without_comments(text: str) -> str:
    """The text with its comments and the insides of its strings made blank, so that everything keeps its place."""
    pieces, position = [], 0
    while found := COMMENT_OR_STRING.search(text, position):
        end = _end_of_comment(text, found.end()) if found[0] == "#=" else found.end()
        blank = re.sub(r"[^\n]", " ", text[found.start() : end])
        pieces += [text[position : found.start()], f'"{blank[2:]}"' if found[0][0] == '"' else blank]
        position = end
    return "".join(pieces) + text[position:]


def _end_of_comment(text: str, position: int) -> int:
    """Comments between #= and =# nest."""
    depth = 1
    for found in re.compile("#=|=#").finditer(text, position):
        depth += 1 if found[0] == "#=" else -1
        if not depth:
            return found.end()
    return len(text)


def block_at(code: JuliaCode, start: int) -> tuple[list[JuliaCode], int]:
    """The statements from an offset just after `begin` to the matching `end`, and the offset after that."""
    text, depth, pieces = code.text, 0, []
    for found in STRUCTURE.finditer(text, start):
        if found[0] == "end" and not depth:
            pieces.append((start, found.start()))
            return list(_on_own_lines(code, pieces)), found.end()
        if found[0] not in ";\n":
            depth += 1 if found[0] in ("begin", "(", "[", "{") else -1
        elif not depth and not CONTINUES.search(text[start : found.start()].rstrip()[-1:]):
            pieces.append((start, found.start()))
            start = found.end()
        if depth < 0:
            raise code.part(*found.span()).error("this closes nothing")
    unfinished = code.part(start) if depth else code.part(len(text.rstrip()) - 1)
    raise unfinished.part(0, 1).error("a bracket or a block is not closed", "each begin needs its end")


def _on_own_lines(code: JuliaCode, pieces: list[tuple[int, int]]) -> Iterator[JuliaCode]:
    """Each piece that is not blank, with its offsets counted from the line where it starts."""
    locate = locator(" " * code.start + code.text)
    for piece in filter(lambda piece: piece.text, (code.part(*piece) for piece in pieces)):
        line, start = locate(piece.start)
        yield JuliaCode(piece.text, code.line + line - 1, start)


def split_at(code: JuliaCode, separator: str) -> list[JuliaCode]:
    """The pieces and the separators between them, in turn. A separator inside brackets does not count."""
    pieces, depth, start = [], 0, 0
    for found in re.finditer(rf"(?P<separator>{separator})|[(\[{{]|[)\]}}]", code.text):
        if found["separator"] is None:
            depth += 1 if found[0] in "([{" else -1
        elif not depth:
            pieces += [code.part(start, found.start()), code.part(*found.span())]
            start = found.end()
    return [*pieces, code.part(start)]


class _JuliaBuilder(FormulaBuilder):
    def literal(self, parts: list[Token]) -> Formula:
        return literal_of(parts[0].update(value=parts[0].replace("f", "e").replace("_", "")))

    def multiple(self, parts: list[Any]) -> Formula:
        count = self.literal(parts[:1])
        return Operation(False, (count, parts[1]), (1, 1), count.start, parts[1].end)

    def root(self, parts: list[Any]) -> Formula:
        return Function("sqrt", (parts[1],), parts[0].start_pos, parts[1].end)

    def bundle(self, parts: list[Any]) -> Formula:
        return Function(BUNDLE, tuple(parts[1:-1]), parts[0].start_pos, parts[-1].end_pos)


@cache
def _parser() -> Lark:
    return lalr_parser("catalyst.lark", "expression", _JuliaBuilder())


def parse_julia(code: JuliaCode) -> Formula:
    if "$" in code.text:
        sign = code.part(code.text.index("$")).part(0, 1)
        raise sign.error("$ takes a value from the program, which gcrn does not run", "write the value itself here")
    try:
        return parse_with(_parser(), " " * code.start + QUALIFIER.sub(lambda found: " " * len(found[0]), code.text))  # type: ignore[no-any-return]
    except LineError as error:
        raise error.on_line(code.line) from None
