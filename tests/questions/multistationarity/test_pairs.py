"""Multistationarity under laws other than mass action."""

import oracle
import pytest

from gcrn_cli import decide_multistationarity, parse

# The model, and for each species what makes it and what uses it, written out by hand.
SWITCHES = {
    "self-activation": ("0 -> X; b + v*X^2/(K^2 + X^2)\nX -> 0 @ d", [("b + v*X**2/(K**2 + X**2)", "d*X")]),
    "a toggle with its exponent free": (
        "U' = a/(1 + V^n) - U\nV' = a/(1 + U^n) - V",
        [("a/(1 + V**n)", "U"), ("a/(1 + U**n)", "V")],
    ),
    "a thermal runaway": ("T' = q*exp(T) - T", [("q*exp(T)", "T")]),
    "a voltage": (
        "V' = g*(E - V) - V/(1 + exp(-(V + h)/s))\nE = -60\nV = -60",
        [("g*(E - V)", "V/(1 + exp(-(V + h)/s))")],
    ),
    "FitzHugh and Nagumo": ("V' = i + V - V^3/3 - W\nW' = V - b*W", [("i + V", "V**3/3 + W"), ("V", "b*W")]),
    "substrate inhibition in a cycle": (
        "A -> B; v*A/(K + A + A^2/J)\nB -> A @ k",
        [("v*A/(K + A + A**2/J)", "k*B")],
    ),
}


@pytest.mark.parametrize("name", SWITCHES)
def test_a_switch_gets_a_witness(name):
    text, balances = SWITCHES[name]
    network = parse(text)
    witness = decide_multistationarity(network).witness
    first, second = witness.states
    assert max(abs(first[s] - second[s]) / (abs(first[s]) + abs(second[s])) for s in first) > 0.01
    assert all(value * network.values.get(constant, 1) > 0 for constant, value in witness.constants.items())
    for state in witness.states:
        values = {key: oracle.real(value) for key, value in {**witness.constants, **state}.items()}
        assert all(oracle.close(*(oracle.evaluate(side, values) for side in balance)) for balance in balances)
    if "A" in first:
        assert first["A"] + first["B"] == second["A"] + second["B"]


@pytest.mark.parametrize(
    "text",
    [
        "0 -> X; v/(K^2 + X^2)\nX -> 0; V*X/(M + X)",
        "W -> Wp; a*W/(K + W)\nWp -> W; b*Wp/(J + Wp)",
        "0 -> X; b + v*X/(K + X)\nX -> 0 @ d",
        "U' = a/(1 + V) - U\nV' = b/(1 + U) - V",
        "S -> 2 S @ m\nI -> I + S @ m\nS -> 0 @ m\nI -> 0 @ m\nS -> I @ b",
        "X' = a*(l*Y - k*X)\nY' = k*X - l*Y",
        "V' = i - a*V - b*V^3 - W\nW' = c*V - W - W^3 - exp(W)",
    ],
    ids=[
        "self-repression",
        "Goldbeter and Koshland",
        "activation without cooperativity",
        "a toggle without cooperativity",
        "a linear model with equal births and deaths",
        "a linear model that conserves X + a Y",
        "cubic losses of real variables",
    ],
)
def test_one_equilibrium_in_each_class(text):
    assert decide_multistationarity(parse(text)).answer == "no"


def test_deficiency_zero_proves_nothing_for_another_law():
    network = parse("0 -> X @ a\nX -> 0; v*X/(K + X^2)")
    assert decide_multistationarity(network).answer == "yes"


def test_the_files_own_values_are_the_witness_where_they_give_one():
    """The equilibria are 1, 2 and 3, and the outer ones are stable."""
    text = "0 -> X @ b + v*X^2/(K + X^2)\nX -> 0 @ d\nb = 6/11\nv = 60/11\nK = 11\nd = 1"
    witness = decide_multistationarity(parse(text)).witness
    assert (witness.exact, witness.constants["K"], [state["X"] for state in witness.states]) == (True, 11, [1, 3])


def test_a_state_beyond_a_pole_is_pointed_out(gcrn):
    text = "X' = a*(1 - X)/(K + 1 - X) - b*X/(J + X)"
    assert "changes sign between the states" in gcrn("multistationarity", "-", stdin=text).out
