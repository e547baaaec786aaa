"""Closed forms for an equation that has at most one positive root: two terms, or a quadratic with one sign change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gcrn_cli.algebra.expression import ONE, Expr, assume_positive, number, square_root
from gcrn_cli.algebra.polynomial import Polynomial, Ring, collected, ring_for, solvable
from gcrn_cli.algebra.traversal import enclosed_in, symbols_in
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.polynomials import solved_step
from gcrn_cli.solver.system import ImpossibleError, Step, System

MOST_TERMS = 400
MOST_SYMBOLS_SCANNED = 300_000
LARGEST_EQUATION = 4000  # symbols


class Root(NamedTuple):
    step: Step
    requires: Expr  # positive exactly where the root exists


def solve_by_radicals(system: System) -> System:
    """Solve each equation that allows it. Roots that need no inequality and enter no other equation go first."""
    while True:
        mentions = [set(symbols_in([equation])) for equation in system.equations]
        found = [
            ((sum(root.step[0] in m for m in mentions) > 1, root.requires.sign != 1, root.step[1].size), i, root)
            for i, equation in enumerate(system.equations)
            for root in _roots(equation, system)
        ]
        if not found:
            return system
        _, index, root = min(found, key=lambda option: option[0])
        equations = (*system.equations[:index], *system.equations[index + 1 :])
        inequalities = system.inequalities if root.requires.sign == 1 else (root.requires, *system.inequalities)
        system = replace(system, equations=equations, inequalities=inequalities).after([root.step])


def _roots(equation: Expr, system: System) -> Iterator[Root]:
    if equation.size > LARGEST_EQUATION:
        return
    try:
        ring = ring_for([equation], system.unknowns, MOST_TERMS)
        polynomial, _ = ring.quotient(equation)
    except OverBudgetError:
        return
    for position in (ring.index[unknown] for unknown in solvable(ring, list(system.unknowns))):
        parts = {degree: part for (degree,), part in collected(polynomial, [position]).items()}
        low, high = min(parts, default=0), max(parts, default=0)
        if len(parts) == 2:
            found, degree = _binomial(ring, parts[high], parts[low]), high - low
        elif len(parts) == 3 and (high - low) % 2 == 0 and (middle := (high + low) // 2) in parts:
            found, degree = _quadratic(ring, parts[high], parts[middle], parts[low]), middle - low
        else:
            continue
        if found:
            yield Root(solved_step(ring, position, found[0] ** Fraction(1, degree)), found[1])


def _binomial(ring: Ring, lead: Polynomial, constant: Polynomial) -> tuple[Expr, Expr] | None:
    if not ring.sign(lead) and not ring.sign(constant):
        return None
    value = -ring.factored(constant) / ring.factored(lead)
    if value.sign == -1:
        raise ImpossibleError
    return value, value


def _quadratic(ring: Ring, lead: Polynomial, middle: Polynomial, constant: Polynomial) -> tuple[Expr, Expr] | None:
    """The root of a u² + b u - c, where the signs allow a positive root only if a and c are positive, and then one."""
    sign = sign_for_one_root(*map(ring.sign, (lead, middle, constant)))
    if sign is None:
        return None
    a, b, c = (ring.factored(sign * p) for p in (lead, middle, -constant))
    root = square_root(b**2 + number(4) * a * c)
    value = number(2) * c / (b + root) if b.sign == 1 else assume_positive(root - b) / (number(2) * a)
    return value, a * c


def sign_for_one_root(lead: int | None, middle: int | None, constant: int | None) -> int | None:
    """The sign that turns a quadratic with these signs into a u² + b u - c, if it can have a positive root only for
    positive a and c. None stands for either sign."""
    if lead and constant:
        return lead if lead != constant else None
    if lead and middle == lead:
        return lead
    return -constant if constant and middle == constant else None


def solve_singly(system: System) -> System:
    """Solve conditions one by one, each for an unknown that is just a factor of it. This expands nothing."""
    work = 0
    while True:
        hidden = [enclosed_in([condition]) for condition in system.conditions]
        work += sum(map(len, hidden)) + len(system.unknowns)
        position: dict[object, int] = {unknown: i for i, unknown in enumerate(system.unknowns)}
        options = [
            (abs(exponent) != 1, sum(atom in inside for inside in hidden), position[atom], i, exponent)
            for i, condition in enumerate(system.conditions)
            for atom, exponent in condition.factors
            if atom in position and atom not in hidden[i] and condition.sign == 1
        ]
        if not options or work > MOST_SYMBOLS_SCANNED:
            return system
        *_, column, index, exponent = min(options)
        unknown, conditions = list(system.unknowns)[column], list(system.conditions)
        value = (ONE / conditions.pop(index) * unknown.expr**exponent) ** (1 / Fraction(exponent))
        system = replace(system, conditions=tuple(conditions)).after([(unknown, value)])
