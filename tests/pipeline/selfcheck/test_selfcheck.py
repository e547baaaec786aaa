"""The check of an answer in other unknowns catches each kind of fault."""

from dataclasses import replace

import pytest

from gcrn_cli import analyze, parse
from gcrn_cli.algebra.expression import named, number, symbol
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.pipeline import stages
from gcrn_cli.pipeline.selfcheck.examination import check_formulas

TWO = number(2)


def wrong_total(formulas):
    """The state is still an equilibrium."""
    return formulas.rewritten(Substitution({named("A_total"): TWO * symbol("A_total")}))


def wrong_constant(formulas):
    return replace(formulas, constants={name: TWO * value for name, value in formulas.constants.items()})


def wrong_flux(formulas):
    return replace(formulas, fluxes={name: f._replace(rate=TWO * f.rate) for name, f in formulas.fluxes.items()})


@pytest.mark.parametrize("model", ["A + B <-> C @ k, off", "A -> B; V*A/(k + A)\nB -> A @ V"])
@pytest.mark.parametrize(
    ("options", "spoil"),
    [({"totals": {"A": "A_total"}}, wrong_total), ({"solve_for": "k"}, wrong_constant), ({"fluxes": True}, wrong_flux)],
)
def test_a_fault_is_caught(monkeypatch, model, options, spoil):
    def spoiled(*arguments):
        found = present(*arguments)
        return found._replace(formulas=spoil(found.formulas))

    assert "formulas" in analyze(parse(model), **options).evidence
    present = stages.present
    monkeypatch.setattr(stages, "present", spoiled)
    with pytest.raises(SelfCheckError):
        analyze(parse(model), **options)


def test_a_negative_root_is_caught_though_its_formula_has_no_sum():
    network = parse("dX/dt = 2 + X - X^2")
    assert check_formulas(network, Formulas({}, {"X": TWO}), ()).evidence
    with pytest.raises(SelfCheckError, match="X is negative"):
        check_formulas(network, Formulas({}, {"X": number(-1)}), ())
