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


@needs("pdflatex")
@pytest.mark.parametrize("command", ["analyze", "draw"])
def test_a_small_tex_installation_is_enough(gcrn, tmp_path, command):
    source = gcrn(command, "m.rxn", "--standalone", model=ODD_NAMES).out
    (tmp_path / "small.tex").write_text(source.replace("lmodern", "missingfont"))
    compiled("small.tex")


@needs("pdflatex")
def test_a_fragment_needs_only_amsmath(gcrn, tmp_path):
    fragment = gcrn("analyze", "m.rxn", "--format", "latex", model=f'{ODD_NAMES}“a"b`c” <-> X1').out
    document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{fragment}\end{{document}}"
    (tmp_path / "paper.tex").write_text(document)
    compiled("paper.tex")


@needs("pdflatex")
@pytest.mark.parametrize("command", ["analyze", "check", "redirect", "draw"])
def test_rate_laws_compile(gcrn, command):
    sum_of_many = " + ".join(f"K{i}*S^{i}" for i in range(1, 14))
    model = f"0 -> S; a/(1 + P^n)\nS -> P; V*S/(1 + {sum_of_many})\nP -> 0; d*P*exp(-U/s)\nU' = E - U\nE = -60"
    assert gcrn(command, "m.rxn", "--standalone", "-o", "report.tex", model=model).code == 0
    assert "Overfull" not in compiled("report.tex")


@needs("pdflatex")
def test_a_picture_of_many_metres_is_scaled_down(gcrn):
    model = "\n".join(f"{'A' * 600}{i} -> {'A' * 600}{(i + 1) % 9}" for i in range(9))
    assert gcrn("draw", "m.rxn", "--standalone", "-o", "wide.tex", model=model).code == 0
    compiled("wide.tex")


def test_a_latex_fragment_is_ascii_with_no_preamble(gcrn):
    out = gcrn("analyze", "m.rxn", "--format", "latex", model=ODD_NAMES).out
    assert out.isascii()
    assert not re.search(r"\\documentclass|\\input", out)
    assert r"\frac{k_{4}}{\sigma{}}" in gcrn("parametrize", "zoo:histidine_kinase", "--format", "latex").out
