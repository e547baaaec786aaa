"""Enclosing every solution of a polynomial system, in unknowns that are positive or real.

Resultants take out one unknown after another. Each new equation is factored: a factor that cannot be zero is dropped,
and the others are cases to be solved apart. Going back, each unknown is a root of an equation in it and those that are
known. That can give extra candidates, and never too few.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Generic, NamedTuple, TypeAlias

from flint import arb

from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, irreducible_factors, value_at, variables_of
from gcrn_cli.algebra.rational import Key
from gcrn_cli.budget import Budget
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.numerics.roots.descartes import PRODUCTS_PER_UNIT, InseparableError, positive_roots, real_roots

Box: TypeAlias = Mapping[int, arb]

LARGEST_DEGREE = 400
PIVOTS_COMPARED = 8
BITS_OF_A_WORD = 64
PRODUCTS_PER_TERM = 60  # of two words, which take as long as handling a term in Python


class RootBox(NamedTuple, Generic[Key]):
    """Tight balls for the unknowns, which may hold a solution."""

    values: Mapping[Key, arb]
    certain: bool  # They do, since no step on the way to them could bring in a false one.


class Isolation:
    """`known` has the generators that are irrational constants. Raises `OverBudgetError` where it cannot go on."""

    def __init__(self, ring: Ring, known: Box, budget: Budget) -> None:
        self.ring, self.known, self.budget = ring, known, budget

    def candidates(self, system: Sequence[Polynomial], nonzero: Sequence[Polynomial]) -> list[RootBox[int]]:
        """Tight boxes that hold all the solutions at which none of `nonzero` vanishes."""
        unknowns = frozenset(range(len(self.ring.atoms))).difference(self.known)
        return self._cases([], system, self._factors(nonzero), unknowns)

    def _charge(self, products: int) -> None:
        self.budget.require(products // PRODUCTS_PER_UNIT)

    def _factors(self, polynomials: Iterable[Polynomial]) -> list[Polynomial]:
        """Those that may vanish."""
        found: list[Polynomial] = []
        for polynomial in (p for p in polynomials if not self.ring.sign(p)):
            self._charge(_weight(polynomial) * (4 + int(polynomial.total_degree())))
            for factor, _ in irreducible_factors(polynomial)[1]:
                if factor not in found and not self.ring.sign(factor) and not self._is_nonzero_constant(factor):
                    found.append(factor)
        return found

    def _is_nonzero_constant(self, polynomial: Polynomial) -> bool:
        if not self.known or not self.known.keys() >= set(variables_of(polynomial)):
            return False
        if value_at(polynomial, self.known).contains(0):
            raise InseparableError("a constant may be zero")
        return True

    def _cases(
        self, ready: list[Polynomial], new: Sequence[Polynomial], nonzero: list[Polynomial], unknowns: frozenset[int]
    ) -> list[RootBox[int]]:
        """The candidates for irreducible equations and `new` ones, with a case for each choice of factors."""
        choices = []
        for polynomial in sorted((p for p in new if not p.is_zero()), key=len):
            choices.append([factor for factor in self._factors([polynomial]) if factor not in nonzero])
            if not choices[-1]:
                return []
        return self._chosen(ready, choices, nonzero, unknowns)

    def _chosen(
        self,
        ready: list[Polynomial],
        choices: list[list[Polynomial]],
        nonzero: list[Polynomial],
        unknowns: frozenset[int],
    ) -> list[RootBox[int]]:
        ready = list(ready)
        for index, factors in enumerate(choices):
            if any(factor in ready for factor in factors):
                continue
            possible = [factor for factor in factors if factor not in nonzero]
            if len(possible) != 1:
                rest = choices[index + 1 :]
                cases = (
                    self._chosen([*ready, f], rest, nonzero + possible[:i], unknowns) for i, f in enumerate(possible)
                )
                return [candidate for case in cases for candidate in case]
            ready += possible
        return self._solved(ready, nonzero, unknowns)

    def _solved(
        self, system: list[Polynomial], nonzero: list[Polynomial], unknowns: frozenset[int]
    ) -> list[RootBox[int]]:
        if not system:
            if unknowns:
                raise OverBudgetError("the solutions may not be isolated")
            return [RootBox(self.known, True)]
        postponed: set[int] = set()
        while True:
            position, pivot = self._pivot(system, unknowns - postponed)
            try:
                return self._eliminating(position, pivot, system, nonzero, unknowns)
            except InseparableError:  # Once this unknown is the last, the multiple root is a repeated factor.
                postponed.add(position)
                if all(postponed.issuperset(unknowns.intersection(variables_of(p))) for p in system):
                    raise

    def _eliminating(
        self,
        position: int,
        pivot: Polynomial,
        system: list[Polynomial],
        nonzero: list[Polynomial],
        unknowns: frozenset[int],
    ) -> list[RootBox[int]]:
        others = [p for p in system if p is not pivot and p.degrees()[position]]
        apart = [p for p in system if not p.degrees()[position]]
        constant, slope, *higher = coefficients(pivot, position)
        still = [p for p in nonzero if not p.degrees()[position]]
        if higher:
            results, special = [other.resultant(pivot, position) for other in others], []
        else:
            results = [self.ring.substitute(other, position, -constant, slope) for other in others]
            positive = self.ring.atoms[position].positive
            still += self._factors([slope, constant] if positive else [slope])
            solvable = self.ring.sign(slope) or (positive and self.ring.sign(constant))
            special = [] if solvable else self._cases([*apart, *others], [constant, slope], nonzero, unknowns)
        found = self._cases(apart, results, still, unknowns - {position})
        return [*special, *(longer for short in found for longer in self._extended(short, position, pivot, others))]

    def _pivot(self, system: list[Polynomial], unknowns: frozenset[int]) -> tuple[int, Polynomial]:
        """The unknown to take out, and the equation to use, for the least work."""
        shapes = [_Shape.of(polynomial) for polynomial in system]
        options = sorted(
            (_cost(shapes, shape, position), position, index)
            for index, shape in enumerate(shapes)
            for position in unknowns
            if shape.degrees[position]
        )
        self._charge(len(options) * len(system) * PRODUCTS_PER_TERM // 4)
        _, cost, position, index = min(
            (cost * self._penalty(system[index], position), cost, position, index)
            for cost, position, index in options[:PIVOTS_COMPARED]
        )
        self._charge(cost)
        return position, system[index]

    def _penalty(self, pivot: Polynomial, position: int) -> int:
        """A linear pivot whose coefficients may vanish together brings a second case."""
        constant, slope, *higher = coefficients(pivot, position)
        return 1 if not higher and (self.ring.sign(slope) or self.ring.sign(constant)) else 4

    def _extended(
        self, short: RootBox[int], position: int, pivot: Polynomial, others: list[Polynomial]
    ) -> list[RootBox[int]]:
        """The candidates with one more unknown."""
        for equation in sorted([pivot, *others], key=lambda p: p.degrees()[position]):
            try:
                values = self._roots(equation, position, short.values)
            except InseparableError:
                continue
            certain = short.certain and equation is pivot and (not others or pivot.degrees()[position] == 1)
            boxes = ({**short.values, position: value} for value in values)
            rest = [] if certain else [p for p in (pivot, *others) if p is not equation]
            return [RootBox(box, certain) for box in boxes if all(self._value(p, box).contains(0) for p in rest)]
        raise InseparableError("a solution is degenerate")

    def _roots(self, equation: Polynomial, position: int, box: Box) -> list[arb]:
        if equation.degrees()[position] > LARGEST_DEGREE:
            raise OverBudgetError("a polynomial's degree is too high")
        values = [self._value(part, box) for part in coefficients(equation, position)]
        positive = self.ring.atoms[position].positive
        if len(values) == 2 and not values[1].contains(0) and not (positive and values[0].contains(0)):
            root = -values[0] / values[1]
            return [root] if root > 0 or not positive else []
        return (positive_roots if positive else real_roots)(values, self.budget)

    def _value(self, polynomial: Polynomial, box: Box) -> arb:
        self._charge(len(polynomial) * PRODUCTS_PER_TERM)
        return value_at(polynomial, box)


class _Shape(NamedTuple):
    degrees: list[int]
    terms: int
    words: int  # in the longest coefficient

    @staticmethod
    def of(polynomial: Polynomial) -> _Shape:
        return _Shape(list(map(int, polynomial.degrees())), len(polynomial), _words(polynomial))


def _cost(shapes: Sequence[_Shape], pivot: _Shape, position: int) -> int:
    """An estimate of the work of the resultants, from bounds on their sizes."""
    cost, m = 1, pivot.degrees[position]
    for other in shapes:
        if other is not pivot and (n := other.degrees[position]):
            pairs = enumerate(zip(pivot.degrees, other.degrees, strict=True))
            dense = prod(m * b + n * a + 1 for i, (a, b) in pairs if i != position)
            terms = min(dense, pivot.terms**n * other.terms**m)
            cost += terms * (m * other.words + n * pivot.words) * (m * m * n if m > 1 else n)
    return cost


def _words(polynomial: Polynomial) -> int:
    return 1 + max(int(coefficient.bit_length()) for coefficient in polynomial.coeffs()) // BITS_OF_A_WORD


def _weight(polynomial: Polynomial) -> int:
    return len(polynomial) * (_words(polynomial) + 4) + PRODUCTS_PER_TERM
