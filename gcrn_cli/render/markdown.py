"""Setting a report for a notebook: Markdown, with the mathematics in LaTeX."""

from __future__ import annotations

import re

from gcrn_cli.render import document as doc
from gcrn_cli.render.latex import math_of
from gcrn_cli.render.tex import BREAK, TexNotation

MOST_ROWS = 60


def to_markdown(document: doc.Document) -> str:
    notation = TexNotation(document)

    def mathematics(phrase: doc.Phrase) -> str:
        return math_of(phrase, notation).replace(BREAK, "")

    def piece(inline: doc.Inline) -> str:
        if isinstance(inline, doc.Code):
            return _text(inline.text)
        return _text(inline) if isinstance(inline, str) else f"${mathematics([inline])}$"

    def prose(phrase: doc.Phrase) -> str:
        return "".join(map(piece, phrase)).replace("$ $", " ")

    paragraphs = [prose(document.title)]
    for block in document.blocks:
        if isinstance(block, doc.Heading | doc.Paragraph):
            paragraphs.append(f"#### {prose(block.phrase)}" if isinstance(block, doc.Heading) else prose(block.phrase))
            continue
        if isinstance(block, doc.Relations):
            rows = [f"{mathematics(r.left)} &{r.sign.latex} {mathematics(r.right)}" for r in block.rows[:MOST_ROWS]]
            paragraphs.append("$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$")
        elif isinstance(block, doc.Facts):
            paragraphs.append("\n".join(f"- **{label}** {prose(phrase)}" for label, phrase in block.rows))
        elif isinstance(block, doc.Lines):
            paragraphs.append("\n".join(f"- {prose(row)}" for row in block.rows[:MOST_ROWS]))
        else:
            header = block.header or [[] for _ in block.rows[0]]
            cells = [list(map(prose, row)) for row in (header, *block.rows[:MOST_ROWS])]
            cells.insert(1, ["---"] * len(header))
            paragraphs.append("\n".join(f"| {' | '.join(row)} |" for row in cells))
        if len(block.rows) > MOST_ROWS:
            paragraphs.append(f"... and {len(block.rows) - MOST_ROWS} more")
    return "\n\n".join(paragraphs)


def _text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$#|~!]", lambda found: f"&#{ord(found[0])};", text)
