"""The compiled ODEs are those of `ir/odes.py`, and their slopes are their derivatives."""

import numpy as np
import pytest

from gcrn_cli import parse
from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import named
from gcrn_cli.numerics.compiled import Logs
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import problem_of

NETWORK = parse(
    """
    A <-> B; (2*A - B)/(1 + A + B)
    B -> A; k*B^2.5*exp(V/9)/(1 + B^2.5)
    dV/dt = log(1 + A) - V - 3
    [volume] B = 2
    k = 3
    A = 1
    B = 2
    V = -4
    """
)
STATE = {"A": 0.7, "B": 1.9, "V": -2.5}


def test_derivatives_and_jacobian():
    problem = problem_of(NETWORK)
    point = Point(FLOATS, {named(name): value for name, value in STATE.items()})
    motion = Model.of(problem).motion(np.array([STATE[name] for name in NETWORK.species]))
    jacobian = [[row.get(name, 0) for name in NETWORK.species] for row in problem.odes.jacobian(point).values()]
    assert motion.derivatives == pytest.approx(list(problem.odes.derivatives(point).values()))
    assert motion.jacobian == pytest.approx(np.array(jacobian))


def test_the_slopes_of_the_residuals():
    model = Model.of(problem_of(parse("A + B <-> C @ 2, 3\nC -> A + B; C/(1 + C)\nA = 1\nB = 2\nC = 0")))
    point, step = np.log([0.5, 2, 3]), 1e-6
    differences = [model.linearized(point + move)[0] - model.linearized(point - move)[0] for move in step * np.eye(3)]
    assert model.linearized(point)[1] == pytest.approx(np.array(differences).T / (2 * step), abs=1e-6)


@pytest.mark.parametrize("count", [3, 200])
def test_each_row_of_a_batch_has_its_own_constants_and_totals(count):
    """The residuals of A <-> B are the logarithms of k A/B, or of its inverse, and of (A + B)/total."""
    model = Model.of(problem_of(parse("A <-> B @ k, 1\nk = 1\nA = 1\nB = 1")), ["k"])
    a, b, k, total = np.random.default_rng(0).uniform(0.1, 5, (4, count))
    batch = model.batched(Logs.of(np.column_stack([k, total])))
    residuals, slopes = batch.extended(np.log(np.column_stack([a, b])))
    order = [*model.problem.independent, *model.problem.dependent]
    assert np.abs(residuals[:, order]) == pytest.approx(np.abs(np.log(np.column_stack([k * a / b, (a + b) / total]))))
    assert np.abs(slopes[:, order[0], 2]) == pytest.approx(1 / k)
    assert batch.motion(np.column_stack([a, b])).derivatives[:, 1] == pytest.approx(k * a - b)


def test_the_domain_is_where_the_laws_are_real():
    model = Model.of(problem_of(parse("0 -> X; sqrt(2 - X)\nX -> 0 @ 1")))
    assert list(model.in_domain(np.log([[1.0], [3.0]]))) == [True, False]
