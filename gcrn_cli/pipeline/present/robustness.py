"""Absolute concentration robustness (ACR), and what else the rate constants fix by themselves."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from gcrn_cli.algebra.evaluation import BALLS, GenericPoint, Point, precision, random_residues, redrawn, root_degree
from gcrn_cli.algebra.expression import Expr, named, number, symbol
from gcrn_cli.algebra.simplify import Tidying
from gcrn_cli.algebra.traversal import Dependence, Substitution, symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.equilibria import Formulas, Robustness, RootBound
from gcrn_cli.ir.evidence import proved, tested
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.jacobian import linearization
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.selfcheck.planting import plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS, agree, some_point
from gcrn_cli.pipeline.selfcheck.sampling import random_positive

SMALL_STEP = 2.0**-20  # so that the inequalities still hold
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
    acr, varies = _constant_species(network, formulas, blocks, free), Dependence(map(named, free))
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
    varies, random = Dependence(map(named, formulas.parameters)), Random(0)
    plain = [equation for equation in formulas.equations if not varies.within(equation)]
    with precision(BITS):
        point = Point(BALLS, {name: BALLS.number(random_positive(random)) for name in symbols_in(plain)})
        return any(abs(point(equation)) > 0 for equation in plain)


def _constant_species(
    network: Network, formulas: Formulas, blocks: Sequence[Block], free: list[str]
) -> dict[str, Expr]:
    """The species whose values do not change with the free parameters, though their formulas may mention them."""
    varies = Dependence(map(named, free))
    doubtful = {name: value for name, value in formulas.species.items() if varies.within(value)}
    with precision(BITS):
        points = _two_points(network, formulas, blocks, free) if doubtful else None
        changing = {name for name, v in doubtful.items() if not points or not agree(points[0](v), points[1](v))}
    return {
        name: _without(value, free) if name in doubtful else value
        for name, value in formulas.species.items()
        if name not in changing
    }


def _two_points(
    network: Network, formulas: Formulas, blocks: Sequence[Block], free: list[str]
) -> tuple[Point, Point] | None:
    """Two points that differ in the free parameters alone."""
    random, values = Random(0), list(formulas.species.values())
    if root_degree(values) % 2 and (first := random_residues(values, random)):
        second = redrawn(first, list(map(named, free)), values, random)
        return (first, second) if second else None
    if formulas.equations:  # A root is costly to find, and few formulas are constant against their looks.
        return GenericPoint(), GenericPoint({named(name): symbol(f"\0{name}") for name in free})
    first = some_point(network, formulas, plant(network, blocks, random), random)
    if first is None:
        return None
    moved = {named(p): first.inputs[named(p)] * (1 + BALLS.number(random_positive(random)) * SMALL_STEP) for p in free}
    return first, Point(BALLS, first.inputs | moved)


def _without(value: Expr, free: list[str]) -> Expr:
    """A value that does not depend on some parameters, written without them."""
    if value.sign != 1 or root_degree([value]) != 1:
        return value
    try:
        return Tidying()(Substitution({named(name): number(1) for name in free})(value))
    except NoValueError:
        return value
