"""Invasion numbers: small amounts of the absent species grow where one exceeds 1, and do not where all are below 1."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from gcrn_cli.algebra.expression import ONE, Expr, named, number, total
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.simplify import Factoring, Tidying
from gcrn_cli.algebra.traversal import Substitution, symbols_in, unmarked
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.ir.values import value_of
from gcrn_cli.questions.boundary.gains import LARGEST_EXPANDED, compartments_of, gains_of
from gcrn_cli.questions.boundary.linearization import Part, linearize
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError

UNBOUNDED = number(2)  # stands for the infinite gain of what multiplies and is never lost
MOST_TERMS = 60  # in a number that is multiplied out to see what cancels
LONGEST_UNNAMED_NUMBER = 120  # symbols
NESTED_FRACTION = 4  # the symbols that it is worth to be rid of one


class Obstacle(StrEnum):
    """Why a face has no invasion numbers."""

    NOT_LINEARIZABLE = "the rates cannot be linearized there"
    NOT_INVARIANT = "reactions make and use the absent species even while they are absent"
    MIXED_SIGNS = "an absent species may lower the growth of another"
    DELAYED = "the model has delays"


class Invader(NamedTuple):
    """Absent species that grow together where `number` exceeds 1."""

    species: tuple[str, ...]
    number: Expr
    never_lost: bool = False  # They always grow, and `number` is `UNBOUNDED`.

    @property
    def verdict(self) -> bool | None:
        """Whether they grow, where that depends on nothing."""
        return None if symbols_in([self.number]) else bool(value_of(self.number, {}) > 1)


@dataclass(frozen=True)
class Invasion:
    """With no obstacle and no invaders, the absent species never grow."""

    invaders: tuple[Invader, ...] = ()
    obstacle: Obstacle | None = None
    culprit: Reaction | None = None  # the reaction whose rate has no derivative
    exponents: Mapping[str, Number] = field(default_factory=dict)  # the values for which this holds

    @property
    def long_numbers(self) -> list[Expr]:
        """Those whose parts should be given names."""
        return [invader.number for invader in self.invaders if invader.number.size > LONGEST_UNNAMED_NUMBER]


def invasion_of(network: Network, face: Face, state: Mapping[str, Expr]) -> Invasion:
    """The invasion numbers at a state of the face. Species that `state` has no formula for stay as they are."""
    found = _unsimplified(network, face, state)
    return replace(found, invaders=tuple(i._replace(number=_shortest(i.number)) for i in found.invaders))


def possible_invaders(network: Network, face: Face) -> set[str]:
    """The absent species that may grow at some state of the face, which need not be an equilibrium."""
    invaders = _unsimplified(network, face, {}).invaders
    return {name for invader in invaders if invader.verdict is not False for name in invader.species}


def _unsimplified(network: Network, face: Face, state: Mapping[str, Expr]) -> Invasion:
    if not face.invariant or network.delayed:
        return Invasion(obstacle=Obstacle.DELAYED if face.invariant else Obstacle.NOT_INVARIANT)
    try:
        linearization = linearize(network, face.zero)
    except UndefinedRateError as error:
        return Invasion(obstacle=Obstacle.NOT_LINEARIZABLE, culprit=error.reaction)
    put = Substitution({named(name): value for name, value in state.items() if name not in face.zero})
    invaders = []
    for part in linearization.parts:
        numbers = _numbers(part, put)
        if numbers is None:
            return Invasion(obstacle=Obstacle.MIXED_SIGNS)
        invaders += [Invader(part.species, UNBOUNDED if gain is None else gain, gain is None) for gain in numbers]
    return Invasion(tuple(invaders), exponents=linearization.exponents)


def _numbers(part: Part, put: Callable[[Expr], Expr]) -> Iterator[Expr | None] | None:
    if compartments := compartments_of(part, put):
        return gains_of(compartments)
    if len(part.species) > 1:
        return None
    (terms,) = part.entries.values()  # A growth rate that is not births less losses is compared with 0 as it is.
    return iter([ONE + put(total(Expr(coefficient, factors) for factors, coefficient in terms.items()))])


def _shortest(gain: Expr) -> Expr:
    """The gain as it is or factored. Without its marks, p s + (1 - p) s can become s."""
    if gain.size > LARGEST_EXPANDED:
        return gain
    forms = (gain, unmarked(gain), Factoring(MOST_TERMS)(unmarked(gain)))
    return min([*(Tidying(most_terms=MOST_TERMS)(form) for form in dict.fromkeys(forms)), gain], key=_length)


def _length(gain: Expr) -> int:
    """A sum of fractions above the bar is a sum over routes of infection. Below it, it is just hard to read."""
    below = [atom for atom, exponent in gain.factors if exponent < 0]
    nested = sum(any(e < 0 for part in atom.parts for _, e in part.factors) for atom in below)
    return gain.size + NESTED_FRACTION * nested
