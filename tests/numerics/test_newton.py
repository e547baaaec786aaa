"""Newton's method in floating point."""

import numpy as np
import pytest

from gcrn_cli.numerics.newton import DEGENERATE, UNDERDETERMINED, newton, newton_from_each


def test_the_zeros_come_in_the_order_of_their_starts():
    """x^2 - 4 has no slope at 0, and the first start has farthest to go."""
    found = newton_from_each(lambda x: (x**2 - 4, 2 * x[..., None]), np.array([[9.0], [0.0], [-2.1]]), 30)
    assert np.array(found) == pytest.approx(np.array([[2], [-2]]))


def test_a_zero_at_infinity_is_none():
    assert newton(lambda x: (np.exp(x), np.exp(x)[None]), np.zeros(1), 100) is None


def test_dependent_equations_lead_to_the_nearest_zero():
    def twice(point):
        return np.full(2, point.sum() - 2), np.ones((2, 2))

    assert newton(twice, np.zeros(2), 10) is None
    assert newton(twice, np.zeros(2), 10, DEGENERATE) == pytest.approx([1, 1])


def test_a_circle_is_reached_along_the_radius():
    def circle(points):
        return (points**2).sum(axis=1, keepdims=True) - 25, 2 * points[:, None, :]

    assert newton_from_each(circle, np.array([[6.0, 8.0]]), 30, UNDERDETERMINED)[0] == pytest.approx([3, 4])
