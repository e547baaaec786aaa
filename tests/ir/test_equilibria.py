"""Each claim of an answer says how it is known, and the reports say so too."""

from dataclasses import replace

import pytest

from gcrn_cli import analyze, boundary, parse
from gcrn_cli.ir.equilibria import Equilibria
from gcrn_cli.ir.evidence import estimated


def kinds(result):
    found = {claim: evidence.kind for claim, evidence in result.evidence.items()}
    assert {claim: fields["kind"] for claim, fields in result.to_json()["evidence"].items()} == found
    return found


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("A <-> B", {"formulas": "tested", "complete": "proved"}),
        ("A + B -> 2 B\nB -> A", {"formulas": "tested", "complete": "proved", "acr": "proved"}),
        ("0 -> A", {"no_equilibrium": "proved"}),
        ("dA/dt = A^2 - A + 1", {"no_equilibrium": "proved"}),
        (
            "0 <-> X\n2 X <-> 3 X",
            {"formulas": "tested", "complete": "proved", "finitely_many": "tested", "root_bounds": "proved"},
        ),
    ],
)
def test_the_claims_of_an_answer(model, expected):
    assert kinds(analyze(parse(model))) == expected


def test_the_claims_of_a_boundary():
    expected = {"exhaustive": "proved", "formulas": "tested", "complete": "proved", "invasion": "proved"}
    assert kinds(boundary("zoo:seir")) == expected


def test_a_list_that_is_cut_short_does_not_claim_to_be_whole():
    assert "exhaustive" not in boundary(parse("\n".join(f"X{i} <-> 2 X{i}" for i in range(7)))).evidence


def test_there_is_no_answer_of_none_without_evidence():
    assert Equilibria(None, None, reason="there is none").status == "unknown"


def test_what_is_not_proved_is_not_printed_as_proved():
    result = analyze(parse("0 <-> X\n2 X <-> 3 X"))
    assert "finitely many equilibria (tested)" in str(result)
    guessed = result.analysis.equilibria._replace(no_others=estimated("a guess"))
    assert "all of them (estimated)." in str(replace(result, analysis=replace(result.analysis, equilibria=guessed)))
