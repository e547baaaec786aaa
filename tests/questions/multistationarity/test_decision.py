import pytest

from gcrn_cli import parse
from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.multistationarity.decision import decision
from gcrn_cli.questions.multistationarity.equations import equations_of
from gcrn_cli.questions.multistationarity.witness import as_witness


def decided(text):
    equations = equations_of(check(parse(text)))
    return equations, decision(equations, Budget())


@pytest.mark.parametrize(
    "text",
    [
        "A + B -> 2 A\nB <-> A\n2 B -> 2 A",  # On A + B = T, A' is a quadratic that is positive at 0 and negative at T.
        "0 -> X; b + v*X/(K + X)\nX -> 0 @ d",  # What is made is concave, and positive at 0.
        "0 <-> X @ a, 1\n2 X <-> 3 X @ 1, 1",  # X³ - X² + X rises everywhere.
        "X' = a + c*X^2 - X\nc = -1",
    ],
)
def test_no(text):
    assert decided(text)[1].multistationary is False


@pytest.mark.parametrize(
    "text", ["0 -> A @ a*b\nA -> 0 @ a + b\n2 A -> 3 A @ 1", "X' = a - c*X^2 - X\nc = -1", "V' = a - V^2\nV = -1"]
)
def test_yes_comes_with_its_numbers(text):
    equations, found = decided(text)
    assert found.multistationary
    assert as_witness(equations, found.candidate)


def test_a_solution_with_exp_as_an_unknown_proves_nothing():
    assert decided("X' = a - exp(X)")[1].multistationary is None


def test_z3_is_charged_to_the_budget_and_stops_with_it():
    equations = equations_of(check(parse("0 <-> X @ a, 1\n2 X <-> 3 X @ 1, 1")))
    first, second = Budget(), Budget()
    assert decision(equations, first) == decision(equations, second) == (False, None)
    assert first.spent == second.spent > 0
    assert [decision(equations, Budget(work)).multistationary for work in (0, first.spent // 2)] == [None, None]
