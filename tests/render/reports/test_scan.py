"""The report and the JSON of a scan."""

import pytest

from gcrn_cli import parse, scan

SWITCH = parse("X' = k - X^3 + 6*X^2 - 9*X\nk = 3")  # k = X (X - 3)² turns at k = 4, X = 1


def test_the_json_has_the_network_the_branches_and_the_special_points():
    found = scan(SWITCH, "k", 2, 20).to_json()
    (fold,) = found["special_points"]
    assert (fold["event"], fold["value"], fold["state"]["X"]) == ("fold", pytest.approx(4), pytest.approx(1))
    assert {key: value for key, value in fold.items() if key != "branch"} in found["branches"][0]["samples"]
    assert (found["network"]["values"], found["vary"], len(found["branches"])) == ({"k": "3"}, "k", 2)
    assert {claim: how["kind"] for claim, how in found["evidence"].items()} == dict.fromkeys(
        ["branches", "stability", "fold"], "estimated"
    )


def test_the_report_fits_a_screen_and_says_that_it_is_an_estimate():
    found = scan(SWITCH, "k", 2, 20)
    rows = [line.split() for line in repr(found).splitlines()]
    assert len(rows) < 24
    assert ["fold", "1", "4", "1"] in rows
    assert ["2", "2", "20", "stable"] in rows
    assert "This is an estimate" in found.to_latex()


def test_a_total_that_varies_has_no_value():
    found = scan(parse("A <-> B @ 1, 1\nC <-> D @ 1, 1\nA = 1\nB = 0\nC = 3\nD = 0"), "A", 1, 2).to_json()
    assert [total["value"] for total in found["totals"]] == [None, "3"]


def test_a_proof_that_there_is_no_branch():
    with pytest.warns(UserWarning, match="only ever"):
        found = scan(parse("A -> 0 @ k"), "k", 1, 2)
    assert (found.branches, found.evidence["no_positive_equilibrium"].kind) == ([], "proved")
    assert "No positive equilibrium for k from 1 to 2" in repr(found)


def test_the_proof_does_not_cover_a_constant_of_zero():
    """Without the leak, A = B = 1 is an equilibrium."""
    with pytest.warns(UserWarning, match="only ever"):
        found = scan(parse("A <-> B @ 1, 1\nB -> 0 @ k\nA = 1\nB = 1"), "k", 0, 2)
    assert "for k from 0 to 2, except perhaps at 0" in repr(found)


def test_an_observable_without_a_value_is_null():
    found = scan(parse("0 <-> A @ a, 1\nq := log(A - 1.5)"), "a", 1, 2.5, show="q").to_json()
    first, *_, last = found["branches"][0]["samples"]
    assert (first["state"]["q"], last["state"]["q"]) == (None, pytest.approx(0))
