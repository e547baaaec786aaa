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
LARGEST_DENOMINATOR = 10**6
CONSTANT = -1  # the key of a row's constant term; variables count from 0


def minimize(constraints: Sequence[Constraint], costs: Sequence[Number], prove: bool = False) -> Row | None:
    """The non-zero entries of a cheapest t >= 0 with row·t >= bound for each constraint, or None if there is none.

    A solution always meets the constraints exactly. None rests on floating point unless `prove` is set.

    >>> minimize([({0: 2, 1: 1}, 1), ({0: -1, 1: 1}, 0)], [1, 1])
    {0: Fraction(1, 3), 1: Fraction(1, 3)}
    """
    if all(bound <= 0 for _, bound in constraints):
        return {}
    if not prove and sum(len(row) for row, _ in constraints) > LARGEST_EXACT_PROGRAM:
        from gcrn_cli.algebra.highs import propose

        proposal = propose(constraints, costs)
        if proposal.infeasible:
            return None
        point = _rounded(proposal.solution or [])
        if all(dot(point, row) >= bound for row, bound in constraints):
            return point
    return _dual_simplex(constraints, costs)


def _rounded(solution: Sequence[float]) -> Row:
    """The positive entries, as the simplest fractions near them."""
    nearest = {j: Fraction(value).limit_denominator(LARGEST_DENOMINATOR) for j, value in enumerate(solution) if value}
    return {j: exact(value) for j, value in nearest.items() if value > 0}


def _dual_simplex(constraints: Sequence[Constraint], costs: Sequence[Number]) -> Row | None:
    """Each basic variable is kept as a constant plus a combination of the others. Bland's rule prevents cycling."""
    basic = {len(costs) + i: {**row, CONSTANT: -bound} for i, (row, bound) in enumerate(constraints)}
    objective: Row = dict(enumerate(costs))
    while violated := [variable for variable, row in basic.items() if row.get(CONSTANT, 0) < 0]:
        leaving = min(violated)
        row = basic.pop(leaving)
        raising = [(divide(objective.get(j, 0), entry), j) for j, entry in row.items() if entry > 0]
        if not raising:
            return None
        entering = min(raising)[1]
        pivot = row.pop(entering)
        value = {j: divide(-entry, pivot) for j, entry in row.items()} | {leaving: divide(1, pivot)}
        for other in (objective, *basic.values()):
            if entering in other:
                add_multiple(other, value.items(), other.pop(entering))
        basic[entering] = value
    return {j: basic[j][CONSTANT] for j in sorted(basic) if j < len(costs) and basic[j].get(CONSTANT)}
