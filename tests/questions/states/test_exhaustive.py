"""Every positive root, and a claim to have them all only where that is proved."""

from fractions import Fraction
from math import prod, sqrt
from random import Random

import pytest
from scipy.optimize import brentq
from scipy.special import lambertw

from gcrn_cli import parse, solve
from gcrn_cli.errors import NoAnswerError

FOLD = -1 / 3
ROOTS = {
    "6 - 11*X + 6*X^2 - X^3": [1, 2, 3],
    "X^2 - X + 1": [],
    "3 - 2*sqrt(3)*X + X^2": [sqrt(3)],
    "3 - 2*sqrt(3)*X + X^2 + 1e-60": [],
    "5 + 2*sqrt(6) - 2*(sqrt(2) + sqrt(3))*X + X^2": [sqrt(2) + sqrt(3)],
    "exp(-X) - X": [lambertw(1).real],
    "exp(X) - 3*X": [-lambertw(FOLD, branch).real for branch in (0, -1)],
    "exp(X) - 2*X": [],
    "2 - X^1.2345678901234567": [2 ** (1 / 1.2345678901234567)],
    "1 - X^0.3333333333333333 - X": [brentq(lambda x: 1 - x ** (1 / 3) - x, 0, 1)],
    "0.1 + 2*X^3.7/(1 + X^3.7) - X": [
        brentq(lambda x: 0.1 + 2 * x**3.7 / (1 + x**3.7) - x, *ends) for ends in ((0, 0.3), (0.3, 1.2), (1.2, 3))
    ],
}


@pytest.mark.parametrize("derivative", ROOTS)
def test_the_roots_of_one_equation(derivative):
    result = solve(parse(f"0 -> X; {derivative}"))
    assert [state.values["X"] for state in result.states] == pytest.approx(ROOTS[derivative])
    assert result.exhaustive


def test_two_roots_that_floating_point_cannot_tell_apart():
    result = solve(parse("0 -> X; 3 - 2*sqrt(3)*X + X^2 - 1e-60"))
    assert sorted(state.stability for state in result.states) == ["stable", "unstable"]


@pytest.mark.parametrize("seed", range(8))
def test_planted_roots_over_many_orders_of_magnitude(seed):
    random = Random(seed)
    roots = sorted({Fraction(random.randint(1, 99)) * Fraction(10) ** random.randint(-9, 9) for _ in range(4)})
    result = solve(parse(f"0 -> X; {'*'.join(f'({root} - Y)' for root in roots)}\n0 -> Y; X\nY -> 0; Y"))
    assert [state.values["X"] for state in result.states] == pytest.approx(roots, rel=1e-12, abs=0)
    assert result.exhaustive
    rising = [prod(other - root for other in roots if other != root) < 0 for root in roots]
    assert [state.stability == "unstable" for state in result.states] == rising


def test_the_toggle_switch():
    result = solve(parse("dU/dt = 2.5/(1 + V^2) - U\ndV/dt = 2.5/(1 + U^2) - V"))
    middle = brentq(lambda u: u**3 + u - 2.5, 1, 2)
    assert [state.values["U"] for state in result.states] == pytest.approx([0.5, middle, 2])
    assert ([state.stability for state in result.states], result.proof) == (["stable", "unstable", "stable"], "roots")


def test_injectivity_proves_that_a_state_is_the_only_one(monkeypatch):
    monkeypatch.setattr("gcrn_cli.questions.states.exhaustive.MOST_SPECIES", 0)
    result = solve(parse("A + B <-> C @ 1, 1\nA = 2\nB = 2\nC = 0"))
    assert ([state.values for state in result.states], result.proof) == ([{"A": 1, "B": 1, "C": 1}], "injectivity")


def test_a_double_root_that_cannot_be_proved_is_not_denied():
    """exp(X - 1) touches X at 1."""
    with pytest.raises(NoAnswerError, match="could not be proved"):
        solve(parse("0 -> X; exp(X - 1) - X"))
