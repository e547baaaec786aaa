"""Solving conditions that are linear in the logarithms of some unknowns.

This is Gaussian elimination on the exponents, with the other factors carried along. Pivots of 1 or -1 come first.
Where there are none, steps of Euclid's algorithm on rows and on unknowns make one, as for the Smith normal form, so
a root is taken only where no choice of parameters avoids it.

>>> from gcrn_cli.algebra.expression import monomial, named
>>> system = System({named(x): named(x).expr for x in "AB"})
>>> solved = solve_log_linear(system, [monomial({"A": 2, "B": -1, "k": 1})], list(system.unknowns), Scratch())
>>> solved.solved
((B, A**(2)*k),)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import ONE, Expr, Symbol, bundled, from_powers, product
from gcrn_cli.algebra.linear import Row, transposed, triangularize
from gcrn_cli.algebra.rational import Number, absolute, add_multiple, divide
from gcrn_cli.solver.system import Scratch, Step, System

LONGEST_PRODUCT = 64  # factors


class Binomial(NamedTuple):
    """The unknowns to these exponents, times the rest, is 1."""

    exponents: Row
    rest: Expr


def solve_log_linear(
    system: System,
    conditions: Sequence[Expr],
    movable: Sequence[Symbol],
    scratch: Scratch,
    priority: Callable[[Symbol], int] = lambda _: 0,
) -> System:
    """Solve for as many of the `movable` unknowns as there can be, those of lowest `priority` first.

    They must occur in the conditions as factors only. The combinations of conditions that are free of them are added
    to the system's.
    """
    solver = _Solver(movable, scratch, list(map(priority, movable)).__getitem__)
    solver.solve(conditions)
    solved = system.after(solver.solved, solver.introduced)
    return replace(solved, conditions=(*solved.conditions, *(rest for rest in solver.left if rest != ONE)))


class _Solver:
    def __init__(self, movable: Sequence[Symbol], scratch: Scratch, priority: Callable[[int], int]) -> None:
        self.columns, self.scratch, self.priority = list(movable), scratch, priority
        self.solved: list[Step] = []
        self.introduced: list[Step] = []
        self.left: list[Expr] = []

    def solve(self, conditions: Sequence[Expr]) -> None:
        column: dict[object, int] = {unknown: i for i, unknown in enumerate(self.columns)}
        groups = [
            [
                Binomial(
                    {column[atom]: exponent for atom, exponent in condition.factors if atom in column},
                    Expr(condition.coefficient, tuple(f for f in condition.factors if f[0] not in column)),
                )
                for condition in conditions
            ]
        ]
        while groups:
            stuck = self._unit_pivots(groups.pop())
            for group in components(range(len(stuck)), transposed(b.exponents for b in stuck).values()):
                groups.append(self._euclid([stuck[i] for i in group]))

    def _unit_pivots(self, binomials: list[Binomial]) -> list[Binomial]:
        """Solve with pivots of 1 or -1. Returns the binomials that have none."""
        echelon = triangularize((b.exponents for b in binomials), self.priority, units_only=True)
        rests = [binomial.rest for binomial in binomials]
        for target, source, factor in echelon.operations:
            rests[target] = bundled(
                product([(rests[target], 1), (rests[source], factor)]), lambda _: False, LONGEST_PRODUCT
            )
        for index, pivot in echelon.pivots:
            row = echelon.rows[index]
            others = from_powers({self.columns[column]: e for column, e in row.items() if column != pivot})
            self.solved.append((self.columns[pivot], product([(others, -row[pivot]), (rests[index], -row[pivot])])))
        used = {index for index, _ in echelon.pivots}
        unused = [Binomial(row, rests[index]) for index, row in enumerate(echelon.rows) if index not in used]
        self.left += [binomial.rest for binomial in unused if not binomial.exponents]
        return [binomial for binomial in unused if binomial.exponents]

    def _euclid(self, binomials: list[Binomial]) -> list[Binomial]:
        """One step towards a pivot of 1, from the smallest exponent."""
        entries = [(absolute(e), i, column) for i, b in enumerate(binomials) for column, e in b.exponents.items()]
        _, index, column = min(entries)
        row, rest = binomials[index]
        least = row[column]
        if all(size.denominator == 1 for size, _, _ in entries):
            if any(other.exponents.get(column, 0) % least for other in binomials):
                return [b if i == index else _reduced(b, binomials[index], column) for i, b in enumerate(binomials)]
            if any(exponent % least for exponent in row.values()):
                return self._change_unknown(binomials, column, {c: e // least for c, e in row.items() if c != column})
        root = Binomial({c: divide(exponent, least) for c, exponent in row.items()}, rest ** divide(1, least))
        return [root if i == index else binomial for i, binomial in enumerate(binomials)]

    def _change_unknown(self, binomials: list[Binomial], column: int, powers: Row) -> list[Binomial]:
        """Replace an unknown by its product with powers of the others."""
        old, new = self.columns[column], self.scratch()
        factor = from_powers({self.columns[other]: exponent for other, exponent in powers.items() if exponent})
        self.introduced.append((new, old.expr * factor))
        self.solved.append((old, new.expr / factor))
        self.columns[column] = new
        return [Binomial(_plus(b.exponents, powers, -b.exponents.get(column, 0)), b.rest) for b in binomials]


def _reduced(binomial: Binomial, by: Binomial, column: int) -> Binomial:
    times = -(binomial.exponents.get(column, 0) // by.exponents[column])
    return Binomial(_plus(binomial.exponents, by.exponents, times), product([(binomial.rest, 1), (by.rest, times)]))


def _plus(row: Row, other: Row, times: Number) -> Row:
    result = dict(row)
    add_multiple(result, other.items(), times)
    return result
