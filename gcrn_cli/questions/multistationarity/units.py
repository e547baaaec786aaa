"""Making the totals of two equilibria equal, for power laws.

Any two equilibria for the same constants will do, if their difference has the right signs. Measuring each species in
another unit changes the rate constants and keeps both equilibria, and a linear program finds units that make the
totals equal. Species whose units must agree, for a shared constant to stay shared, are scaled together.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import number
from gcrn_cli.algebra.rational import Number, content, divide
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import scalings
from gcrn_cli.pipeline.check.stoichiometry import positive_combination
from gcrn_cli.questions.multistationarity.equations import Equations, Values
from gcrn_cli.questions.multistationarity.witness import Candidate, Witness, as_witness, rational_value

ANCHOR = "\0anchor"  # Species that are linked to it keep their units. The control character keeps it apart from them.


def with_equal_totals(equations: Equations, pair: Candidate, flux: Sequence[Number]) -> Witness | None:
    """A witness from two equilibria with any totals, where `flux` is the first one's."""
    network = equations.network
    sharing: dict[object, list[int]] = {}
    for j, reaction in enumerate(network.effective):
        sharing.setdefault(reaction.rate.factors, []).append(j)
    groups = list(sharing.values())
    settable = scalings([network.effective[group[0]].rate for group in groups], list(network.volumes.values()))
    units = _units(equations, _unit_classes(network, groups, {index for index, _, _ in settable}), *pair.states)
    if units is None:
        return None
    first, second = ({name: units[name] * state[name] for name in network.species} for state in pair.states)
    constants = dict(pair.constants)
    for index, constant, exponent in settable:
        j = groups[index][0]
        now = rational_value(network.effective[j].flux, constants | first)
        if now is None or now <= 0 or flux[j] <= 0:
            return None
        factor = rational_value(number(divide(flux[j], now)) ** (1 / Fraction(exponent)), {})
        if factor is None:
            return None
        constants[constant.name] *= factor
    return as_witness(equations, Candidate(constants, (first, second)))


def _units(equations: Equations, classes: list[list[str]], first: Values, second: Values) -> dict[str, Number] | None:
    """A factor for each species, the same within each class, that makes the totals of the two states equal.

    A class's gap is the vector of what its species add to the totals between the states. The factors are a positive
    combination of the gaps that is zero.
    """
    gaps, sizes = [], []
    for names in classes:
        by_law = (sum(law.get(name, 0) * (second[name] - first[name]) for name in names) for law in equations.laws)
        gap = {i: difference for i, difference in enumerate(by_law) if difference}
        size = content(gap.values()) if gap or not names else first[names[0]]  # Dividing by it keeps numbers short.
        gaps.append({i: divide(difference, size) for i, difference in gap.items()})
        sizes.append(size)
    weights = positive_combination(gaps)
    if weights is None:
        return None
    factors = [divide(weights[c], size) for c, size in enumerate(sizes)]
    of_fixed = factors[0] if classes[0] else 1
    return {name: divide(factor, of_fixed) for factor, names in zip(factors, classes, strict=True) for name in names}


def _unit_classes(network: Network, groups: list[list[int]], settable: set[int]) -> list[list[str]]:
    """The species, grouped by the units that they must share. The first class has those whose unit cannot change.

    A rate that cannot be set by itself links the species of its monomial, since it must not change.
    """
    links: list[list[str]] = []
    for index, group in enumerate(groups):
        first, *others = (network.effective[j].kinetic for j in group)
        ties = [other - first for other in others] if index in settable else [first, *others]
        links += [[*tie, *([ANCHOR] if sum(tie.values()) else [])] for tie in ties]
    anchored, *free = components([ANCHOR, *network.species], links)
    return [[name for name in anchored if name != ANCHOR], *free]
