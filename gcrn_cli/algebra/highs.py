"""HiGHS as a proposer for large linear programs: minimise c·t over t >= 0 with A t >= b, in floating point."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from typing import NamedTuple

import highspy

from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.rational import Number, absolute, divide

# HiGHS drops coefficients below 1e-9, refuses those above 1e15, and meets constraints to 1e-7. Numbers within a factor
# of SAFE_RANGE of 1 stay clear of all that.
SAFE_RANGE = 10_000
OPTIONS = {"output_flag": False, "threads": 1}


class Proposal(NamedTuple):
    """A solution, or the verdict that there is none. If it has neither, HiGHS could not tell."""

    solution: list[float] | None = None
    infeasible: bool = False


def propose(constraints: Sequence[tuple[Row, Number]], costs: Sequence[Number]) -> Proposal:
    """HiGHS is believed that a program is infeasible only if its numbers are in the safe range."""
    scaled = [_scaled(row, bound) for row, bound in constraints]
    # HiGHS keeps one scheduler for each thread, whose size the first run fixes, and refuses runs that ask for another.
    # In a thread of its own it neither sets the scheduler of a program that calls gcrn, nor depends on it.
    with ThreadPoolExecutor(1) as thread:
        try:
            proposal = thread.submit(_solve, scaled, costs).result()
        except OverflowError:
            return Proposal()
    if proposal.infeasible and not all(_safe(bound) and all(map(_safe, row.values())) for row, bound in scaled):
        return Proposal()
    return proposal


def _safe(value: Number) -> bool:
    size = absolute(value)
    return size == 0 or (size <= SAFE_RANGE and size * SAFE_RANGE >= 1)


def _scaled(row: Row, bound: Number) -> tuple[Row, Number]:
    """The same constraint, with its largest coefficient in the safe range."""
    largest = max(map(absolute, row.values()), default=1)
    if _safe(largest):
        return row, bound
    return {j: divide(entry, largest) for j, entry in row.items()}, divide(bound, largest)


def _solve(constraints: Sequence[tuple[Row, Number]], costs: Sequence[Number]) -> Proposal:
    solver, unbounded = highspy.Highs(), highspy.kHighsInf
    columns, rows = len(costs), len(constraints)
    bounds = [float(bound) for _, bound in constraints]
    *starts, size = accumulate((len(row) for row, _ in constraints), initial=0)
    indices = [j for row, _ in constraints for j in row]
    entries = [float(entry) for row, _ in constraints for entry in row.values()]
    statuses = [
        *(solver.setOptionValue(name, value) for name, value in OPTIONS.items()),
        solver.addCols(columns, list(map(float, costs)), [0.0] * columns, [unbounded] * columns, 0, [], [], []),
        solver.addRows(rows, bounds, [unbounded] * rows, size, starts, indices, entries),
    ]
    # Even a warning means that HiGHS has changed the program.
    if any(status != highspy.HighsStatus.kOk for status in statuses) or solver.run() != highspy.HighsStatus.kOk:
        return Proposal()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return Proposal(list(solver.getSolution().col_value))
    return Proposal(infeasible=solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible)
