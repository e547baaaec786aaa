"""Solving a system by tearing: a few unknowns are taken as given, and the others follow one after another.

One equation is kept for each unknown that is taken as given and is not free. The search chooses the order while its
work lasts, and what it leaves is then torn without further search. So this always ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.algebra.linear import transposed
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import NoValueError
from gcrn_cli.solver.isolate import Solution
from gcrn_cli.solver.rows import Row, shortened
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.substitution import Beam, Search, State, Step
from gcrn_cli.solver.system import ImpossibleError, System, as_difference

Usable: TypeAlias = Callable[[Solution], bool]

WORK = 400_000  # factors looked at, which take about half a second
BEAMS = (Beam(1, 1), Beam(1, 3), Beam(3, 3), Beam(8, 4))


def any_step(_: Solution) -> bool:
    return True


def assumes_nothing(solution: Solution) -> bool:
    return not solution.assumptions


def is_positive(solution: Solution) -> bool:
    """Whether the value is positive as it stands, with no condition of any kind."""
    return not solution.assumptions and not solution.inequalities


def solve_by_tearing(
    system: System,
    work: int = WORK,
    usable: Usable = any_step,
    true_rates: Mapping[Symbol, Expr] | None = None,
) -> System:
    """The system with as many unknowns solved as `usable` steps can. Those that come first are solved for first.

    No step divides by what is zero once the `true_rates` are put in, such as k - k. Raises `ImpossibleError` if the
    equations evidently have no solution.
    """
    point = GenericPoint(true_rates)

    def allowed(solution: Solution) -> bool:
        try:
            point(solution.value)
        except NoValueError:
            return False
        return usable(solution) and all(point(assumption) != 0 for assumption in solution.assumptions)

    try:
        return _solved(system, Shapes(system.unknowns, true_rates), work, allowed)
    except ImpossibleError:  # That may follow from an assumption, and only a derivation without any is a proof.
        return _solved(system, Shapes(system.unknowns), work, lambda step: assumes_nothing(step) and allowed(step))


def _solved(system: System, shapes: Shapes, work: int, usable: Usable) -> System:
    zeros = [*map(as_difference, system.conditions), *system.equations]
    rows = [row for row in shortened([Row.of(zero, shapes) for zero in zeros]) if row.terms]
    order = {unknown: position for position, unknown in enumerate(system.unknowns)}
    parts, ends = sorted(_independent_parts(rows), key=len), []
    for index, part in enumerate(parts):
        share = max(work - shapes.work, 0) * len(part) // sum(map(len, parts[index:]))
        ends.append(_best(State(part), Search(shapes, order, usable, shapes.work + share)))
    steps = [step for end in ends for step in end.steps]
    unsolved = replace(
        system,
        conditions=(),
        equations=tuple(row.equation for end in ends for row in end.rows),
        inequalities=(*system.inequalities, *(i for step in reversed(steps) for i in step.solution.inequalities)),
        assumptions=(*system.assumptions, *(a for step in steps for a in step.solution.assumptions)),
    )
    try:
        return unsolved.after((step.unknown, step.solution.value) for step in steps)
    except NoValueError:
        raise ImpossibleError from None


def _independent_parts(rows: Sequence[Row]) -> Iterator[tuple[Row, ...]]:
    holders = transposed(dict.fromkeys(row.unknowns, 1) for row in rows)
    return (tuple(rows[i] for i in members) for members in components(range(len(rows)), holders.values()))


def _best(start: State, search: Search) -> State:
    """Ever wider searches, until one leaves no condition of any kind or the work runs out."""
    ends = []
    for beam in BEAMS:
        end = search.best(start, beam)
        ends.append(_torn(end, search) if search.exhausted else search.with_roots(end))
        if search.exhausted or ends[-1].explicit:
            break
    return min(ends, key=lambda state: state.result)


def _torn(state: State, search: Search) -> State:
    """Solve each row that has one unknown left. Where none has, take as given the unknown that is in most short rows.

    No value is put in here, so the work is in proportion to the length of the rows.
    """
    pending = {row: set(row.unknowns) for row in state.rows}
    steps: list[Step] = []
    while open_rows := {row: left for row, left in pending.items() if left}:
        ready = ((row, u) for row, left in open_rows.items() if len(left) == 1 for u in left)
        solved = next(((row, u, found) for row, u in ready if (found := search.solution(row, u))), None)
        if solved:
            row, unknown, solution = solved
            steps.append(Step(unknown, solution.closed()))
            del pending[row]
        else:
            unknown = _most_needed(list(open_rows.values()), search)
        for left in pending.values():
            left.discard(unknown)
    return State(tuple(pending), (*state.steps, *reversed(steps)))


def _most_needed(unknowns_by_row: Sequence[set[Symbol]], search: Search) -> Symbol:
    """The unknown that brings the most rows nearest to having one unknown left."""
    need: dict[Symbol, Number] = {}
    for unknowns in unknowns_by_row:
        share = Fraction(1, len(unknowns) - 1) if len(unknowns) > 1 else 0
        need.update({unknown: need.get(unknown, 0) + share for unknown in unknowns})
    return max(need, key=lambda unknown: (need[unknown], search.order[unknown]))
