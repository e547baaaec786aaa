"""Equilibria in numbers."""

from dataclasses import replace
from math import exp, log10

import pytest

from gcrn_cli import parse, solve
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.questions.states.on_face import forced_absent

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
    run = gcrn("solve", "-", stdin="dA/dt = 4 - A*B\ndB/dt = A*(4 - A*B)")
    assert run.code == 3
    assert "isolated" in run.err


def test_newtons_method_does_not_claim_to_be_exhaustive(monkeypatch):
    monkeypatch.setattr("gcrn_cli.questions.states.exhaustive.MOST_SPECIES", 0)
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


def test_an_enzyme_uses_up_its_substrate():
    result = solve(parse("E + S <-> ES -> E + P @ 1, 1, 1\nE = 1\nS = 10\nES = 0\nP = 0"))
    assert (result.states, result.exhaustive, result.boundary_exhaustive) == ((), True, True)
    assert [(s.values, s.stability) for s in result.boundary] == [({"E": 1, "S": 0, "ES": 0, "P": 10}, "stable")]


@pytest.mark.parametrize(("dilution", "positive", "washout"), [(1, [{"S": 1, "X": 4}], "unstable"), (3, [], "stable")])
def test_a_chemostat_washes_out_above_its_threshold(dilution, positive, washout):
    chemostat = parse("dS/dt = D*(5 - S) - 2*S*X/(1 + S)\ndX/dt = 2*S*X/(1 + S) - D*X")
    result = solve(chemostat, {"D": dilution})
    assert ([state.values for state in result.states], result.exhaustive) == (positive, True)
    assert [(state.values, state.stability) for state in result.boundary] == [({"S": 5, "X": 0}, washout)]


def test_a_total_with_both_signs_forces_nothing_and_may_not_be_met():
    """A - B is conserved, and C + D is 0 or would have to be negative."""
    network = parse("0 <-> A + B @ 1, 1\nC <-> D @ 1, 1")
    problem = problem_of(network, zero_rest=True)
    assert forced_absent(problem) == {"C", "D"}
    assert forced_absent(replace(problem, totals=tuple((law, -1) for law, _ in problem.totals))) is None


def test_a_total_of_zero_leaves_a_state_with_zeros():
    (state,) = solve(parse("A + B <-> C @ 1, 1\nA = 1\nB = 0\nC = 0")).boundary
    assert (state.values, state.stability) == ({"A": 1, "B": 0, "C": 0}, "stable")


def test_everything_may_start_and_stay_at_zero():
    (state,) = solve(parse("A -> 0 @ 1\nA = 0")).boundary
    assert (state.values, state.stability) == ({"A": 0}, "stable")


def test_a_real_variable_rests_below_zero():
    (state,) = solve(parse("dV/dt = -60 - V\ndw/dt = 1/(1 + exp(-(V + 40)/10)) - w\nV = -70")).states
    assert state.values == pytest.approx({"V": -60, "w": 1 / (1 + exp(2))})


def test_a_sum_that_only_the_odes_conserve_is_a_total():
    """S = (g + m)/b"""
    text = "dS/dt = m*(S + I) - b*S*I + g*I - m*S\ndI/dt = b*S*I - (g + m)*I\nb = 1\ng = 1.5\nm = 0.5\nS = 9\nI = 1"
    assert [state.values for state in solve(parse(text)).states] == [{"S": 2, "I": 8}]
    assert [state.values for state in solve(parse(text), totals={"S + I": 20}).states] == [{"S": 2, "I": 18}]


def test_a_value_beyond_floating_point_is_printed_as_it_is(gcrn):
    text = "0 <-> A @ 1e200, 1e-200\n0 <-> B @ 1e-200, 1e200"
    shown = gcrn("solve", "-", stdin=text).out
    assert ("1e+400" in shown, "1e-400" in shown, "without bound" in shown) == (True, True, False)
    assert gcrn("solve", "-", "--format", "json", stdin=text).json["states"][0]["values"] == {
        "A": "1e+400",
        "B": "1e-400",
    }


def test_a_constant_beyond_floating_point_has_an_ordinary_answer():
    (state,) = solve(parse("70 D <-> Mic @ 1e330, 1\nD = 0.001\nMic = 0")).states
    free, micelles = state.values.values()
    assert free + 70 * micelles == pytest.approx(0.001)
    assert log10(micelles) == pytest.approx(330 + 70 * log10(free))


def test_a_species_that_grows_without_bound_is_named():
    result = solve(parse("0 -> A @ 2\nA -> 0; A/(1 + A)"))
    assert (result.states, result.exhaustive, result.unbounded) == ((), True, ("A",))


def test_a_total_with_both_signs_warns_when_it_is_named_by_a_species(gcrn):
    text = "HA <-> H + A @ 1.5e-5, 1\n0 <-> H + OH @ 1e-14, 1\nHA = 0.01\nOH = 0.002\nH = 0\nA = 0"
    warning = gcrn("solve", "-", "--total", "OH=0.008", stdin=text).err
    assert "HA + H - OH" in warning
    assert "--set OH=" in warning
    assert gcrn("solve", "-", "--total", "HA + A=0.008", stdin=text).err == ""


def test_the_groups_of_a_bionetgen_network_are_observables(gcrn, tmp_path):
    """2 A <-> A.A with 3 molecules in all rests at one of each."""
    blocks = {
        "parameters": "1 k 1",
        "species": "1 A(b) 3\n2 A(b!1).A(b!1) 0",
        "reactions": "1 1,1 2 k\n2 2 1,1 k",
        "groups": "1 Bound 2*2\n2 All 1,2*2",
    }
    (tmp_path / "m.net").write_text("".join(f"begin {name}\n{lines}\nend {name}\n" for name, lines in blocks.items()))
    (state,) = gcrn("solve", "m.net", "--format", "json").json["states"]
    assert state["observables"] == {"Bound": 2, "All": 3}
    assert "Bound" in gcrn("solve", "m.net").out


def test_a_state_at_which_a_rate_divides_by_zero_is_listed_apart(gcrn):
    text = "dS/dt = S*(1 - S) - S*I/(S + I)/2\ndI/dt = S*I/(S + I)/2 - I\nS = 1\nI = 0.1"
    result = gcrn("solve", "-", "--format", "json", stdin=text).json
    assert [state["values"] for state in result["boundary"]] == [{"S": 1, "I": 0}]
    assert [state["values"] for state in result["limits"]] == [{"S": 0, "I": 0}]
    assert "only in the limit" in gcrn("solve", "-", stdin=text).out
    assert [state.values for state in solve(parse("S -> 0; 1/(1 + 2/S)\nS = 1")).boundary] == [{"S": 0}]
