"""What the rate constants fix by themselves."""

import pytest

from gcrn_cli import parse
from gcrn_cli.algebra.expression import ONE, number, square_root, symbol
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.pipeline.present.robustness import robustness

k, t = symbol("k"), symbol("t")


@pytest.mark.parametrize("value", [k, square_root(k + ONE)])
def test_a_species_is_robust_if_the_parameter_in_its_formula_cancels(value):
    one = (t**2 + number(2) * k * t + k**2) / (t + k) ** 2
    formulas = Formulas({"t": symbol("B")}, {"A": value * one, "B": t, "C": value * (t**2 + k**2) / (t + k) ** 2})
    found = robustness(parse("A + B -> C @ k"), formulas, (), ())
    assert (list(found.acr), found.evidence["acr"].kind) == (["A"], "tested")
