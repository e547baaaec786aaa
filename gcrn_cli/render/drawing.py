"""Pictures of a network in the paper's manner: a box for each vertex, with the stoichiometric complex over the
kinetic one, and phantom edges red and dashed."""

from __future__ import annotations

import html
import re
import shutil
import subprocess
import textwrap
from collections.abc import Callable, Sequence
from functools import partial

from gcrn_cli.advice import option
from gcrn_cli.errors import NoAnswerError, OverBudgetError, bad_input
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.render.reports.structure import document_on
from gcrn_cli.render.terminal import TextNotation
from gcrn_cli.render.tex import BREAK, FONTS, TexNotation, width

MOST_PLACED = 400  # vertices
COLUMNS = 3
RATE_WIDTH = 48  # characters in a line of a rate
LONGEST_MESSAGE = 300  # characters of an error from Graphviz
DOTS_PER_INCH = 130

# In centimetres.
CHARACTER_WIDTH, LINE_HEIGHT = 0.17, 0.42
BOX_PADDING_ACROSS, BOX_PADDING_DOWN = 0.5, 0.25
LEAST_GAP, MOST_GAP = 1.2, 4.5  # between boxes, where the rates go
PAGE_WIDTH, PAGE_HEIGHT = 15.0, 21.0

# The page is cut to the picture by hand, since a small TeX installation has no class `standalone`.
OPENING = rf"""\documentclass{{article}}
{FONTS}
\usepackage{{amsmath,tikz}}
\newsavebox{{\network}}
\begin{{document}}
\begin{{lrbox}}{{\network}}
"""
CLOSING = r"""\end{lrbox}
% One page, the size of the picture with a border of 4pt
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\dimexpr\wd\network+8pt\relax \pdfpageheight=\dimexpr\ht\network+8pt\relax
\hoffset=\dimexpr4pt-1in\relax \voffset=\hoffset
\shipout\hbox{\usebox{\network}}
\end{document}
"""


def _has_kinetic_complexes(graph: Graph) -> bool:
    return any(kinetic not in (None, complex_) for complex_, kinetic in graph.vertices)


def _legend(graph: Graph) -> list[str]:
    """A line on each thing in the picture that an ordinary reaction diagram does not have."""
    lines = []
    if _has_kinetic_complexes(graph):
        lines.append("Box: the stoichiometric complex, over the kinetic complex in brackets.")
        lines.append("Solid edge: runs at its label times the monomial of the kinetic complex.")
    if any(edge.phantom for edge in graph.edges):
        lines.append("Red dashed edge: a phantom edge. Its label does not enter the ODEs.")
    return lines


def _vertex_labels(graph: Graph, write: Callable[[Complex], str]) -> list[list[str]]:
    """The rows of each box. Kinetic complexes are shown if any vertex has one of its own."""
    generalized = _has_kinetic_complexes(graph)
    return [
        [write(complex_), f"({write(kinetic)})"] if generalized and kinetic is not None else [write(complex_)]
        for complex_, kinetic in graph.vertices
    ]


def to_dot(graph: Graph, network: Network) -> str:
    notation = TextNotation(document_on(network, [], []), unicode=True)
    lines = [
        "digraph network {",
        "  graph [nodesep=0.45, ranksep=0.45, pad=0.1];",
        '  node [shape=box, fontname="Times", margin="0.1,0.05", height=0.35];',
        '  edge [fontname="Times", arrowsize=0.7];',
    ]
    for index, rows in enumerate(_vertex_labels(graph, partial(combination, spell=notation.spell)), 1):
        lines.append(f"  v{index} [label=<{'<BR/>'.join(map(_markup, rows))}>];")
    for edge in graph.edges:
        look = ", color=red, fontcolor=red, style=dashed" if edge.phantom else ""
        rows = textwrap.wrap(notation.write(edge.rate), RATE_WIDTH, break_long_words=False, break_on_hyphens=False)
        lines.append(f"  v{edge.tail + 1} -> v{edge.head + 1} [label=< {'<BR/>'.join(map(_markup, rows))} >{look}];")
    if legend := _legend(graph):
        text = "".join(f'{line}<BR ALIGN="LEFT"/>' for line in legend)
        lines.append(f'  graph [label=< <BR/>{text}>, labeljust=l, fontname="Times", fontsize=11];  // the legend')
    classes = graph.linkage_classes  # Unseen edges set them in rows. Graphviz's own packing loses the labels of edges.
    lines += [f"  v{a[-1] + 1} -> v{b[0] + 1} [style=invis];" for a, b in zip(classes, classes[COLUMNS:], strict=False)]
    return "\n".join([*lines, "}"]) + "\n"


