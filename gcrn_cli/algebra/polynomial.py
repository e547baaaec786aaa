"""Formulas as FLINT polynomials, and back. Every product is charged to a budget of size before it is formed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import lcm, prod
from typing import TypeAlias

from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from gcrn_cli.algebra.expression import Atom, Expr, Sum, Symbol, from_powers, number, product, total
from gcrn_cli.algebra.rational import Number, absolute, divide
from gcrn_cli.algebra.traversal import Dependence, enclosed_in, powers_in, walk
from gcrn_cli.budget import Terms
from gcrn_cli.errors import NoValueError, OverBudgetError

Polynomial: TypeAlias = fmpz_mpoly
Quotient: TypeAlias = tuple[Polynomial, Polynomial]

LARGEST_DEGREE = 400
MOST_VARIABLES = 600
PAIRS_PER_TERM = 40
LARGEST_FACTORED_DEGREE = 60
LARGEST_FACTORED = 40_000  # terms times degree
SHORTEST_SPLIT_BY_GCD = 8  # terms


class Ring:
    """The polynomials in which some formulas can be written.

    The generators are their symbols, and the sums that `expands` leaves closed or that stand under a root. An atom
    that occurs to the power 1/d has its d-th root as generator. No polynomial may pass `most_terms`.
    """

    def __init__(
        self, exprs: Sequence[Expr], most_terms: int, expands: Callable[[Atom], bool] = lambda _: True
    ) -> None:
        self.most_terms = most_terms
        self._roots: dict[Atom, int] = {}
        for atom, exponent in powers_in(exprs, expands):
            self._roots[atom] = lcm(self._roots.get(atom, 1), exponent.denominator)
        self._opens: Callable[[Atom], bool] = lambda a: isinstance(a, Sum) and self._roots[a] == 1 and expands(a)
        self.atoms = sorted((a for a in walk(exprs, enter=self._opens) if not self._opens(a)), key=lambda a: a.key)
        if len(self.atoms) > MOST_VARIABLES:
            raise OverBudgetError(f"a polynomial would have more than {MOST_VARIABLES} variables")
        self.index = {atom: position for position, atom in enumerate(self.atoms)}
        self.context = fmpz_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self.one = self.context.constant(1)
        self._quotients: dict[Atom, Quotient] = {a: (self.context.gen(i), self.one) for a, i in self.index.items()}

    def generator(self, position: int, exponent: int = 1) -> Expr:
        atom = self.atoms[position]
        return from_powers({atom: divide(exponent, self._roots[atom])} if exponent else {})

    def monomial(self, positions: Sequence[int], exponents: Sequence[int]) -> Expr:
        return product(
            (self.generator(position, exponent), 1) for position, exponent in zip(positions, exponents, strict=True)
        )

    def multiply(self, a: Polynomial, b: Polynomial) -> Polynomial:
        if len(a) * len(b) > PAIRS_PER_TERM * self.most_terms:
            raise OverBudgetError(f"a polynomial would have more than {self.most_terms} terms")
        return self.bounded(a * b)

    def bounded(self, polynomial: Polynomial) -> Polynomial:
        if len(polynomial) > self.most_terms:
            raise OverBudgetError(f"a polynomial would have more than {self.most_terms} terms")
        return polynomial

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent * max(base.degrees()) > LARGEST_DEGREE or exponent > LARGEST_DEGREE:
            raise OverBudgetError(f"a polynomial would have a degree above {LARGEST_DEGREE}")
        if len(base) == 1:
            return base**exponent
        result = self.one
        for _ in range(exponent):
            result = self.multiply(result, base)
        return result

    def quotient(self, expr: Expr) -> Quotient:
        """The numerator and denominator, in lowest terms."""
        for atom in walk([expr], self._quotients):
            value = self._product(atom.parts[0])
            for part in atom.parts[1:]:
                value = self._add(value, self._product(part))
            self._quotients[atom] = _cancelled(*value)
        return _cancelled(*self._product(expr))

    def _product(self, term: Expr) -> Quotient:
        above, below = self.one * term.coefficient.numerator, self.one * term.coefficient.denominator
        for atom, exponent in term.factors:
            a, b = self._quotients[atom] if exponent > 0 else self._quotients[atom][::-1]
            times = int(absolute(exponent) * self._roots[atom])
            if times > 1:
                a, b = self.power(a, times), self.power(b, times)
            above, below = self.multiply(above, a), below if b.is_one() else self.multiply(below, b)
        if below.is_zero():
            raise NoValueError("it divides by zero")
        return above, below

    def _add(self, first: Quotient, second: Quotient) -> Quotient:
        (a, b), (c, d) = first, second
        if b == d:
            return self.bounded(a + c), b
        shared = b.gcd(d)
        b, rest = b / shared, d / shared
        return self.bounded(self.multiply(a, rest) + self.multiply(c, b)), self.multiply(b, d)

    def substitute(self, polynomial: Polynomial, position: int, above: Polynomial, below: Polynomial) -> Polynomial:
        """Put `above/below` for a generator, and multiply by `below` to the polynomial's degree in it."""
        *lower, result = coefficients(polynomial, position)
        scale = self.one
        for coefficient in reversed(lower):
            scale = self.multiply(scale, below)
            result = self.bounded(self.multiply(result, above) + self.multiply(coefficient, scale))
        return result

    def remainder(self, dividend: Polynomial, divisor: Polynomial, position: int) -> Polynomial:
        """The pseudo-remainder with respect to one generator."""
        *lower, lead = coefficients(divisor, position)
        while (excess := dividend.degrees()[position] - len(lower)) >= 0:
            top = coefficients(dividend, position)[-1] * self.context.gen(position) ** excess
            dividend = self.bounded(self.multiply(dividend, lead) - self.multiply(top, divisor))
        return dividend

    def sign(self, polynomial: Polynomial) -> int | None:
        """The sign that the polynomial evidently has at all positive values of the symbols, if it has one."""
        sign = sign_of(polynomial)
        return sign if not sign or all(self.atoms[i].positive for i in variables_of(polynomial)) else None

    def expanded(self, polynomial: Polynomial) -> Expr:
        """The polynomial as a sum of monomials."""
        used = [(i, self.atoms[i], self._roots[self.atoms[i]]) for i in variables_of(polynomial)]
        terms = []
        for exponents, coefficient in polynomial.terms():
            powers: dict[Atom, Number] = {a: divide(int(exponents[i]), root) for i, a, root in used if exponents[i]}
            terms.append(from_powers(powers, int(coefficient)))
        return total(terms)

    def factored(self, polynomial: Polynomial, write: Callable[[Polynomial], Expr] | None = None) -> Expr:
        """The polynomial as a product of its factors, each written by `write` or else expanded."""
        if len(polynomial) <= 1:
            return self.expanded(polynomial)
        constant, parts = factorization(polynomial)
        written = [((write if write and len(p) > 1 else self.expanded)(p), times) for p, times in parts]
        return product([(number(constant), 1), *written])


