"""Holding species constant, and dropping those that no rate reads."""

import pytest
from reading import assert_odes

from gcrn_cli import InputError, parse


@pytest.mark.parametrize(
    ("text", "derivative"),
    [
        ("2 S <-> P @ a, b", "a*S**2 - b*P"),
        ("S -> P; V*S/(K + S)\nP -> 0 @ d", "V*S/(K + S) - d*P"),
        ("dS/dt = -S\ndP/dt = S - P\nS = -2", "S - P"),
    ],
)
def test_a_fixed_species_becomes_a_constant(text, derivative):
    network = parse(text, fix="S")
    assert (network.species, "S" in network.constants) == (("P",), True)
    assert_odes(network, P=derivative)


@pytest.mark.parametrize(("fix", "said"), [("Q", "Q is not a species"), ("A,B", "no species is left")])
def test_mistakes(fix, said):
    with pytest.raises(InputError, match=said):
        parse("A <-> B", fix=fix)


def test_the_species_that_have_odes_stay_known():
    assert parse("dx/dt = A - x\ndy/dt = x - y\n0 <-> A", fix="y").by_ode == {"x"}


def test_a_species_in_a_law_is_not_inert():
    network = parse("A -> B + W + J; k*A/(1 + J)\nB -> A\nwaste := W\nall := A + B", drop_inert=True)
    assert (network.species, list(network.observables)) == (("A", "B", "J"), ["all"])


def test_inert_species_are_offered_for_dropping(gcrn):
    assert "--drop-inert" in gcrn("analyze", "m.rxn", model="A -> B + W\nB -> A").out
    assert gcrn("analyze", "m.rxn", "--drop-inert", "--format", "json").json["equilibria"]["status"] == "explicit"
