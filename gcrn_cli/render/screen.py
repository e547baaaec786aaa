"""What an output stream can show, and errors in the manner of rustc."""

from __future__ import annotations

import locale
import os
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple, TextIO

from gcrn_cli.errors import Diagnostic

EXCERPT_WIDTH = 100
USUAL_WIDTH, LEAST_WIDTH = 80, 40  # of a terminal


class Style(StrEnum):
    """ANSI codes."""

    BOLD = "1"
    YELLOW = "33"
    BLUE = "34"
    ERROR = "1;31"
    WARNING = "1;33"
    HELP = "1;36"


def cell_len(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    from rich import cells

    return cells.cell_len(text)


class Screen(NamedTuple):
    """The default is a pipe that takes UTF-8."""

    colour: bool = False
    unicode: bool = True
    width: int = 0  # of a terminal; 0 for anything else

    @staticmethod
    def of(stream: TextIO) -> Screen:
        encodings = [stream.encoding or "", *([] if os.name == "nt" else [locale.getencoding()])]
        unicode = all(encoding.lower().startswith("utf") for encoding in encodings)
        if not stream.isatty():
            return Screen(unicode=unicode)
        colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return Screen(colour, unicode, max(os.get_terminal_size(stream.fileno()).columns or USUAL_WIDTH, LEAST_WIDTH))

    def safe(self, text: str) -> str:
        """The text with escapes for control characters, and for whatever else the stream cannot show."""
        if not text.isprintable():
            text = "".join(map(_printable, text))
        return text if self.unicode else text.encode("ascii", "backslashreplace").decode()

    def styled(self, text: str, style: Style) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and text else text


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else character.encode("unicode_escape").decode()


def diagnostics_text(diagnostics: Sequence[Diagnostic], screen: Screen, level: str = "error") -> str:
    return "\n".join("\n".join(_diagnostic(diagnostic, screen, level)) + "\n" for diagnostic in diagnostics)


def _diagnostic(diagnostic: Diagnostic, screen: Screen, level: str) -> Iterator[str]:
    styled, style, span = screen.styled, Style[level.upper()], diagnostic.span
    yield styled(f"{level}:", style) + " " + styled(screen.safe(diagnostic.message), Style.BOLD)
    margin = " " * len(str(span.line if span else 0))
    if diagnostic.place:
        yield styled(f"{margin}--> ", Style.BLUE) + screen.safe(diagnostic.place)
    if span and span.end:
        start, end = span.column - 1, min(span.end - 1, span.column + EXCERPT_WIDTH)
        first = max(0, start - EXCERPT_WIDTH)
        before = ("..." if first > 0 else "") + screen.safe(diagnostic.excerpt[first:start])
        marked, after = screen.safe(diagnostic.excerpt[start:end]), diagnostic.excerpt[end:]
        after = screen.safe(after[:EXCERPT_WIDTH]) + ("..." if len(after) > EXCERPT_WIDTH else "")
        if diagnostic.excerpt or span.column == 1:
            yield styled(f"{margin} |", Style.BLUE)
            yield styled(f"{span.line} | ", Style.BLUE) + before + marked + after
            carets = styled("^" * max(cell_len(marked), 1), style)
            yield styled(f"{margin} | ", Style.BLUE) + " " * cell_len(before) + carets
    if diagnostic.help:
        yield styled("help:", Style.HELP) + " " + screen.safe(diagnostic.help)
