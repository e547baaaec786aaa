import pytest
import sympy

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import ONE, assume_positive, call, named, power, real, symbol
from gcrn_cli.algebra.notation import written

a, n, x = map(symbol, "anx")


@pytest.mark.parametrize(
    "formula",
    [
        a * x / (a + x),
        power(x, n) / (ONE + power(x, n)),
        power(a, x) * power(x, x),
        call("exp", -x * x) * call("log", ONE + a * x),
        assume_positive(a - x) ** -2,
        (real("x") - a) ** 3,
    ],
)
def test_derivatives_are_those_of_sympy(formula):
    at = {"a": sympy.Rational(7, 3), "n": sympy.Rational(5, 2), "x": sympy.Rational(3, 4)}
    expected = sympy.sympify(written(formula)).diff("x").subs(at)
    assert float(sympy.sympify(written(Derivative(named("x"))(formula))).subs(at)) == pytest.approx(float(expected))
