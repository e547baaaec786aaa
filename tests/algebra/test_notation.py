from fractions import Fraction
from random import Random

import pytest
import sympy

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import ONE, assume_positive, call, named, number, power, real, symbol
from gcrn_cli.algebra.notation import written


def test_numbers_under_one_root_are_multiplied_out():
    assert written((number(10) * symbol("k")) ** Fraction(1, 2)) == "sqrt(10*k)"
    assert written(number(Fraction(3, 10)) ** Fraction(1, 2)) == "sqrt(3/10)"


AT = {"a": 1.3, "b": 0.7, "n": -2.1, "V": -0.4}


def random_formula(random, depth):
    """In the positive a and b, the negative constant n and the real V."""
    if not depth:
        return random.choice([symbol("a"), symbol("b"), -assume_positive(-real("n")), real("V"), number(3), -ONE])
    first, second = (random_formula(random, random.randrange(depth)) for _ in range(2))
    positive = ONE + first * first
    return random.choice(
        [
            first + second,
            first - second,
            first * second,
            second / positive,
            call("exp", first / positive),
            power(positive, symbol("b")) * second,
            positive ** Fraction(1, 2) - second,
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_a_formula_is_written_with_its_value(seed):
    formula = random_formula(Random(seed), 4)
    value = Point(FLOATS, {named(name): value for name, value in AT.items()})(formula)
    assert float(sympy.sympify(written(formula), AT)) == pytest.approx(value)
