"""Bounds on the number of roots."""

from fractions import Fraction

import pytest

from gcrn_cli import analyze, parse
from gcrn_cli.algebra.expression import ONE, call, named, number, power, square_root, symbol
from gcrn_cli.algebra.monotonicity import Trends
from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.present.bezout import most_isolated_roots

K, n, u, v = map(symbol, "Knuv")


def ring_of_repressors(count):
    return "\n".join(f"dp{i}/dt = a0 + a/(1 + p{(i + 1) % count}^n) - p{i}" for i in range(count))


@pytest.mark.parametrize(
    ("model", "bounds"),
    [
        ("0 <-> X\n2 X <-> 3 X", [(1, 3)]),
        ("0 -> X; b + v*X^2/(K + X^2)\nX -> 0", [(1, 3)]),
        ("dx/dt = a/(1 + x^n) - x", [(1, 1)]),
        (ring_of_repressors(3), [(1, 1)]),
        (ring_of_repressors(2), []),  # An even number of repressors is a switch.
        ("dx/dt = b + a*x^n/(1 + x^n) - x", []),
    ],
)
def test_one_equation(model, bounds):
    found = analyze(parse(model)).analysis.equilibria.robustness.root_bounds
    assert [(bound.least, bound.most) for bound in found] == bounds


@pytest.mark.parametrize(
    ("formula", "direction"),
    [
        (u / (K + u), 1),
        (K / (K + power(u, n)), -1),
        (call("exp", -u), -1),
        ((u / (K + number(2) * u)) ** Fraction(1, 2), 1),
        (u / (K + u**2), None),
        (u * call("exp", -u), None),
    ],
)
def test_trends(formula, direction):
    trend = Trends(named("u"))(formula)
    assert (trend and trend.direction) == direction


@pytest.mark.parametrize(
    ("equations", "most"),
    [
        ([u**2 + v**2 - K, u * v - ONE], 4),
        ([u / (K + u) + v / (K + u) - ONE, u**3 - v], 3),
        ([power(u, n) - v, u - v], None),
        ([square_root(u + K) - v, u - v], None),
        ([u**2 - K, square_root(v) - u], None),
    ],
)
def test_bezout(equations, most):
    assert most_isolated_roots(equations, ["u", "v"], Budget()) == most


@pytest.mark.parametrize(
    ("equation", "most"), [(u**6 - K * u**2 - v, 6), (K / (ONE + u**20) - u, 21), (square_root(u) - K, None)]
)
def test_the_degree_in_one_unknown(equation, most):
    assert most_isolated_roots([equation], ["u"], Budget()) == most


def test_a_root_that_is_counted_on_a_balance_is_tested_and_not_proved():
    result = analyze("zoo:repressilator")
    assert result.evidence["root_bounds"].kind == "tested"
    assert "It has exactly one positive root (tested)." in str(result)
