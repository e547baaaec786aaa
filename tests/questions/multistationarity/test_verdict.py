"""Multistationarity: witnesses and proofs."""

from fractions import Fraction
from random import Random

import oracle
import pytest
import random_networks as networks
import sympy
from families import family

from gcrn_cli import decide_multistationarity, load, parse, solve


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


def test_irrational_equilibria_are_certified(gcrn):
    """X² - 3 X + 1 has the roots (3 ± sqrt(5))/2."""
    text = "0 <-> X @ 1, 3\n2 X -> 3 X @ 1"
    result = gcrn("multistationarity", "-", "--format", "json", stdin=text).json
    assert (result["verdict"], result["witness"]["exact"]) == ("yes", False)
    roots = sorted(oracle.real(state["X"]) for state in result["witness"]["states"])
    assert all(map(oracle.close, roots, [(3 - oracle.real(5) ** 0.5) / 2, (3 + oracle.real(5) ** 0.5) / 2]))
    assert "2.618034" in gcrn("multistationarity", "-", stdin=text).out


def test_two_irrational_double_roots_are_a_witness():
    """X' = (X² - 3 X + 1)²"""
    witness = decide_multistationarity(parse("0 <-> X @ 1, 6\n2 X <-> 3 X @ 11, 6\n4 X -> 5 X @ 1")).witness
    assert sorted(state["X"] for state in witness.states) == pytest.approx([(3 - 5**0.5) / 2, (3 + 5**0.5) / 2])


@pytest.mark.parametrize(
    "text", ["0 <-> A @ 1, 1\n2 A -> 3 A @ 1", "0 <-> X @ 1, 1\n2 X <-> 3 X @ 1, 2"], ids=["no root", "one root"]
)
def test_rates_that_are_numbers_are_decided_by_solving(text):
    assert decide_multistationarity(parse(text)).answer == "no"


def test_a_critical_function_that_changes_sign_proves_yes(monkeypatch, gcrn):
    for way in ("witness_at_a_fold", "witness_from_pairs"):
        monkeypatch.setattr(f"gcrn_cli.questions.multistationarity.verdict.{way}", lambda *_: None)
    monkeypatch.setattr("gcrn_cli.questions.multistationarity.decision.MOST_SPECIES", 0)
    run = gcrn("multistationarity", "zoo:hybrid_histidine_kinase")
    assert (run.code, "Proof: the critical function changes sign" in run.out) == (0, True)


HORN_JACKSON = "3 A -> A + 2 B @ {0}\nA + 2 B -> 3 B @ 1\n3 B -> 2 A + B @ {0}\n2 A + B -> 3 A @ 1"


@pytest.mark.parametrize(("rate", "answer"), [("e", "yes"), ("0.1", "yes"), ("0.166", "yes"), ("0.167", "no")])
def test_horn_and_jackson_has_three_equilibria_below_one_sixth(rate, answer):
    network = parse(HORN_JACKSON.format(rate))
    verdict = decide_multistationarity(network)
    assert verdict.answer == answer
    if answer == "yes":
        assert_witness(network, verdict.witness)


@pytest.mark.parametrize(
    "reactions",
    ["A <-> 2 B\n2 A <-> A + C", "A <-> B + C\n2 B <-> B + D", "2 A <-> B + C\nA + B <-> B + C"],
)
def test_reactors_of_joshi_and_shiu(reactions):
    network = parse(reactions + "".join(f"\n0 <-> {name}" for name in "ABCD" if name in reactions))
    assert_witness(network, decide_multistationarity(network).witness)


@pytest.mark.parametrize("seed", range(12))
def test_shared_constants_never_crash_and_give_true_witnesses(seed):
    random = Random(seed)
    lines = networks.written(networks.consistent(random, 3, 4)[0]).splitlines()
    network = parse("\n".join(f"{line.split('@')[0]} @ k{random.randrange(3)}" for line in lines))
    verdict = decide_multistationarity(network)
    if verdict.witness:
        assert_witness(network, verdict.witness)
    for _ in range(3 * (verdict.answer == "no")):
        values = {name: Fraction(random.randint(1, 997), 101) for name in (*network.constants, *network.species)}
        assert len(solve(network, values).states) <= 1


