"""New numbers for constants and initial values, and for what is worked out from them."""

import pytest
from reading import assert_odes
from sbml_models import exchange, initially

from gcrn_cli import InputError, parse
from gcrn_cli.read.edit import with_values

CHAIN = "A <-> B @ k, q\nq = 2*k\nk = 1\nA = 3*A0\nA0 = 1\nB = 0"


@pytest.mark.parametrize("change", [lambda values: parse(CHAIN, values=values), lambda v: with_values(parse(CHAIN), v)])
def test_values_follow_those_that_they_are_worked_out_from(change):
    assert dict(change({"k": 5, "A0": 2}).values) == {"q": 10, "k": 5, "A": 6, "A0": 2, "B": 0}
    assert dict(change({"k": 5, "q": 1, "A": 7}).values) == {"q": 1, "k": 5, "A": 7, "A0": 1, "B": 0}


def test_a_parameter_of_sbml_that_only_sets_an_initial_value():
    assert parse(exchange(more=initially(A="4*n")), values={"n": 3}).values["A"] == 12


@pytest.mark.parametrize(("formula", "value"), [("10^-7.4", 3.981071705534969e-08), ("A0 + q", 3)])
def test_an_initial_value_may_be_set_to_a_formula(formula, value):
    assert float(parse(CHAIN, values={"B": formula}).values["B"]) == pytest.approx(value, rel=1e-14)


def test_a_rate_that_becomes_negative_turns_its_reaction_round():
    network = with_values(parse("0 -> A; k*(1 - f)\nA -> 0 @ d\nf = 0.5\nk = 1"), {"f": 2})
    assert network.reactions[0].change == {"A": -1}
    assert_odes(network, A="k*(1 - f) - d*A")


@pytest.mark.parametrize(
    ("text", "values", "said"),
    [
        ("dx/dt = if(a > 1, 2, 3) - x\na = 2", {"a": 0}, "its number was used in reading"),
        ("dV/dt = a - (V - E)^n\nV = -1\nn = 3", {"n": 5}, "its number was used in reading"),
        (exchange("(A - B)^n", n=3), {"n": 5}, "its number was used in reading"),
        ("A <-> B @ k, q\nq = 1/k\nk = 1", {"k": 0}, "leave q = 1/k undefined"),
        (CHAIN, {"C": 1}, "neither a species nor a constant"),
    ],
)
def test_mistakes(text, values, said):
    with pytest.raises(InputError, match=said):
        with_values(parse(text), values)
