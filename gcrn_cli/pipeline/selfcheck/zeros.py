"""The check of equilibria with zeros, and of their invasion numbers, in the ODEs of the whole network.

A rate may have only a limit where species are absent. So here they are not 0 but `TINY`, and no limit or derivative
is taken from the algebra that is being checked.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from random import Random
from typing import TypeAlias

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import symbol
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Work
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import IN_THE_ODES, Formulas, Parametrization
from gcrn_cli.ir.evidence import proved
from gcrn_cli.ir.invasion import Invader, Invasion
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.selfcheck.examination import POINTS_FOR_SIGNS
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.pipeline.selfcheck.sampling import TINY, Sampler, state_at, with_values
from gcrn_cli.pipeline.selfcheck.selfcheck import check_names, point_without_equations

Matrix: TypeAlias = dict[str, dict[str, arb]]

NEXT_GENERATION = proved("the next-generation method")
NEGLIGIBLE = 2.0**-64
BISECTIONS = 6


def check_family(
    network: Network, rest: Network, source: Checked[Parametrization] | None, formulas: Formulas
) -> Checked[Parametrization]:
    """The `formulas` for all species, which come from checked ones for the `rest`, or from none if all are absent."""
    source = source or Checked(Parametrization(Formulas({}, {})), IN_THE_ODES, Point(BALLS, {}))
    found = source.value.formulas
    if replace(formulas, parameters=found.parameters, species=found.species) != found:
        raise SelfCheckError("a family with zeros has other conditions than those that were checked")
    with precision(BITS):
        point = source.point or point_without_equations(rest, found)
        if point:
            drawn = Sampler(network, Random(0), others=map(symbol, formulas.parameters)).values
            point = Point(BALLS, drawn | point.inputs)
            for species, flows in Odes(network).flows(_near_the_face(formulas, point)).items():
                if flows and abs(sum(flows)) > NEGLIGIBLE * (1 + sum(map(abs, flows))):
                    raise SelfCheckError(f"a family with zeros does not make the derivative of {species} zero")
    return Checked(source.value._replace(formulas=formulas), source.evidence, point)


def _near_the_face(formulas: Formulas, point: Point) -> Point:
    return with_values(state_at(formulas, point), {name: TINY for name, value in formulas.species.items() if not value})


def check_invasion(
    network: Network, zero: Sequence[str], states: Formulas, invasion: Invasion, known: Checked[Invasion] | None = None
) -> Checked[Invasion]:
    """At some of the `states`, on both sides of each threshold if they reach it, the absent species must grow or
    decay as the numbers say. The states need not be equilibria. Numbers that are `known` are not tried again."""
    check_names(invasion.definitions, [*network.names, *states.parameters])
    if invasion.obstacle:
        return Checked(invasion, None)
    groups, before = _groups(zero, invasion), _groups(zero, known.value) if known else {}
    groups = {species: invaders for species, invaders in groups.items() if invaders != before.get(species)}
    if not groups:
        return Checked(invasion, NEXT_GENERATION)
    with precision(BITS):
        face = _FaceSample(network, states, invasion)
        for species, invaders in groups.items():
            for state in [end for invader in invaders for end in face.around(invader)] or face.drawn[:1]:
                if _contradicts(_jacobian(network, species, state), [_excess(each, state) for each in invaders]):
                    raise SelfCheckError(f"the invasion numbers do not tell when {species[0]} grows")
    return Checked(invasion, NEXT_GENERATION)


def _groups(zero: Sequence[str], invasion: Invasion) -> dict[tuple[str, ...], list[Invader]]:
    """The species that grow together, with their numbers. Those that never grow are one more group, with none."""
    groups: dict[tuple[str, ...], list[Invader]] = {}
    for invader in invasion.invaders:
        groups.setdefault(invader.species, []).append(invader._replace(value=None, initial=()))
    growing = set().union(*groups)
    return groups | {tuple(name for name in zero if name not in growing): []}


def _excess(invader: Invader, state: Point) -> arb:
    excess: arb = state(invader.number) - state(invader.threshold)
    return excess


class _FaceSample:
    """Random states next to a face, at which the rates are real and the inequalities hold."""

    def __init__(self, network: Network, states: Formulas, invasion: Invasion) -> None:
        self._states = states
        positive = [value for name, value in states.species.items() if value and name not in network.real]
        self._conditions = [*states.inequalities, *positive, *network.domain]
        numbers = [invader.number for invader in invasion.invaders if invader.number.factors]
        work = 1 + shared_size([*states.values.values(), *numbers])
        wanted = min(POINTS_FOR_SIGNS, 2 + Work.POINTS_FOR_CONDITIONS // work) if numbers else 1
        given = {name: BALLS.number(value) for name, value in invasion.exponents.items()}
        points = Sampler(network, Random(0), others=[*map(symbol, states.parameters), *states.exprs]).points()
        found = (self._state(with_values(point, given)) for point in islice(points, POINTS_FOR_SIGNS))
        self.drawn = list(islice(filter(None, found), wanted))

    def around(self, invader: Invader) -> list[Point]:
        """Two close states with the threshold between them, or else any one."""
        below = next((state for state in self.drawn if _excess(invader, state) < 0), None)
        above = next((state for state in self.drawn if _excess(invader, state) > 0), None)
        if below is None or above is None:
            return self.drawn[:1]
        for _ in range(BISECTIONS):
            halfway = {name: _mean(value, above.inputs[name]) for name, value in below.inputs.items()}
            if middle := self._state(Point(BALLS, halfway)):
                below, above = (below, middle) if _excess(invader, middle) > 0 else (middle, above)
        return [below, above]

    def _state(self, point: Point) -> Point | None:
        state = _near_the_face(self._states, point)
        return state if all(state(condition) > 0 for condition in self._conditions) else None


def _mean(a: arb, b: arb) -> arb:
    return (a * b).sqrt() if a > 0 and b > 0 else (a + b) / 2


def _jacobian(network: Network, species: Sequence[str], state: Point) -> Matrix:
    """The block of some absent species, without the volumes, which do not move a threshold."""
    rows: Matrix = {name: {} for name in species}
    for reaction in network.effective:
        changed = [(rows[name], BALLS.number(count)) for name, count in reaction.change.items() if name in rows]
        for by, slope in state.partials(reaction.flux).items() if changed else ():
            if by.name in rows and not abs(slope) < NEGLIGIBLE**2:
                for row, count in changed:
                    row[by.name] = row.get(by.name, 0) + count * slope
    return rows


def _contradicts(jacobian: Matrix, excesses: Sequence[arb]) -> bool:
    """A matrix J with no negative entry off its diagonal is stable exactly when all the pivots of -J are positive."""
    if any(excess > 0 for excess in excesses):
        return all(pivot > 0 for pivot in _pivots(jacobian, -NEGLIGIBLE))
    first = next((pivot for pivot in _pivots(jacobian, NEGLIGIBLE) if not pivot > 0), arb(1))
    return bool(first < 0) and all(excess < 0 for excess in excesses)


def _pivots(jacobian: Mapping[str, Mapping[str, arb]], shift: float) -> Iterator[arb]:
    """Those of Gaussian elimination on shift I - J."""
    rows = {name: {column: -entry for column, entry in row.items()} for name, row in jacobian.items()}
    while rows:
        name, row = rows.popitem()
        yield (pivot := row.pop(name, arb(0)) + shift)
        for other in rows.values():
            if name in other:
                factor = other.pop(name) / pivot
                other.update({column: other.get(column, 0) - factor * entry for column, entry in row.items()})
