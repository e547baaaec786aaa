"""Pictures of a network in the paper's manner: a box for each vertex, with the stoichiometric complex over the
kinetic one, and phantom edges red and dashed."""

from __future__ import annotations

import html
import re
import shutil
import subprocess

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.errors import NoAnswerError, TooLargeError, bad_input
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.render.document import Document
from gcrn_cli.render.reports.structure import document_on
from gcrn_cli.render.terminal import TextNotation
from gcrn_cli.render.tex import BREAK, TexNotation, width

MOST_PLACED = 400  # vertices
COLUMNS = 3
CHARACTER = 0.17  # centimetres
PAGE_WIDTH, PAGE_HEIGHT = 15.0, 21.0


def _naming(graph: Graph, network: Network) -> tuple[Document, bool]:
    """How names are shown, and whether any vertex has a kinetic complex of its own."""
    return document_on(network, [], []), any(v.kinetic is not None and v.kinetic != v.complex for v in graph.vertices)


def to_dot(graph: Graph, network: Network) -> str:
    document, generalized = _naming(graph, network)
    notation = TextNotation(document, unicode=True)
    lines = [
        "digraph network {",
        "  graph [nodesep=0.45, ranksep=0.45, pad=0.1];",
        '  node [shape=box, fontname="Times", margin="0.1,0.05", height=0.35];',
        '  edge [fontname="Times", arrowsize=0.7];',
    ]
    for index, (complex_, kinetic) in enumerate(graph.vertices, 1):
        rows = [combination(complex_, notation.spell)]
        rows += [f"({combination(kinetic, notation.spell)})"] if generalized and kinetic is not None else []
        lines.append(f"  v{index} [label=<{'<BR/>'.join(map(_markup, rows))}>];")
    for edge in graph.edges:
        look = ", color=red, fontcolor=red, style=dashed" * edge.phantom
        lines.append(f"  v{edge.tail + 1} -> v{edge.head + 1} [label=< {_markup(notation.write(edge.rate))} >{look}];")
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
        fix = "install Graphviz (apt install graphviz, or brew install graphviz), or ask for --format dot or tikz"
        raise bad_input(f"{kind.upper()} needs the program `dot` of Graphviz, which is not on the PATH", fix)
    done = subprocess.run(
        [program, f"-T{kind}", *(["-Gdpi=130"] if kind == "png" else [])], input=dot.encode(), capture_output=True
    )
    if done.returncode:
        raise NoAnswerError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()[:300]}")
    return done.stdout


def to_tikz(graph: Graph, network: Network, standalone: bool = False) -> str:
    """A picture that is scaled down, if need be, to fit a page."""
    from gcrn_cli.render.layout import layout

    if len(graph.vertices) > MOST_PLACED:
        raise TooLargeError(f"a TikZ picture is limited to {MOST_PLACED} vertices; --format dot has no limit")
    document, generalized = _naming(graph, network)
    notation = TexNotation(document.names, document.greek)
    labels = [
        [
            notation.complex(complex_),
            *([f"({notation.complex(kinetic)})"] if generalized and kinetic is not None else []),
        ]
        for complex_, kinetic in graph.vertices
    ]
    sizes = [(0.5 + CHARACTER * max(map(width, rows)), 0.25 + 0.42 * len(rows)) for rows in labels]
    centres = layout(graph, sizes)
    spans = [
        max((abs(c[axis]) + s[axis] / 2 for c, s in zip(centres, sizes, strict=True)), default=1) for axis in (0, 1)
    ]
    scale = min(1.0, PAGE_WIDTH / spans[0], PAGE_HEIGHT / spans[1])
    lines = [
        rf"\begin{{tikzpicture}}[scale={scale:.3f}, transform shape, >=stealth, shorten >=2pt, shorten <=2pt,",
        r"    vertex/.style={draw, align=center, inner sep=4pt}, rate/.style={auto, inner sep=1.5pt, font=\small},",
        r"    phantom/.style={red, dashed}]",
    ]
    for index, (rows, (x, y)) in enumerate(zip(labels, centres, strict=True), 1):
        text = r" \\ ".join(f"${row}$" for row in rows)
        lines.append(rf"  \node[vertex] (v{index}) at ({x}, {y}) {{{text}}};")
    pairs: dict[tuple[int, int], Expr] = {(edge.tail, edge.head): edge.rate for edge in graph.edges}
    for edge in graph.edges:
        bend = "[bend left=10]" * ((edge.head, edge.tail) in pairs)
        path = f"(v{edge.tail + 1}) to{bend} node[rate] {{${notation.write(edge.rate)}$}} (v{edge.head + 1})"
        lines.append(rf"  \draw[->{', phantom' * edge.phantom}] {path};")
    picture = "\n".join([*lines, r"\end{tikzpicture}"]).replace(BREAK, "")
    if not standalone:
        return f"% Needs \\usepackage{{amsmath,tikz}}\n{picture}\n"
    preamble = (
        "\\documentclass[border=4pt]{standalone}\n\\usepackage[T1]{fontenc}\n\\usepackage{lmodern,amsmath,tikz}\n"
    )
    return f"{preamble}\\begin{{document}}\n{picture}\n\\end{{document}}\n"
