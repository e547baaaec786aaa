"""What is said where the theorems stop. Expected formulas are worked by hand."""

from dataclasses import replace
from random import Random

import oracle
import pytest
import sympy
from oracle import answer, same, symbolic

from gcrn_cli import InputError, NoAnswerError, SelfCheckError, analyze, parse
from gcrn_cli.algebra.expression import number
from gcrn_cli.budget import Work


def test_sir_has_its_endemic_state_exactly_where_r0_exceeds_one():
    result = analyze("zoo:sir_with_births")
    assert same(result.species["S"], "(k4 + k5)/k3")
    assert same(result.species["I"], "k1/(k4 + k5) - k2/k3")
    assert not result.equations
    (threshold,) = result.inequalities
    assert same(threshold, "k1*k3 - k2*(k4 + k5)")


def test_a_quadratic_with_one_positive_root_is_solved():
    result = analyze(parse("0 <-> A\n2 A -> A"))
    assert result.status == "explicit"
    assert same(result.species["A"], "(sqrt(k2**2 + 4*k1*k3) - k2)/(2*k3)")


@pytest.mark.parametrize(
    ("text", "equation", "bound", "acr", "finitely_many"),
    [
        ("0 <-> X\n2 X <-> 3 X", "k4*X**3 - k3*X**2 + k2*X - k1", (1, 3), [], ["X"]),
        ("0 <-> X\n5 X -> 4 X", "k3*X**5 + k2*X - k1", (1, 1), ["X"], []),
        ("0 <-> X\n2 X -> 3 X", "k3*X**2 - k2*X + k1", (0, 2), [], ["X"]),
    ],
)
def test_one_equation_is_left_with_descartes_bound(text, equation, bound, acr, finitely_many):
    equilibria = answer(text)["equilibria"]
    (ours,), (found,) = equilibria["equations"], equilibria["root_bounds"]
    assert symbolic(ours) in (symbolic(equation), -symbolic(equation))
    assert ((found["least"], found["most"]), equilibria["acr"], equilibria["finitely_many"]) == (
        bound,
        acr,
        finitely_many,
    )


def test_special_constants_are_said(gcrn):
    assert "only for special rate constants" in gcrn("analyze", "m.rxn", model="A -> 2 A\nA -> 0").out
    assert answer("A -> 2 A\nA -> 0")["equilibria"]["equations"] in (["k1 - k2"], ["k2 - k1"])


def test_a_divisor_that_can_vanish_is_a_stated_assumption(gcrn):
    """X (k1 - k2) = k4 - k3 holds for every X where both sides vanish."""
    text = "X -> 2 X\nX -> 0\n0 -> X\nX (0) -> 0"
    result = analyze(parse(text))
    assert same(result.species["X"], "(k4 - k3)/(k1 - k2)")
    assert [abs(assumption) for assumption in result.assumptions] == [abs(symbolic("k1 - k2"))]
    assert "generic rate constants" in gcrn("analyze", "-", stdin=text).out


@pytest.mark.parametrize(
    ("rates", "status", "freedom"),
    [("k, k", "explicit", 1), ("2*k, k", "none", 0), ("3, 3", "explicit", 1), ("k, 1", "conditional", 1)],
)
def test_tied_rates_decide_the_conditions(rates, status, freedom):
    equilibria = answer(f"2 A <- A -> 0 @ {rates}")["equilibria"]
    assert (equilibria["status"], len(equilibria["parameters"])) == (status, freedom)


@pytest.mark.parametrize(("contact", "status"), [(3, "explicit"), (2, "none"), (1, "none")])
def test_numbers_settle_an_inequality(contact, status):
    assert analyze(parse(f"0 <-> S @ 1, 1\nS + I -> 2 I @ {contact}\nI -> 0 @ 2")).status == status


def test_elimination_in_a_rescaled_block():
    result = analyze(parse("B + C -> 2 C\nA + C -> B\n0 -> B + C\nC -> B\n0 -> A\nB -> 0"))
    assert result.to_json()["scheme"]["blocks"] == ["translated and rescaled"]
    assert same(result.species["B"], "2*k3/k6")


def test_factors_with_large_coefficients():
    """The equation is (a X - 1) (3 a X - 7) = 0."""
    a = 10**30
    (equation,) = analyze(parse(f"0 <-> X @ 7, {10 * a}\n2 X -> 3 X @ {3 * a * a}")).equations
    assert sympy.solve(equation) == [sympy.Rational(1, a), sympy.Rational(7, 3 * a)]


def test_exponents_stay_whole_where_they_can():
    result = analyze(parse("2 A <-> 3 B"))
    assert all(power.exp.is_integer for value in result.species.values() for power in value.atoms(sympy.Pow))
    assert same(result.species["A"] ** 2 / result.species["B"] ** 3, "k2/k1")


def test_robustness_is_decided_by_value():
    assert list(analyze("zoo:idhkp_idh").acr) == ["I"]
    assert same(analyze(parse("A + B -> 2 B\nB -> A")).acr["A"], "k2/k1")


def test_made_up_names_avoid_the_users():
    text = "sigma1 -> K1 @ tau1\nK1 + lambda <-> sigma1 + sqrt @ k2, k3\nsqrt -> lambda @ k4"
    result = answer(text)
    assert set(result["equilibria"]["parameters"]) == {"sigma2", "tau2"}
    assert set(result["network"]["symbols"].values()) == {"sigma1", "K1", "lambda_", "sqrt_"}


