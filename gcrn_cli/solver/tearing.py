"""Solving a system by tearing: a few unknowns are taken as given, and the others follow one after another.

One equation is kept for each unknown that is taken as given and is not free. The search chooses the order while its
work lasts, and what it leaves is then solved in a fixed order. So this always ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from gcrn_cli.algebra.expression import Symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.budget import Budget, Work
from gcrn_cli.solver.closed_forms import with_roots
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.rows import Row, shortened
from gcrn_cli.solver.search import GREEDY, Beam, beam_search
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.substitution import RowMoves, Rows
from gcrn_cli.solver.system import Solution, System, independent_parts

BEAMS = (GREEDY, Beam(1, 3), Beam(3, 3), Beam(8, 4))


def by_tearing(system: System, preferences: Preferences, budget: Budget) -> System:
    """The independent parts share the work, the small ones first, so that what they leave goes to the large."""
    work = budget.part(Work.TEARING)
    shapes = Shapes(system.unknowns, preferences._replace(expands=False), work)
    rows = [row for row in shortened([Row.of(zero, shapes) for zero in system.zeros]) if row.terms]
    parts = sorted(independent_parts(system, [row.unknowns for row in rows]), key=lambda part: len(part[0]))
    order = {unknown: position for position, unknown in enumerate(system.unknowns)}
    outcomes, rows_left = [], len(rows)
    for members, part in parts:
        shapes.budget = work.part(work.left * len(members) // rows_left)
        rows_left -= len(members)
        ends = _ends(part, Rows(tuple(rows[i] for i in members)), RowMoves(shapes, order))
        outcomes.append(min(ends, key=_rank))
    return system.joined(outcomes)


def _ends(part: System, start: Rows, moves: RowMoves) -> Iterator[System]:
    """What ever wider searches reach, until one leaves no condition of any kind or the work runs out."""
    for beam in BEAMS:
        end = min(beam_search(start, moves, beam), key=_rank_of_rows)
        if moves.budget.exhausted:
            yield _as_system(part, _without_search(end, moves))
            return
        yield (system := with_roots(_as_system(part, end), moves.shapes))
        if system.explicit:
            return


def _as_system(part: System, state: Rows) -> System:
    return replace(part, equations=tuple(row.equation for row in state.rows)).with_solutions(state.steps)


def _rank(system: System) -> tuple[int, ...]:
    """Less is better. Values count as they would be written out, since each stays whole wherever it is used."""
    length = sum(equation.size for equation in system.equations) + sum(value.size for _, value in system.solved)
    return system.unsolved, len(system.assumptions), len(system.inequalities), length


def _rank_of_rows(state: Rows) -> tuple[int, ...]:
    steps = state.steps
    length = sum(row.equation.size for row in state.rows) + sum(step.value.size for step in steps)
    return len(state.rows), sum(len(s.assumptions) for s in steps), sum(len(s.inequalities) for s in steps), length


def _without_search(state: Rows, moves: RowMoves) -> Rows:
    """Solve each row that has one unknown left. Where none has, take as given the unknown that is in most short rows.

    No value is put in here, so the work is in proportion to the length of the rows.
    """
    pending = {row: set(row.unknowns) for row in state.rows}
    steps: list[Solution] = []
    while open_rows := {row: left for row, left in pending.items() if left}:
        ready = ((row, u) for row, left in open_rows.items() if len(left) == 1 for u in left)
        if solved := next(((row, found) for row, u in ready if (found := moves.solution(row, u))), None):
            row, solution = solved
            unknown = solution.unknown
            steps.append(solution)
            del pending[row]
        else:
            unknown = _most_needed(list(open_rows.values()), moves.order)
        for left in pending.values():
            left.discard(unknown)
    return Rows(tuple(pending), (*state.steps, *reversed(steps)))


def _most_needed(unknowns_by_row: Sequence[set[Symbol]], order: Mapping[Symbol, int]) -> Symbol:
    """The unknown that brings the most rows nearest to having one unknown left."""
    need: dict[Symbol, Number] = {}
    for unknowns in unknowns_by_row:
        share = Fraction(1, len(unknowns) - 1) if len(unknowns) > 1 else 0
        need.update({unknown: need.get(unknown, 0) + share for unknown in unknowns})
    return max(need, key=lambda unknown: (need[unknown], order[unknown]))
