"""Setting a report for a terminal."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from gcrn_cli.advice import option
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.network import Complex
from gcrn_cli.ir.spelling import combination, quoted
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render import document as doc
from gcrn_cli.render.rxn import Chain, chain_text
from gcrn_cli.render.screen import Screen, Style, cell_len

Listing = doc.Relations | doc.Lines | doc.Table

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
BARE_NAME = re.compile(r"[^\W\d][\w'*:.]*")
GLUE = "\ue000"  # a space at which a paragraph is not to be broken
PROSE_WIDTH = 88
WIDEST_ALIGNED = 24
WIDEST_LINE = 160
WIDEST_UNBROKEN = 39  # of a formula or a flag within a sentence
HANGING = 6  # the margin at which a long line goes on
MOST_ROWS = 50
ROWS_OF_A_SUMMARY = 15
LONGEST_ROW = 700


class TextNotation(Notation):
    times = " "
    to_the = "^"

    def __init__(self, document: doc.Document, unicode: bool) -> None:
        super().__init__(self._shown, document.variables, document.definitions)
        self._greek, self._unicode = document.greek, unicode

    def _shown(self, name: str) -> str:
        if name in self._greek and self._unicode:
            letter, index = self._greek[name]
            return letter + index.translate(SUBSCRIPTS)
        return name if BARE_NAME.fullmatch(name) else quoted(name)

    def power(self, base: str, exponent: Number) -> str:
        if self._unicode and exponent.denominator == 1:
            return base + str(exponent).translate(SUPERSCRIPTS)
        return super().power(base, exponent)

    def fraction(self, above: list[str], below: list[str]) -> str:
        bar = " / " if len(above) > 1 or len(below) > 1 else "/"
        return self.join(above) + bar + (below[0] if len(below) == 1 else self.brackets(self.join(below)))


def to_text(document: doc.Document, screen: Screen, full: bool = False) -> str:
    """The report. Unless `full`, long lists and formulas are cut short, and the last line says so."""
    setter = _TextSetter(document, TextNotation(document, screen.unicode), screen, full)
    return "".join(f"{line}\n" for line in setter.lines())


@dataclass
class _TextSetter:
    document: doc.Document
    notation: TextNotation
    screen: Screen
    full: bool
    shortened: bool = False

    def lines(self) -> Iterator[str]:
        title = self.document.title
        blocks = [*([doc.Paragraph(title)] if title else []), *self.document.blocks]
        for index, block in enumerate(blocks):
            follows_heading = isinstance(blocks[index - 1], doc.Heading) and type(block) is doc.Paragraph
            if index and not (follows_heading or isinstance(block, Listing) or getattr(block, "continues", False)):
                yield ""
            lines = (line.replace(GLUE, " ").rstrip() for line in self._block(block))
            yield from (self.screen.styled(line, Style.BOLD) for line in lines) if type(block) is doc.Heading else lines
        if self.shortened:
            yield ""
            advice = option("full", True) + " prints everything, as does " + option("format", "json")
            yield self.screen.styled(f"{Cue.SHORTENED} {advice}.", Style.YELLOW)

    def _block(self, block: doc.Block) -> Iterator[str]:
        if (
            isinstance(block, Listing)
            and len(block.rows) > MOST_ROWS
            and not (self.full or getattr(block, "whole", False))
        ):
            self.shortened = True
            yield from self._block(block._replace(rows=block.rows[:ROWS_OF_A_SUMMARY]))  # type: ignore[arg-type]
            yield f"  ... and {len(block.rows) - ROWS_OF_A_SUMMARY} more"
        elif isinstance(block, doc.Heading | doc.Paragraph):
            yield from self._wrapped("", self._phrase(block.phrase, glued=True), "")
        elif isinstance(block, doc.Facts):
            width = max(len(label) for label, _ in block.rows) + 2
            for label, phrase in block.rows:
                yield from self._wrapped(label.ljust(width), self._phrase(phrase, glued=True), " " * width)
        elif isinstance(block, doc.Relations):
            rows = [(self._phrase(r.left), self._phrase([r.sign, " ", *r.right])) for r in block.rows]
            width = max((cell_len(left) for left, _ in rows if cell_len(left) <= WIDEST_ALIGNED), default=0)
            for left, right in rows:
                yield from self._formula(f"  {_padded(left, width)} {right}", width + len("   = "))
        elif isinstance(block, doc.Lines):
            yield from (line for row in block.rows for line in self._formula(f"  {self._phrase(row)}", HANGING))
        else:
            cells = [[self._phrase(cell) for cell in row] for row in (block.header, *block.rows) if row]
            widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
            yield from ("  " + "  ".join(map(_padded, row, widths)) for row in cells)

    def _cut(self, text: str) -> str:
        if self.full or len(text) <= LONGEST_ROW:
            return text
        self.shortened = True
        return text[:LONGEST_ROW].rpartition(" ")[0] + " ..."

    def _wrapped(self, start: str, text: str, margin: str, width: int = 0) -> list[str]:
        width = width or min(self.screen.width or PROSE_WIDTH, PROSE_WIDTH)
        return textwrap.wrap(
            self._cut(text),
            width,
            initial_indent=start,
            subsequent_indent=margin,
            break_long_words=False,
            break_on_hyphens=False,
        )

    def _formula(self, text: str, margin: int) -> list[str]:
        """A line that is too long for the terminal, or for anyone to read, goes on under its right-hand side."""
        width = min(self.screen.width or WIDEST_LINE, WIDEST_LINE)
        return [text] if len(text) <= width else self._wrapped("", text, " " * margin, width)

    def _phrase(self, phrase: doc.Phrase, glued: bool = False) -> str:
        pieces = ((isinstance(inline, str), self.screen.safe(self._inline(inline))) for inline in phrase)
        text = "".join(
            p.replace(" ", GLUE) if glued and not prose and len(p) <= WIDEST_UNBROKEN else p for prose, p in pieces
        )
        return re.sub(r" (?=[=>] |\d+\b[^ ])|(?<= [=>]) ", GLUE, text) if glued else text

    def _inline(self, inline: doc.Inline) -> str:
        match inline:
            case str(text) | doc.Code(text):
                return text
            case Complex():
                return combination(inline, self.notation.spell)
            case doc.Math():
                return inline.unicode if self.screen.unicode else inline.ascii
            case doc.Arrow(tail, head, rate, phantom):
                tag = " [phantom]" if phantom else ""
                return f"{self._phrase(tail)} -> {self._phrase(head)} @ {self.notation.write(rate)}{tag}"
            case Chain():
                return chain_text(inline, Notation(quoted))
        return doc.formula_text(inline, self.notation)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))
