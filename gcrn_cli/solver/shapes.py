"""How an equation depends on one unknown u, found without any algebra on formulas.

If u enters only through powers of one part, such as u, u^n or exp(u/s), that part is its kernel, and the equation is a
rational function of the kernel. (The word is that of computer algebra, and has nothing to do with ker N.) Random
residues for everything else show which powers its numerator has.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from flint import nmod_poly

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import Atom, Expr, Positive, Real, Sum, Symbol
from gcrn_cli.algebra.rational import Number, absolute, content, divide
from gcrn_cli.algebra.traversal import walk

Quotient: TypeAlias = tuple[nmod_poly, nmod_poly]

HIGHEST_DEGREE = 12
COST_OF_ALGEBRA = 20  # for forming a term, in factors looked at


class Kernel(NamedTuple):
    """The atom to the power `step`. Every power of the atom in the equation is a whole power of this."""

    atom: Atom
    step: Number


class Shape(NamedTuple):
    """Which powers of the kernel the numerator of an equation has."""

    kernel: Kernel | None  # None where the unknown enters in several ways, or with too high a degree
    powers: tuple[int, ...] = ()  # of the kernel in the numerator, rising

    @property
    def degree(self) -> int:
        return self.powers[-1] - self.powers[0] if self.kernel and self.powers else HIGHEST_DEGREE

    @property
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
    """Remembers what it finds of each atom. `work` counts the factors that it has looked at.

    `true_rates` are the values of any symbols that stand in for rates.
    """

    def __init__(self, unknowns: Collection[Symbol], true_rates: Mapping[Symbol, Expr] | None = None) -> None:
        self.point = GenericPoint()
        self._at_true_rates = Shapes(unknowns) if true_rates else None
        if self._at_true_rates:
            self._at_true_rates.point = GenericPoint(true_rates)
        self.work = 0
        self._unknowns: dict[Atom, frozenset[Symbol]] = {unknown: frozenset([unknown]) for unknown in unknowns}
        self._kernels: dict[Symbol, dict[Atom, Kernel | None]] = {}
        self._quotients: dict[Kernel, dict[Atom, Quotient | None]] = {}
        self._one = nmod_poly([1], self.point.prime)

    def unknowns_of(self, atom: Atom) -> frozenset[Symbol]:
        known = self._unknowns
        if atom not in known:
            for inner in walk([atom.expr], known):
                sets = [known[factor] for part in inner.parts for factor, _ in part.factors]
                known[inner] = frozenset().union(*sets)
                self.work += len(sets)
        return known[atom]

    def unknowns_in(self, expr: Expr) -> frozenset[Symbol]:
        return frozenset().union(*(self.unknowns_of(atom) for atom, _ in expr.factors))

    def is_zero(self, expr: Expr) -> bool:
        """Whether a formula is zero everywhere, though its form may not show it."""
        return not expr or (expr.sign is None and self.point(expr) == 0)

    def seldom_both_zero(self, first: Expr, second: Expr) -> bool:
        """Whether two formulas vanish together for special constants only.

        That is so if the first holds no unknown, or if both are rational in one kernel and have no common root.
        """
        if not self.unknowns_in(first):
            return True
        unknown, *others = self.unknowns_in(first) | self.unknowns_in(second)
        if others:
            return False
        actual = self._at_true_rates or self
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

    def _shared_kernel(self, terms: Iterable[Expr], unknown: Symbol) -> Kernel | None:
        shared: Kernel | None = None
        for term in terms:
            self.work += len(term.factors)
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

    def _sum(self, terms: Iterable[Expr], kernel: Kernel, unknown: Symbol) -> Quotient | None:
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
        self.work += 4 + len(term.factors)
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
