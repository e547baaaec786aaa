"""Linear programs with exact answers.

Every program here is: minimise c·t over t >= 0 with A t >= b, where c >= 0. Then t = 0 is dual feasible, and the
dual simplex method needs no first phase. Small programs are solved that way in rationals, which is quicker than
loading HiGHS. For large ones HiGHS proposes a vertex, and exact arithmetic confirms it or takes over.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.rational import Number, add_multiple, divide, dot, exact

Constraint: TypeAlias = tuple[Row, Number]

LARGEST_EXACT_PROGRAM = 600  # non-zero entries
CONSTANT = -1


def minimize(constraints: Sequence[Constraint], costs: Sequence[Number], prove: bool = False) -> Row | None:
    """The non-zero entries of a cheapest t >= 0 with row·t >= bound for each constraint, or None if there is none.

    A solution always meets the constraints exactly. None rests on floating point unless `prove` is set.

    >>> minimize([({0: 2, 1: 1}, 1), ({0: -1, 1: 1}, 0)], [1, 1])
    {0: Fraction(1, 3), 1: Fraction(1, 3)}
    """
    if all(bound <= 0 for _, bound in constraints):
        return {}
    if not prove and sum(len(row) for row, _ in constraints) > LARGEST_EXACT_PROGRAM:
        infeasible, guess = _propose(constraints, costs)
        if infeasible:
            return None
        point = {j: exact(t) for j, value in enumerate(guess) if (t := Fraction(value).limit_denominator(10**6)) > 0}
        if all(dot(point, row) >= bound for row, bound in constraints):
            return point
    return _dual_simplex(constraints, costs)


def _dual_simplex(constraints: Sequence[Constraint], costs: Sequence[Number]) -> Row | None:
    """Each basic variable is kept as a constant plus a combination of the others. Bland's rule prevents cycling."""
    basic = {len(costs) + i: {**row, CONSTANT: -bound} for i, (row, bound) in enumerate(constraints)}
    objective: Row = dict(enumerate(costs))
    while violated := [variable for variable, row in basic.items() if row.get(CONSTANT, 0) < 0]:
        leaving = min(violated)
        row = basic.pop(leaving)
        helpful = [(divide(objective.get(j, 0), entry), j) for j, entry in row.items() if entry > 0]
        if not helpful:
            return None
        entering = min(helpful)[1]
        pivot = row.pop(entering)
        value = {j: divide(-entry, pivot) for j, entry in row.items()} | {leaving: divide(1, pivot)}
        for other in (objective, *basic.values()):
            if entering in other:
                add_multiple(other, value.items(), other.pop(entering))
        basic[entering] = value
    return {j: basic[j][CONSTANT] for j in sorted(basic) if j < len(costs) and basic[j].get(CONSTANT)}


def _propose(constraints: Sequence[Constraint], costs: Sequence[Number]) -> tuple[bool, list[float]]:
    """Whether HiGHS finds the program infeasible, and otherwise its solution, if it has one."""
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    count = len(costs)
    try:
        solver.addCols(count, [float(c) for c in costs], [0.0] * count, [highspy.kHighsInf] * count, 0, [], [], [])
        for row, bound in constraints:
            solver.addRow(float(bound), highspy.kHighsInf, len(row), list(row), [float(v) for v in row.values()])
    except OverflowError:
        return False, []
    solver.run()
    status = solver.getModelStatus()
    solution = list(solver.getSolution().col_value) if status == highspy.HighsModelStatus.kOptimal else []
    return status == highspy.HighsModelStatus.kInfeasible, solution
