"""Equilibria in numbers."""

import pytest

from gcrn_cli import parse, solve

SCHLOGL = ["zoo:schlogl", "--set", "k2=11", "--set", "k3=6", "--set", "k4=1"]


def test_schlogl_has_exactly_1_2_3(gcrn):
    result = gcrn("solve", *SCHLOGL, "--set", "k1=6", "--format", "json").json
    assert result["exhaustive"]
    assert [(state["values"]["X"], state["stable"]) for state in result["states"]] == [(1, True), (2, False), (3, True)]


def test_the_mapk_cycle_is_bistable_at_its_published_values():
    result = solve("zoo:markevich_mapk")
    found = sorted((round(state.values["Mpp"], 4), state.stability) for state in result.states)
    assert found == [(37.1013, "stable"), (234.9736, "unstable"), (367.57, "stable")]
    assert result.exhaustive


def test_a_double_root_is_listed_once_and_is_not_stable():
    """(X - 1)² (X - 4)"""
    result = solve("zoo:schlogl", {"k1": 4, "k2": 9, "k3": 6, "k4": 1})
    assert [(state.values["X"], state.stability) for state in result.states] == [(1, "marginal"), (4, "stable")]


def test_a_centre_is_marginal():
    (state,) = solve(parse("A -> 2 A @ 1\nA + B -> 2 B @ 1\nB -> 0 @ 1")).states
    assert state.stability == "marginal"


def test_a_continuum_is_no_list(gcrn):
    run = gcrn("solve", "-", stdin="A -> 2 A @ 1\nA -> 0 @ 1")
    assert run.code == 3
    assert "isolated" in run.err


def test_newtons_method_does_not_claim_to_be_exhaustive(monkeypatch):
    monkeypatch.setattr("gcrn_cli.numeric.solve.MOST_UNKNOWNS", 0)
    result = solve("zoo:markevich_mapk")
    assert not result.exhaustive
    assert {round(state.values["Mpp"], 4) for state in result.states} == {37.1013, 234.9736, 367.57}


@pytest.mark.parametrize(
    "flags", [("--total", "A + B=6"), ("--total", "B=6"), ("--set", "A=6", "--zero-rest"), ("--total", "2A+2B=12")]
)
def test_totals(gcrn, flags):
    result = gcrn("solve", "-", *flags, "--format", "json", stdin="A <-> B @ 2, 1").json
    assert [state["values"] for state in result["states"]] == [{"A": 2, "B": 4}]


def test_missing_values_are_listed(gcrn):
    run = gcrn("solve", "-", stdin="A <-> B <-> C\nk2 = 1\nB = 1")
    assert run.code == 2
    assert "no value: k1, k3, k4" in run.err
    assert "initial values for: A, C" in run.err


def test_a_zero_constant_switches_its_reaction_off():
    result = solve(parse("A <-> B @ 1, 1\nB -> 0 @ leak\nleak = 0\nA = 4\nB = 0"))
    assert [state.values for state in result.states] == [{"A": 2, "B": 2}]


def test_an_empty_class_has_no_equilibrium():
    result = solve(parse("A + B <-> C @ 1, 1\nA = 1\nB = 0\nC = 0"))
    assert (result.states, result.exhaustive) == ((), True)


@pytest.mark.parametrize("words", ["solve - --set V=-1", "analyze - --set V=W", "scan - --vary V --from 1 --to 2"])
def test_a_volume_stays_a_positive_number(gcrn, words):
    run = gcrn(*words.split(), stdin="[volume] B = V\nV = 2\nA <-> B @ 1, 1\nA = 3\nB = 0")
    assert (run.code, "volume" in run.err) == (2, True)
