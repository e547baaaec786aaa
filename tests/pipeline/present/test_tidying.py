"""Tidying changes neither the roots of an equation nor the region of some inequalities."""

import oracle
import pytest

from gcrn_cli.algebra.expression import assume_positive, call, real, symbol
from gcrn_cli.algebra.notation import written
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.pipeline.present.tidying import tidied

a, b, c, u = map(symbol, "abcu")


@pytest.mark.parametrize("vanishing", [call("log", a / b), real("x"), real("x") * (real("x") - a), real("x") * (a - b)])
def test_a_factor_that_may_be_zero_stays_in_its_equation(vanishing):
    formulas = Formulas({"x": real("x"), "u": u}, {}, equations=(c * u * vanishing,))
    assert tidied(formulas, Budget()).equations[0] in (vanishing, -vanishing)


def test_an_inequality_that_follows_from_another_is_dropped():
    (left,) = tidied(Formulas({}, {}, inequalities=(a - b, c - b / assume_positive(a - b))), Budget()).inequalities
    assert oracle.same(oracle.symbolic(written(left)), "c*(a - b) - b")


def test_terms_cancel_across_a_mark():
    formulas = Formulas({}, {"X": c / (b + assume_positive(a - b))}, inequalities=(a - b,))
    assert tidied(formulas, Budget()).species["X"] == c / a
