"""Following the ODEs to rest."""

from math import sqrt

import pytest

from gcrn_cli import parse, solve
from gcrn_cli.budget import Budget
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.numerics.relaxation import follow, initial_state


def end_of(text, totals=()):
    model = Model.of(problem_of(parse(text), totals))
    course = follow(model, initial_state(model), Budget(), steps=600)
    assert course.settled
    return list(course.end)


@pytest.mark.parametrize(("start", "end"), [(0, 1), (1.9, 1), (2.1, 3), (50, 3)])
def test_a_course_stays_in_its_basin(start, end):
    assert end_of(f"0 -> X; (1 - X)*(2 - X)*(3 - X)\nX = {start}") == pytest.approx([end])


def test_time_scales_far_apart_keep_the_total():
    assert end_of("A <-> B <-> C @ 1e6, 1e6, 1e-6, 1e-6\nA = 3\nB = 0\nC = 0") == pytest.approx([1, 1, 1])


def test_a_course_does_not_step_over_a_pole():
    """Beyond X = 1.0001 the rate is positive again. It is zero where (1 - X)/(1.0001 - X) = 1/2."""
    assert end_of("0 -> X; 2*(1 - X)/(1.0001 - X) - 1\nX = 0.01") == pytest.approx([0.9999])


def test_a_large_network_is_solved_with_sparse_matrices():
    """The chain is level, and with N = 301 species in it, N x + 2 x^2 is the total."""
    chain = [f"A{i} <-> A{i + 1} @ 1, 1" for i in range(300)]
    (state,) = solve(parse("\n".join([*chain, "2 A300 <-> D @ 1, 1", "A0 = 100"])), zero_rest=True).states
    assert state.values["A7"] == pytest.approx((sqrt(301**2 + 800) - 301) / 4)
    assert (state.stability, state.confirmed) == ("stable", True)
