"""Stable and unstable are said only where they are certain."""

from dataclasses import replace

import numpy as np
import pytest

from gcrn_cli import parse, solve
from gcrn_cli.numerics.eigenvalues import estimated_stability
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import problem_of

BRUSSELATOR = parse("0 <-> X @ a, 1\nX -> Y @ b\n2 X + Y -> 3 X @ 1")  # Its Hopf point is at b = 1 + a^2.


@pytest.mark.parametrize("root", ["0.3", "0.7", "1.1", "1e-7", "12345.678"])
def test_a_double_root_is_marginal_wherever_it_lies(root):
    network = parse(f"0 -> X @ r^2\nX -> 0 @ 2*r\n2 X -> 3 X @ 1\nr = {root}")
    (state,) = solve(network).states
    assert (state.values["X"], state.stability) == (pytest.approx(float(root)), "marginal")
    model = Model.of(problem_of(network))
    assert estimated_stability(model, np.log([float(root)])) is None


@pytest.mark.parametrize(
    ("b", "stability", "oscillatory"),
    [
        ("1.000001", "marginal", False),
        ("1.000001 - 1e-30", "stable", False),
        ("1.0001", "unstable", True),
        ("5", "unstable", False),
    ],
)
def test_the_brusselator_round_its_hopf_point(b, stability, oscillatory):
    """Its eigenvalues are real again beyond b = (1 + a)^2."""
    (state,) = solve(BRUSSELATOR, {"a": "0.001", "b": b}).states
    assert (state.stability, state.oscillatory) == (stability, oscillatory)


def test_the_state_inside_a_ring_oscillator():
    """With a gain g of each gene, the eigenvalues are -1 + g exp(±iπ/3) and -1 - g. Here g = 8/3."""
    ring = "\n".join(f"d{x}/dt = 18/(1 + {y}^3) - {x}" for x, y in ("AC", "BA", "CB"))
    (state,) = solve(parse(ring)).states
    assert (state.values, state.stability, state.oscillatory) == (dict.fromkeys("ACB", 2), "unstable", True)


def test_nothing_is_claimed_for_a_model_with_delays():
    (state,) = solve(replace(parse("0 <-> A @ 2, 1"), delayed=True)).states
    assert (state.values, state.stability) == ({"A": 2}, "unknown")


def test_a_rate_with_no_derivative_at_zero():
    (state,) = solve(parse("A -> 0; A^0.5\nA = 1")).boundary
    assert (state.values, state.stability) == ({"A": 0}, "unknown")


def test_a_stiff_chain_is_stable():
    """A linear network with an outflow always is. Here the characteristic polynomial loses all its digits."""
    chain = [f"A{i} <-> A{i + 1} @ {'3e20, 7e20' if i % 5 == 0 else '0.3, 0.7'}" for i in range(12)]
    (state,) = solve(parse("\n".join(["0 <-> A0 @ 1, 0.1", *chain]))).states
    assert state.stability == "stable"
