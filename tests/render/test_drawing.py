"""Figures of networks."""

import re
import xml.etree.ElementTree as ElementTree

import pytest
from support import ODD_NAMES, needs


@pytest.mark.parametrize(
    ("stage", "vertices", "edges", "phantoms"),
    [("original", 6, 4, 0), ("translated", 4, 4, 0), ("redirected", 4, 5, 1), ("condensed", 3, 4, 0)],
)
def test_each_stage_is_drawn(gcrn, stage, vertices, edges, phantoms):
    dot = gcrn("draw", "zoo:histidine_kinase", "--network", stage).out
    assert len(re.findall(r"^  v\d+ \[", dot, re.M)) == vertices
    assert len(re.findall(r"-> v\d+ \[label", dot)) == edges
    assert dot.count("color=red, fontcolor=red, style=dashed") == phantoms


@needs("dot")
def test_svg_has_every_rate_and_names_as_text(gcrn):
    def texts(*words):
        return [
            node.text.strip()
            for node in ElementTree.fromstring(gcrn(*words, model=ODD_NAMES).out).iter()
            if node.tag.endswith("text")
        ]

    assert {f"k{i}" for i in range(1, 32)} <= set(texts("draw", "zoo:wnt", "--format", "svg"))
    assert r'"\input{x} $%&#^~_ <é中>"' in texts("draw", "m.rxn", "--format", "svg")


def test_missing_graphviz_is_said(gcrn, monkeypatch):
    monkeypatch.setenv("PATH", "")
    run = gcrn("draw", "zoo:wnt", "-o", "w.png")
    assert run.code == 2
    assert "Graphviz" in run.err


@pytest.mark.parametrize("kind", ["dot", "tikz"])
@pytest.mark.parametrize(
    ("stage", "explained"), [("original", []), ("translated", ["kinetic"]), ("redirected", ["kinetic", "a phantom"])]
)
def test_the_legend_explains_what_is_in_the_picture(gcrn, kind, stage, explained):
    picture = gcrn("draw", "zoo:histidine_kinase", "--network", stage, "--format", kind).out
    assert [word for word in ("kinetic", "a phantom") if word in picture] == explained
