"""Each claim of `solve` says how it is known, and the report words it so."""

import pytest

from gcrn_cli import parse, solve
from gcrn_cli.budget import Budget
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.questions.states import solve as solving


def kinds(result):
    return {claim: evidence.kind for claim, evidence in result.evidence.items()}


def chain(length):
    return parse("\n".join(["0 <-> A0 @ 1, 1", *(f"A{i} <-> A{i + 1} @ 1, 1" for i in range(length - 1))]))


@pytest.mark.parametrize(("length", "kind"), [(3, "proved"), (31, "estimated")])
def test_an_estimated_stability_is_not_printed_as_a_proved_one(length, kind):
    result = solve(chain(length))
    assert (result.states[0].stability, kinds(result)["stability"], kinds(result)["existence"]) == (
        "stable",
        kind,
        "proved",
    )
    assert ("stable (estimated)" in str(result)) == (kind == "estimated")
    assert result.to_json()["states"][0]["evidence"]["stability"]["kind"] == kind


def test_a_state_that_is_not_confirmed_has_no_proved_stability(monkeypatch):
    monkeypatch.setattr("gcrn_cli.questions.states.exhaustive.MOST_SPECIES", 0)
    monkeypatch.setattr("gcrn_cli.numerics.krawczyk.LARGEST_CONFIRMED", 0)
    result = solve(chain(2))
    assert (kinds(result)["existence"], kinds(result)["stability"]) == ("estimated", "estimated")
    assert not result.states[0].confirmed
    assert "Not every state is proved" in str(result)


def test_a_list_that_may_lack_states_claims_nothing(monkeypatch):
    monkeypatch.setattr("gcrn_cli.questions.states.exhaustive.MOST_SPECIES", 0)
    result = solve("zoo:schlogl", {"k1": 6, "k2": 11, "k3": 6, "k4": 1})
    assert "exhaustive" not in result.evidence
    assert "There may be others" in str(result)


def test_where_the_initial_values_lead_is_an_estimate():
    result = solve(parse("S + I -> 2 I @ 0.003\nI -> R @ 1\nS = 990\nI = 10\nR = 0"))
    assert (kinds(result)["continua"], kinds(result)["reached"]) == ("tested", "estimated")
    assert "This is an estimate" in str(result)


def test_the_result_has_the_json_of_the_command(gcrn):
    text = "0 <-> A @ 2, 1"
    result = solve(parse(text), sensitivity=True)
    assert result.to_json() == gcrn("solve", "-", "--sensitivity", "--format", "json", stdin=text).json
    assert ("tabular" in result.to_latex(), "| $A$ | 2 |" in result._repr_markdown_()) == (True, True)


def test_a_spent_budget_leaves_a_true_answer_without_a_proof():
    problem, budget = problem_of(parse("0 -> X; 6 - 11*X + 6*X^2 - X^3")), Budget()
    assert solving.solve(problem, budget).exhaustive
    assert budget.spent > 0
    poor = solving.solve(problem, Budget(0))
    assert not poor.exhaustive
    assert {round(state.values["X"], 6) for state in poor.states} <= {1, 2, 3}
