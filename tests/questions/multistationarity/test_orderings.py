import pytest

from gcrn_cli import load, parse
from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.check.injectivity import is_injective
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.multistationarity.equations import equations_of
from gcrn_cli.questions.multistationarity.orderings import no_order_fits


def test_a_reactor_that_is_not_injective_has_one_equilibrium():
    """It is not among the 35 of Joshi and Shiu."""
    network = parse("A <-> A + B\nA + C <-> B + D\n0 <-> A\n0 <-> B\n0 <-> C\n0 <-> D")
    assert not is_injective(network)
    assert no_order_fits(equations_of(check(network)), Budget())


@pytest.mark.parametrize("model", ["distributive_2", "edelstein", "hybrid_histidine_kinase", "schlogl"])
def test_some_order_fits_a_published_switch(model):
    assert not no_order_fits(equations_of(check(load(f"zoo:{model}"))), Budget())
