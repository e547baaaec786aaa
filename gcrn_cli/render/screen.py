"""What an output stream can show, and errors in the manner of rustc."""

from __future__ import annotations

import io
import locale
import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TextIO

from gcrn_cli.errors import Diagnostic

EXCERPT_WIDTH = 100
USUAL_WIDTH, LEAST_WIDTH = 80, 40  # of a terminal


class Text:
    """A line of pieces, each with a style. Rich is slow to import, so it gets the lines only where there is colour."""

    def __init__(self, text: str = "", style: str = "") -> None:
        self.pieces = [(text, style)]

    @staticmethod
    def assemble(*pieces: str | tuple[str, str]) -> Text:
        line = Text()
        line.pieces = [(piece, "") if isinstance(piece, str) else piece for piece in pieces]
        return line

    @property
    def plain(self) -> str:
        return "".join(text for text, _ in self.pieces)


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

    def show(self, lines: Sequence[Text]) -> str:
        if not self.colour:
            return "".join(f"{line.plain}\n" for line in lines)
        from rich.console import Console
        from rich.text import Text as RichText

        console = Console(file=(buffer := io.StringIO()), force_terminal=True, color_system="standard", soft_wrap=True)
        console.print(RichText("\n").join(RichText.assemble(*line.pieces) for line in lines))
        return buffer.getvalue()


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else character.encode("unicode_escape").decode()


def diagnostics_text(diagnostics: Sequence[Diagnostic], screen: Screen, level: str = "error") -> str:
    return "\n".join(screen.show(list(_diagnostic(diagnostic, screen, level))) for diagnostic in diagnostics)


def _diagnostic(diagnostic: Diagnostic, screen: Screen, level: str) -> Iterator[Text]:
    style, span = "bold red" if level == "error" else "bold yellow", diagnostic.span
    yield Text.assemble((f"{level}:", style), " ", (screen.safe(diagnostic.message), "bold"))
    margin = " " * len(str(span.line if span else 0))
    if diagnostic.place:
        yield Text.assemble((f"{margin}--> ", "blue"), screen.safe(diagnostic.place))
    if span and span.end:
        start, end = span.column - 1, min(span.end - 1, span.column + EXCERPT_WIDTH)
        first = max(0, start - EXCERPT_WIDTH)
        before = ("..." if first > 0 else "") + screen.safe(diagnostic.excerpt[first:start])
        marked, after = screen.safe(diagnostic.excerpt[start:end]), diagnostic.excerpt[end:]
        after = screen.safe(after[:EXCERPT_WIDTH]) + ("..." if len(after) > EXCERPT_WIDTH else "")
        if diagnostic.excerpt or span.column == 1:
            yield Text(f"{margin} |", "blue")
            yield Text.assemble((f"{span.line} | ", "blue"), before + marked + after)
            yield Text.assemble(
                (f"{margin} | ", "blue"), " " * cell_len(before), ("^" * max(cell_len(marked), 1), style)
            )
    if diagnostic.help:
        yield Text.assemble(("help:", "bold cyan"), " ", screen.safe(diagnostic.help))
