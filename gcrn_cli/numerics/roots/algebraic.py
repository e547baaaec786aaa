"""Equations in formulas as a polynomial system, with one more unknown for each root of a sum."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import (
    Atom,
    Call,
    Expr,
    Factors,
    Power,
    Radicand,
    Real,
    Symbol,
    named,
    number,
    product,
    rebuilt,
)
from gcrn_cli.algebra.polynomial import Quotient, Ring
from gcrn_cli.algebra.traversal import Dependence, unmarked, walk
from gcrn_cli.budget import Budget, Terms
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.numerics.roots.descartes import InseparableError
from gcrn_cli.numerics.roots.resultants import Isolation, RootBox

WORK_OF_A_FACTOR = 30  # for expanding it


def algebraic_roots(equations: Sequence[Expr], unknowns: Sequence[Symbol], budget: Budget) -> list[RootBox[Symbol]]:
    """Balls that hold every solution. Raises `OverBudgetError` if the equations are beyond this method.

    Irrational constants are carried along as symbols. Where that leaves roots that cannot be told apart, their own
    equations are added, such as r^2 = 3, which shows whether a root is double.
    """
    plain, constants = list(map(unmarked, equations)), _Constants(unknowns)
    symbolic = constants.named_in(plain)
    try:
        return _roots(symbolic, unknowns, constants.values, budget)
    except InseparableError:
        if not constants.values:
            raise
        return _roots(plain, unknowns, {}, budget)


class _Constants:
    """Gives a symbol to each product of irrational constants."""

    def __init__(self, unknowns: Sequence[Symbol]) -> None:
        self._varies = Dependence(unknowns)
        self._images: dict[Atom, Expr] = {unknown: unknown.expr for unknown in unknowns}
        self._symbols: dict[Factors, Expr] = {(): number(1)}
        self.values: dict[Atom, arb] = {}

    def named_in(self, exprs: Sequence[Expr]) -> list[Expr]:
        if all(map(self._varies, walk(exprs))):
            return list(exprs)
        for atom in filter(self._varies, walk(exprs, self._images, self._varies)):
            self._images[atom] = (
                atom.expr if isinstance(atom, Real) else rebuilt(atom, list(map(self._term, atom.parts)))
            )
        return list(map(self._term, exprs))

    def _term(self, term: Expr) -> Expr:
        constant = tuple(factor for factor in term.factors if not self._varies(factor[0]))
        if constant not in self._symbols:
            value, name = Point(BALLS, {})(Expr(1, constant)), named(f"\0constant {len(self.values)}")
            if value.contains(0):
                raise InseparableError("a constant may be zero")
            self._symbols[constant], self.values[name] = name.expr if value > 0 else -name.expr, abs(value)
        varying = ((self._images[atom], exponent) for atom, exponent in term.factors if self._varies(atom))
        return product([(number(term.coefficient), 1), (self._symbols[constant], 1), *varying])


def _roots(
    equations: list[Expr], unknowns: Sequence[Symbol], constants: dict[Atom, arb], budget: Budget
) -> list[RootBox[Symbol]]:
    atoms = list(walk(equations, enter=lambda atom: not isinstance(atom, Real)))
    if any(isinstance(atom, Call | Power) for atom in atoms):
        raise OverBudgetError("the equations are not algebraic")
    budget.require(sum(len(part.factors) for atom in atoms for part in atom.parts) * WORK_OF_A_FACTOR)
    ring = Ring(
        [*equations, *(part for atom in atoms if not isinstance(atom, Real) for part in atom.parts)], Terms.TO_ISOLATE
    )
    positions = {atom.symbol if isinstance(atom, Real) else atom: i for i, atom in enumerate(ring.atoms)}
    if not positions.keys() >= set(unknowns):
        raise OverBudgetError("the solutions may not be isolated")
    if any(not atom.positive and not isinstance(atom, Real) for atom in ring.atoms):
        raise OverBudgetError("a root of a difference has no evident sign")
    quotients = list(map(ring.quotient, equations))
    quotients += [_definition(ring, i) for i, atom in enumerate(ring.atoms) if not isinstance(atom, Symbol | Real)]
    degrees = [_degree(ring, i) for i in range(len(ring.atoms))]
    known = {i: constants[atom].root(degrees[i]) for i, atom in enumerate(ring.atoms) if atom in constants}
    found = Isolation(ring, known, budget).candidates(
        [above for above, _ in quotients], [below for _, below in quotients]
    )
    return [
        RootBox({name: _raised(box[positions[name]], degrees[positions[name]]) for name in unknowns}, certain)
        for box, certain in found
    ]


def _degree(ring: Ring, position: int) -> int:
    """That of the root of its atom that a generator is."""
    return ring.generator(position).factors[0][1].denominator


def _raised(root: arb, degree: int) -> arb:
    """FLINT's power of a ball round zero is undefined, even the first."""
    return root if degree == 1 else root**degree


def _definition(ring: Ring, position: int) -> Quotient:
    """What must be zero for a generator to be the root that it stands for."""
    atom = ring.atoms[position]
    above, below = -ring.power(ring.context.gen(position), _degree(ring, position)), ring.one
    for part in [number(atom.value)] if isinstance(atom, Radicand) else atom.parts:
        a, b = ring.quotient(part)
        above, below = ring.multiply(above, b) + ring.multiply(a, below), ring.multiply(below, b)
    return above, below
