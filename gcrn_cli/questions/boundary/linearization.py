"""The ODEs of the absent species, to first order in them.

On a face that absent species do not leave, the Jacobian is block triangular, and their block decides whether they grow.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.connectivity import strong_components
from gcrn_cli.algebra.expression import ONE, Call, Expr, Factors, Power, Sum, assume_positive, named, number
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.rational import Number, add_multiple
from gcrn_cli.algebra.signs import proved_sign, with_sign_shown
from gcrn_cli.algebra.traversal import Substitution, symbols_in, walk
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.ir.terms import multiplied_out
from gcrn_cli.questions.boundary.restriction import LIMITS_REMEMBERED, UndefinedRateError, names_held

Entry: TypeAlias = dict[Factors, Number]
Entries: TypeAlias = dict[tuple[str, str], Entry]  # by row and column: what is changed, and by what
Slopes: TypeAlias = Mapping[str, Entry]  # of a flux, by each absent species

LONGEST_EXPANDED = 16  # terms of a slope that is multiplied out


class AbsentGroup(NamedTuple):
    """Absent species that all lead to each other, with their block of the Jacobian.

    The volumes are left out: scaling the rows of such a matrix does not move its threshold.
    """

    species: tuple[str, ...]
    entries: Entries


class AbsentBlock(NamedTuple):
    """The absent species' block of the Jacobian, by its strongly connected parts."""

    parts: tuple[AbsentGroup, ...]
    exponents: Mapping[str, Number]  # constants that had to be given their values, as n in X^n


def linearize(network: Network, zero: Sequence[str]) -> AbsentBlock:
    """Raises `UndefinedRateError` where a rate has no derivative on the face."""
    absent = set(zero)
    entries: Entries = {}
    exponents: dict[str, Number] = {}
    for reaction in network.effective:
        changed = [(name, count) for name, count in reaction.change.items() if name in absent]
        if not changed:
            continue
        slopes = _slopes(reaction.flux, absent)
        if slopes is None:
            slopes = _slopes_at_given_exponents(reaction, network, absent, exponents)
        for (column, slope), (row, count) in product(slopes.items(), changed):
            add_multiple(entries.setdefault((row, column), {}), slope.items(), count)
    return AbsentBlock(_parts(zero, {place: _netted(terms) for place, terms in entries.items() if terms}), exponents)


def _slopes(flux: Expr, absent: set[str]) -> Slopes | None:
    return _slopes_by(flux, tuple(name for name in names_held(flux) if name in absent))


@lru_cache(LIMITS_REMEMBERED)
def _slopes_by(flux: Expr, absent: tuple[str, ...]) -> Slopes | None:
    limit = Limit(absent)
    slopes = {name: limit(Derivative(named(name))(flux)) for name in absent}
    return None if None in slopes.values() else {name: _terms(slope) for name, slope in slopes.items() if slope}


def _slopes_at_given_exponents(
    reaction: Reaction, network: Network, absent: set[str], exponents: dict[str, Number]
) -> Slopes:
    """The slope of X^n at 0 depends on whether n passes 1. The values that this takes are added to `exponents`."""
    powers = [atom for atom in walk([reaction.flux]) if isinstance(atom, Power)]
    of_absent = [power for power in powers if any(s.name in absent for s in symbols_in(power.parts[:1]))]
    names = [s.name for s in symbols_in(power.parts[1] for power in of_absent) if s.name not in network.species]
    given = {name: network.values[name] for name in names if name in network.values}
    put = Substitution({named(name): number(value) for name, value in given.items()})
    slopes = _slopes(put(reaction.flux), absent)
    if slopes is None:
        raise UndefinedRateError(reaction)
    exponents.update(given)
    return slopes


def _terms(slope: Expr) -> Entry:
    """A product of short sums multiplied out, to match what leaves one species with what enters another."""
    sums = {atom for atom, exponent in slope.factors if exponent == 1}
    return {term.factors: term.coefficient for term in multiplied_out(slope, sums.__contains__, LONGEST_EXPANDED)}


def _netted(terms: Entry) -> Entry:
    """The terms, with each pair such as a - a exp(-c N), whose sum is evidently positive, made into one."""
    exprs = [Expr(coefficient, factors) for factors, coefficient in terms.items()]
    gains, others = [t for t in exprs if t.sign == 1], [t for t in exprs if t.sign != 1]
    netted: Entry = {}
    for loss in others:
        larger = next((i for i, gain in enumerate(gains) if _is_proper_fraction(-loss / gain)), None)
        if larger is None:
            add_multiple(netted, [(loss.factors, loss.coefficient)])
        else:
            gains[larger] = assume_positive(with_sign_shown(gains[larger] + loss))
    add_multiple(netted, ((gain.factors, gain.coefficient) for gain in gains))
    return netted


def _is_proper_fraction(value: Expr) -> bool:
    if isinstance(value.atom, Call):
        return value.atom.function == "exp" and value.atom.parts[0].sign == -1
    has_sum_below = any(isinstance(atom, Sum) and exponent < 0 for atom, exponent in value.factors)
    return value.sign == 1 and has_sum_below and proved_sign(ONE - value) == 1


def _parts(zero: Sequence[str], entries: Entries) -> tuple[AbsentGroup, ...]:
    position = {name: i for i, name in enumerate(zero)}
    components = strong_components(len(zero), ((position[column], position[row]) for row, column in entries))
    parts = [AbsentGroup(tuple(zero[i] for i in members), {}) for members in components]
    part_of = {name: part for part in parts for name in part.species}
    for (row, column), terms in entries.items():
        if part_of[row] is part_of[column]:
            part_of[row].entries[row, column] = terms
    return tuple(part for part in parts if part.entries)
