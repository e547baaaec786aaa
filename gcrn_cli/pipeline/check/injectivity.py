"""A proof that no two states with the same totals have the same derivatives, for any rate law.

Between two states, the change in each flux is a linear form in the changes of the species' logarithms. Its coefficients
are unknown, but by the mean value theorem they have known signs. Equal derivatives and equal totals are then a square
linear system. If its determinant, as a polynomial in the unknown sizes, has coefficients of one sign, the states are
equal. For mass action this is the criterion of Craciun and Feinberg, and of Feliu and Wiuf.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from typing import TypeAlias

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import (
    ONE,
    ZERO,
    Atom,
    Call,
    Expr,
    Factors,
    Positive,
    Power,
    Real,
    Sum,
    named,
    number,
    symbol,
    total,
)
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.polynomial import Ring, determinant
from gcrn_cli.algebra.rational import Number, add_multiple, content
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import Dependence, Substitution, doubtful_denominators, symbols_in, walk
from gcrn_cli.budget import Terms
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.conservation import conservation_laws

LinearForm: TypeAlias = dict[Atom, Expr]  # linear in the changes of the logarithms of species and of sums

MOST_SPECIES = 150
MOST_LAWS = 60


def is_injective(network: Network, most_terms: int = Terms.TO_SCAN) -> bool:
    """True proves that each class has at most one equilibrium without zeros, for all constants of the file's signs.

    Monotone laws are first described by the signs of their derivatives alone. If that fails, a sum that several laws
    share, such as the denominator of competing substrates, is given one change in all of them.
    """
    if len(network.species) > MOST_SPECIES:
        return False
    changes = distinct_fluxes(network)
    laws = conservation_laws(network, list(changes.values()))
    if len(laws) > MOST_LAWS:
        return False
    rows = list(transposed(changes.values()).values())
    balances = [rows[i] for i in first_independent(rows)]
    fluxes = list(map(with_signs_shown(network), changes))
    totals: list[LinearForm] = [{named(name): number(w) * symbol(name) for name, w in law.items()} for law in laws]
    for by_signs in (True,) if network.power_law else (True, False):
        between = _Changes(network)
        try:
            forms = [(between.by_signs(flux) if by_signs else None) or between.absolute(flux) for flux in fluxes]
        except _PoleError:
            return False
        system = [_combined((number(c), forms[j]) for j, c in balance.items()) for balance in balances]
        columns = [*map(named, network.species), *between.sums]
        matrix = [[form.get(c, ZERO) for c in columns] for form in (*system, *totals, *between.sums.values())]
        if has_one_sign(matrix, most_terms):
            return True
    return False


def distinct_fluxes(network: Network) -> dict[Expr, dict[str, Number]]:
    """What each flux changes, where fluxes that are multiples of each other count as one."""
    changes: dict[Expr, dict[str, Number]] = {}
    for reaction in network.effective:
        flux = reaction.flux
        add_multiple(changes.setdefault(Expr(1, flux.factors), {}), reaction.change.items(), flux.coefficient)
    return {flux: change for flux, change in changes.items() if change}


def with_signs_shown(network: Network) -> Substitution:
    """Writes each constant that the file makes negative as minus a positive symbol of the same name."""
    atoms = [atom for atom in walk(reaction.rate for reaction in network.effective) if isinstance(atom, Real)]
    negative = {name for name in network.constants if network.values.get(name, 0) < 0}
    images: dict[Atom, Expr] = {atom: -atom.symbol.expr for atom in atoms if atom.symbol.name in negative}
    return Substitution(images)


def has_one_sign(matrix: Sequence[Sequence[Expr]], most_terms: int = Terms.TO_SCAN) -> bool:
    """Whether the determinant of a matrix of polynomials is not zero and has coefficients of one sign."""
    try:
        ring = Ring([entry for row in matrix for entry in row], most_terms)
        rows = []
        for row in matrix:
            scale = number(1 / Fraction(content(entry.coefficient for entry in row)))
            quotients = [ring.quotient(scale * entry) for entry in row]
            if not all(denominator.is_one() for _, denominator in quotients):
                return False
            rows.append([numerator for numerator, _ in quotients])
        return bool(ring.sign(determinant(rows, ring)))
    except OverBudgetError:
        return False


class _PoleError(Exception):
    """A denominator may be zero between the two states."""


class _Changes:
    """The changes of formulas between two states. A species' amount changes by its symbol times its unknown."""

    def __init__(self, network: Network) -> None:
        self._species = {named(name) for name in network.species}
        self._varies = Dependence(self._species)
        self._names = count()
        self._exponents: dict[Factors, Expr] = {}
        self.sums: dict[Atom, LinearForm] = {}  # for each sum with an unknown of its own, a form that is zero

    def _positive(self) -> Expr:
        """A new unknown size. The control character keeps it apart from any name in a file."""
        return symbol(f"\0size {next(self._names)}")

    def _like(self, value: Expr) -> Expr:
        """A new unknown with the sign of a formula, or of either sign if that is not evident."""
        return number(value.sign) * self._positive() if value.sign is not None else self._positive() - self._positive()

    def by_signs(self, flux: Expr) -> LinearForm | None:
        """The change in a monotone law that is smooth at all states. A monomial is better served by `absolute`."""
        inner = [atom for atom in walk([flux]) if atom.parts and self._varies(atom)]
        poles = any(map(self._varies, doubtful_denominators([flux])))
        logarithms = [atom.parts[0] for atom in inner if isinstance(atom, Call) and atom.function == "log"]
        if not inner or poles or any(isinstance(atom, Positive) for atom in inner):
            return None
        signs = {name: proved_sign(Derivative(name)(flux)) for name in symbols_in([flux]) if name in self._species}
        if None in signs.values() or any(argument.sign != 1 for argument in logarithms):
            return None
        return {name: number(sign) * self._positive() for name, sign in signs.items() if sign}

    def absolute(self, value: Expr) -> LinearForm:
        """The change in a formula. That in a product is each factor's change times some value of the others."""
        signed = [(atom, e) for atom, e in value.factors if not atom.positive and self._varies(atom)]
        if any(exponent < 0 for _, exponent in signed):
            raise _PoleError
        parts = [(self._like(value), self._relative(value))]
        for atom, exponent in signed:
            # An odd power rises with its base, so only the other factors decide the sign.
            slope = value / atom.expr**exponent if exponent % 2 == 1 else value / atom.expr
            parts.append((self._like(slope), self._of_signed(atom)))
        return _combined(parts)

    def _of_signed(self, atom: Atom) -> LinearForm:
        if isinstance(atom, Real):
            return {atom.symbol: ONE}
        if isinstance(atom, Call) and atom.parts[0].sign == 1:
            return self._relative(atom.parts[0])
        return _combined((self._positive(), self.absolute(part)) for part in atom.parts)

    def _relative(self, value: Expr) -> LinearForm:
        """The change in the logarithm of the positive factors of a formula."""
        factors = [(atom, e) for atom, e in value.factors if atom.positive and self._varies(atom)]
        return _combined((number(exponent), self._of_positive(atom)) for atom, exponent in factors)

    def _of_positive(self, atom: Atom) -> LinearForm:
        if atom in self._species:
            return {atom: ONE}
        if isinstance(atom, Power):
            base, exponent = atom.parts
            if self._varies.within(exponent):
                logarithm = self._like(base - ONE)
                return _combined([(self._like(exponent), self._relative(base)), (logarithm, self.absolute(exponent))])
            return _combined([(self._constant(exponent), self._relative(base))])
        if atom not in self.sums:
            self.sums[atom] = self._relation(atom)
        return {atom: ONE}

    def _constant(self, value: Expr) -> Expr:
        """A positive symbol for each different exponent, so that one exponent cancels against itself."""
        if value.sign is None:
            return self._like(value)
        return number(value.coefficient) * self._exponents.setdefault(value.factors, self._positive())

    def _relation(self, atom: Atom) -> LinearForm:
        """The change in the logarithm of a sum of positive terms is a weighted mean of the changes in theirs."""
        if isinstance(atom, Sum) and all(term.sign == 1 for term in atom.parts):
            weighted = [(self._positive(), self._relative(term)) for term in atom.parts]
            return _combined([*weighted, (-total(weight for weight, _ in weighted), {atom: ONE})])
        return _combined([*((self._positive(), self.absolute(part)) for part in atom.parts), (-ONE, {atom: ONE})])


def _combined(parts: Iterable[tuple[Expr, LinearForm]]) -> LinearForm:
    terms: dict[Atom, list[Expr]] = {}
    for weight, form in parts:
        for unknown, coefficient in form.items():
            terms.setdefault(unknown, []).append(weight * coefficient)
    return {unknown: value for unknown, found in terms.items() if (value := total(found))}
