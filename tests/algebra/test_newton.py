"""Newton's method in ball arithmetic."""

import pytest
from flint import arb, arb_mat

from gcrn_cli.algebra.newton import Correction, newton, shortest_step


def cube_root_of_8(point):
    (x,) = point
    return Correction(abs(x**3 - 8), lambda: [(x**3 - 8) / (3 * x**2)])


def test_slow_progress_is_borne_only_from_afar():
    """Far out, a step takes x to 2 x/3, and so leaves 8/27 of the error."""
    assert newton(cube_root_of_8, [arb(100)], 1e-12, 40) is None
    assert float(newton(cube_root_of_8, [arb(100)], 1e-12, 40, from_afar=True)[0]) == pytest.approx(2)


def test_a_start_without_a_slope_leads_nowhere():
    assert newton(cube_root_of_8, [arb(0)], 1e-12, 40, from_afar=True) is None


def test_the_shortest_step_is_along_the_gradient():
    assert list(map(float, shortest_step(arb_mat([[3, 4]]), [arb(25)]))) == pytest.approx([3, 4])
