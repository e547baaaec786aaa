"""The order in which to solve: a beam search for the fewest equations left, within a budget of work.

A move solves one row for one unknown, and puts the value into the other rows. The value goes in as one closed part, so
nothing is expanded and the formulas stay about as long as the model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from gcrn_cli.algebra.connectivity import largest_matching
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.algebra.simplify import has_a_root
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.errors import NoValueError
from gcrn_cli.solver.isolate import Solution, isolate
from gcrn_cli.solver.powers import isolate_power
from gcrn_cli.solver.rows import Row, sharing_a_term
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.system import ImpossibleError

# What a move may do to one unknown in one other row, from least to most harmful.
STAYS_LINEAR, ENTERS_NONLINEARLY, MAY_CEASE_TO_BE_LINEAR = 1, 3, 4
MOST_MOVES_TRIED = 12  # for each child that is wanted
MOST_HARMLESS_COMPARED = 4
COST_OF_A_SUBSTITUTION = 8  # for each atom, in factors looked at


class Beam(NamedTuple):
    """How many states are kept at each depth, and how many moves are tried from each."""

    width: int
    children: int


class Step(NamedTuple):
    unknown: Symbol
    solution: Solution


@dataclass(frozen=True)
class State:
    rows: tuple[Row, ...]
    steps: tuple[Step, ...] = ()

    @cached_property
    def conditions(self) -> tuple[int, int]:
        """How many assumptions and inequalities the steps have brought."""
        solutions = [step.solution for step in self.steps]
        return sum(len(s.assumptions) for s in solutions), sum(len(s.inequalities) for s in solutions)

    @cached_property
    def outlook(self) -> tuple[int, int]:
        """The fewest rows that would be left if no move spoiled another, and then the sum of all the degrees."""
        unsolvable = len(self.rows) - largest_matching([row.solvable for row in self.rows])
        degrees = sum(shape.degree for row in self.rows for shape in row.by_unknown.values())
        return unsolvable, degrees + 2 * sum(self.conditions)

    @property
    def explicit(self) -> bool:
        return not self.rows and self.conditions == (0, 0)

    @property
    def result(self) -> tuple[int, ...]:
        """Less is better."""
        lengths = [*(row.equation.size for row in self.rows), *(step.solution.value.size for step in self.steps)]
        return len(self.rows), *self.conditions, sum(lengths)


class Move(NamedTuple):
    """Solving a row for an unknown. `harm` estimates how much harder that makes the other rows."""

    harm: int
    row: Row  # one of the state's, or a combination of two
    unknown: Symbol
    replaces: int  # the position of the row that is used up


@dataclass
class Search:
    """`order` breaks ties between unknowns. `usable` may turn down a solution."""

    shapes: Shapes
    order: Mapping[Symbol, int]
    usable: Callable[[Solution], bool]
    most_work: int

    def __post_init__(self) -> None:
        self._solutions: dict[tuple[Row, Symbol], Solution | None] = {}
        self._combinations: dict[tuple[Row, Row, Expr], Row | None] = {}

    @property
    def exhausted(self) -> bool:
        return self.shapes.work > self.most_work

    def best(self, start: State, beam: Beam) -> State:
        """The best state at which there is no move, or at which the work has run out."""
        level, ends = [start], []
        while level:
            following: dict[object, State] = {}
            for state in level:
                children = [] if self.exhausted else self._children(state, beam.children)
                ends += [] if children else [state]
                for child in children:
                    solved = frozenset(step.unknown for step in child.steps)
                    following.setdefault((solved, child.outlook) if beam.children > 1 else solved, child)
            level = list(following.values())
            level = sorted(level, key=lambda state: state.outlook)[: beam.width] if level[1:] else level
        return min(ends, key=lambda state: state.result)

    def _children(self, state: State, count: int) -> list[State]:
        moves = self._in_order(self._moves(state, [(row, index) for index, row in enumerate(state.rows)]))
        harmless = islice(self._solved([move for move in moves if not move.harm]), MOST_HARMLESS_COMPARED)
        if best := min(harmless, key=lambda pair: _doubts(pair[1]), default=None):
            return [self.after(state, *best)]
        moves = self._in_order([*moves, *self._moves(state, self._combined(state))])
        options = list(islice(self._solved(moves[: MOST_MOVES_TRIED * count]), count + 2))
        options.sort(key=lambda pair: pair[0].harm * (1 + _doubts(pair[1])))
        return [self.after(state, move, solution) for move, solution in options[:count]]

    def _in_order(self, moves: Sequence[Move]) -> list[Move]:
        return sorted(moves, key=lambda move: (move.harm, len(move.row.terms), self.order[move.unknown]))

    def _solved(self, moves: Sequence[Move]) -> Iterator[tuple[Move, Solution]]:
        return ((move, found) for move in moves if (found := self.solution(move.row, move.unknown)))

    def solution(self, row: Row, unknown: Symbol) -> Solution | None:
        if (row, unknown) not in self._solutions:
            found = isolate(row.equation, unknown, self.shapes)
            self._solutions[row, unknown] = found if found and self.usable(found) else None
        return self._solutions[row, unknown]

    def _combined(self, state: State) -> list[tuple[Row, int]]:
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

    def _moves(self, state: State, candidates: Sequence[tuple[Row, int]]) -> list[Move]:
        holders: dict[Symbol, list[int]] = {}
        for index, row in enumerate(state.rows):
            for unknown in row.by_unknown:
                holders.setdefault(unknown, []).append(index)
        moves = []
        for row, index in candidates:
            for unknown in row.solvable:
                if self._solutions.get((row, unknown), True):
                    others = [state.rows[i] for i in holders.get(unknown, ()) if i != index]
                    moves.append(Move(sum(_harm(row, unknown, other) for other in others), row, unknown, index))
                    self.shapes.work += 1 + len(others) * len(row.by_unknown) // 4
        return moves

    def after(self, state: State, move: Move, solution: Solution) -> State:
        """Raises `ImpossibleError` if a row can no longer be zero."""
        unknown, solution = move.unknown, solution.closed()
        put, rows = Substitution({unknown: solution.value}), []
        for index, row in enumerate(state.rows):
            if index == move.replaces:
                continue
            if unknown in row.unknowns:
                row = self._with_value(row.without(unknown, move.row), put)
            if row.terms:
                rows.append(row)
        return State(tuple(rows), (*state.steps, Step(unknown, solution)))

    def _with_value(self, row: Row, put: Substitution) -> Row:
        before = len(put)
        try:
            row = row.rewritten(put)
        except NoValueError:  # Something that must be positive, or is divided by, is not.
            raise ImpossibleError from None
        self.shapes.work += COST_OF_A_SUBSTITUTION * (len(put) - before)
        return Row((), self.shapes) if self.shapes.is_zero(row.equation) else row

    def with_roots(self, state: State) -> State:
        """The state after the steps that are taken last, since nothing is linear in what they give."""
        while found := next((pair for pair in self._roots(state) if self.usable(pair[1])), None):
            state = self.after(state, *found)
        return state

    def _roots(self, state: State) -> Iterator[tuple[Move, Solution]]:
        """Powers with formulas for exponents, and then roots of quadratics, though never one root inside another."""
        places = [
            Move(0, row, unknown, index)
            for index, row in enumerate(state.rows)
            for unknown in sorted(row.by_unknown, key=self.order.__getitem__)
        ]
        for move in places:
            if found := isolate_power(move.row.equation, move.unknown, self.shapes):
                yield move, found
        for move in places:
            quadratic = move.row.by_unknown[move.unknown].quadratic and not has_a_root([move.row.equation])
            if quadratic and (found := isolate(move.row.equation, move.unknown, self.shapes, quadratics=True)):
                yield move, found


def _harm(source: Row, unknown: Symbol, target: Row) -> int:
    """An estimate of what it does to one row to put in the value that another gives."""
    harm = 0
    for other, shape in source.by_unknown.items():
        if other is unknown:
            continue
        if other in target.by_unknown:
            harm += MAY_CEASE_TO_BE_LINEAR if target.by_unknown[other].binomial else STAYS_LINEAR
        else:
            harm += STAYS_LINEAR if shape.degree == target.by_unknown[unknown].degree == 1 else ENTERS_NONLINEARLY
    return harm


def _doubts(solution: Solution) -> int:
    return len(solution.inequalities) + 4 * len(solution.assumptions)