def test_shared_constants_with_no_pair_of_equilibria():
    """Newton's method on both states and the constants at once, from 100 starts, finds no pair either."""
    text = "A + 2 B -> A + 2 C @ a\nA + 2 B -> 2 B + C @ b\nA -> B @ a\n2 A -> B + C @ b\nB + 2 C -> A + 2 B @ c"
    assert decide_multistationarity(parse(text)).answer == "no"


def test_a_linear_model_whose_values_conserve_a_sum_is_no_switch():
    """With b = d the equilibria are the line I = 2 S, and each value of S + I has one of them."""
    text = "S' = b*(S + I) - d*S - c*S\nI' = c*S - d*I\nb = 0.1\nd = 0.1\nc = 0.2"
    verdict = decide_multistationarity(parse(text))
    assert (verdict.answer, "conserve S + I" in verdict.reason) == ("no", True)


def test_a_witness_at_special_constants_says_so(gcrn):
    assert "also conserve A" in gcrn("multistationarity", "-", stdin="A -> 2 A\nA -> 0").out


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


@pytest.mark.parametrize("text", ["2 X <- X -> 0\n3 X <- 2 X -> X", "2 A <- A + B -> 2 B\n3 A <- 2 A + B -> A + 2 B"])
def test_formulas_for_generic_constants_prove_no_uniqueness(text):
    """With k1 = k2 and k3 = k4, every state is an equilibrium."""
    assert_witness(parse(text), decide_multistationarity(parse(text)).witness)


def test_conditions_on_the_constants_hold_for_every_volume(gcrn):
    model = "[volume] B = V\nV = 2\nA -> B @ k1/V\nA + B -> 2 A @ k2\n2 A + B -> 3 A @ k3"
    result = gcrn("multistationarity", "-", "--format", "json", stdin=model).json
    assert (result["verdict"], result["critical_function"]["sufficient"]) == ("yes", ["k1*k3 - k2**2"])


@pytest.mark.parametrize(
    ("text", "by"),
    [
        ("A + B <-> C", "deficiency zero"),
        ("0 <-> X\n2 X <-> 3 X", "rational arithmetic"),
        ("0 <-> X @ 1, 3\n2 X -> 3 X @ 1", "Krawczyk"),
        ("0 <-> X @ 1, 6\n2 X <-> 3 X @ 11, 6\n4 X -> 5 X @ 1", "z3"),
    ],
)
def test_a_verdict_says_how_it_is_known(text, by):
    evidence = decide_multistationarity(parse(text)).to_json()["evidence"]["verdict"]
    assert (evidence["kind"], by in evidence["by"]) == ("proved", True)


def test_an_unknown_answer_claims_nothing(monkeypatch):
    monkeypatch.setattr("gcrn_cli.budget.Work.DECISION_PROCEDURE", 1)
    verdict = decide_multistationarity(parse("0 <-> X @ a, 1\n2 X <-> 3 X @ 1, 1"))
    assert (verdict.answer, verdict.evidence) == ("unknown", {})


def test_the_result_has_the_one_shape(gcrn):
    verdict = decide_multistationarity("zoo:hybrid_histidine_kinase")
    k1, k3 = sympy.symbols("k1 k3", positive=True)
    assert verdict.critical.sufficient == verdict.critical.necessary == (k3 - k1,)
    assert verdict.critical.formula.has(k1)
    assert set(verdict.evidence) == {"verdict", "critical_function", "sufficient", "necessary"}
    assert verdict.to_json() == gcrn("multistationarity", "zoo:hybrid_histidine_kinase", "--format", "json").json
    assert all("exactly when" in text for text in (repr(verdict), verdict.to_latex(), verdict._repr_markdown_()))
