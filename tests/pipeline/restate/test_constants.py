"""Answers with rate constants solved for."""

from random import Random

import oracle
import pytest
from random_networks import strongly_connected

from gcrn_cli import InputError, NoAnswerError, analyze, load, parse

SCHLOGL = "0 <-> X @ k1, k2\n2 X <-> 3 X @ k3, k4"


def outcome(result, inputs):
    """The state and all constants, or None where an inequality fails."""
    equilibria = result["equilibria"]
    values = oracle.with_definitions(result, {k: v for k, v in inputs.items() if k not in equilibria["constants"]})
    if not all(oracle.is_positive(oracle.evaluate(formula, values)) for formula in equilibria["inequalities"]):
        return None
    formulas = equilibria["species"] | equilibria["constants"]
    return inputs | {name: oracle.evaluate(formula, values) for name, formula in formulas.items()}


def assert_at_rest(result, random):
    network, equilibria = result["network"], result["equilibria"]
    assert (equilibria["equations"], equilibria["checked"]) == ([], True)
    freedom = len(network["species"]) - network["rank"]
    assert len(equilibria["parameters"]) == freedom + len(equilibria["constants"])
    draws = (
        outcome(result, oracle.sample([*network["constants"], *equilibria["parameters"]], random)) for _ in range(30)
    )
    states = list(filter(None, draws))[:3]
    assert states
    for values in states:
        assert all(map(oracle.is_positive, values.values()))
        assert all(abs(oracle.evaluate(ode, values)) < 1e-45 for ode in network["odes"].values())


@pytest.mark.parametrize("model", ["schlogl", "peroxidase", "calvin_cycle", "sir_with_births", "crispri_toggle"])
def test_no_condition_is_left(model):
    result = analyze(load(f"zoo:{model}"), solve_for="auto").to_json()
    assert result["equilibria"]["status"] == "explicit"
    assert_at_rest(result, Random(0))


@pytest.mark.parametrize(
    "model",
    [
        "dU/dt = a/(1 + V^n) - U\ndV/dt = b/(1 + U^n) - V",
        "0 -> X; b + v*X^2/(K + X^2)\nX -> 0 @ d",
        "dS/dt = D*(S0 - S) - m*S*X/(K + S)\ndX/dt = m*S*X/(K + S) - D*X",
        "dx/dt = a*exp(-y) - b*x\ndy/dt = c*x*log(1 + x) - y*exp(y)",
    ],
)
def test_any_rate_law(model):
    assert_at_rest(oracle.answer(model, solve_for="auto"), Random(0))


@pytest.mark.parametrize("seed", range(12))
def test_every_equilibrium_of_a_random_network_is_reached(seed):
    random = Random(seed)
    complexes = random.sample([{"A": a, "B": b, "C": c} for a in range(3) for b in range(3) for c in range(2)], 6)
    flux = strongly_connected(random, len(complexes), 2)
    sides = [" + ".join(f"{n} {name}" for name, n in c.items() if n) or "0" for c in complexes]
    text = "\n".join(f"{sides[a]} -> {sides[b]} @ k{j}" for j, (a, b) in enumerate(flux))
    result = oracle.answer(text, solve_for="auto")
    state = oracle.sample("ABC", random)
    monomials = [oracle.evaluate("*".join(f"{name}**{n}" for name, n in c.items()), state) for c in complexes]
    planted = state | {f"k{j}": amount / monomials[a] for j, ((a, _), amount) in enumerate(flux.items())}
    parameters = {name: oracle.evaluate(text, planted) for name, text in result["equilibria"]["parameters"].items()}
    reached = outcome(result, planted | parameters)
    assert all(oracle.close(reached[name], value) for name, value in planted.items())


@pytest.mark.parametrize("model", ["envz_ompr", "wnt", "heterodimer"])
def test_no_constant_is_solved_for_where_none_need_be(model):
    result = analyze(f"zoo:{model}", solve_for="auto")
    assert (result.status, result.constants) == ("explicit", {})


def test_a_named_constant():
    result = analyze(parse(SCHLOGL), solve_for="k1")
    assert oracle.same(result.constants["k1"], "k2*X - k3*X**2 + k4*X**3")
    assert len(result.inequalities) == 1


