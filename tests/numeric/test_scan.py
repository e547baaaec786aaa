"""Scans of one constant or total."""

import csv
import io

import pytest

SCHLOGL = ["zoo:schlogl", "--set", "k2=11", "--set", "k3=6", "--set", "k4=1"]


@pytest.mark.parametrize("scale", [(), ("--log",)])
def test_a_scan_goes_round_the_folds(gcrn, scale):
    """k1 = X³ - 6 X² + 11 X turns at X = 2 ± 1/sqrt(3)."""
    rows = list(csv.DictReader(io.StringIO(gcrn("scan", *SCHLOGL, "--vary", "k1", "--from", 4, "--to", 8, *scale).out)))
    assert sorted(float(row["X"]) for row in rows if row["fold"] == "1") == pytest.approx([2 - 3**-0.5, 2 + 3**-0.5])
    assert {row["branch"] for row in rows} == {"1"}
    assert sorted(float(row["k1"]) for row in (rows[0], rows[-1])) == pytest.approx([4, 8])
    for row in (row for row in rows if row["fold"] == "0"):
        x = float(row["X"])
        assert float(row["k1"]) == pytest.approx(x**3 - 6 * x**2 + 11 * x)
        assert (row["stable"] == "1") == (abs(x - 2) > 3**-0.5)


def test_a_scan_of_a_network_with_no_equilibrium_says_why(gcrn):
    words = "scan - --vary k1 --from 1 --to 2 --set k2=1,k3=1 --total E=1,S=1"
    run = gcrn(*words.split(), stdin="E + S <-> ES -> E + P")
    assert (run.code, run.out, "P only ever rises" in run.err) == (0, "branch,k1,E,S,ES,P,stable,fold\n", True)


def test_a_name_is_no_formula_in_csv(gcrn):
    out = gcrn("scan", "-", "--vary", "a", "--from", 1, "--to", 2, stdin='0 <-> "=1+1" @ a, 1').out
    assert out.startswith("branch,a,'=1+1,stable,fold\n")


def test_a_scan_takes_no_rounding_error_for_a_branch(gcrn):
    """A - C - D is conserved at 0, and equilibria need A = D, so C would be 0."""
    model = "0 -> A + C @ a\nA + C -> 0 @ 1\n2 A -> 3 A + D @ 1\nA + D -> 0 @ 1\nA = 2\nC = 1\nD = 1"
    assert gcrn("scan", "-", "--vary", "a", "--from", 0.5, "--to", 2, stdin=model).code == 3
