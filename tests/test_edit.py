"""Setting, fixing and dropping."""

import pytest


def test_inert_species_are_offered_for_dropping(gcrn):
    assert "--drop-inert" in gcrn("analyze", "m.rxn", model="A -> B + W\nB -> A").out
    assert gcrn("analyze", "m.rxn", "--drop-inert", "--format", "json").json["equilibria"]["status"] == "explicit"


@pytest.mark.parametrize("flags", [("--set", "leak=0"), ("--set", "loss=0"), ("--fix", "A")])
def test_switching_off_and_fixing(gcrn, flags):
    run = gcrn("analyze", "m.rxn", *flags, "--format", "json", model="A <-> B\nloss: B -> 0 @ leak")
    assert run.json["equilibria"]["status"] == "explicit"
    assert run.json["network"]["notes"]
