"""From a system to polynomials for the search, and from its outcomes back."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.algebra.expression import ONE, Expr, Symbol, number
from gcrn_cli.algebra.polynomial import Polynomial, Ring, ring_for, sign_of, solvable, value_at
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.elimination import Allowance, Search, Solved, State
from gcrn_cli.solver.system import Step, System

MOST_TERMS = 1500
OUTCOMES_KEPT = 4


def eliminated(system: System, planted: Point | None, allowance: Allowance) -> Iterator[System]:
    """Ways to go on from a system's conditions by polynomial elimination. None, if they are too large for it."""
    differences = [condition - ONE for condition in system.conditions]
    try:
        ring = ring_for(differences, system.unknowns)
        if not all(atom.positive for atom in ring.atoms):
            return
        unknowns = solvable(ring, list(system.unknowns))
        search = Search(ring, [ring.index[u] for u in unknowns], _vanishing_test(ring, planted), allowance)
        outcomes = search.outcomes([ring.quotient(difference)[0] for difference in differences], OUTCOMES_KEPT)
    except OverBudgetError:
        return
    for state in outcomes:
        yield _system(replace(system, conditions=()), ring, state)


def _vanishing_test(ring: Ring, planted: Point | None) -> Callable[[Polynomial], bool]:
    if planted is None:
        return lambda _: True
    values = {position: planted(ring.generator(position)) for position in range(len(ring.atoms))}
    return lambda polynomial: bool(value_at(polynomial, values).contains(0))


def _system(system: System, ring: Ring, state: State) -> System:
    steps = [solved_step(ring, s.position, ring.factored(s.above) / ring.factored(s.below)) for s in state.steps]
    inequalities = [_positivity(ring, step) for step in reversed(state.steps) if not step.positive]
    return replace(
        system,
        equations=(*system.equations, *map(ring.expanded, state.equations)),
        inequalities=(*system.inequalities, *inequalities),
        assumptions=(*system.assumptions, *map(ring.factored, state.assumptions)),
    ).after(steps)


def solved_step(ring: Ring, position: int, value: Expr) -> Step:
    """The value of an unknown, from that of its generator, which may be a root of it."""
    ((unknown, exponent),) = ring.generator(position).factors
    assert isinstance(unknown, Symbol)
    return unknown, value**exponent.denominator


def _positivity(ring: Ring, step: Solved) -> Expr:
    """What is positive exactly where the step's value exists and is positive."""
    above, below = (number(sign) if (sign := sign_of(p)) else ring.factored(p) for p in (step.above, step.below))
    return above * below
