"""Solving conditions such as κ^C = 1 by one log-linear step, again and again.

A rescaling of the unknowns that changes all terms of each sum alike multiplies each condition by a power. In those
directions the conditions are log-linear, and are solved with positive formulas. The combinations that do not change
involve fewer unknowns and fewer sums, so there may be new directions for the next round.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import ONE, Atom, Call, Expr, Power, Real, Symbol, from_powers
from gcrn_cli.algebra.linear import Row, rank, triangularize
from gcrn_cli.algebra.rational import add_multiple, primitive
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Dependence, Substitution, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.solver.loglinear import solve_log_linear
from gcrn_cli.solver.system import Scratch, System


def solve_in_rounds(system: System, budget: Budget, scratch: Scratch) -> System:
    """The system as it is, unless it has positive conditions alone, in positive unknowns."""
    varies = Dependence(system.unknowns)
    if system.equations or any(condition.sign != 1 for condition in system.conditions):
        return system
    if any(isinstance(atom, Real) and varies(atom) for atom in walk(system.conditions)):
        return system
    while system.conditions:
        following = _round(system, scratch)
        if following is None:
            factored = map(Factoring(budget=budget.reserve(Work.FACTORING)), system.conditions)
            following = _round(replace(system, conditions=tuple(c for c in factored if c != ONE)), scratch)
        if following is None:
            break
        system = following
    return system


def _round(system: System, scratch: Scratch) -> System | None:
    """The system after one round, or None if no condition changes in any direction that keeps the sums."""
    unknowns = list(system.unknowns)
    degrees, mixed = _degrees(system.conditions, unknowns)
    ties = triangularize(mixed).solved()
    invariants = [primitive({column: 1} | {c: -e for c, e in tie.items()}) for column, tie in sorted(ties.items())]
    if rank([*invariants, *degrees]) == len(invariants):
        return None
    fixed = {unknowns[next(iter(row))] for row in invariants if len(row) == 1}
    if new := [(scratch(), _monomial(row, unknowns)) for row in invariants if len(row) > 1]:
        movable = [unknown for unknown in unknowns if unknown not in fixed]
        system = solve_log_linear(system.after((), new), [value / name.expr for name, value in new], movable, scratch)
        fixed.update(name for name, _ in new)
    movable = [unknown for unknown in system.unknowns if unknown not in fixed]
    at_one = Substitution(dict.fromkeys(movable, ONE))
    degrees, _ = _degrees(system.conditions, movable)
    conditions = [_monomial(row, movable) * at_one(c) for row, c in zip(degrees, system.conditions, strict=True)]
    original = {unknown for unknown in movable if system.unknowns[unknown] == unknown.expr}  # best left free
    return solve_log_linear(replace(system, conditions=()), conditions, movable, scratch, original.__contains__)


def _degrees(conditions: Sequence[Expr], unknowns: Sequence[Symbol]) -> tuple[list[Row], list[Row]]:
    """Each condition's exponents, taking the first term of each sum; and how the other terms differ from the first."""
    known: dict[Atom, Row] = {unknown: {column: 1} for column, unknown in enumerate(unknowns)}
    mixed: dict[frozenset[object], Row] = {}
    for atom in walk(conditions, known):
        first, *others = [_degree(part, known) for part in atom.parts] or [{}]
        if isinstance(atom, Call | Power):  # No rescaling just multiplies these, so what is in them must not change.
            first, others = {}, [first, *others]
        known[atom] = first
        for other in others:
            add_multiple(other, first.items(), -1)
            mixed[frozenset(other.items())] = other
    return [_degree(condition, known) for condition in conditions], list(mixed.values())


def _degree(term: Expr, known: Mapping[Atom, Row]) -> Row:
    degree: Row = {}
    for atom, exponent in term.factors:
        add_multiple(degree, known[atom].items(), exponent)
    return degree


def _monomial(row: Row, unknowns: Sequence[Symbol]) -> Expr:
    return from_powers({unknowns[column]: exponent for column, exponent in row.items()})