@pytest.mark.parametrize(
    ("model", "free"),
    [("histidine_kinase", "X Y"), ("histidine_kinase", "Xp Y"), ("envz_ompr", "X Xp"), ("wnt", "X1 X4 X5 X6 X12")],
)
def test_chosen_species_become_the_parameters(model, free):
    result = analyze(f"zoo:{model}", free=free.split())
    assert list(result.to_json()["equilibria"]["parameters"]) == free.split()
    oracle.assert_sound(result.to_json(), oracle.reactions_of(result.analysis.network), Random(0))


@pytest.mark.parametrize(
    ("free", "cause"),
    [
        ("Yp Y", "rate constants alone fix"),
        ("X XT", "follows from X"),
        ("X", "2 free parameters"),
        ("Q Y", "not a species"),
    ],
)
def test_species_that_cannot_be_free(free, cause):
    with pytest.raises(InputError, match=cause):
        analyze("zoo:envz_ompr", free=free.split())


def test_free_species_without_a_closed_form_are_no_bad_input():
    with pytest.raises(NoAnswerError, match="closed form"):
        analyze(parse("A -> B\nB (5 A) -> A @ c\nA (B) -> B @ d\nB (0) -> A\nA (2 A) -> B"), free=["B"])


@pytest.mark.parametrize("model", ["histidine_kinase", "sir_with_births", "influenza"])
def test_a_wrong_formula_is_caught_and_never_printed(gcrn, monkeypatch, model):
    def spoiled(formulas, *_):
        last = list(formulas.species)[-1]
        return replace(formulas, species={**formulas.species, last: number(2) * formulas.species[last]})

    monkeypatch.setattr("gcrn_cli.pipeline.present.present.tidied", spoiled)
    with pytest.raises(SelfCheckError):
        analyze(f"zoo:{model}")
    run = gcrn("analyze", f"zoo:{model}")
    assert (run.code, run.out) == (3, "")
    assert "bug in gcrn" in run.err


@pytest.mark.parametrize(
    ("model", "field"), [("schlogl", "equations"), ("schlogl", "parameters"), ("sir_with_births", "inequalities")]
)
def test_the_self_check_catches_a_lost_condition_and_a_wrong_meaning(monkeypatch, model, field):
    def spoiled(formulas, *_):
        doubled = {name: number(2) * value for name, value in formulas.parameters.items()}
        return replace(formulas, **{field: doubled if field == "parameters" else ()})

    monkeypatch.setattr("gcrn_cli.pipeline.present.present.tidied", spoiled)
    with pytest.raises(SelfCheckError):
        analyze(f"zoo:{model}")


def test_an_exhausted_budget_leaves_a_correct_answer_with_more_equations(monkeypatch):
    assert len(analyze("zoo:peroxidase").equations) == 1
    for task in ("ELIMINATION", "ELIMINATION_AT_LEAST", "CLOSED_FORMS", "TEARING"):
        monkeypatch.setattr(Work, task, -1)  # spent before it starts
    assert len(analyze("zoo:peroxidase").equations) > 1


def test_high_degrees_do_not_hang():
    text = "0 -> A\nA (0.97 A - 0.31 B) -> B\nB (0.55 B + 0.13 C) -> C\n"
    text += "C (0.42 C) -> A\nA (1.2 A) -> 0\nC (0.87 C + A) -> 0"
    assert answer(text)["equilibria"]["status"] == "conditional"


def test_free_species_never_cost_an_equilibrium():
    """X = k2/k1 and Y = k3/k4 leave Z free, so Z is no function of X and Y."""
    with pytest.raises(NoAnswerError):
        analyze(parse("X + Z -> X + 2 Z\nZ -> 0\n2 Z -> 3 Z\nY + 2 Z -> Y + Z"), free=["X", "Y"])


@pytest.mark.parametrize(("text", "free"), [("2 A <- A -> 0 @ k, k", ["A"]), ("2 A <- A -> 0\nB <-> C", ["A", "B"])])
def test_free_species_are_counted_at_the_true_rates(text, free):
    assert list(answer(text, free=free)["equilibria"]["parameters"]) == free


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("A -> 2 A @ k*f\nA -> 2 A @ k*(1 - f)\nA -> 0 @ k", "explicit"),
        ("A -> 2 A @ 1 - f\nA -> 0 @ 1\n2 A -> A", "none"),
        ("A -> 2 A @ sqrt(2)\nA -> 0 @ 2\n2 A -> A", "none"),
        ("A -> 2 A @ sqrt(5)\nA -> 0 @ 2\n2 A -> A", "explicit"),
        ("[volume] B = V\nV = 2\n0 -> B @ V\n2 B -> B\nB -> 0", "explicit"),
        ("A -> 3 B\n3 B (A) -> A\n2 A <-> 2 B", "conditional"),
    ],
)
def test_rates_that_are_formulas(text, status):
    assert analyze(parse(text)).status == status


def test_an_identity_that_is_not_recognised_is_no_claim_of_special_constants():
    assert not answer("2 A <- A -> 0 @ exp(a)*exp(b), exp(a + b)")["equilibria"]["special_constants"]


def test_a_species_that_shared_rates_fix_cannot_be_free():
    """C' = a (B + 1) (1 - C)"""
    text = "A + B -> 2 B @ k\nB -> A @ k\nB -> B + C @ a\n0 -> C @ a\nB + C -> B @ a\nC -> 0 @ a"
    with pytest.raises(InputError, match="rate constants alone fix"):
        analyze(parse(text), free=["C"])


def test_free_species_beside_an_equation_with_fractional_orders():
    text = "C <-> 2 B -> C + A\nC + A (1/3 B - C) -> 2 B <-> C\nC + A (A) -> C\nC (0.5 A) -> C + A"
    equilibria = answer(text, free=["A"])["equilibria"]
    assert next(iter(equilibria["parameters"])) == "A"
    assert len(equilibria["parameters"]) - len(equilibria["equations"]) == 1
