"""Setting a report in LaTeX. A fragment needs the package amsmath, and no other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gcrn_cli.ir.network import Complex
from gcrn_cli.render import document as doc
from gcrn_cli.render.rxn import Chain, ChainSide
from gcrn_cli.render.tex import BREAK, FONTS, TexNotation, escaped, width

LINE_WIDTH = 66  # characters of mathematics that fit on a line
TABLE_WIDTH = 72
TABLE_HEIGHT = 40
ALIGNED_ROWS = 20  # in one display, since a fragment's displays cannot break across pages
CODE_RUN = 24  # characters of a file name or a command between places to break it
LONGEST_SOURCE_LINE = 5000  # TeX reads a line at a time, into a buffer of fixed size
PREAMBLE = rf"""\documentclass[a4paper]{{article}}
{FONTS}
\usepackage{{amsmath}}
\usepackage[margin=25mm]{{geometry}}
\allowdisplaybreaks
\raggedright
\setlength{{\parskip}}{{6pt}}
\begin{{document}}
"""


def to_latex(document: doc.Document, standalone: bool = False) -> str:
    setter = _LatexSetter(TexNotation(document))
    title = setter.phrase(document.title)
    blocks = [rf"\section*{{{title}}}" if standalone else rf"\noindent {title}"] if title else []
    body = ""
    for block in document.blocks:
        attached = isinstance(block, doc.Relations) or getattr(block, "continues", False)
        body += ("\n" if attached else "\n\n") + setter.block(block)
    body = ("".join(blocks) + body).lstrip("\n")
    return f"{PREAMBLE}\n{body}\n\n\\end{{document}}\n" if standalone else f"% Needs \\usepackage{{amsmath}}\n{body}\n"


class _LatexSetter:
    def __init__(self, notation: TexNotation) -> None:
        self.notation = notation

    def block(self, block: doc.Block) -> str:
        if isinstance(block, doc.Heading):
            return rf"\medskip\noindent{{\bfseries {self.phrase(block.phrase)}}}\nopagebreak"
        if isinstance(block, doc.Paragraph):
            return self.phrase(block.phrase)
        if isinstance(block, doc.Facts):
            items = [rf"\item[{escaped(label)}] {self.phrase(phrase)}" for label, phrase in block.rows]
            return _environment("description", [r"\raggedright\setlength{\itemsep}{0pt}", *items])
        if isinstance(block, doc.Lines):
            return _hanging([self.phrase(row) for row in block.rows])
        if isinstance(block, doc.Relations):
            return self._relations(block.rows)
        return "\n".join(
            self._tables([[self.phrase(cell) for cell in row] for row in (block.header, *block.rows) if row])
        )

    def _relations(self, rows: Sequence[doc.Relation]) -> str:
        """Aligned where all fit on a line, and otherwise as paragraphs of mathematics that TeX breaks."""
        parts = [
            (math_of(left, self.notation), sign.latex, math_of(right, self.notation)) for left, sign, right in rows
        ]
        if max(width(left) for left, _, _ in parts) + max(width(right) for _, _, right in parts) > LINE_WIDTH:
            return _hanging([rf"$\displaystyle {' '.join(part)}$" for part in parts])
        lines = [f"{left} &{sign} {right}".replace(BREAK, "") for left, sign, right in parts]
        pages = [lines[i : i + ALIGNED_ROWS] for i in range(0, len(lines), ALIGNED_ROWS)]
        return "\n".join(_environment("align*", [" \\\\\n".join(page)]) for page in pages)

    def _tables(self, cells: list[list[str]]) -> Iterator[str]:
        """A table in as many pieces as it takes to fit the page. Each repeats the first row and column."""
        widths = [max(width(cell.replace("$", "")) for cell in column) + 2 for column in zip(*cells, strict=True)]
        groups: list[list[int]] = [[0]]
        for column in range(1, len(widths)):
            if groups[-1][1:] and sum(widths[i] for i in (*groups[-1], column)) > TABLE_WIDTH:
                groups.append([0])
            groups[-1].append(column)
        for group in groups:
            for start in range(1, max(len(cells), 2), TABLE_HEIGHT):
                head, *rows = (
                    " & ".join(row[i] for i in group) + r" \\"
                    for row in (cells[0], *cells[start : start + TABLE_HEIGHT])
                )
                table = _environment("tabular", [head + r" \hline", *rows], f"{{l|{'r' * (len(group) - 1)}}}")
                yield _environment("center", [table])

    def phrase(self, phrase: doc.Phrase) -> str:
        pieces = []
        for inline in phrase:
            if isinstance(inline, str):
                pieces.append(escaped(inline))
            elif isinstance(inline, doc.Code):
                runs = [escaped(inline.text[i : i + CODE_RUN]) for i in range(0, len(inline.text), CODE_RUN)]
                pieces.append(rf"\texttt{{{BREAK.join(runs)}}}")
            else:
                pieces.append(f"${math_of([inline], self.notation)}$")
        return "".join(pieces).replace("$ $", " ").replace("$$", "")


def math_of(phrase: doc.Phrase, notation: TexNotation) -> str:
    return "".join(_math(inline, notation) for inline in phrase)


def _math(inline: doc.Inline, notation: TexNotation) -> str:
    match inline:
        case str(text) | doc.Code(text):
            return rf"\text{{{escaped(text)}}}"
        case Complex():
            return notation.complex(inline)
        case doc.Math():
            return inline.latex
        case doc.Arrow(tail, head, rate, phantom):
            tag = _tag("phantom") if phantom else ""
            return f"{math_of(tail, notation)} {_arrow([notation.write(rate)])} {math_of(head, notation)}{tag}"
        case Chain():
            return _chain(inline, notation)
    return doc.formula_text(inline, notation)


def _chain(chain: Chain, notation: TexNotation) -> str:
    pieces = [_side(chain.sides[0], notation)]
    for step, side in zip(chain.steps, chain.sides[1:], strict=True):
        pieces += [_arrow([notation.write(reaction.rate) for reaction in step]), _side(side, notation)]
    if chain.shift is not None:
        pieces.append(rf"\qquad{BREAK}(+\,{notation.complex(chain.shift)})")
    if chain.first.phantom or chain.first.untranslated:
        return " ".join(pieces) + _tag("phantom" if chain.first.phantom else "untranslated")
    return " ".join(pieces)


def _arrow(rates: list[str]) -> str:
    """An arrow for one rate, and a pair of them for two. Long rates go beside it."""
    if max(map(width, rates)) > LINE_WIDTH // 2:
        return (r"\rightleftharpoons" if rates[1:] else r"\to") + rf" [{', '.join(rates)}]\;"
    if rates[1:]:
        return rf"\underset{{{rates[1]}}}{{\overset{{{rates[0]}}}{{\rightleftharpoons}}}}{BREAK}"
    return rf"\xrightarrow{{{rates[0]}}}{BREAK}"


def _tag(word: str) -> str:
    return rf" \qquad\text{{({word})}}"


def _side(side: ChainSide, notation: TexNotation) -> str:
    kinetic = "" if side.kinetic is None else rf"\;({notation.complex(side.kinetic)})"
    return notation.complex(side.complex) + kinetic


def _environment(name: str, lines: Sequence[str], argument: str = "") -> str:
    return "\n".join([rf"\begin{{{name}}}{argument}", *lines, rf"\end{{{name}}}"])


def _in_short_lines(source: str) -> str:
    return source.replace(BREAK, f"{BREAK.rstrip()}\n") if len(source) > LONGEST_SOURCE_LINE else source


def _hanging(rows: Sequence[str]) -> str:
    """Indented rows, each of which goes on further in if it is too long for a line."""
    shape = r"{}{\setlength{\leftmargin}{5em}\setlength{\itemindent}{-3em}\setlength{\itemsep}{0pt}}"
    items = [rf"\item\relax {_in_short_lines(row)}" for row in rows]
    return _environment(
        "list", [r"\raggedright\setlength{\lineskip}{4pt}\setlength{\lineskiplimit}{4pt}", *items], shape
    )
