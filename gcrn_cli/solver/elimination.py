"""Solving a system by elimination: its equations are multiplied out, and the search goes on polynomials."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.algebra.expression import ONE, Call, Expr, Power, Real, Symbol, number
from gcrn_cli.algebra.polynomial import Polynomial, Ring, ring_for, sign_of, solvable, value_at
from gcrn_cli.algebra.traversal import Dependence, symbols_in, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.closed_forms import finish, solve_for_factors
from gcrn_cli.solver.polynomials import LinearStep, PolynomialMoves, Polynomials
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.search import GREEDY, Beam, beam_search
from gcrn_cli.solver.system import Solution, System, independent_parts

BEAMS = (GREEDY, Beam(3, 4), Beam(10, 11))
MOST_SEARCHED = 60  # equations in one part
OUTCOMES_KEPT = 4
LARGEST_ALTERNATIVE = 200  # terms of an outcome that is kept though it is not the best


def is_algebraic(system: System) -> bool:
    """Whether the equations are algebraic in positive unknowns, as elimination needs."""
    varies, atoms = Dependence(system.unknowns), walk([*system.conditions, *system.equations])
    return not any(isinstance(atom, Call | Power | Real) and varies(atom) for atom in atoms)


def eliminated(system: System, preferences: Preferences, budget: Budget) -> System:
    if planted := preferences.planted:
        values = {unknown: planted(meaning) for unknown, meaning in system.unknowns.items()}
        preferences = preferences._replace(planted=Point(planted.field, planted.inputs | values))
    best = [min(_outcomes(part, preferences, budget), key=lambda s: s.shortfall) for part in _parts(system)]
    return finish(system.joined(best), budget) if system.inequalities else system.joined(best)


def _parts(system: System) -> Iterator[System]:
    exprs = [*system.conditions, *system.equations]
    held = [[name for name in symbols_in([expr]) if name in system.unknowns] for expr in exprs]
    for members, part in independent_parts(system, held):
        conditions = tuple(exprs[i] for i in members if i < len(system.conditions))
        equations = tuple(exprs[i] for i in members if i >= len(system.conditions))
        yield replace(part, conditions=conditions, equations=equations)


def _outcomes(part: System, preferences: Preferences, budget: Budget) -> Iterator[System]:
    shortcut = solve_for_factors(part, budget)
    for start in (part, shortcut) if shortcut.solved else (part,):
        for outcome in _searched(start, preferences, budget) if 0 < start.unsolved <= MOST_SEARCHED else ():
            yield (finished := finish(outcome, budget))
            if finished.explicit:
                return
    yield replace(shortcut, conditions=(), equations=shortcut.zeros)


def _searched(system: System, preferences: Preferences, budget: Budget) -> Iterator[System]:
    """Nothing, if the equations are too large to multiply out."""
    zeros = [*(condition - ONE for condition in system.conditions), *system.equations]
    try:
        ring = ring_for(zeros, system.unknowns)
        if not all(atom.positive for atom in ring.atoms):
            return
        moves = PolynomialMoves(
            ring,
            [ring.index[unknown] for unknown in solvable(ring, list(system.unknowns))],
            _vanishing_test(ring, preferences.planted),
            preferences.divisors,
            budget.part(Work.ELIMINATION_OF_A_PART, at_least=Work.ELIMINATION_AT_LEAST),
        )
        start = moves.start([ring.quotient(zero)[0] for zero in zeros])
    except OverBudgetError:
        return
    for end in _best_ends(start, moves):
        left = replace(system, conditions=(), equations=tuple(map(ring.expanded, end.equations)))
        yield left.with_solutions([_solution(ring, step) for step in end.steps])


def _best_ends(start: Polynomials, moves: PolynomialMoves) -> list[Polynomials]:
    """The best state that ever wider searches reach, and small alternatives, which may be better once closed."""
    found = [start]
    for beam in BEAMS:
        found += beam_search(start, moves, beam)
        if moves.budget.exhausted or min(found, key=moves.rank).explicit:
            break
    distinct = {(moves.rank(state), tuple(step.position for step in state.steps)): state for state in found}
    best, *others = sorted(distinct.values(), key=moves.rank)[:OUTCOMES_KEPT]
    nearly_as_good = (state for state in others if len(state.equations) <= len(best.equations) + 1)
    return [best, *(state for state in nearly_as_good if state.size <= LARGEST_ALTERNATIVE)]


def _vanishing_test(ring: Ring, planted: Point | None) -> Callable[[Polynomial], bool]:
    if planted is None:
        return lambda _: True
    values = {position: planted(ring.generator(position)) for position in range(len(ring.atoms))}
    return lambda polynomial: bool(value_at(polynomial, values).contains(0))


def _solution(ring: Ring, step: LinearStep) -> Solution:
    """A step in formulas again. The generator that it solved for may be a root of the unknown."""
    ((unknown, exponent),) = ring.generator(step.position).factors
    assert isinstance(unknown, Symbol)
    above, below = ring.factored(step.above), ring.factored(step.below)
    inequalities = () if step.positive else (_signed(step.above, above) * _signed(step.below, below),)
    return Solution(unknown, (above / below) ** exponent.denominator, inequalities, (below,) if step.assumes else ())


def _signed(polynomial: Polynomial, factored: Expr) -> Expr:
    """The shortest formula with the sign of a polynomial."""
    return number(sign) if (sign := sign_of(polynomial)) else factored
