"""Multistationarity, equilibria in numbers, and scans."""

import csv
import io
from fractions import Fraction
from random import Random

import oracle
import pytest
import random_networks as networks
import sympy
from families import family

from gcrn_cli import decide_multistationarity, load, parse, solve

SCHLOGL = ["zoo:schlogl", "--set", "k2=11", "--set", "k3=6", "--set", "k4=1"]


def assert_witness(network, witness):
    constants = {name: oracle.real(value) for name, value in witness.constants.items()}
    reactions = oracle.reactions_of(network)
    for state in witness.states:
        assert min(*state.values(), *witness.constants.values()) > 0
        flows = oracle.flows(reactions, constants, {name: oracle.real(value) for name, value in state.items()})
        assert all(oracle.close(made, used) for made, used in flows.values())
    changes = [[target.get(s, 0) - source.get(s, 0) for s in network.species] for _, source, target, _ in reactions]
    step = [witness.states[1][name] - witness.states[0][name] for name in network.species]
    assert any(step)
    assert sympy.Matrix([*changes, step]).rank() == sympy.Matrix(changes).rank()


@pytest.mark.parametrize(
    "model", ["distributive_2", "edelstein", "erk_full", "hybrid_histidine_kinase", "mapk", "schlogl", "wnt"]
)
def test_published_switches_get_a_witness(model):
    network = load(f"zoo:{model}")
    assert_witness(network, decide_multistationarity(network).witness)


@pytest.mark.parametrize(
    "text",
    [
        "A -> 2 A\nA -> 0",
        "0 <-> X @ a, b\n2 X <-> 3 X @ b, a",
        family("distributive", 2).replace("\n", " @ on, off, {}\n").format("a", "b", "c", "d"),
        family("distributive", 12),
    ],
    ids=["a continuum", "shared constants", "shared binding constants", "twelve sites"],
)
def test_other_witnesses(text):
    network = parse(text)
    assert_witness(network, decide_multistationarity(network).witness)


@pytest.mark.parametrize(
    ("model", "argument"),
    [
        (parse("A + B <-> C"), "deficiency zero theorem"),
        (parse("2 A <-> A + B <-> 2 B"), "deficiency one theorem"),
        ("zoo:zymogen", "no positive equilibrium"),
        ("zoo:heterodimer", "at most one positive equilibrium"),
        ("zoo:envz_ompr", "sign condition"),
        ("zoo:processive_3", "sign condition"),
        (parse(family("processive", 100)), "sign condition"),
        ("zoo:histidine_kinase", "injective"),
    ],
)
def test_no_comes_with_its_proof(model, argument):
    verdict = decide_multistationarity(model)
    assert verdict.answer == "no"
    assert argument in verdict.reason


def test_the_critical_function_proves_no_where_constants_are_tied():
    """The hybrid histidine kinase switches only if k3 > k1."""
    text = "A -> B -> C -> D @ k1, k2, k1\nC + R -> A + P\nD + R -> B + P\nP -> R"
    assert "critical function has one sign" in decide_multistationarity(parse(text)).reason


def test_the_hybrid_histidine_kinase_switches_exactly_when_k3_exceeds_k1(gcrn):
    critical = gcrn("multistationarity", "zoo:hybrid_histidine_kinase", "--format", "json").json["critical_function"]
    assert critical["sufficient"] == critical["necessary"] == ["k3 - k1"]


def test_a_failed_search_is_unknown(gcrn):
    """Both equilibria are irrational, so there is no rational witness."""
    run = gcrn("multistationarity", "-", "--format", "json", stdin="0 <-> X @ 1, 3\n2 X -> 3 X @ 1")
    assert (run.code, run.json["verdict"]) == (3, "unknown")


@pytest.mark.parametrize("seed", range(25))
def test_verdicts_on_random_networks_agree_with_solving(seed):
    random = Random(seed)
    network = parse(networks.written(networks.consistent(random, 2, 4)[0]))
    verdict = decide_multistationarity(network)
    if verdict.witness:
        assert_witness(network, verdict.witness)
    for _ in range(4 * (verdict.answer == "no")):
        values = {name: Fraction(random.randint(1, 997), 101) for name in (*network.constants, *network.species)}
        assert len(solve(network, values).states) <= 1


def test_a_witness_file_is_ready_for_solve(gcrn):
    states = gcrn("multistationarity", "zoo:distributive_2", "--witness", "w.rxn", "--format", "json").json["witness"][
        "states"
    ]
    found = [state["values"] for state in gcrn("solve", "w.rxn", "--format", "json").json["states"]]
    assert all(pytest.approx({name: float(Fraction(v)) for name, v in state.items()}) in found for state in states)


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


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plots(gcrn, tmp_path, suffix, start):
    model = '0 <-> "$\\x{" @ a, 1'
    assert gcrn("scan", "-", "--vary", "a", "--from", 0, "--to", 2, "-o", f"p.{suffix}", stdin=model).code == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)


def test_a_scan_of_a_network_with_no_equilibrium_says_why(gcrn):
    words = "scan - --vary k1 --from 1 --to 2 --set k2=1,k3=1 --total E=1,S=1"
    run = gcrn(*words.split(), stdin="E + S <-> ES -> E + P")
    assert (run.code, run.out, "P only ever rises" in run.err) == (0, "branch,k1,E,S,ES,P,stable,fold\n", True)


def test_a_name_is_no_formula_in_csv(gcrn):
    out = gcrn("scan", "-", "--vary", "a", "--from", 1, "--to", 2, stdin='0 <-> "=1+1" @ a, 1').out
    assert out.startswith("branch,a,'=1+1,stable,fold\n")


@pytest.mark.parametrize("text", ["2 X <- X -> 0\n3 X <- 2 X -> X", "2 A <- A + B -> 2 B\n3 A <- 2 A + B -> A + 2 B"])
def test_formulas_for_generic_constants_prove_no_uniqueness(text):
    """With k1 = k2 and k3 = k4, every state is an equilibrium."""
    assert_witness(parse(text), decide_multistationarity(parse(text)).witness)


def test_conditions_on_the_constants_hold_for_every_volume(gcrn):
    model = "[volume] B = V\nV = 2\nA -> B @ k1/V\nA + B -> 2 A @ k2\n2 A + B -> 3 A @ k3"
    result = gcrn("multistationarity", "-", "--format", "json", stdin=model).json
    assert (result["verdict"], result["critical_function"]["sufficient"]) == ("yes", ["k1*k3 - k2**2"])


def test_a_scan_takes_no_rounding_error_for_a_branch(gcrn):
    """A - C - D is conserved at 0, and equilibria need A = D, so C would be 0."""
    model = "0 -> A + C @ a\nA + C -> 0 @ 1\n2 A -> 3 A + D @ 1\nA + D -> 0 @ 1\nA = 2\nC = 1\nD = 1"
    assert gcrn("scan", "-", "--vary", "a", "--from", 0.5, "--to", 2, stdin=model).code == 3


@pytest.mark.parametrize("words", ["solve - --set V=-1", "analyze - --set V=W", "scan - --vary V --from 1 --to 2"])
def test_a_volume_stays_a_positive_number(gcrn, words):
    run = gcrn(*words.split(), stdin="[volume] B = V\nV = 2\nA <-> B @ 1, 1\nA = 3\nB = 0")
    assert (run.code, "volume" in run.err) == (2, True)
