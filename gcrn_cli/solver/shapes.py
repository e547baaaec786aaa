"""How an equation depends on one unknown u, found without any algebra on formulas.

If u enters only through powers of one part, such as u, u^n or exp(u/s), that part is its kernel, and the equation is a
rational function of the kernel. (The word is that of computer algebra, and has nothing to do with a null space.)
Random residues for everything else show which powers its numerator has.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from flint import nmod_poly

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import Atom, Expr, Positive, Real, Sum, Symbol
from gcrn_cli.algebra.rational import Number, absolute, content, divide
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.budget import Budget
from gcrn_cli.solver.preferences import Divisors, Preferences

Quotient: TypeAlias = tuple[nmod_poly, nmod_poly]

HIGHEST_DEGREE = 12
COST_OF_ALGEBRA = 20  # for forming a term, in factors looked at
COST_OF_A_PRODUCT = 4  # of residues


class Kernel(NamedTuple):
    """The atom to the power `step`. Every power of the atom in the equation is a whole power of this."""

    atom: Atom
    step: Number


@dataclass(frozen=True)
class Shape:
    """Which powers of the kernel the numerator of an equation has."""

    kernel: Kernel | None  # None where the unknown enters in several ways, or with too high a degree
    powers: tuple[int, ...] = ()  # of the kernel in the numerator, rising

    @cached_property
    def degree(self) -> int:
        return self.powers[-1] - self.powers[0] if self.kernel and self.powers else HIGHEST_DEGREE

    @cached_property
    def binomial(self) -> bool:
        if self.kernel and not self.kernel.atom.positive:
            return self.kernel.step == 1 and self.powers in ((0, 1), (1,))
        return len(self.powers) == 2

    @property
    def quadratic(self) -> bool:
        evenly_spaced = len(self.powers) == 3 and self.powers[0] + self.powers[2] == 2 * self.powers[1]
        return evenly_spaced and self.kernel is not None and self.kernel.atom.positive


def is_rational_in_its_parts(atom: Atom, exponent: Number) -> bool:
    return isinstance(atom, Sum | Positive) and exponent.denominator == 1


class Shapes:
    """Remembers what it finds of each atom, and charges `budget` for the factors that it looks at."""

    def __init__(self, unknowns: Iterable[Symbol], preferences: Preferences, budget: Budget) -> None:
        self.preferences, self.budget = preferences, budget
        self._unknowns: dict[Atom, frozenset[Symbol]] = {unknown: frozenset([unknown]) for unknown in unknowns}
        self._kernels: dict[Symbol, dict[Atom, Kernel | None]] = {}
        self._quotients: dict[Kernel, dict[Atom, Quotient | None]] = {}

    @cached_property
    def point(self) -> GenericPoint:
        return GenericPoint()

    @cached_property
    def actual(self) -> Shapes:
        """These, at a point where each stand-in has the value of what it stands for."""
        if not self.preferences.stand_ins:
            return self
        unknowns = [atom for atom, held in self._unknowns.items() if held and isinstance(atom, Symbol)]
        actual = Shapes(unknowns, self.preferences._replace(stand_ins={}), self.budget)
        actual.point = GenericPoint(self.preferences.stand_ins)
        return actual

    @cached_property
    def _one(self) -> nmod_poly:
        return nmod_poly([1], self.point.prime)

    def add_unknown(self, unknown: Symbol) -> None:
        """One that no formula has held so far."""
        self._unknowns[unknown] = frozenset([unknown])

    def unknowns_of(self, atom: Atom) -> frozenset[Symbol]:
        known = self._unknowns
        if atom not in known:
            work = 0
            for inner in walk([atom.expr], known):
                sets = [known[factor] for part in inner.parts for factor, _ in part.factors]
                known[inner] = frozenset().union(*sets)
                work += len(sets)
            self.budget.spend(work)
        return known[atom]

    def unknowns_in(self, expr: Expr) -> frozenset[Symbol]:
        return frozenset().union(*(self.unknowns_of(atom) for atom, _ in expr.factors))

    def is_zero(self, expr: Expr) -> bool:
        return not expr or (expr.sign is None and self.point.is_zero(expr))

    def may_divide_by(self, first: Expr, second: Expr) -> bool:
        """Whether the first formula may be taken not to be zero, in the equation first * u + second = 0."""
        divisors = self.preferences.divisors
        return divisors is Divisors.ANYTHING or (divisors is Divisors.CONSTANTS and self._seldom_zero(first, second))

    def _seldom_zero(self, first: Expr, second: Expr) -> bool:
        """Whether two formulas vanish together for special constants only.

        That is so if the first holds no unknown, or if both are rational in one kernel and have no common root.
        """
        if not self.unknowns_in(first):
            return True
        unknown, *others = self.unknowns_in(first) | self.unknowns_in(second)
        if others:
            return False
        actual = self.actual
        kernels = [actual.kernel(expr, unknown) for expr in (first, second)]
        kernel = actual._shared_kernel([first, second], unknown) if all(kernels) else None
        if kernel is None:
            return False
        a, b = (actual._quotient(expr, kernel, unknown) for expr in (first, second))
        return a is not None and b is not None and a[0].gcd(b[0]).degree() == 0

    def shape(self, equation: Expr, unknown: Symbol) -> Shape:
        kernel = self.kernel(equation, unknown)
        quotient = kernel and self._quotient(equation, kernel, unknown)
        if not quotient:
            return Shape(None)
        return Shape(kernel, tuple(power for power, c in enumerate(quotient[0].coeffs()) if c))

    def kernel(self, expr: Expr, unknown: Symbol) -> Kernel | None:
        known = self._kernels.setdefault(unknown, {})
        for atom in self.sums_with(expr, unknown, known):
            known[atom] = self._shared_kernel(atom.parts, unknown)
        return self._shared_kernel([expr], unknown)

    def sums_with(self, expr: Expr, unknown: Symbol, known: Container[Atom] = ()) -> list[Atom]:
        """The sums between a formula and its kernels that are not yet `known`, the inner ones first."""
        found: dict[Atom, None] = {}
        stack: list[tuple[Atom | None, tuple[Expr, ...]]] = [(None, (expr,))]
        entered: set[Atom] = set()
        self.unknowns_in(expr)
        while stack:
            owner, parts = stack.pop()
            if not parts:
                assert owner is not None
                found[owner] = None
            elif owner not in entered:
                if owner is not None:
                    entered.add(owner)
                    stack.append((owner, ()))
                stack += [
                    (atom, atom.parts)
                    for part in parts
                    for atom, exponent in part.factors
                    if unknown in self._unknowns[atom]
                    and is_rational_in_its_parts(atom, exponent)
                    and atom not in known
                ]
        return list(found)

    def _shared_kernel(self, terms: Sequence[Expr], unknown: Symbol) -> Kernel | None:
        shared: Kernel | None = None
        for term in terms:
            self.budget.spend(len(term.factors))
            for atom, exponent in term.factors:
                if unknown not in self._unknowns[atom]:
                    continue
                rational = is_rational_in_its_parts(atom, exponent)
                kernel = self._kernels[unknown][atom] if rational else Kernel(atom, absolute(exponent))
                if kernel is None or (shared and shared.atom is not kernel.atom):
                    return None
                differs = shared and shared.step != kernel.step
                shared = Kernel(kernel.atom, content([shared.step, kernel.step])) if shared and differs else kernel
        return shared

    def _quotient(self, expr: Expr, kernel: Kernel, unknown: Symbol) -> Quotient | None:
        known = self._quotients.setdefault(kernel, {})
        for atom in self.sums_with(expr, unknown, known):
            known[atom] = self._sum(atom.parts, kernel, unknown)
        return self._sum([expr], kernel, unknown)

    def _sum(self, terms: Sequence[Expr], kernel: Kernel, unknown: Symbol) -> Quotient | None:
        above, below = self._one * 0, self._one
        for term in terms:
            if (quotient := self._product(term, kernel, unknown)) is None:
                return None
            a, b = quotient
            above, below = (above + a, below) if b == below else (above * b + a * below, below * b)
        shared = above.gcd(below)
        above, below = above // shared, below // shared
        return (above, below) if max(above.degree(), below.degree()) <= HIGHEST_DEGREE else None

    def _product(self, term: Expr, kernel: Kernel, unknown: Symbol) -> Quotient | None:
        self.budget.spend(COST_OF_A_PRODUCT + len(term.factors))
        above, below, others = self._one, self._one, []
        for atom, exponent in term.factors:
            if unknown not in self._unknowns[atom]:
                others.append((atom, exponent))
                continue
            quotient: Quotient | None = (self._one.left_shift(1), self._one)
            if is_rational_in_its_parts(atom, exponent):
                quotient, times = self._quotients[kernel][atom], exponent
            else:
                times = divide(exponent, kernel.step)
            if quotient is None or absolute(times) > HIGHEST_DEGREE:
                return None
            a, b = quotient if times > 0 else quotient[::-1]
            above, below = above * a ** abs(int(times)), below * b ** abs(int(times))
        return (above * self.point(Expr(term.coefficient, tuple(others))), below) if below else None


def is_unknown(atom: Atom) -> bool:
    return isinstance(atom, Symbol | Real)
