"""Ways to solve one balance, what is made of a species against what is used, for species or constants.

An unknown that is a factor of one whole side gives a positive formula. So do several unknowns that share out the terms
of one side between them: the ratios of their parts become parameters, and each part gets its share of the other side.
Failing that, an unknown is solved for with a subtraction, and its value has to be positive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import (
    ONE,
    Atom,
    Expr,
    Positive,
    Power,
    Real,
    Sum,
    Symbol,
    assume_positive,
    power,
    total,
)
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.system import Scratch, Step

Factor: TypeAlias = tuple[Atom, Number]

MOST_SHARES = 12  # terms of a side
LONGEST_SHARED = 150  # symbols of a side, since its ratios are written out in full


class Solution(NamedTuple):
    steps: tuple[Step, ...]  # a value may hold the unknowns of later steps
    ratios: tuple[Step, ...] = ()  # new parameters, with their meanings
    inequalities: tuple[Expr, ...] = ()
    assumptions: tuple[Expr, ...] = ()


class Part(NamedTuple):
    """Terms that hold an unknown in just one factor: u^e, u^n for a formula n, or -u for a negative u."""

    unknown: Symbol
    factor: Factor
    terms: tuple[Expr, ...]

    @property
    def needs_root(self) -> bool:
        return abs(self.factor[1]) != 1 or isinstance(self.factor[0], Power)

    @property
    def coefficient(self) -> Expr:
        return total(self.terms) / Expr(1, (self.factor,))

    def step(self, value: Expr) -> Step:
        """The unknown, where its factor has this value."""
        atom, exponent = self.factor
        if isinstance(atom, Real):
            return self.unknown, value
        value = assume_positive(value) ** divide(1, exponent)
        if isinstance(atom, Power):
            return self.unknown, power(value, ONE / atom.parts[1])
        return self.unknown, -value if isinstance(atom, Positive) else value


@dataclass(frozen=True)
class Shares:
    """Positive parts whose sum must be 1."""

    parts: tuple[Part, ...]

    def solution(self, scratch: Scratch) -> Solution:
        sizes = [total(part.terms) for part in self.parts]
        ratios = tuple((scratch(), size / sizes[0]) for size in sizes[1:])
        weights = [ONE, *(ratio.expr for ratio, _ in ratios)]
        shares = (weight / total(weights) for weight in weights)
        return Solution(
            tuple(p.step(share / p.coefficient) for p, share in zip(self.parts, shares, strict=True)), ratios
        )


class Occurrences:
    """Tells where formulas hold the unknowns, which are all symbols but the `given` ones."""

    def __init__(self, given: frozenset[Symbol]) -> None:
        self._inside: dict[Atom, frozenset[Symbol]] = dict.fromkeys(given, frozenset())
        self.work = 0

    def within(self, expr: Expr) -> frozenset[Symbol]:
        inside = self._inside
        for atom in walk([expr], inside):
            own = [atom] if isinstance(atom, Symbol) else []
            inside[atom] = frozenset(own).union(*(inside[inner] for part in atom.parts for inner, _ in part.factors))
            self.work += sum(len(part.factors) for part in atom.parts)
        return frozenset().union(*(inside[atom] for atom, _ in expr.factors))

    def parts(self, terms: Sequence[Expr]) -> Iterator[Part]:
        """For each unknown that is in one and the same factor wherever it occurs, the terms that hold it."""
        found: dict[Symbol, dict[Factor, list[Expr]]] = {}
        for term in filter(self.within, terms):
            for factor in term.factors:
                self.work += len(self._inside[factor[0]])
                for unknown in self._inside[factor[0]]:
                    found.setdefault(unknown, {}).setdefault(factor, []).append(term)
        for unknown in sorted(found, key=lambda unknown: unknown.key):
            (factor, holders), *others = found[unknown].items()
            if not others and self._can_be_undone(factor, unknown):
                yield Part(unknown, factor, tuple(holders))

    def _can_be_undone(self, factor: Factor, unknown: Symbol) -> bool:
        atom, exponent = factor
        if isinstance(atom, Power):
            base, order = atom.parts
            return base == unknown.expr and order.sign is not None and unknown not in self.within(order)
        if isinstance(atom, Positive):
            return isinstance((-atom.parts[0]).atom, Real)
        return atom is unknown or (isinstance(atom, Real) and exponent == 1)


def positive_pivots(
    made: Expr, used: Expr, occurrences: Occurrences, cost: Callable[[Symbol], float]
) -> Iterator[Shares]:
    """The ways to make two positive formulas equal without a subtraction."""
    yield from (Shares((part,)) for part in occurrences.parts([used / made]))
    for quotient in (used / made, made / used) if max(made.size, used.size) <= LONGEST_SHARED else ():
        for atom, exponent in quotient.factors:
            if exponent == 1 and isinstance(atom, Sum) and 1 < len(atom.parts) <= MOST_SHARES:
                terms = [term * quotient / atom.expr for term in atom.parts]
                if all(term.sign == 1 for term in terms) and (shares := _shared_out(terms, occurrences, cost)):
                    yield shares


def _shared_out(terms: list[Expr], occurrences: Occurrences, cost: Callable[[Symbol], float]) -> Shares | None:
    """Parts that cover the terms, cheapest first. A part may hold the unknowns of later parts, but not of earlier."""
    parts: list[Part] = []
    while terms:
        part = min(occurrences.parts(terms), key=lambda p: (p.needs_root, cost(p.unknown) / len(p.terms)), default=None)
        if part is None:
            return None
        parts.append(part)
        terms = [term for term in terms if term not in part.terms]
    return Shares(tuple(parts))


def by_subtraction(part: Part, terms: Sequence[Expr]) -> Solution | None:
    """The value at which the terms, of which the part holds some, add up to zero."""
    slope, rest = part.coefficient, total(term for term in terms if term not in part.terms)
    if is_zero(slope):
        return None
    value = -rest / slope
    if isinstance(part.factor[0], Real):
        if is_zero(rest) and slope.sign is None:  # u = 0 would lose all the equilibria at which the slope is 0.
            return None
        return Solution((part.step(value),), assumptions=(slope,) * (slope.sign is None))
    if is_zero(rest) or value.sign == -1:
        return None
    both_may_vanish = slope.sign is None and rest.sign is None
    return Solution((part.step(value),), (), (value,) * (value.sign is None), (slope,) * both_may_vanish)


def by_inversion(unknown: Symbol, terms: Sequence[Expr]) -> Solution | None:
    """The value of an unknown that is more than a factor, as K and S are in V S/(K + S), if it has a closed form."""
    found = isolate(total(terms), unknown)
    return found and Solution(((unknown, found.value),), (), found.inequalities, found.assumptions)


def is_zero(value: Expr) -> bool:
    """Whether a formula is zero whatever its symbols are, by its value at a random point modulo a large prime."""
    return not value or (value.sign is None and GenericPoint()(value) == 0)
