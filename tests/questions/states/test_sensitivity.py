"""d log X / d log k, against formulas and against solving again."""

from math import log
from xml.etree import ElementTree

import pytest

from gcrn_cli import parse, solve

DIMER = "0 -> X @ v\n2 X -> 0 @ k\nv = 8\nk = 1"
CYCLE = parse("A -> B; V*A^n/(K + A^n)\nB -> A @ d\nV = 3\nK = 2\nn = 1.5\nd = 1\nA = 4\nB = 0")


def sensitivities(network):
    (state,) = solve(network, sensitivity=True).states
    return state.sensitivities


def test_a_square_root_has_sensitivities_of_a_half():
    assert sensitivities(parse(DIMER)) == {"X": {"k": -0.5, "v": 0.5}}


@pytest.mark.parametrize(("key", "name"), [("V", "V"), ("K", "K"), ("n", "n"), ("d", "d"), ("A + B", "A")])
def test_they_agree_with_a_small_change(key, name):
    step = 1e-7
    (before,), (after,) = (solve(CYCLE, {name: float(CYCLE.values[name]) * f}).states for f in (1, 1 + step))
    for species, row in sensitivities(CYCLE).items():
        assert row[key] == pytest.approx(log(after.values[species] / before.values[species]) / step, abs=1e-5)


def test_a_value_follows_those_that_it_is_worked_out_from():
    assert sensitivities(parse("0 <-> X @ v, 1\nv = u^3\nu = 2")) == {"X": {"u": 3, "v": 1}}


def test_a_constant_that_would_break_a_total_is_left_out():
    """Births and deaths keep A + B only while they are equal."""
    network = parse("A <-> B @ k, 1\nA -> 2 A @ b\nA -> 0 @ d\nk = 1\nb = 2\nd = 2\nA = 2\nB = 0")
    assert sensitivities(network)["A"] == {"k": -0.5, "A + B": 1}


def test_a_degenerate_state_has_none(gcrn):
    text = "0 -> X @ k\nX -> 0 @ 2\n2 X -> 3 X @ 1\nk = 1"
    assert sensitivities(parse(text)) is None
    assert "no sensitivities" in gcrn("solve", "-", "--sensitivity", stdin=text).out


def test_the_text_and_the_plot(gcrn, tmp_path):
    assert "v +0.5" in gcrn("solve", "-", "--sensitivity", stdin=DIMER).out
    assert "A_total +1" in gcrn("solve", "-", "--sensitivity", "--total", "A=2", stdin="A <-> B @ 1, 1").out
    assert gcrn("solve", "-", "--sensitivity", "-o", "s.svg", stdin=DIMER).code == 0
    assert ElementTree.parse(tmp_path / "s.svg").getroot().tag.endswith("svg")
    assert "--sensitivity" in gcrn("solve", "-", "-o", "t.svg", stdin=DIMER).err
