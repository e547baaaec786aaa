"""Results as numbers and symbols."""

import subprocess
import sys

import pytest
import sympy

from gcrn_cli import InputError, NoAnswerError, analyze, parse

SIR = "0 <-> S @ L, m\nS + I -> 2 I @ beta\nI -> 0 @ g\nL = 6\nm = 1\ng = 4"


def test_evaluate_takes_the_files_constants_and_the_given_ones():
    result = analyze(parse(SIR))
    assert result.evaluate(beta=2) == {"S": 2, "I": 1}
    assert result.evaluate({result.symbols["beta"]: 2}, L=10) == {"S": 2, "I": 2}
    assert analyze(parse(SIR), zero="I").evaluate() == {"S": 6, "I": 0}


def test_evaluate_loses_no_digits_to_cancellation():
    """X² + 1e20 X = 1"""
    result = analyze(parse("0 <-> X @ a, b\n2 X -> X @ c"))
    assert result.evaluate(a=1, b=1e20, c=1)["X"] == pytest.approx(1e-20, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "no value: beta"),
        ({"beta": 0.5}, "they need"),
        ({"beta": -2}, "positive beta"),
        ({"betta": 2}, "did you mean beta"),
        ({"beta": 2, "S": 1}, "S is neither"),
    ],
)
def test_evaluate_gives_no_state_that_is_no_equilibrium(values, message):
    with pytest.raises(InputError, match=message):
        analyze(parse(SIR)).evaluate(**values)


def test_evaluate_checks_equations_and_assumed_signs():
    cubic = analyze("zoo:schlogl")
    assert cubic.evaluate(k1=6, k2=11, k3=6, k4=1, X=3) == {"X": 3}
    with pytest.raises(InputError, match="no equilibrium"):
        cubic.evaluate(k1=6, k2=11, k3=6, k4=1, X=2.5)
    with pytest.raises(InputError, match="1 - f > 0"):
        analyze(parse("0 <-> A @ 1 - f, 1")).evaluate(f=2)
    with pytest.raises(NoAnswerError):
        analyze(parse("A -> B")).evaluate()


def test_symbols_are_those_of_the_formulas():
    result = analyze(parse(SIR))
    assert result.species["S"].subs({result.symbols["beta"]: 2, result.symbols["g"]: 4}) == 2
    assert result.symbols["S"] == sympy.Symbol("S", positive=True)


def test_sympy_is_imported_only_for_its_expressions():
    script = "import sys, gcrn_cli; print(gcrn_cli.analyze('zoo:schlogl').to_json()); assert 'sympy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_evaluate_takes_the_totals_from_the_initial_values():
    result = analyze(parse("A <-> B @ k1, k2\nk1 = 3\nk2 = 1\nA = 8\nB = 0"), totals=True)
    assert (result.evaluate(), result.evaluate(A_total=4)) == ({"A": 2, "B": 6}, {"A": 1, "B": 3})
