"""--set, which puts a number or a formula in for a constant wherever it stands."""

import pytest
from reading import assert_odes
from sbml_models import exchange, initially, rules

from gcrn_cli import InputError, check_network
from gcrn_cli.api.calling import FileText


def with_set(text, **values):
    return check_network(FileText(text, "model"), values=values).network


CASES = {
    "a factor and an exponent at once": ("A -> 0; n*k*A^n\nn = 2", {"n": 3}, "-3*k*A**3"),
    "an exponent by a formula": ("A -> 0; A^n", {"n": "2*m"}, "-A**(2*m)"),
    "an exponent of 0": ("dA/dt = 1/(1 + A^n) - A", {"n": 0}, "1/2 - A"),
    "0 in a denominator's sum": ("dA/dt = p - V*A/(K + A)", {"K": 0}, "p - V"),
    "0 that a law divides by": ("dA/dt = p + V/(1 + K/S) - A", {"S": 0}, "p - A"),
    "two zeros with one limit": ("dA/dt = p + V*A/K - A", {"V": 0, "K": 0}, "p - A"),
    "a constant that follows a zero": ("0 <-> A @ p, d\nA -> 0 @ q\nq = 2*k\nk = 1", {"k": 0}, "p - d*A"),
    "a label": ("0 <-> A @ p, d\nleak: A -> 0; V*A/(K + A)", {"leak": 0}, "p - d*A"),
    "a negative number": ("0 <-> A @ p, d", {"p": -1}, "-1 - d*A"),
    "a positive number for a negative constant": ("dA/dt = E - A\nE = -2", {"E": 3}, "3 - A"),
    "a difference that changes sign": ("0 -> A; k*(1 - f)\nA -> 0 @ d", {"f": 2}, "-k - d*A"),
    "a condition": ("dA/dt = if(a > 1, p, q) - A\na = 2", {"a": 0}, "q - A"),
    "a condition, by an irrational number": ("dA/dt = if(a > 1, p, q) - A\na = 2", {"a": "2^-0.5"}, "q - A"),
    "a named formula": ("0 <-> A @ p, d\np := 2*d", {"p": 7}, "7 - d*A"),
    "a named formula, by another": ("0 <-> A @ p, d\np := 2*d", {"p": "3*d"}, "3*d - d*A"),
    "a function of numbers": ("0 <-> A @ p, d", {"p": "rem(7, 4)"}, "3 - d*A"),
    "INF": ("dA/dt = p - A/(1 + J/Ki)\nKi = 1", {"Ki": "INF"}, "p - A"),
    "INF in SBML": (exchange("cell*A/(1 + B/kr)"), {"kr": "inf"}, "-A"),
    "an assignment rule, by a formula": (exchange(more=rules("kr := 2*n")), {"kr": "3*n"}, "3*n*B - kf*A"),
    "an initial assignment, by a formula": (exchange(more=initially(kr="2*n")), {"kr": "3*n"}, "3*n*B - kf*A"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_constant_is_set_wherever_it_stands(case):
    text, values, derivative = CASES[case]
    assert_odes(with_set(text, **values), A=derivative)


def test_a_whole_exponent_brings_back_mass_action():
    assert with_set("2 A -> B; k*A^n\nB -> 2 A @ q", n=2).classical


def test_a_species_that_only_a_switched_off_reaction_had_is_gone():
    network = with_set("A <-> B\nB -> C @ leak", leak=0)
    assert (network.species, network.notes) == (("A", "B"), ("Set leak = 0, which switches off 1 reaction.",))


def test_a_note_on_a_sign_goes_with_its_constant():
    assert with_set("A <-> B @ k, q\nk = -2", k=-1).notes == ("Set k = -1.",)


def test_a_formula_may_use_a_value_that_the_model_does_not():
    assert with_set(exchange(), kr="3*n").values["n"] == 0.5
    assert with_set("0 <-> A @ p, d\nn = 4", p="3*n").values["n"] == 4


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"A": 1}, "is a species"),
        ({"v": 1}, "did you mean V"),
        ({"V": "2*A"}, "uses A, which is a species"),
        ({"V": "K", "K": 1}, "is itself set"),
        ({"u": 0, "w": 0}, "no finite limit"),
        ({"V": "INF"}, "V cannot be INF"),
        ({"absent": "INF"}, "not a constant of a rate"),
        ({"c": 0}, "volume"),
    ],
)
def test_mistakes(values, said):
    with pytest.raises(InputError, match=said):
        with_set("A -> B; V*A/(K + A)\nB -> A @ u/(u + w)\n[volume] A = c\nc = 2", **values)


def test_a_difference_after_an_at_sign_must_stay_positive():
    with pytest.raises(InputError, match="negative or undefined"):
        with_set("0 <-> A @ k*(1 - f), d", f=2)


@pytest.mark.parametrize("flags", [("--set", "leak=0"), ("--set", "loss=0")])
def test_switching_off_from_the_command_line(gcrn, flags):
    run = gcrn("analyze", "m.rxn", *flags, "--format", "json", model="A <-> B\nloss: B -> 0 @ leak")
    assert run.json["equilibria"]["status"] == "explicit"
