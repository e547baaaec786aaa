"""gcrn's own text, pasted back into `verify`."""

import re
import textwrap
from pathlib import Path

import pytest
from support import ODD_NAMES

from gcrn_cli import analyze, parse, verify
from gcrn_cli.render.screen import Screen
from gcrn_cli.render.terminal import to_text

ZOO = sorted(path.stem for path in (Path(__file__).parents[3] / "models").glob("*.rxn"))


def verdict(gcrn, model, text, *flags):
    run = gcrn("verify", model, "-", *flags, stdin=text)
    assert run.code in (0, 1), run.err
    return run.code == 0


def spoiled(text, species):
    changed, count = re.subn(rf"(?m)^(\s*{re.escape(species)} += )", r"\g<1>7 + ", text)
    assert count
    return changed


@pytest.mark.parametrize(
    ("command", "species"),
    [
        ("analyze zoo:envz_ompr", "Yp"),
        ("analyze zoo:histidine_kinase --explain", "Xp"),
        ("analyze zoo:vector_borne", "Sv"),
        ("analyze zoo:two_strains --zero I1", "R"),
        ("boundary zoo:two_strains", "I2"),
        ("parametrize zoo:influenza", "Uh"),
        ("analyze zoo:chemostat", "X"),
        ("analyze zoo:toggle_switch", "V"),
        ("analyze zoo:goldbeter_koshland --totals", "W"),
        ("analyze zoo:distributive_1 --totals", "S0"),
        ("analyze zoo:edelstein --solve-for auto", "C"),
        ("analyze zoo:toggle_switch --solve-for auto", "a1"),
    ],
)
def test_a_report_is_right_until_a_formula_is_changed(gcrn, command, species):
    text, model = gcrn(*command.split()).out, command.split()[1]
    assert verdict(gcrn, model, text)
    assert not verdict(gcrn, model, spoiled(text, species))


def test_the_zoo_is_found():
    assert "wnt" in ZOO


@pytest.mark.parametrize("name", ZOO)
def test_the_report_on_every_model_of_the_zoo_is_right(gcrn, name):
    assert verdict(gcrn, f"zoo:{name}", gcrn("analyze", f"zoo:{name}", "--full").out)


REWORDED = """Here is what came out for the chemostat

One steady state, provided that S0 m > D (K + S0)
  S = D K / (m - D)
and likewise
  X = S0 - S

Nothing else exists where both are present. It is unique if m > 9 D, as one sees.

Without X, the washout
  S = S0
From here X invades where S0 m / (D (K + S0)) > 1.
"""


@pytest.mark.parametrize("change", [("S0 - S", "S0 + S"), ("S = S0", "S = 2 S0"), ("> 1", "> 2")])
@pytest.mark.parametrize("indentation", ["  ", ""])
def test_prose_may_be_reworded_around_its_cues(change, indentation):
    model = parse("dS/dt = D*(S0 - S) - m*S*X/(K + S)\ndX/dt = m*S*X/(K + S) - D*X")
    text = REWORDED.replace("\n  ", f"\n{indentation}")
    assert verify(model, text).passed
    assert not verify(model, text.replace(*change)).passed


@pytest.mark.parametrize(
    "ending", ["with\nI = R = 0, and\nany S.", "with some absent.\n\nWithout I and R, for\nany S > 0"]
)
def test_a_broken_sentence_in_a_paste_with_no_indentation(ending):
    found = verify(parse("S + I -> 2 I\nI -> R -> S"), f"It comes to rest only {ending}")
    assert (found.passed, found.judgement.parameters) == (True, ("S",))


def test_free_parameters_with_long_names_are_no_prose():
    assert verify(parse("0 <-> X"), "alpha beta == k1/k2\nX = alpha beta").passed


@pytest.mark.parametrize("text", ["these are no formulas", "X = k1/k2\nand so on", "X equals k1 over k2\nk1 > k2"])
def test_words_among_typed_formulas_are_refused(gcrn, text):
    assert gcrn("verify", "m.rxn", "-", model="0 <-> X", stdin=text).code == 2


@pytest.mark.parametrize("width", range(30, 90, 7))
def test_sentences_may_be_broken_anywhere(width):
    model = parse("0 <-> S @ L, m\nS + I -> E + I @ b\nE -> I @ s\nI -> 0 @ g\nE -> 0 @ u\nu = 0")
    text = to_text(analyze(model).report(), Screen(width=width))
    assert verify(model, text).passed
    assert not verify(model, text.replace("> 1", "> 2")).passed


def test_a_heading_with_no_rows_ends_with_its_names(gcrn):
    model = "dx/dt = r*x*(1 - x - a*y)\ndy/dt = s*y*(1 - y - b*x) - d*y"
    assert verdict(gcrn, "m.rxn", gcrn("boundary", "m.rxn", model=model).out)


def test_steady_rates_are_said_to_be_unchecked(gcrn):
    run = gcrn("verify", "zoo:chemostat", "-", stdin=gcrn("analyze", "zoo:chemostat", "--fluxes").out)
    assert (run.code, "The steady rates were not checked." in run.out) == (0, True)


def test_a_report_with_nothing_to_check(gcrn):
    run = gcrn("verify", "zoo:schlogl", "-", stdin=gcrn("boundary", "zoo:schlogl").out)
    assert (run.code, "nothing to check" in run.out + run.err) == (3, True)


@pytest.mark.parametrize("unicode", [True, False])
def test_a_narrow_terminal_and_any_indentation(gcrn, unicode):
    text = to_text(analyze("zoo:vector_borne").report(), Screen(unicode=unicode, width=50))
    assert (text.isascii(), max(map(len, text.splitlines())) <= 50) == (not unicode, True)
    assert verdict(gcrn, "zoo:vector_borne", textwrap.indent(text, "    "))
    assert not verdict(gcrn, "zoo:vector_borne", spoiled(text, "Sh"))


def test_only_the_rows(gcrn):
    rows = "\n".join(re.findall(r"(?m)^  (\S.*)", gcrn("parametrize", "zoo:envz_ompr").out))
    assert verdict(gcrn, "zoo:envz_ompr", rows)


def test_odd_names(gcrn):
    assert verdict(gcrn, "m.rxn", gcrn("parametrize", "m.rxn", model=ODD_NAMES).out)


def test_a_report_with_no_positive_equilibrium(gcrn):
    text = gcrn("analyze", "zoo:sir").out
    assert verdict(gcrn, "zoo:sir", text)
    assert not verdict(gcrn, "zoo:sir", text.replace("only ever falls", "only ever rises"))
    assert not verdict(gcrn, "zoo:sir", text.replace("with I = 0", "with R = 0"))


def test_a_changed_invasion_number(gcrn):
    text = gcrn("boundary", "zoo:seir").out
    assert not verdict(gcrn, "zoo:seir", text.replace("where L", "where 1.001 L"))
    assert verdict(gcrn, "zoo:seir", re.sub(r"where (.*) > 1", r"where sqrt(\1) > 1", text))


def test_a_shortened_report_is_refused(gcrn):
    model = "0 <-> X0\n" + "\n".join(f"X{i} <-> X{i + 1}" for i in range(55))
    run = gcrn("verify", "m.rxn", "-", stdin=gcrn("parametrize", "m.rxn", model=model).out)
    assert (run.code, "--full" in run.err) == (2, True)


def test_a_mistake_is_shown_where_it_was_typed(gcrn):
    run = gcrn("verify", "zoo:schlogl", "-", stdin="# a comment\nX = k1² k2 + * k3")
    assert (run.code, "<stdin>:2:14" in run.err) == (2, True)
