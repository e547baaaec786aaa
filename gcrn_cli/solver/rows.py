"""Equations as combinations of functions of the unknowns, so that a term that two of them share can be cancelled."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from gcrn_cli.algebra.expression import Expr, Sum, Symbol, total
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.solver.shapes import Shape, Shapes
from gcrn_cli.solver.system import as_equation

COST_OF_A_TERM = 12  # in factors looked at
MOST_ROWS_PAIRED = 4  # that share one term


class Row:
    """A sum that must be zero. `terms` gives the coefficient of each function, which holds no unknown."""

    def __init__(self, terms: Iterable[Expr], shapes: Shapes) -> None:
        self.shapes = shapes
        alike: dict[Expr, list[Expr]] = {}
        for term in terms:
            function = Expr(1, tuple(factor for factor in term.factors if shapes.unknowns_of(factor[0])))
            constant = Expr(term.coefficient, tuple(f for f in term.factors if not shapes.unknowns_of(f[0])))
            alike.setdefault(function, []).append(constant)
        shapes.budget.spend(COST_OF_A_TERM * sum(map(len, alike.values())))
        sums = {function: total(constants) for function, constants in alike.items()}
        self.terms = {function: constant for function, constant in sums.items() if not shapes.is_zero(constant)}

    @staticmethod
    def of(zero: Expr, shapes: Shapes) -> Row:
        differences = [(atom, e) for atom, e in zero.factors if not atom.positive]
        if len(differences) != 1 or differences[0][1] != 1 or not isinstance(differences[0][0], Sum):
            return Row([zero], shapes)
        atom = differences[0][0]
        return Row((zero / atom.expr * part for part in atom.parts), shapes)

    def products(self) -> Iterator[Expr]:
        return (function * constant for function, constant in self.terms.items())

    @cached_property
    def equation(self) -> Expr:
        self.shapes.budget.spend(COST_OF_A_TERM * len(self.terms))
        return as_equation(total(self.products()))

    @cached_property
    def unknowns(self) -> frozenset[Symbol]:
        """All that occur, even in a positive factor of the whole sum."""
        return frozenset().union(*map(self.shapes.unknowns_in, self.terms))

    @cached_property
    def by_unknown(self) -> dict[Symbol, Shape]:
        return {u: self.shapes.shape(self.equation, u) for u in self.shapes.unknowns_in(self.equation)}

    @cached_property
    def solvable(self) -> list[Symbol]:
        return [unknown for unknown, shape in self.by_unknown.items() if shape.binomial]

    def terms_with(self, unknown: Symbol) -> list[Expr]:
        return [function for function in self.terms if unknown in self.shapes.unknowns_in(function)]

    def cancelled(self, function: Expr, by: Row) -> Row | None:
        """This row less the multiple of another that removes a term. The two rows then say what they said before."""
        if not by.terms[function].sign:
            return None
        factor = -self.terms[function] / by.terms[function]
        return Row([*self.products(), *(term * factor for term in by.products())], self.shapes)

    def without(self, unknown: Symbol, by: Row) -> Row:
        """This row with as few terms in the unknown as one multiple of another row leaves."""
        shared = [function for function in by.terms_with(unknown) if function in self.terms]
        options = [row for function in shared[:2] if (row := self.cancelled(function, by))]
        return min([self, *options], key=lambda row: len(row.terms_with(unknown)))

    def rewritten(self, put: Substitution) -> Row:
        return Row((put(function) * constant for function, constant in self.terms.items()), self.shapes)


def sharing_a_term(rows: Sequence[Row]) -> Iterator[tuple[int, int, Expr]]:
    """The pairs of rows, by position, that have a function of the unknowns in common, each with one such function."""
    holders: dict[Expr, list[int]] = {}
    for index, row in enumerate(rows):
        for function in row.terms:
            holders.setdefault(function, []).append(index)
    for function, indices in holders.items():
        if function.factors and len(indices) <= MOST_ROWS_PAIRED:
            yield from ((i, j, function) for i, j in combinations(indices, 2))


def shortened(rows: Sequence[Row]) -> list[Row]:
    """Equivalent rows, none of which gets simpler by cancelling a term with another.

    In a pathway this sets each flux equal to the input, rather than to the flux before it.
    """
    rows, tried = list(rows), set[tuple[Row, Row, Expr]]()
    changed = True
    while changed:
        changed = False
        for i, j, function in list(sharing_a_term(rows)):
            i, j = (i, j) if _length(rows[i]) >= _length(rows[j]) else (j, i)
            if function in rows[i].terms and function in rows[j].terms and (rows[i], rows[j], function) not in tried:
                tried.add((rows[i], rows[j], function))
                shared = len(rows[i].terms.keys() & rows[j].terms.keys())
                row = rows[i].cancelled(function, rows[j]) if 2 * shared >= len(rows[j].terms) else None
                if row and _length(row) < _length(rows[i]):
                    rows[i], changed = row, True
    return rows


def _length(row: Row) -> tuple[int, int]:
    return len(row.terms), len(row.unknowns)
