"""The moves of tearing, on equations that are sums and are not multiplied out.

A move solves one row for one unknown, and puts the value into the other rows. The value goes in as one closed part, so
nothing is expanded and the formulas stay about as long as the model.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from gcrn_cli.algebra.connectivity import largest_matching
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.rows import Row, sharing_a_term
from gcrn_cli.solver.search import Moves
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.system import Solution, substituting

# What a move may do to one unknown in one other row, from least to most harmful.
STAYS_LINEAR, ENTERS_NONLINEARLY, MAY_CEASE_TO_BE_LINEAR = 1, 3, 4
MOST_MOVES_TRIED = 12  # for each child that is wanted
MOST_HARMLESS_COMPARED = 4
COST_OF_A_SUBSTITUTION = 8  # for each atom, in factors looked at


class Rows(NamedTuple):
    """The equations that are left after some steps."""

    rows: tuple[Row, ...]
    steps: tuple[Solution, ...] = ()


class _Pivot(NamedTuple):
    """Solving a row for an unknown. `harm` estimates how much harder that makes the other rows."""

    harm: int
    row: Row  # one of the state's, or a combination of two
    unknown: Symbol
    replaces: int  # the position of the row that is used up


class RowMoves(Moves[Rows]):
    """`order` breaks ties between unknowns."""

    def __init__(self, shapes: Shapes, order: Mapping[Symbol, int]) -> None:
        self.shapes, self.order, self.budget = shapes, order, shapes.budget
        self._solutions: dict[tuple[Row, Symbol], Solution | None] = {}
        self._combinations: dict[tuple[Row, Row, Expr], Row | None] = {}

    def solved(self, state: Rows) -> frozenset[Symbol]:
        return frozenset(step.unknown for step in state.steps)

    def difficulty(self, state: Rows) -> tuple[int, int]:
        """The fewest rows that would be left if no move spoiled another, and then the sum of all the degrees."""
        unsolvable = len(state.rows) - largest_matching([row.solvable for row in state.rows])
        degrees = sum(shape.degree for row in state.rows for shape in row.by_unknown.values())
        return unsolvable, degrees + 2 * sum(len(step.inequalities) + len(step.assumptions) for step in state.steps)

    def successors(self, state: Rows, count: int) -> list[Rows]:
        moves = self._in_order(self._moves(state, [(row, index) for index, row in enumerate(state.rows)]))
        harmless = islice(self._with_solutions([move for move in moves if not move.harm]), MOST_HARMLESS_COMPARED)
        if best := min(harmless, key=lambda pair: pair[1].doubts, default=None):
            return [self._after(state, *best)]
        moves = self._in_order([*moves, *self._moves(state, self._combined(state))])
        options = list(islice(self._with_solutions(moves[: MOST_MOVES_TRIED * count]), count + 2))
        options.sort(key=lambda pair: pair[0].harm * (1 + pair[1].doubts))
        return [self._after(state, move, solution) for move, solution in options[:count]]

    def _in_order(self, moves: Sequence[_Pivot]) -> list[_Pivot]:
        return sorted(moves, key=lambda move: (move.harm, len(move.row.terms), self.order[move.unknown]))

    def _with_solutions(self, moves: Sequence[_Pivot]) -> Iterator[tuple[_Pivot, Solution]]:
        return ((move, found) for move in moves if (found := self.solution(move.row, move.unknown)))

    def solution(self, row: Row, unknown: Symbol) -> Solution | None:
        if (row, unknown) not in self._solutions:
            found = isolate(row.equation, unknown, self.shapes)
            self._solutions[row, unknown] = found and found.closed()
        return self._solutions[row, unknown]

    def _combined(self, state: Rows) -> list[tuple[Row, int]]:
        """Sums of two rows in which a term cancels. Each can take the place of the longer of the two."""
        found = []
        for i, j, function in sharing_a_term(state.rows):
            i, j = (i, j) if len(state.rows[i].terms) >= len(state.rows[j].terms) else (j, i)
            key = state.rows[i], state.rows[j], function
            if key not in self._combinations:
                self._combinations[key] = state.rows[i].cancelled(function, state.rows[j])
            if row := self._combinations[key]:
                found.append((row, i))
        return found

    def _moves(self, state: Rows, candidates: Sequence[tuple[Row, int]]) -> list[_Pivot]:
        holders: dict[Symbol, list[int]] = {}
        for index, row in enumerate(state.rows):
            for unknown in row.by_unknown:
                holders.setdefault(unknown, []).append(index)
        moves, work = [], 0
        for row, index in candidates:
            for unknown in row.solvable:
                if self._solutions.get((row, unknown), True):
                    others = [state.rows[i] for i in holders.get(unknown, ()) if i != index]
                    moves.append(_Pivot(sum(_harm(row, unknown, other) for other in others), row, unknown, index))
                    work += 1 + len(others) * len(row.by_unknown) // 4
        self.budget.spend(work)
        return moves

    def _after(self, state: Rows, move: _Pivot, solution: Solution) -> Rows:
        unknown, put, rows = move.unknown, Substitution({move.unknown: solution.value}), []
        for index, row in enumerate(state.rows):
            if index == move.replaces:
                continue
            if unknown in row.unknowns:
                row = self._with_value(row.without(unknown, move.row), put)
            if row.terms:
                rows.append(row)
        return Rows(tuple(rows), (*state.steps, solution))

    def _with_value(self, row: Row, put: Substitution) -> Row:
        before = len(put)
        with substituting():
            row = row.rewritten(put)
        self.budget.spend(COST_OF_A_SUBSTITUTION * (len(put) - before))
        return Row((), self.shapes) if self.shapes.is_zero(row.equation) else row


def _harm(source: Row, unknown: Symbol, target: Row) -> int:
    """An estimate of what it does to one row to put in the value that another gives."""
    harm, held = 0, target.by_unknown
    enters_linearly = held[unknown].degree == 1
    for other, shape in source.by_unknown.items():
        if other is unknown:
            continue
        if other in held:
            harm += MAY_CEASE_TO_BE_LINEAR if held[other].binomial else STAYS_LINEAR
        else:
            harm += STAYS_LINEAR if enters_linearly and shape.degree == 1 else ENTERS_NONLINEARLY
    return harm