def ring_for(equations: Sequence[Expr], unknowns: Iterable[Symbol], most_terms: int = Terms.TO_SOLVE) -> Ring:
    """A ring in which each positive sum of constants is one generator, which keeps the polynomials short."""
    varies = Dependence(unknowns)
    return Ring(equations, most_terms, lambda atom: not atom.positive or varies(atom))


def solvable(ring: Ring, unknowns: Sequence[Symbol]) -> list[Symbol]:
    """The unknowns that are generators of a ring, and are not also inside other generators."""
    enclosed = enclosed_in(atom.expr for atom in ring.atoms)
    return [unknown for unknown in unknowns if unknown in ring.index and unknown not in enclosed]


def determinant(matrix: Sequence[Sequence[Polynomial]], ring: Ring) -> Polynomial:
    """By expansion in minors, row by row, sharing those on the same columns. Sparse matrices have few of them."""
    rows = [{j: entry for j, entry in enumerate(row) if not entry.is_zero()} for row in matrix]
    minors, sign, touched = {0: ring.one}, 1, set[int]()
    while rows:
        index = min(range(len(rows)), key=lambda i: len(rows[i].keys() - touched))
        row, sign = rows.pop(index), sign * (-1) ** index
        touched |= row.keys()
        needed = sum(1 << j for j in range(len(matrix)) if not any(j in later for later in rows))
        following: dict[int, Polynomial] = {}
        for used, minor in minors.items():
            for j, entry in row.items():
                if not used >> j & 1 and not needed & ~(columns := used | 1 << j):
                    term = ring.multiply(minor, entry) * (-1) ** (used >> j).bit_count()
                    following[columns] = following[columns] + term if columns in following else term
        minors = {used: minor for used, minor in following.items() if not minor.is_zero()}
        if sum(map(len, minors.values())) > ring.most_terms:
            raise OverBudgetError(f"a determinant would have more than {ring.most_terms} terms")
    return sign * next(iter(minors.values()), ring.one * 0)