def test_kept_constants_stay_free():
    result = oracle.answer(SCHLOGL, solve_for="auto", keep="k1,k3")
    assert set(result["equilibria"]["constants"]) <= {"k2", "k4"}
    assert_at_rest(result, Random(0))


def test_free_species_and_totals_stay_given():
    model = "R + A <-> RA @ a, b\nR + B <-> RB @ c, d"
    in_totals = oracle.answer(model, solve_for="auto", totals=True)
    assert list(in_totals["equilibria"]["parameters"])[:3] == ["R_total", "A_total", "B_total"]
    assert_at_rest(in_totals, Random(0))
    measured = analyze(parse(model), solve_for="auto", free="R,A,B,RA,RB")
    assert sorted(map(str, measured.parameters)) == ["A", "B", "R", "RA", "RB"]
    assert len(measured.constants) == 2


def test_a_negative_constant_stays_negative():
    result = analyze(parse("dx/dt = a + b*x\nb = -2\na = 1"), solve_for="b")
    assert result.evaluate(x=4, a=2) == pytest.approx({"x": 4, "b": -0.5})


def test_the_domain_of_a_real_variable_is_a_condition():
    result = analyze(parse("dA/dt = a*A^n + b*A^3 - c*exp(A) - d\nA = -1"), solve_for="c")
    assert result.symbols["A"] in result.inequalities


def test_a_real_variable_is_not_put_to_zero_in_place_of_a_constant():
    result = analyze(parse("dA/dt = a*A - b*A*sqrt(K - B)\ndB/dt = c*B*(B/L - 1)\nA = -1"), solve_for="auto")
    assert result.species["A"] != 0 or result.assumptions


def test_a_network_that_runs_down_has_no_equilibrium_for_any_constants():
    assert analyze("zoo:sir", solve_for="auto").status == "none"


@pytest.mark.parametrize(
    ("model", "flags", "cause"),
    [
        (SCHLOGL, "--solve-for k9", "k9 cannot be solved for: it is not a constant"),
        (SCHLOGL, "--solve-for k1,k1", "named twice"),
        (SCHLOGL, "--solve-for k1,k2", "k2 cannot be solved for too: a change in it can be made up for by k1"),
        (SCHLOGL, "--solve-for k1 --keep k1", "both solved for and kept"),
        (SCHLOGL, "--keep k1", "--solve-for, which is not given"),
        (SCHLOGL, "--solve-for auto --keep k1,k2,k3,k4", "kept, an equation is left"),
        (f"{SCHLOGL}\n0 <-> Y @ a, b", "--solve-for a", "solving for a is not enough"),
        ("dU/dt = a/(1 + V^n) - U\ndV/dt = a/(1 + U^n) - V", "--solve-for auto", "as a_1, a_2, ... in place of a"),
    ],
)
def test_an_impossible_choice_gets_the_reason(gcrn, model, flags, cause):
    run = gcrn("parametrize", "m.rxn", *flags.split(), model=model)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def answer_or_none(text, constants):
    try:
        return analyze(parse(text), solve_for=constants)
    except (InputError, NoAnswerError):
        return None


@pytest.mark.parametrize("text", ["x' = 1 - y - a\ny' = x*(1 - y)", "x' = y - 1 - a\ny' = (c - 2*x)*(1 - y)"])
def test_a_contradiction_that_rests_on_an_assumption_is_no_proof(text):
    """x = 0, y = 1 - a is at rest in the first, and x = c/2, y = 1 + a in the second."""
    result = answer_or_none(text, "a")
    assert result is None or result.status == "conditional"


def test_a_step_is_not_kept_when_a_later_one_makes_its_divisor_zero():
    """At y = 1 any x and a are at rest, so a = x would lose equilibria."""
    result = answer_or_none("x' = (a - x)*(1 - y)\ny' = 1/(1 + y) - y/(1 + y^2)", "a")
    assert result is None or "a" not in result.constants


def test_a_negative_constant_that_is_solved_for_keeps_its_sign_in_the_steps():
    result = analyze(parse("x' = y*(x - y) + E\ny' = x*(1 - x)\nE = -1"), solve_for="auto")
    y = result.symbols["y"]
    assert (result.constants["E"] - y * (y - 1)).expand() == 0
    assert "Solved for: E" in str(result)
