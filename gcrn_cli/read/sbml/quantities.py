"""The numbers that a model's quantities have at the start, and the record of how they were used."""

from __future__ import annotations

import math
from fractions import Fraction

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, real, symbol
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.values import exact_value, value_of
from gcrn_cli.read.infinity import BEYOND_DOUBLES, INFINITY, is_infinite, limit
from gcrn_cli.read.notes import rounded
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml.refusal import UnsupportedError


class Values:
    """A value that the user gives takes the place of the file's."""

    def __init__(self, options: ReadOptions) -> None:
        self.given = options.values
        self.replaced = {*options.values, *options.given_formulas}  # Their rules and assignments are not put in.
        self.numbers: dict[str, Number] = {}
        self.infinite: dict[str, Number] = {}
        self.formulas: dict[str, Expr] = {}  # of the numbers that were worked out from others
        self.worked_in: set[str] = set()  # the names whose numbers were put into a formula
        self.facts: dict[str, None] = {}  # those numbers, as they are told to the user

    def record(self, name: str, value: Number | None) -> None:
        value = self.given.get(name, value)
        if value is not None:
            (self.infinite if is_infinite(value) else self.numbers)[name] = value

    def record_formula(self, name: str, formula: Expr) -> None:
        value = self.of(formula)
        self.record(name, value)
        if not is_infinite(value):
            formula = self.finite(formula)
            if symbols_in([formula]) or exact_value(formula, {}) is None:
                self.formulas[name] = formula

    def signed(self, name: str) -> Expr:
        return real(name) if self.numbers.get(name, self.infinite.get(name, 0)) < 0 else symbol(name)

    def take(self, formula: Expr) -> Number:
        """The value of a formula, on record as having been used in its place."""
        value = self.of(formula)
        if names := [atom.name for atom in symbols_in([formula]) if atom.expr != INFINITY]:
            self.worked_in.update(names)
            self.facts[f"{written(formula)} = {rounded(value)}"] = None
        return value

    def finite(self, formula: Expr) -> Expr:
        """The limit as the infinite constants grow. If there is none, they stay as constants with no value."""
        found = limit(formula, self.infinite)
        if found is None and INFINITY.atom in symbols_in([formula]):
            raise UnsupportedError("has no finite value, since it holds INF")
        return formula if found is None else found

    def of(self, formula: Expr) -> Number:
        for atom in symbols_in([formula]):
            if atom.name not in self.numbers and atom.name not in self.infinite and atom.expr != INFINITY:
                message = f"needs the value of {atom.name}, which the file does not give"
                raise UnsupportedError(message, option("set", {"NAME": "VALUE"}) + " gives a value")
        found = limit(formula, self.infinite)
        if found is not None:
            return value_of(found, self.numbers)
        if limit(formula**-1, self.infinite) != Expr(0):
            raise UnsupportedError("has no value, since it holds INF")
        huge = value_of(formula, {**self.numbers, **self.infinite, repr(INFINITY): BEYOND_DOUBLES})
        return BEYOND_DOUBLES if huge > 0 else -BEYOND_DOUBLES


def from_double(value: float) -> Number:
    """The decimal that was written, rather than the binary fraction that stands for it.

    >>> from_double(0.1)
    Fraction(1, 10)
    """
    if math.isinf(value):
        return BEYOND_DOUBLES if value > 0 else -BEYOND_DOUBLES
    return exact(Fraction(repr(value)))


def attribute(is_set: bool, value: float) -> Number | None:
    """The number in an attribute of an element, if it has one."""
    return from_double(value) if is_set and not math.isnan(value) else None
