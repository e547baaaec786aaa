"""Exact witnesses: rational constants, and two rational equilibria with the same totals.

Any two equilibria for the same constants will do to start with, if their difference has the right signs. Measuring
each species in another unit changes the rate constants and keeps both equilibria, and a linear program finds units
that make the totals equal. Species whose units must agree, for a shared constant to stay shared, are scaled together.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import monomial, number
from gcrn_cli.algebra.rational import Number, add_multiple, content, divide, dot
from gcrn_cli.check.stoichiometry import blocks_of
from gcrn_cli.check.structure import Structure
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import dials
from gcrn_cli.ir.values import exact_value

Values: TypeAlias = Mapping[str, Number]

UNSCALED = ""  # stands with the species whose units cannot change


@dataclass(frozen=True)
class Witness:
    constants: Values
    states: tuple[Values, Values]

    @property
    def digits(self) -> int:
        return sum(len(str(value)) for values in (self.constants, *self.states) for value in values.values())


def is_witness(structure: Structure, witness: Witness) -> bool:
    """The check against the ODEs, in rational arithmetic."""
    network, (first, second) = structure.network, witness.states
    if first == second or any(dot(law, first) != dot(law, second) for law in structure.conservation_laws):
        return False
    if any(value <= 0 for values in (witness.constants, first, second) for value in values.values()):
        return False
    for state in witness.states:
        derivatives: dict[str, Number] = {}
        for reaction, flux in zip(network.effective, fluxes_at(network, {**witness.constants, **state}), strict=True):
            if flux is None or flux <= 0:
                return False
            add_multiple(derivatives, reaction.change.items(), flux)
        if derivatives:
            return False
    return True


def fluxes_at(network: Network, values: Values) -> list[Number | None]:
    return [exact_value(reaction.flux, values) for reaction in network.effective]


def base_constants(network: Network) -> dict[str, Number]:
    """The file's values where they are positive, and otherwise 1."""
    return {name: max(network.values.get(name, 1), 0) or 1 for name in network.constants}


def with_equal_totals(structure: Structure, pair: Witness, flux: list[Number]) -> Witness | None:
    """A witness from two equilibria with any totals, where `flux` is the first one's."""
    network, (first, second) = structure.network, pair.states
    groups: dict[object, list[int]] = {}
    for j, reaction in enumerate(network.effective):
        groups.setdefault(reaction.rate.factors, []).append(j)
    members = list(groups.values())
    settable = dials([network.effective[group[0]].rate for group in members], list(network.volumes.values()))
    classes = _unit_classes(network, members, {dial.rate for dial in settable})
    gaps = [
        {
            i: gap
            for i, law in enumerate(structure.conservation_laws)
            if (gap := sum(law.get(s, 0) * (second[s] - first[s]) for s in names))
        }
        for names in classes
    ]
    sizes = [
        content(gap.values()) if gap else first[names[0]] if names else 1
        for gap, names in zip(gaps, classes, strict=True)
    ]
    balance = [
        b.positive_flux
        for b in blocks_of(
            [{i: divide(g, size) for i, g in gap.items()} for gap, size in zip(gaps, sizes, strict=True)]
        )
    ]
    if not all(balance):
        return None
    scales = {c: divide(value, sizes[c]) for block in balance for c, value in (block or {}).items()}
    unit = {
        name: divide(scales[c], scales[0] if classes[0] else 1) for c, names in enumerate(classes) for name in names
    }
    states = tuple({name: unit[name] * state[name] for name in network.species} for state in pair.states)
    constants = dict(pair.constants)
    for index, constant, exponent in settable:
        j = members[index][0]
        now = exact_value(network.effective[j].flux, constants | states[0])
        factor = exact_value(number(divide(flux[j], now)) ** (1 / Fraction(exponent)), {}) if now and now > 0 else None
        if factor is None:
            return None
        constants[constant.name] *= factor
    witness = Witness(constants, (states[0], states[1]))
    return witness if is_witness(structure, witness) else None


def _unit_classes(network: Network, groups: list[list[int]], settable: set[int]) -> list[list[str]]:
    """Species that share a unit. The first class is of those whose unit cannot change."""
    links: list[list[str]] = []
    for index, group in enumerate(groups):
        first, *others = (network.effective[j].kinetic for j in group)
        ties = [other - first for other in others] if index in settable else [first, *others]
        links += [[*tie, *([UNSCALED] if sum(tie.values()) else [])] for tie in ties]
    unscaled, *classes = components([UNSCALED, *network.species], links)
    return [unscaled[1:], *classes]


def power_product(exponents: Values, values: Values) -> Number | None:
    return exact_value(monomial(exponents), values)


def rounded(value: float, digits: int) -> Fraction:
    return Fraction(f"{value:.{digits - 1}e}")
