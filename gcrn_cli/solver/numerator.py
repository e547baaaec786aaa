"""The numerator of an equation as a polynomial in one kernel. Its coefficients are formulas that are not expanded."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import ONE, Atom, Expr, Symbol, product, total
from gcrn_cli.algebra.rational import Number, add_multiple, divide
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.shapes import (
    COST_OF_ALGEBRA,
    HIGHEST_DEGREE,
    Kernel,
    Shapes,
    is_rational_in_its_parts,
)

Coefficients: TypeAlias = dict[int, Expr]  # by power of the kernel
KERNEL = None  # stands for the kernel among the factors


class Factored(NamedTuple):
    """A formula free of the unknown, times whole powers of the kernel and of the numerators of sums."""

    scale: Expr
    powers: dict[Atom | None, Number]


def numerator(equation: Atom, kernel: Kernel, unknown: Symbol, shapes: Shapes) -> Coefficients:
    """The polynomial that is zero where a sum is. Raises `OverBudgetError` if its degree would be too high."""
    if equation is kernel.atom:
        return {1: ONE}
    found = _Numerators(kernel, unknown, shapes)
    for atom in shapes.sums_with(equation.expr, unknown):
        found.add(atom)
    whole = found.known[equation]
    lowest = max(int(whole.powers.get(KERNEL, 0)), 0)
    own = found.numerators.get(equation, {0: whole.scale})
    return {power + lowest: coefficient for power, coefficient in own.items()}


class _Numerators:
    def __init__(self, kernel: Kernel, unknown: Symbol, shapes: Shapes) -> None:
        self.kernel, self.unknown, self.shapes = kernel, unknown, shapes
        self.known: dict[Atom, Factored] = {}
        self.numerators: dict[Atom | None, Coefficients] = {KERNEL: {1: ONE}}

    def add(self, atom: Atom) -> None:
        terms = list(map(self._of_product, atom.parts))
        self.known[atom] = terms[0] if len(terms) == 1 else self._of_sum(atom, terms)

    def _of_product(self, term: Expr) -> Factored:
        scales: list[tuple[Expr, Number]] = []
        powers: dict[Atom | None, Number] = {}
        others = []
        for atom, exponent in term.factors:
            if self.unknown not in self.shapes.unknowns_of(atom):
                others.append((atom, exponent))
            elif is_rational_in_its_parts(atom, exponent):
                scales.append((self.known[atom].scale, exponent))
                add_multiple(powers, self.known[atom].powers.items(), exponent)
            else:
                add_multiple(powers, [(KERNEL, divide(exponent, self.kernel.step))])
        return Factored(product([(Expr(term.coefficient, tuple(others)), 1), *scales]), powers)

    def _of_sum(self, atom: Atom, terms: Sequence[Factored]) -> Factored:
        """The terms over their least common denominator."""
        factors = dict.fromkeys(factor for term in terms for factor in term.powers)
        common = {factor: least for factor in factors if (least := min(t.powers.get(factor, 0) for t in terms))}
        by_power: dict[int, list[Expr]] = {}
        for term in terms:
            for power, coefficient in self._multiplied_out(term, common).items():
                by_power.setdefault(power, []).append(coefficient)
        sums = {power: total(parts) for power, parts in sorted(by_power.items())}
        coefficients = {power: value for power, value in sums.items() if not self.shapes.is_zero(value)}
        if not coefficients:
            raise OverBudgetError("a sum is zero everywhere")
        lowest = min(coefficients)
        add_multiple(common, [(KERNEL, lowest)])
        if len(coefficients) == 1:
            return Factored(coefficients[lowest], common)
        self.numerators[atom] = {power - lowest: value for power, value in coefficients.items()}
        return Factored(ONE, common | {atom: 1})

    def _multiplied_out(self, term: Factored, common: Mapping[Atom | None, Number]) -> Coefficients:
        result, powers = {0: term.scale}, dict(term.powers)
        add_multiple(powers, common.items(), -1)
        for factor, times in powers.items():
            for _ in range(int(times)):
                result = self._times(result, self.numerators[factor])
        return result

    def _times(self, first: Coefficients, second: Coefficients) -> Coefficients:
        if max(first) + max(second) > HIGHEST_DEGREE:
            raise OverBudgetError(f"a numerator would have a degree above {HIGHEST_DEGREE}")
        self.shapes.budget.spend(COST_OF_ALGEBRA * len(first) * len(second))
        by_power: dict[int, list[Expr]] = {}
        for i, a in first.items():
            for j, b in second.items():
                by_power.setdefault(i + j, []).append(a * b)
        return {power: total(parts) for power, parts in by_power.items()}
