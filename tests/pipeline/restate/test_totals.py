"""Answers in the conserved totals, against the formulas of the textbooks."""

from random import Random

import mpmath
import oracle
import pytest

from gcrn_cli import InputError, analyze, parse

BINDING = "A + B <-> C @ on, off"
COMPETITION = "R + A <-> RA @ a, b\nR + B <-> RB @ c, d"
GOLDBETER_KOSHLAND = "W -> Wp; V1*W/(K1 + W)\nWp -> W; V2*Wp/(K2 + Wp)"


def state_at(result, inputs):
    values = oracle.with_definitions(result, inputs)
    return {name: oracle.evaluate(formula, values) for name, formula in result["equilibria"]["species"].items()}


@pytest.mark.parametrize(
    ("model", "species", "textbook"),
    [
        (BINDING, "C", "(A_total + B_total + off/on - sqrt((A_total + B_total + off/on)**2 - 4*A_total*B_total))/2"),
        ("2 M <-> D @ on, off", "M", "(sqrt((off/on)**2 + 8*M_total*off/on) - off/on)/4"),
        ("E <-> ES @ on*S, off\nES -> E @ cat", "ES", "E_total*S/(S + (off + cat)/on)"),
        ("A -> B @ a\nB -> C @ b\nC -> A @ c", "A", "A_total*b*c/(a*b + b*c + c*a)"),
        (
            GOLDBETER_KOSHLAND,
            "Wp",
            "W_total*2*V1*K2/W_total/(V2 - V1 + (V2*K1 + V1*K2)/W_total"
            " + sqrt((V2 - V1 + (V2*K1 + V1*K2)/W_total)**2 - 4*(V2 - V1)*V1*K2/W_total))",
        ),
    ],
    ids=["binding", "dimer", "Michaelis-Menten", "King-Altman", "Goldbeter-Koshland"],
)
def test_closed_forms(model, species, textbook):
    result, random = oracle.answer(model, totals=True), Random(0)
    equilibria = result["equilibria"]
    assert (equilibria["status"], equilibria["checked"]) == ("explicit", True)
    assert list(equilibria["parameters"]) == equilibria["totals"]
    for _ in range(5):
        inputs = oracle.sample([*result["network"]["constants"], *equilibria["totals"]], random)
        state = state_at(result, inputs)
        assert oracle.close(state[species], oracle.evaluate(textbook, inputs))
        assert all(oracle.close(oracle.evaluate(law, state), inputs[t]) for t, law in equilibria["parameters"].items())


def test_the_root_holds_where_the_leading_coefficient_vanishes():
    state = analyze(parse(GOLDBETER_KOSHLAND), totals=True).evaluate(V1=2, V2=2, K1=1, K2=3, W_total=8)
    assert state == pytest.approx({"W": 2, "Wp": 6})


def test_one_equation_is_left_with_the_range_of_its_root():
    result = oracle.answer(COMPETITION, totals=True)
    equilibria = result["equilibria"]
    assert (len(equilibria["equations"]), equilibria["ranges"]) == (1, {"R": ["R_total"]})
    assert [(bound["least"], bound["most"]) for bound in equilibria["root_bounds"]] == [(1, 1)]
    given = {"a": 1, "b": 2, "c": 3, "d": 1, "R_total": 11, "A_total": 6, "B_total": 7, "R": 2}
    inputs = {name: mpmath.mpf(value) for name, value in given.items()}
    assert state_at(result, inputs) == {"R": 2, "A": 3, "RA": 3, "B": 1, "RB": 6}
    assert oracle.evaluate(equilibria["equations"][0], oracle.with_definitions(result, inputs)) == 0


def test_a_sum_that_only_the_rates_conserve_is_a_total():
    model = "S -> 2 S @ m\nI -> I + S @ m\nS -> 0 @ m\nI -> 0 @ m\nS + I -> 2 I @ b\nI -> S @ g"
    result = analyze(parse(model), totals={"S + I": "N"})
    assert oracle.same(result.species["I"], "N - (g + m)/b")
    assert len(result.inequalities) == 1


def test_a_conserved_difference_may_be_negative():
    result = analyze(parse("0 <-> A + B @ p, q"), totals=True)
    ((name, law),) = result.parameters.items()
    excess = float(law.subs({result.symbols["A"]: 1, result.symbols["B"]: 4}))
    for sign, expected in ((1, {"A": 1, "B": 4}), (-1, {"A": 4, "B": 1})):
        assert result.evaluate({name: sign * excess}, p=4, q=1) == pytest.approx(expected)


def test_a_catalyst_is_its_own_total():
    result = oracle.answer("E + A -> E + B\nB -> A", totals=True)
    assert result["equilibria"]["parameters"] == {"E": "E", "A_total": "A + B"}


@pytest.mark.parametrize("law", ["A + C", "A"])
def test_a_total_is_named_by_its_sum_or_by_a_species(gcrn, law):
    run = gcrn("analyze", "m.rxn", "--total", f"{law}=At", "--format", "json", model=BINDING)
    assert run.json["equilibria"]["parameters"] == {"At": "A + C", "B_total": "B + C"}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--total", "A + B=T"], "is not conserved"),
        (["--total", "C=T"], "is in several conserved totals"),
        (["--total", "Z=T"], "Z is not a species"),
        (["--total", "A=on"], "it is in use"),
        (["--total", "A=5"], "gcrn solve takes values"),
        (["--total", "A"], "should be a conserved sum"),
        (["--total", "A=S", "--total", "A=T"], "two names"),
        (["--total", "A=S", "--total", "A + C=T"], "not independent"),
        (["--totals", "--free", "A,B"], "none can be free as well"),
    ],
)
def test_bad_totals(gcrn, flags, cause):
    run = gcrn("analyze", "m.rxn", *flags, model=BINDING)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_an_error_in_python_names_the_argument():
    with pytest.raises(InputError, match="totals=True"):
        analyze(parse(BINDING), totals=True, free="A,B")


def test_a_species_that_is_its_own_total_keeps_its_equation():
    """X8 never changes. The model has 13 species and rank 9, so the 4 totals must fix every other parameter."""
    result = analyze("zoo:zigzag", totals=True)
    assert len(result.parameters) - len(result.equations) == 4
    assert result.evidence["formulas"].kind == "tested"
