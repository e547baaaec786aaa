"""Enclosing every positive solution of a polynomial system with rational coefficients.

Resultants take out one unknown after another, and factors that have no positive zero are dropped on the way. The last
polynomial is in one unknown, and its roots are isolated exactly. Going back, each unknown is found from an equation
that is linear in it, or else from its own chain of resultants. That can give extra candidates, and never too few.
"""

from __future__ import annotations

from functools import cache
from math import prod
from typing import Any, TypeAlias

from flint import arb, fmpz_poly

from gcrn_cli.algebra.polynomial import (
    Polynomial,
    Ring,
    coefficients,
    sign_of,
    value_at,
    vanishing_factors,
    variables_of,
)
from gcrn_cli.errors import TooLargeError

Box: TypeAlias = dict[int, arb]

LARGEST_DEGREE = 160
LARGEST_RESULTANT = 30_000_000  # a bound on its terms, times the bits of a coefficient
MOST_CANDIDATES = 2000


class NoRootsError(Exception):
    """A consequence of the equations has no positive zero."""


def candidates(ring: Ring, system: list[Polynomial]) -> list[Box]:
    """Tight boxes that hold all the positive solutions. Raises `TooLargeError` if the system is beyond this method."""
    own_roots = cache(lambda position: _positive_roots(_chain(ring, system, position)[-1][1], position))
    boxes: list[Box] = [{}]
    for position, pivot in reversed(_chain(ring, system, None)):
        extended = []
        for box in boxes:
            values = _from_pivot(pivot, position, box)
            extended += [box | {position: value} for value in (own_roots(position) if values is None else values)]
        boxes = [box for box in extended if value_at(pivot, box).contains(0)]
        if len(boxes) > MOST_CANDIDATES:
            raise TooLargeError("there are too many candidate solutions")
    return [box for box in boxes if all(value_at(equation, box).contains(0) for equation in system)]


def _from_pivot(pivot: Polynomial, position: int, box: Box) -> list[arb] | None:
    """The positive values that the pivot allows its unknown, where they are plain to see."""
    if variables_of(pivot) == [position]:
        return _positive_roots(pivot, position)
    constant, slope, *higher = coefficients(pivot, position)
    value = -value_at(constant, box) / value_at(slope, box)
    if higher or not value.is_finite() or value.contains(0):
        return None
    return [value] if value > 0 else []


def _chain(ring: Ring, system: list[Polynomial], last: int | None) -> list[tuple[int, Polynomial]]:
    """Each unknown with an equation in it and those after it."""
    remaining, chain = list(range(len(ring.atoms))), []
    while remaining:
        options = [
            (_cost(system, pivot, position), position, index)
            for index, pivot in enumerate(system)
            for position in variables_of(pivot)
            if position != last or len(remaining) == 1
        ]
        for cost, position, index in sorted(options)[:3]:
            if cost > LARGEST_RESULTANT:
                raise TooLargeError("a resultant would be too large")
            others = [*system[:index], *system[index + 1 :]]
            results = [_resultant(ring, other, system[index], position) for other in others]
            if not any(result.is_zero() for result in results):
                break
        else:
            raise TooLargeError("the solutions may not be isolated")
        chain.append((position, system[index]))
        remaining.remove(position)
        system = [
            other if result is other else vanishing_part(result) for other, result in zip(others, results, strict=True)
        ]
    return chain


def _resultant(ring: Ring, other: Polynomial, pivot: Polynomial, position: int) -> Polynomial:
    if other.degrees()[position] == 0:
        return other
    constant, slope, *higher = coefficients(pivot, position)
    return other.resultant(pivot, position) if higher else ring.substitute(other, position, -constant, slope)


def _cost(system: list[Polynomial], pivot: Polynomial, position: int) -> int:
    """A bound on the size of the resultants, doubled unless the pivot gives its unknown's value directly."""
    cost, own = 1, pivot.degrees()
    for other in system:
        theirs = other.degrees()
        if other is not pivot and theirs[position]:
            m, n = int(own[position]), int(theirs[position])
            dense = prod(
                int(m * b + n * a + 1) for i, (a, b) in enumerate(zip(own, theirs, strict=True)) if i != position
            )
            terms = min(dense, len(pivot) ** n * len(other) ** m)
            cost += terms * (m * _bits(other) + n * _bits(pivot)) * (m * m if m > 1 else 1)
    return cost * (1 if own[position] == 1 and sign_of(coefficients(pivot, position)[1]) else 2)


def _bits(polynomial: Polynomial) -> int:
    return max(64, *(int(coefficient.bit_length()) for coefficient in polynomial.coeffs()))


def vanishing_part(polynomial: Polynomial) -> Polynomial:
    """The factors that can be zero at a positive point, each once."""
    if polynomial.is_zero():
        raise TooLargeError("the solutions may not be isolated")
    factors = vanishing_factors(polynomial)
    if not factors:
        raise NoRootsError
    return prod(factors[1:], start=factors[0])


def _positive_roots(polynomial: Polynomial, position: int) -> list[arb]:
    dense = fmpz_poly([sum(part.coeffs()) for part in coefficients(polynomial, position)])
    factors = [factor for factor, _ in dense.factor()[1]]
    if max(factor.degree() for factor in factors) > LARGEST_DEGREE:
        raise TooLargeError("a polynomial's degree is too high")
    roots: list[Any] = [root for factor in factors for root in factor.complex_roots()]
    return [root.real for root, _ in roots if root.imag == 0 and root.real > 0]
