"""gcrn's own text, pasted back into `verify`."""

import re
import textwrap

import pytest
from support import ODD_NAMES

from gcrn_cli import analyze
from gcrn_cli.render.screen import Screen
from gcrn_cli.render.terminal import to_text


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
    ],
)
def test_a_report_is_right_until_a_formula_is_changed(gcrn, command, species):
    text, model = gcrn(*command.split()).out, command.split()[1]
    assert verdict(gcrn, model, text)
    assert not verdict(gcrn, model, spoiled(text, species))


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
