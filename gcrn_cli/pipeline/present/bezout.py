"""The degrees of equations that are not expanded, and Bézout's bound on their roots.

The numerator of a formula has the same degree as it has along a random line, where it is a polynomial in one variable.
Its coefficients are taken modulo a large prime.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import TypeAlias

from flint import nmod_poly

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import Atom, Call, Expr, Power, named, symbol
from gcrn_cli.algebra.traversal import Dependence, shared_size, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.evidence import tested

Quotient: TypeAlias = tuple[nmod_poly, nmod_poly]

HIGHEST_DEGREE = 400
BEZOUT = tested("Bézout's theorem, with the degrees taken along a line", points=1)


class _NoDegreeError(Exception):
    """The formula is no rational function of the unknowns, or its degree is too high."""


def most_isolated_roots(equations: Sequence[Expr], unknowns: Sequence[str], budget: Budget) -> int | None:
    """The product of the degrees in the unknowns. None if they are not found.

    >>> x, y, k = map(symbol, "xyk")
    >>> most_isolated_roots([x / (k + x) + y / (k + x) - y, x * y - k], ["x", "y"], Budget())
    4
    """
    if (work := shared_size(equations)) > budget.part(Work.ROOT_COUNTS).left:
        return None
    budget.spend(work)
    line = _Line(unknowns)
    try:
        return prod(line.quotient(equation)[0].degree() for equation in equations) or None
    except _NoDegreeError:
        return None


class _Line:
    def __init__(self, unknowns: Sequence[str]) -> None:
        self._point, self._varies = GenericPoint(), Dependence(map(named, unknowns))
        self._one = nmod_poly([1], self._point.prime)
        self._known: dict[Atom, Quotient] = {
            named(name): (
                self._one.left_shift(1) * self._point(symbol(f"\0{name}")) + self._point(symbol(name)),
                self._one,
            )
            for name in unknowns
        }

    def quotient(self, expr: Expr) -> Quotient:
        for atom in filter(self._varies, walk([expr], self._known)):
            if isinstance(atom, Call | Power):
                raise _NoDegreeError
            above, below = self._one * 0, self._one
            for a, b in map(self._of_product, atom.parts):
                above, below = _reduced(above * b + a * below, below * b)
            self._known[atom] = above, below
        return self._of_product(expr)

    def _of_product(self, term: Expr) -> Quotient:
        constant = Expr(term.coefficient, tuple(factor for factor in term.factors if not self._varies(factor[0])))
        above, below = self._one * self._point(constant), self._one
        for atom, exponent in term.factors:
            if self._varies(atom):
                if exponent.denominator > 1 or abs(int(exponent)) > HIGHEST_DEGREE:
                    raise _NoDegreeError
                a, b = self._known[atom] if exponent > 0 else self._known[atom][::-1]
                above, below = _reduced(above * a ** abs(int(exponent)), below * b ** abs(int(exponent)))
        return above, below


def _reduced(above: nmod_poly, below: nmod_poly) -> Quotient:
    if not below or max(above.degree(), below.degree()) > 2 * HIGHEST_DEGREE:
        raise _NoDegreeError
    shared = above.gcd(below)
    return above // shared, below // shared
