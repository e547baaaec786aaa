"""The signs of a model's quantities, written into its formulas.

A species is positive unless it is among the real ones. A constant is positive unless its value is negative, and then it
stays negative. A difference of constants, such as 1 - f, keeps the sign that the values give it. Without values it
is positive if it is written as a share, as in (1 - p) b S I, and otherwise has no sign.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

from gcrn_cli.algebra.expression import (
    ONE,
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Real,
    Sum,
    Symbol,
    assume_positive,
    named,
    number,
    real,
)
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.signs import with_sign_shown
from gcrn_cli.algebra.traversal import Dependence, Substitution, symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.values import value_of


class Signs:
    """Rewrites formulas so that their form shows every sign that is known."""

    def __init__(self, species: Collection[str], real_species: Collection[str], values: Mapping[str, Number]) -> None:
        self.species, self.real_species, self.values = set(species), real_species, values
        self.varies = Dependence(map(named, species))
        self.exponents_taken: dict[str, None] = {}
        self.worked_in: set[str] = set()  # the names in those exponents
        self.of_names, self.of_differences = _Names(self), _Differences(self)

    def __call__(self, expr: Expr) -> Expr:
        """Raises `NoValueError` if the formula has no real value with these signs."""
        return self.of_differences(self.of_names(expr))

    def value(self, expr: Expr) -> Number | None:
        """The value of a formula in constants, if the model gives it one."""
        if self.varies.within(expr) or any(name.name not in self.values for name in symbols_in([expr])):
            return None
        try:
            return value_of(expr, self.values)
        except NoValueError:
            return None


def shares(formulas: Iterable[Expr], signs: Signs) -> dict[Atom, Expr]:
    """The differences such as 1 - p that have no value and are a factor of an added term, each marked as positive."""
    found: dict[Atom, Expr] = {}
    for term in (term for formula in formulas for term in _outer_terms(formula, signs)):
        unsigned = [atom for atom, _ in term.factors if isinstance(atom, Sum) and not atom.positive]
        signs_of = {atom: _sign_as_share(atom) for atom in unsigned if not signs.varies(atom)}
        marks: dict[Atom, Expr] = {
            atom: sign * assume_positive(sign * atom.expr) for atom, sign in signs_of.items() if sign
        }
        if marks and signs.of_names(Substitution(marks)(term)).sign == 1:
            found.update((atom, mark) for atom, mark in marks.items() if signs.value(atom.expr) is None)
    return found


def _outer_terms(formula: Expr, signs: Signs) -> Iterator[Expr]:
    """The terms of a sum that holds species, each with the factors that stand before the sum."""
    for atom, exponent in formula.factors:
        if isinstance(atom, Sum) and exponent == 1 and not atom.positive and signs.varies(atom):
            return (formula / atom.expr * part for part in atom.parts)
    return iter([formula])


def _sign_as_share(atom: Atom) -> Expr | None:
    """1 or -1, if that times the sum is 1 less some terms."""
    for sign in (ONE, -ONE):
        if sign in atom.parts and all((part * sign).coefficient < 0 for part in atom.parts if part != sign):
            return sign
    return None


class _Names(Substitution):
    def __init__(self, signs: Signs) -> None:
        super().__init__()
        self._signs = signs

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        signs = self._signs
        if isinstance(atom, Symbol):
            if atom.name in signs.species:
                return real(atom.name) if atom.name in signs.real_species else None
            return -assume_positive(-real(atom.name)) if signs.values.get(atom.name, 0) < 0 else None
        if isinstance(atom, Real):
            return parts[0]
        if isinstance(atom, Positive) and (parts[0].sign == -1 or (signs.value(parts[0]) or 0) < 0):
            return parts[0]  # The values have changed since this was marked.
        if isinstance(atom, Power) and (whole := self._whole_exponent(*parts)) is not None:
            base = parts[0].atom.parts[0] if isinstance(parts[0].atom, Positive) else parts[0]
            return base**whole
        return super().rewrite(atom, parts)

    def _whole_exponent(self, base: Expr, exponent: Expr) -> Number | None:
        """(V - E)^n has a value where V < E only because n is whole, so such an exponent is taken as its number."""
        signs = self._signs
        if base.sign == 1 and not (isinstance(base.atom, Positive) and signs.varies.within(base)):
            return None
        value = signs.value(exponent)
        if value is None or value.denominator != 1:
            return None
        signs.exponents_taken[f"{written(exponent)} = {value}"] = None
        signs.worked_in.update(name.name for name in symbols_in([exponent]))
        return value


class _Differences(Substitution):
    """Inside exp, log or a power no sign is needed, and none is assumed."""

    def __init__(self, signs: Signs) -> None:
        super().__init__()
        self._signs = signs

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        is_function = isinstance(atom, Call | Power)
        if self._signs.varies(atom):
            return None if is_function else super().rewrite(atom, parts)
        if atom.positive or isinstance(atom, Real):
            return None
        if not is_function and (factored := with_sign_shown(atom.expr)).sign is not None:
            return factored
        if value := self._signs.value(atom.expr):
            sign = number(1 if value > 0 else -1)
            return sign * assume_positive(sign * atom.expr)
        return None
