import pytest
import sympy

from gcrn_cli.algebra.expression import ONE, call, named, number, power, real, symbol
from gcrn_cli.algebra.notation import written
from gcrn_cli.budget import Budget
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.preferences import Divisors, Preferences
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.system import ImpossibleError

a, b, c, n, x, y = map(symbol, "abcnxy")
AT = {"a": 5, "b": 2, "c": 3, "n": 4}


def in_x():
    return Shapes([named("x")], Preferences(Divisors.CONSTANTS, expands=False), Budget())


def value(expr):
    return complex(sympy.sympify(written(expr), {name: sympy.Integer(v) for name, v in AT.items()}))


@pytest.mark.parametrize(
    ("equation", "root", "conditions"),
    [
        (a - b * x, 2.5, []),
        (a * x / (c + x) - b, 2, ["a - b"]),
        (a * power(x, n) / (power(c, n) + power(x, n)) - b, 3 * (2 / 3) ** 0.25, ["a - b"]),
        (a * call("exp", -x / c) - b, 3 * 0.9162907318741551, ["log(a/b)"]),
        (call("log", x / c) - b, 3 * 7.38905609893065, []),
        (a * x**3 - b * x, 0.4**0.5, []),
    ],
)
def test_a_law_is_inverted_with_the_conditions_for_a_positive_root(equation, root, conditions):
    found = isolate(equation, named("x"), in_x())
    assert value(found.value) == pytest.approx(root)
    assert len(found.inequalities) == len(conditions)
    assert [value(inequality).real > 0 for inequality in found.inequalities] == [True] * len(conditions)
    assert not found.assumptions


def test_a_real_unknown_needs_no_inequality():
    found = isolate(a * real("x") + b, named("x"), in_x())
    assert (written(found.value), found.inequalities) == ("-b/a", ())


def test_a_quadratic_is_solved_only_on_request_and_only_with_one_positive_root():
    one_root, two_roots = x**2 + b * x - c, x**2 - a * x + b
    assert isolate(one_root, named("x"), in_x()) is None
    assert value(isolate(one_root, named("x"), in_x(), last=True).value) == pytest.approx(1)
    assert isolate(two_roots, named("x"), in_x(), last=True) is None


def test_an_unknown_that_enters_in_two_ways_is_left():
    assert isolate(call("exp", x) - a * x, named("x"), in_x()) is None


def test_a_divisor_that_may_vanish_is_stated_if_constant_and_refused_otherwise():
    found = isolate((a - b) * x - (c - ONE), named("x"), in_x())
    assert [written(assumption).replace("b - a", "a - b") for assumption in found.assumptions] == ["a - b"]
    both = Shapes([named("x"), named("y")], Preferences(Divisors.CONSTANTS), Budget())
    assert isolate((y - b) * x - (c - ONE), named("x"), both) is None


def test_a_saturating_law_cannot_exceed_its_limit():
    with pytest.raises(ImpossibleError):
        isolate(x / (c + x) - number(2), named("x"), in_x())
