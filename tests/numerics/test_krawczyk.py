"""Krawczyk's test confirms equilibria, and nothing else."""

from flint import arb

from gcrn_cli import parse
from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.numerics.krawczyk import confirmed
from gcrn_cli.numerics.problem import problem_of


def test_the_balls_hold_the_true_value():
    ball = confirmed(problem_of(parse("0 -> X; 2 - X^2")), {"X": 1.41421356})["X"]
    with precision(1000):
        assert ball.contains(arb(2).sqrt())
        assert ball.rad() < 1e-100


def test_a_near_miss_is_not_confirmed():
    assert confirmed(problem_of(parse("0 -> X; (X - 1)^2 + 1e-40")), {"X": 1 + 1e-12}) is None
