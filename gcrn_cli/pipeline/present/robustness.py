"""Absolute concentration robustness (ACR), and what else the rate constants fix by themselves."""

from __future__ import annotations

from collections.abc import Sequence

from gcrn_cli.algebra.evaluation import GenericPoint, precision, root_degree
from gcrn_cli.algebra.expression import Expr, named, number, symbol
from gcrn_cli.algebra.simplify import Tidying
from gcrn_cli.algebra.traversal import Dependence, Substitution
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.equilibria import Formulas, Robustness, RootBound
from gcrn_cli.ir.evidence import proved, tested
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.jacobian import linearization
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.pipeline.selfcheck.sampling import random_point

BY_FORM = proved("formulas that hold no free parameter")
AT_TWO_POINTS = tested("changing the free parameters", points=2)
BY_RANK = tested("the rank of the Jacobian", points=1)
BY_AN_EQUATION = proved("an equation in the constants alone")


def robustness(
    network: Network, formulas: Formulas, blocks: Sequence[Block], bounds: tuple[RootBound, ...]
) -> Robustness:
    """What can be read off formulas that give all the equilibria."""
    single = {bound.unknown for bound in bounds if bound.most == 1 and not bound.may_vanish}
    free = [name for name in formulas.parameters if name not in single]
    acr, varies = _constant_species(formulas, free), Dependence(map(named, free))
    evidence = {}
    if acr:
        evidence["acr"] = AT_TWO_POINTS if any(varies.within(formulas.species[name]) for name in acr) else BY_FORM
    linear = linearization(network, blocks) if formulas.equations and independent_rates(network) is not None else None
    if isolated := tuple(name for name in linear.isolated if name not in acr) if linear else ():
        evidence["finitely_many"] = BY_RANK
    if linear.degenerate if linear else _restricts_constants(formulas):
        evidence["special_constants"] = BY_RANK if linear else BY_AN_EQUATION
    return Robustness(evidence, acr, isolated, bounds)


def _restricts_constants(formulas: Formulas) -> bool:
    """Whether some equation is in the constants alone, and certainly fails somewhere."""
    varies = Dependence(map(named, formulas.parameters))
    plain = [equation for equation in formulas.equations if not varies.within(equation)]
    with precision(BITS):
        point = random_point(plain)
        return any(abs(point(equation)) > 0 for equation in plain)


def _constant_species(formulas: Formulas, free: list[str]) -> dict[str, Expr]:
    """The species whose values do not change with the free parameters, though their formulas may mention them."""
    varies = Dependence(map(named, free))
    first, second = GenericPoint(), GenericPoint({named(name): symbol(f"\0{name}") for name in free})
    return {
        name: _without(value, free) if varies.within(value) else value
        for name, value in formulas.species.items()
        if not varies.within(value) or first(value) == second(value)
    }


def _without(value: Expr, free: list[str]) -> Expr:
    """A value that does not depend on some parameters, written without them."""
    if value.sign != 1 or root_degree([value]) != 1:
        return value
    try:
        return Tidying()(Substitution({named(name): number(1) for name in free})(value))
    except NoValueError:
        return value
