from fractions import Fraction

from gcrn_cli.algebra.expression import number, symbol
from gcrn_cli.algebra.notation import written


def test_numbers_under_one_root_are_multiplied_out():
    assert written((number(10) * symbol("k")) ** Fraction(1, 2)) == "sqrt(10*k)"
    assert written(number(Fraction(3, 10)) ** Fraction(1, 2)) == "sqrt(3/10)"