def _cancelled(above: Polynomial, below: Polynomial) -> Quotient:
    if below.is_one():
        return above, below
    shared = above.gcd(below)
    return above / shared, below / shared


def sign_of(polynomial: Polynomial) -> int | None:
    """The sign that all the coefficients share, which is then the sign at every positive point. Otherwise None."""
    values = polynomial.coeffs()
    if not values:
        return 0
    if min(values) > 0:
        return 1
    return -1 if max(values) < 0 else None


def factorization(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """The constant and the factors with their multiplicities.

    Factors are irreducible, except that a positive polynomial is not split where that would bring in a subtraction,
    as it would in x³ + 1.
    """
    constant, parts = irreducible_factors(polynomial)
    if sign_of(polynomial) and not all(sign_of(part) for part, _ in parts):
        common = polynomial.term_content()
        parts = [(part, times) for part, times in parts if len(part) == 1]
        return int(common.leading_coefficient()), [*parts, (polynomial / common, 1)]
    return constant, parts


def irreducible_factors(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """A polynomial A z + B is irreducible once gcd(A, B) is out. Most here are linear in some rate constant, and one
    gcd is far quicker than FLINT's general method. That could take any time on a large one, which is left whole."""
    linear = []
    while len(polynomial) > SHORTEST_SPLIT_BY_GCD and 1 in (degrees := polynomial.degrees()):
        constant, slope = coefficients(polynomial, degrees.index(1))
        shared = slope.gcd(constant) * (1 if polynomial.leading_coefficient() > 0 else -1)
        linear.append((polynomial / shared, 1))
        polynomial = shared
    if len(polynomial) > 1 and len(variables_of(rest := polynomial / polynomial.term_content())) > 1:
        degree = rest.total_degree()
        if degree > LARGEST_FACTORED_DEGREE or degree * len(rest) > LARGEST_FACTORED:
            sign = 1 if rest.leading_coefficient() > 0 else -1
            linear.append((rest * sign, 1))
            polynomial = polynomial.term_content() * sign
    # Over the rationals, since python-flint 0.9 overflows in sorting integer factors that have large coefficients.
    context = polynomial.context()
    unit, found = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.from_context(context)).factor()
    whole = [(context.from_dict({powers: c.p for powers, c in part.terms()}), int(times)) for part, times in found]
    return int(unit.p), [*whole, *linear]


def vanishing_factors(polynomial: Polynomial) -> list[Polynomial]:
    """The factors that may be zero at a positive point, each once."""
    return [factor for factor, _ in irreducible_factors(polynomial)[1] if sign_of(factor) is None]


def value_at(polynomial: Polynomial, point: Mapping[int, arb]) -> arb:
    """A ball that holds the value, given balls for the generators."""
    used, terms = variables_of(polynomial), polynomial.terms()
    return sum((prod((point[i] ** e[i] for i in used if e[i]), start=arb(c)) for e, c in terms), arb(0))


def variables_of(polynomial: Polynomial) -> list[int]:
    return [position for position, degree in enumerate(polynomial.degrees()) if degree > 0]


def coefficients(polynomial: Polynomial, position: int) -> list[Polynomial]:
    """The coefficients of the powers of one generator, from the zeroth up."""
    generator, found = polynomial.context().gen(position), []
    while True:
        polynomial, remainder = divmod(polynomial, generator)
        found.append(remainder)
        if polynomial.is_zero():
            return found


def collected(polynomial: Polynomial, positions: Iterable[int]) -> dict[tuple[int, ...], Polynomial]:
    """The non-zero coefficients of the monomials in some generators, by their exponents."""
    found: dict[tuple[int, ...], Polynomial] = {(): polynomial}
    for position in positions:
        found = {
            (*exponents, degree): coefficient
            for exponents, part in found.items()
            for degree, coefficient in enumerate(coefficients(part, position))
            if not coefficient.is_zero()
        }
    return found
