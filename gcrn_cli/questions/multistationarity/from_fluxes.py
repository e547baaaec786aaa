"""Witnesses that need no parametrization: for two given states, the rates that balance both solve a linear system."""

from __future__ import annotations

from collections.abc import Iterator
from math import exp, lcm

from gcrn_cli.algebra.expression import monomial
from gcrn_cli.algebra.linear import Row, transposed, triangularize
from gcrn_cli.algebra.rational import Number, add_multiple, primitive
from gcrn_cli.pipeline.check.stoichiometry import positive_combination
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants
from gcrn_cli.questions.multistationarity.folds import STEPS, Fold
from gcrn_cli.questions.multistationarity.units import with_equal_totals
from gcrn_cli.questions.multistationarity.witness import Candidate, Witness, rational_value, rounded

LARGEST_ROOT = 100  # The ratios are powers of this degree, so that fractional orders give rational fluxes.


def ratio_directions(structure: Structure) -> dict[int, Row]:
    """A basis of a space that holds log(x'/x) for all equilibria x and x' with the same constants.

    Where a balance has one monomial on each side, the two have the same ratio at x' and x. Monomials with the same
    ratio then count as one, which may show more such balances.
    """
    network = structure.network
    position = {name: i for i, name in enumerate(network.species)}
    orders: list[Row] = [{position[name]: order for name, order in r.kinetic.items()} for r in network.effective]
    balances = [
        *transposed(reaction.change for reaction in network.effective).values(),
        *({j: -1} | row for block in structure.blocks for j, row in block.basic.items()),
    ]
    ties: list[Row] = []
    while True:
        solved = triangularize(ties).solved()
        reduced = [_reduced(order, solved) for order in orders]
        known = len(ties)
        for balance in balances:
            kinds = [{frozenset(reduced[j].items()) for j in balance if balance[j] * sign > 0} for sign in (1, -1)]
            if len(kinds[0]) == len(kinds[1]) == 1 and kinds[0] != kinds[1]:
                tie = dict(kinds[0].pop())
                add_multiple(tie, kinds[1].pop(), -1)
                ties.append(tie)
        if len(ties) == known:
            return triangularize(ties).kernel(len(position))


def _reduced(row: Row, solved: dict[int, Row]) -> Row:
    result: Row = {}
    for column, entry in row.items():
        add_multiple(result, solved.get(column, {column: 1}).items(), entry)
    return result


def by_ratios(equations: Equations, directions: dict[int, Row], fold: Fold) -> Iterator[Witness]:
    """Fix the ratios of the two states. The fluxes that make both equilibria then solve a linear system."""
    network = equations.network
    root = lcm(*(order.denominator for r in network.effective for order in r.kinetic.values()))
    if root > LARGEST_ROOT:
        return
    steps = {free: primitive(direction) for free, direction in directions.items()}
    for distance, digits in STEPS:
        ratios: dict[str, Number] = dict.fromkeys(network.species, 1)
        for free, step in steps.items():
            slope = distance * fold.direction[free] / step[free] / root
            base = rounded(exp(abs(slope)), digits) ** (root if slope > 0 else -root)
            for i, exponent in step.items():
                ratios[network.species[i]] *= base ** int(exponent)
        gains = [rational_value(monomial(reaction.kinetic), ratios) or 0 for reaction in network.effective]
        both = [
            {**r.change, **{(name,): count * gain for name, count in r.change.items()}}
            for r, gain in zip(network.effective, gains, strict=True)
        ]
        flux = positive_combination(both)
        pair = Candidate(base_constants(network), (dict.fromkeys(network.species, 1), ratios))
        if flux and (found := with_equal_totals(equations, pair, flux)):
            yield found
