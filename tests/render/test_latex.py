"""LaTeX reports, compiled where pdflatex is installed."""

import re

import pytest
from support import ODD_NAMES, compiled, needs


@needs("pdflatex")
@pytest.mark.parametrize(
    "words",
    [
        "analyze m.rxn --explain",
        "analyze zoo:wnt --explain",
        "analyze zoo:calvin_cycle",
        "analyze zoo:insulin",
        "analyze zoo:zymogen",
        "check zoo:histidine_kinase_generalized",
        "redirect m.rxn",
        "multistationarity zoo:edelstein",
        "solve zoo:markevich_mapk",
        "draw m.rxn",
        "draw zoo:wnt",
    ],
)
def test_latex_compiles_and_stays_on_the_page(gcrn, words):
    assert gcrn(*words.split(), "--standalone", "-o", "report.tex", model=ODD_NAMES).code == 0
    assert "Overfull" not in compiled("report.tex")


def test_a_latex_fragment_is_ascii_with_no_preamble(gcrn):
    out = gcrn("analyze", "m.rxn", "--format", "latex", model=ODD_NAMES).out
    assert out.isascii()
    assert not re.search(r"\\documentclass|\\input", out)
    assert r"\frac{k_{4}}{\sigma{}}" in gcrn("parametrize", "zoo:histidine_kinase", "--format", "latex").out
