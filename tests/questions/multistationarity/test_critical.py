"""The critical function, against SymPy and against planted faults."""

import pytest
import sympy

from gcrn_cli import SelfCheckError, decide_multistationarity, parse
from gcrn_cli.algebra.expression import ONE, number
from gcrn_cli.budget import Budget
from gcrn_cli.questions.multistationarity import critical
from gcrn_cli.questions.multistationarity.proofs import has_no_boundary_equilibria

KINASE = "zoo:hybrid_histidine_kinase"


def test_the_formula_is_the_derivative_of_the_one_total():
    """At equilibrium B = k1 A / (k2 A + k3 A²), so the total A + B has the slope 1 - k1 k3 / (k2 + k3 A)²."""
    verdict = decide_multistationarity(parse("A -> B\nA + B -> 2 A\n2 A + B -> 3 A"))
    found, parameters = verdict.critical, verdict.to_json()["critical_function"]["parameters"]
    a, k1, k2, k3 = symbols = sympy.symbols("A k1 k2 k3", positive=True)
    names = {symbol.name: symbol for symbol in symbols} | {"B": k1 / (k2 + k3 * a)}
    in_a = {sympy.Symbol(name, positive=True): sympy.sympify(text, names) for name, text in parameters.items()}
    ratio = sympy.factor(found.formula.subs(in_a) / (1 - k1 * k3 / (k2 + k3 * a) ** 2))
    assert ratio.is_positive or ratio.is_negative
    assert found.sufficient == (k1 * k3 - k2**2,)


def test_parameters_under_roots_pass_the_check():
    assert decide_multistationarity(parse("2 A <-> 3 B\nA + 2 C <-> 2 D")).critical.one_sign


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        ("determinant", lambda polynomial: polynomial + 1),
        ("compact", lambda value: value * number(7)),
        ("without_positive_factors", lambda value: -value),
        ("without_positive_factors", lambda value: value + ONE),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, step, fault):
    right = getattr(critical, step)
    monkeypatch.setattr(critical, step, lambda *arguments: fault(right(*arguments)))
    with pytest.raises(SelfCheckError, match="critical function"):
        decide_multistationarity(KINASE)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("E + S <-> ES -> E + P\nP -> S", True),
        ("A + B -> 2 B\nB -> A", False),  # B = 0 is an equilibrium at every total.
        ("A + B -> 2 B\nB <-> A", True),
    ],
)
def test_boundary_equilibria(model, expected):
    assert has_no_boundary_equilibria(parse(model), Budget()) is expected


def test_a_search_that_is_cut_short_proves_nothing():
    assert not has_no_boundary_equilibria(parse("E + S <-> ES -> E + P\nP -> S"), Budget(1))
