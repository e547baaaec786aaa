"""Sparse exact Gaussian elimination.

Stoichiometric matrices have a few entries in each column, so pivots are chosen to keep them sparse: the column in
the fewest rows, then its shortest row (Markowitz). On chains and trees that takes linear time.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import Any, TypeAlias, TypeVar

from gcrn_cli.algebra.rational import Number, add_multiple, divide

Row: TypeAlias = dict[int, Number]
Key = TypeVar("Key", bound=Hashable)

LEAST_ROWS_THINNED = 2000
ROWS_FOR_EACH_VECTOR = 2


@dataclass(frozen=True, slots=True)
class Echelon:
    """Rows after elimination. No row holds the column of an earlier pivot."""

    rows: list[Row]
    pivots: list[tuple[int, int]]  # (row, column), in order
    operations: list[tuple[int, int, Number]]  # row `target` gained `factor` times row `source`

    def solved(self) -> dict[int, Row]:
        """Each pivot column in terms of the free columns, where all rows are zero: the reduced echelon form."""
        values: dict[int, Row] = {}
        for index, pivot in reversed(self.pivots):
            row = self.rows[index]
            value: Row = {}
            for column, entry in row.items():
                if column != pivot:
                    known = values[column].items() if column in values else ((column, 1),)
                    add_multiple(value, known, divide(-entry, row[pivot]))
            values[pivot] = value
        return values

    def kernel(self, columns: int) -> dict[int, Row]:
        """A basis of the solutions: for each free column, the one that is 1 there and 0 on the other free ones."""
        solved = self.solved()
        basis: dict[int, Row] = {column: {column: 1} for column in range(columns) if column not in solved}
        for pivot, value in solved.items():
            for column, entry in value.items():
                basis[column][pivot] = entry
        return basis


def triangularize(
    matrix: Iterable[Mapping[int, Number]], priority: Callable[[int], int] = lambda _: 0, units_only: bool = False
) -> Echelon:
    """Eliminate columns, those of lowest `priority` first. With `units_only`, just pivots of 1 or -1 are used."""
    rows = [dict(row) for row in matrix]
    weights = [1] * len(rows)
    holders: defaultdict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for column in row:
            holders[column].add(index)
    queue = [(priority(column), len(held), column) for column, held in holders.items()]
    heapify(queue)
    echelon = Echelon(rows, [], [])
    while queue:
        _, count, column = heappop(queue)
        if count != len(holders[column]) or not count:
            continue
        not_unit, _, _, source = min((abs(rows[i][column]) != 1, len(rows[i]), weights[i], i) for i in holders[column])
        if not_unit and units_only:
            continue
        pivot_row = rows[source]
        for target in sorted(holders[column] - {source}):
            factor = divide(-rows[target][column], pivot_row[column])
            add_multiple(rows[target], pivot_row.items(), factor)
            weights[target] += weights[source]
            echelon.operations.append((target, source, factor))
            for other in pivot_row:
                (holders[other].add if other in rows[target] else holders[other].discard)(target)
        for other in pivot_row:
            holders[other].discard(source)
            heappush(queue, (priority(other), len(holders[other]), other))
        echelon.pivots.append((source, column))
    return echelon


def transposed(vectors: Iterable[Mapping[Key, Number]]) -> dict[Key, Row]:
    """The rows of the matrix whose columns are the vectors."""
    rows: dict[Key, Row] = {}
    for column, vector in enumerate(vectors):
        for key, entry in vector.items():
            rows.setdefault(key, {})[column] = entry
    return rows


def spanning(rows: Sequence[Row], columns: int) -> Sequence[Row]:
    """Rows with the same span. Where there are many more rows than columns, few are needed, and they are found quickly.

    Rows are chosen in rounds: for each vector in the kernel of those chosen so far, a few rows that it fails.
    """
    if len(rows) < max(LEAST_ROWS_THINNED, 3 * columns):
        return rows
    chosen: list[Row] = []
    kernel: dict[int, Row] = {column: {column: 1} for column in range(columns)}  # the vectors' entries, by column
    while rows:
        failures: Counter[int] = Counter()
        left: list[Row] = []
        for row in rows:
            products: Row = {}
            for column, entry in row.items():
                if column in kernel:
                    add_multiple(products, kernel[column].items(), entry)
            if products:
                vector = min(products, key=failures.__getitem__)
                failures[vector] += 1
                (chosen if failures[vector] <= ROWS_FOR_EACH_VECTOR else left).append(row)
        rows, kernel = left, transposed(triangularize(chosen).kernel(columns).values())
    return chosen


def rank(vectors: Iterable[Mapping[Key, Number]]) -> int:
    """The dimension of the span.

    >>> rank([{"A": 1, "B": -1}, {"B": 2, "A": -2}])
    1
    """
    return len(triangularize(transposed(vectors).values()).pivots)


def independent(rows: Iterable[Row]) -> list[Row]:
    """The rows that do not follow from those before them."""
    listed = list(rows)
    return [listed[index] for index in first_independent(listed)]


def first_independent(vectors: Sequence[Mapping[Key, Number]]) -> list[int]:
    """The positions of the vectors that are independent of those before them."""
    return sorted(column for _, column in triangularize(transposed(vectors).values(), lambda column: column).pivots)


def combined(weights: Mapping[Any, Number], rows: Any) -> dict[Any, Number]:
    """The sum of the rows, each times its weight."""
    found: dict[Any, Number] = {}
    for key, weight in weights.items():
        add_multiple(found, rows[key].items(), weight)
    return found
