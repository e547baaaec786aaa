"""Cancelling and factoring the parts of a formula that are small enough to expand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gcrn_cli.algebra.expression import Atom, Call, Expr, Power, Sum, Symbol, total
from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, collected, factorization, variables_of
from gcrn_cli.algebra.traversal import Substitution, powers_in, walk
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.errors import OverBudgetError

ALWAYS_EXPANDED = 24  # terms
LARGEST_SEARCHED = 60  # terms
SPLITS_TRIED = 6
DEEPEST_NESTING = 30


class Factoring(Substitution):
    """Rewrites each sum as a product of expanded irreducible polynomials, so that all that can cancel does.

    A sum that would pass `most_terms` is left, and so is every sum around it. So is everything once the budget is
    spent, to which each sum is charged by its size. A lone formula needs no share of a larger budget.
    """

    enters_calls = False  # Nothing inside a function, or a difference known to be positive, can cancel outside it.

    def __init__(self, most_terms: int = Terms.TO_FACTOR, budget: Budget | None = None) -> None:
        super().__init__()
        self._most_terms = most_terms
        self._budget = budget or Budget(Work.FACTORING_A_FORMULA)
        self._large: set[Atom] = set()

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        if not isinstance(atom, Sum) and not self.enters_calls:
            return None
        plain = super().rewrite(atom, parts)
        if not isinstance(atom, Sum) or _is_linear(parts):
            return plain
        value = atom.expr if plain is None else plain
        outermost = dict(value.factors)
        try:
            if self._budget.exhausted or any(inner in self._large for part in atom.parts for inner, _ in part.factors):
                raise OverBudgetError
            self._budget.spend(min(value.size, self._most_terms))
            ring = Ring([value], self._most_terms, lambda inner: inner in outermost or not holds_a_root(inner))
            return self.written(ring, *ring.quotient(value), value)
        except OverBudgetError:
            self._large.add(atom)
            return plain

    def written(self, ring: Ring, above: Polynomial, below: Polynomial, original: Expr) -> Expr:
        return ring.factored(above) / ring.factored(below)


def holds_a_root(atom: Atom) -> bool:
    """A sum such as b + sqrt(D) is left closed inside others, since its powers only grow by being expanded."""
    return any(inner.parts and exponent.denominator > 1 for part in atom.parts for inner, exponent in part.factors)


def has_a_root(exprs: Sequence[Expr]) -> bool:
    """Whether a sum stands under a root."""
    return any(atom.parts and exponent.denominator > 1 for atom, exponent in powers_in(exprs))


def has_branches(exprs: Sequence[Expr]) -> bool:
    """Whether there is a root of a sum, a power whose exponent is a formula, or a function."""
    return has_a_root(exprs) or any(isinstance(atom, Call | Power) for atom in walk(exprs))


def _is_linear(terms: list[Expr]) -> bool:
    """Whether the terms are distinct symbols, whose sum is irreducible as it stands."""
    return all(isinstance(term.atom, Symbol) for term in terms) and len(set(terms)) == len(terms)


class Tidying(Factoring):
    """Factors for a reader: nested rather than expanded, by powers of the `variables`, and only where it is shorter."""

    enters_calls = True

    def __init__(
        self, variables: Iterable[Symbol] = (), most_terms: int = Terms.TO_FACTOR, budget: Budget | None = None
    ) -> None:
        super().__init__(most_terms, budget or Budget(Work.TIDYING))
        self._variables = list(variables)

    def written(self, ring: Ring, above: Polynomial, below: Polynomial, original: Expr) -> Expr:
        self._budget.spend((len(above) + len(below)) * (1 + len(ring.atoms) // 2))
        positions = sorted(ring.index[v] for v in self._variables if v in ring.index)
        top, bottom = (ring.factored(part, lambda p: by_powers(ring, p, positions)) for part in (above, below))
        reveals_sign = top.sign is not None and original.sign is None
        if (top / bottom).size > original.size and not reveals_sign:
            if len(above) > ALWAYS_EXPANDED:
                raise OverBudgetError
            if all(exponent > 0 for atom in walk([original]) for part in atom.parts for _, exponent in part.factors):
                return original
        return top / bottom


def by_powers(ring: Ring, polynomial: Polynomial, positions: list[int]) -> Expr:
    """The polynomial as a sum of monomials in some generators, each with a compact coefficient."""
    present = set(variables_of(polynomial))
    positions = [position for position in positions if position in present]
    if not positions or (len(positions) > 1 and len(polynomial) <= LARGEST_SEARCHED):
        return _nested(ring, polynomial)
    return total(compact(ring, c) * ring.monomial(positions, e) for e, c in collected(polynomial, positions).items())


def compact(ring: Ring, polynomial: Polynomial, depth: int = 0) -> Expr:
    """The polynomial factored, with each factor nested by Horner's rule."""
    return ring.factored(polynomial, lambda part: _nested(ring, part, depth))


def _nested(ring: Ring, polynomial: Polynomial, depth: int = 0) -> Expr:
    if len(polynomial) <= 2 or depth >= DEEPEST_NESTING:
        return ring.expanded(polynomial)
    counts = [(len(polynomial.derivative(i)), i) for i in variables_of(polynomial)]
    candidates = [i for count, i in sorted(counts, key=lambda pair: -pair[0]) if count > 1][:SPLITS_TRIED]
    if not candidates:
        return ring.expanded(polynomial)
    searched = len(polynomial) <= LARGEST_SEARCHED
    position = min(candidates, key=lambda i: _length_after_split(polynomial, i)) if searched else candidates[0]
    parts = enumerate(coefficients(polynomial, position))
    return total(compact(ring, part, depth + 1) * ring.generator(position, degree) for degree, part in parts)


def _length_after_split(polynomial: Polynomial, position: int) -> int:
    parts = [part for c in coefficients(polynomial, position) for part, _ in factorization(c)[1]]
    return sum(len(part) * int(part.total_degree()) for part in parts)
