"""Equilibria that are not isolated."""

from math import exp

import pytest
from scipy.optimize import brentq

from gcrn_cli import parse, solve

SIR = "S + I -> 2 I @ 0.003\nI -> R @ 1\nS = 990\nI = 10\nR = 0"


def test_an_epidemic_without_births_ends_at_its_final_size(gcrn):
    result = solve(parse(SIR))
    (continuum,) = result.continua
    assert (result.states, result.boundary) == ((), ())
    assert (continuum.zero, continuum.varying, continuum.dimension, continuum.reached) == (("I",), ("S", "R"), 1, True)
    assert continuum.values["S"] == pytest.approx(brentq(lambda s: s - 990 * exp(-0.003 * (1000 - s)), 1, 300), 1e-5)
    run = gcrn("solve", "-", stdin=SIR)
    assert (run.code, "S + R = 1000" in run.out) == (0, True)


def test_a_curve_of_positive_equilibria():
    """Both derivatives vanish where A B = 4."""
    (continuum,) = solve(parse("dA/dt = 4 - A*B\ndB/dt = A*(4 - A*B)\nA = 1\nB = 1")).continua
    assert (continuum.zero, continuum.dimension) == ((), 1)
    assert continuum.values["A"] * continuum.values["B"] == pytest.approx(4)


def test_a_large_network_that_rests_on_a_continuum():
    """S is shared out between two chains for good, in a ratio that depends on the way."""
    chains = [f"{name}{i} <-> {name}{i + 1} @ 1, 1" for name in "AB" for i in range(110)]
    network = parse("\n".join(["S -> A0 @ 1", "2 S -> 2 B0 @ 1", *chains, "S = 1"]))
    (continuum,) = solve(network, zero_rest=True).continua
    assert (continuum.zero, continuum.dimension, len(continuum.varying)) == (("S",), 1, 222)
    assert sum(continuum.values.values()) == pytest.approx(1)
    assert continuum.values["A0"] == pytest.approx(continuum.values["A110"])


def test_the_initial_values_may_lie_at_the_edge_of_a_continuum():
    (continuum,) = solve(parse("E + S <-> ES -> E + P @ 1, 1, 1\nE = 0\nES = 0\nS = 5\nP = 0")).continua
    assert (continuum.zero, continuum.reached) == (("E", "ES"), True)
    assert continuum.values == {"E": 0, "S": 5, "ES": 0, "P": 0}