def _markup(text: str) -> str:
    """Text for an HTML-like label. Graphviz expands backslashes even there, so they are doubled."""
    return re.sub(r"[\[\]]", lambda found: f"&#{ord(found[0])};", html.escape(text, quote=False).replace("\\", "\\\\"))


def through_graphviz(dot: str, kind: str) -> bytes:
    """The picture as svg, png or pdf."""
    program = shutil.which("dot")
    if program is None:
        fix = (
            "install Graphviz (apt install graphviz, or brew install graphviz), or ask for "
            + option("format", "dot")
            + " or tikz"
        )
        raise bad_input(f"{kind.upper()} needs the program `dot` of Graphviz, which is not on the PATH", fix)
    resolution = [f"-Gdpi={DOTS_PER_INCH}"] if kind == "png" else []
    done = subprocess.run([program, f"-T{kind}", *resolution], input=dot.encode(), capture_output=True)
    if done.returncode:
        raise NoAnswerError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()[:LONGEST_MESSAGE]}")
    return done.stdout


def to_tikz(graph: Graph, network: Network, standalone: bool = False) -> str:
    """A picture that is scaled down, if need be, to fit a page."""
    from gcrn_cli.render.layout import layout

    if len(graph.vertices) > MOST_PLACED:
        raise OverBudgetError(
            f"a TikZ picture is limited to {MOST_PLACED} vertices; " + option("format", "dot") + " has no limit"
        )
    notation = TexNotation(document_on(network, [], []), variables_last=False)
    labels = _vertex_labels(graph, notation.complex)
    rates = [notation.write(edge.rate) for edge in graph.edges]
    sizes = [
        (BOX_PADDING_ACROSS + CHARACTER_WIDTH * max(map(width, rows)), BOX_PADDING_DOWN + LINE_HEIGHT * len(rows))
        for rows in labels
    ]
    widest_rate = CHARACTER_WIDTH * max(map(width, rates), default=0)
    centres = layout(graph, sizes, gap=min(max(widest_rate, LEAST_GAP), MOST_GAP))
    scale = _scale_to_fit(centres, sizes)  # The places are scaled here, since TeX has no lengths over 5 metres.
    lines = [
        rf"\begin{{tikzpicture}}[nodes={{scale={scale:.3f}}}, >=stealth, shorten >=2pt, shorten <=2pt,",
        r"    vertex/.style={draw, align=center, inner sep=4pt}, rate/.style={auto, inner sep=1.5pt, font=\small},",
        r"    phantom/.style={red, dashed}]",
    ]
    for index, (rows, (x, y)) in enumerate(zip(labels, centres, strict=True), 1):
        text = r" \\ ".join(f"${row}$" for row in rows).replace(BREAK, "")
        lines.append(rf"  \node[vertex] (v{index}) at ({scale * x:.2f}, {scale * y:.2f}) {{{text}}};")
    pairs = {(edge.tail, edge.head) for edge in graph.edges}
    for edge, rate in zip(graph.edges, rates, strict=True):
        bend = "[bend left=10]" if (edge.head, edge.tail) in pairs else ""
        style = "->, phantom" if edge.phantom else "->"
        lines.append(rf"  \draw[{style}] (v{edge.tail + 1}) to{bend} {_rate_node(rate)} (v{edge.head + 1});")
    if legend := _legend(graph):
        text = r" \\ ".join(legend)
        place = "([yshift=-4mm]current bounding box.south west)"
        lines.append(rf"  \node[anchor=north west, align=left, font=\footnotesize] (legend) at {place} {{{text}}};")
    picture = "\n".join([*lines, r"\end{tikzpicture}"])
    if not standalone:
        return f"% Needs \\usepackage{{amsmath,tikz}}\n{picture}\n"
    return f"{OPENING}{picture}\n{CLOSING}"


def _scale_to_fit(centres: Sequence[tuple[float, float]], sizes: Sequence[tuple[float, float]]) -> float:
    """The picture starts at the origin, and goes right and down."""
    boxes = list(zip(centres, sizes, strict=True))
    right = max((x + across / 2 for (x, _), (across, _) in boxes), default=PAGE_WIDTH)
    bottom = max((-y + down / 2 for (_, y), (_, down) in boxes), default=PAGE_HEIGHT)
    return min(1.0, PAGE_WIDTH / right, PAGE_HEIGHT / bottom)


def _rate_node(rate: str) -> str:
    """A long rate is a paragraph, which TeX breaks into lines."""
    if width(rate) <= RATE_WIDTH:
        return f"node[rate] {{${rate.replace(BREAK, '')}$}}"
    return f"node[rate, align=flush center, text width={MOST_GAP}cm] {{${rate}$}}"
