"""Formulas as a list of assignments and checks that floating point can carry out, for code in any language.

Exact formulas may have integers of hundreds of digits and powers in the hundreds, and still an ordinary value. Such a
product is written as a power of a product of ordinary size. Such a sum is divided by one of its terms.
A sum with a square root is computed in whichever of two ways keeps its digits (`cancellation.py`).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import (
    ONE,
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Radicand,
    Real,
    Sum,
    Symbol,
    assume_positive,
    from_powers,
    number,
    product,
    real,
    rebuilt,
    symbol,
    total,
)
from gcrn_cli.algebra.rational import Number, absolute, divide
from gcrn_cli.algebra.traversal import Substitution, walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FreshNames, fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import assumed_positive
from gcrn_cli.pipeline.present.cancellation import RootSum, as_root_sum

LARGEST_INTEGER = 2**53  # that floating point holds exactly
HIGHEST_PLAIN_POWER = 12
LARGEST_LOGARITHM = 230  # of a literal, which is thus within 1e-100 and 1e100
LARGEST_SHORT_DENOMINATOR = 1000
LARGEST_SHORT_FRACTION = 10**6
BITS = 256


class Computation(NamedTuple):
    """A variable gets the value of a sum."""

    name: str
    terms: Sequence[Expr]


class Alternative(NamedTuple):
    """A variable gets one of two values, by the sign of a formula."""

    name: str
    formula: Expr
    if_nonnegative: Expr
    otherwise: Expr


class Requirement(NamedTuple):
    """A formula must be positive, or if it is only the argument of a root, not negative."""

    formula: Expr
    strict: bool = True


class LongNumber(NamedTuple):
    """A number that is too long to write, and the nearest floating-point one."""

    exact: Expr
    rounded: float


class Program(NamedTuple):
    """The `formulas` in their own names, and in new ones for the `literals` and for what the `steps` compute."""

    formulas: Formulas
    literals: Mapping[str, LongNumber]
    steps: Sequence[Computation | Alternative | Requirement]
    results: Mapping[str, Expr]  # the species, solved constants and fluxes
    residuals: Sequence[Expr]

    @property
    def variables(self) -> list[str]:
        return [step.name for step in self.steps if not isinstance(step, Requirement)]

    @property
    def conditions(self) -> list[Expr]:
        return [step.formula for step in self.steps if isinstance(step, Requirement)]

    def lines(self, if_nonnegative: bool) -> Iterator[tuple[str, Expr]]:
        """Each name with its value, in order, when every alternative goes one way."""
        yield from ((name, literal.exact) for name, literal in self.literals.items())
        for step in self.steps:
            if isinstance(step, Computation):
                yield step.name, total(step.terms)
            elif isinstance(step, Alternative):
                yield step.name, step.if_nonnegative if if_nonnegative else step.otherwise
        yield from self.results.items()


def program_of(network: Network, formulas: Formulas) -> Program:
    names = [*formulas.parameters, *formulas.fluxes, *dict(formulas.definitions)]
    compiler = _Compiler(formulas, fresh_names(network, names))
    for condition in (*assumed_positive(network, formulas), *formulas.inequalities):
        compiler.require_positive(condition)
    results = {name: compiler.value(formula) for name, formula in formulas.results.items()}
    residuals = list(map(compiler.residual, formulas.equations))
    return Program(formulas, compiler.literals, compiler.steps, results, residuals)


class _Compiler(Substitution):
    """Gives each formula in the program's variables, and adds to `steps` whatever must be done before it is used."""

    def __init__(self, formulas: Formulas, fresh: FreshNames) -> None:
        super().__init__()
        self.steps: list[Computation | Alternative | Requirement] = []
        self.literals: dict[str, LongNumber] = {}
        self._defined = {value.atom: name for name, value in formulas.definitions}
        self._fresh = fresh
        self._radicands = _marks_under_roots(formulas.exprs)
        self._checked: set[Expr] = set()

    def value(self, formula: Expr) -> Expr:
        return self._in_range(self(formula))

    def residual(self, equation: Expr) -> Expr:
        """A positive multiple of the equation: the equation itself, unless it has numbers that are out of range."""
        value = self(equation)
        return value / _numeric_part(value) / from_powers(_high_powers(value)) if _out_of_range(value) else value

    def require_positive(self, formula: Expr) -> None:
        self._check(self.residual(formula), strict=True)

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        if isinstance(atom, Symbol | Radicand | Real):
            return None
        if atom in self._radicands:
            self._check(self._in_range(parts[0]), strict=False)
        if isinstance(atom, Sum | Positive) and any(map(_out_of_range, parts)):
            return self._rescaled(atom, parts)
        if isinstance(atom, Sum) and (split := as_root_sum(atom.parts)):
            return self._without_cancellation(atom, split)
        parts = list(map(self._in_range, parts))
        if isinstance(atom, Call) and atom.function == "log" and parts[0].sign is None:
            self._check(parts[0], strict=True)
        if atom in self._defined:
            return self._assign(self._defined[atom], [rebuilt(atom, parts)], atom.positive)
        return rebuilt(atom, parts)

    def _check(self, formula: Expr, strict: bool) -> None:
        if formula not in self._checked:
            self.steps.append(Requirement(formula, strict))
        if strict:
            self._checked.add(formula)

    def _assign(self, name: str, terms: Sequence[Expr], positive: bool) -> Expr:
        self.steps.append(Computation(name, terms))
        return symbol(name) if positive else real(name)

    def _without_cancellation(self, atom: Sum, split: RootSum) -> Expr:
        """The sum as a new variable, or as minus one, so that the root is written with a plus."""
        sign = -ONE if split.root.sign == -1 else ONE
        root = self._assign(self._fresh.numbered("root"), [self.value(sign * split.root)], positive=False)
        rest = self._assign(self._fresh.numbered("rest"), [self.value(sign * split.rest)], positive=False)
        same_signs = rest * root if split.root.sign is None else rest
        name = self._defined[atom] if atom in self._defined and sign == ONE else self._fresh.numbered("part")
        self.steps.append(Alternative(name, same_signs, rest + root, self.value(split.numerator) / (root - rest)))
        return sign * real(name)

    def _rescaled(self, atom: Atom, terms: list[Expr]) -> Expr:
        """The sum as one term's positive part times a new variable. That part can cancel in the product outside."""
        scale = _positive_part(terms[0])
        if len(terms) == 1:
            return assume_positive(terms[0]) if atom.positive else terms[0]
        ratios = [self._in_range(term / scale) for term in terms]
        return scale * self._assign(self._fresh.numbered("part"), ratios, atom.positive)

    def _in_range(self, term: Expr) -> Expr:
        """The product with its long numbers as one floating-point literal, which joins its high powers under one."""
        if not _out_of_range(term):
            return term
        numeric = _numeric_part(term)
        variable = {atom: e for atom, e in term.factors if atom.positive and not isinstance(atom, Radicand)}
        with precision(BITS):
            logarithm = Point(BALLS, {})(numeric).log()
            least_degree = math.ceil(abs(float(logarithm)) / LARGEST_LOGARITHM) or 1
            joined = _high_powers(term) or (variable if least_degree > 1 else {})
            degree = max([least_degree, *map(absolute, joined.values())])
            literal = self._literal(numeric, degree, (logarithm / BALLS.number(degree)).exp())
        rest = term / numeric / from_powers(joined)
        if degree == 1:
            return literal * rest
        base = literal * product((atom.expr, divide(e, degree)) for atom, e in joined.items())
        return rest * self._assign(self._fresh.numbered("part"), [base], positive=True) ** degree

    def _literal(self, numeric: Expr, degree: Number, root: arb) -> Expr:
        """The root of a number: a short fraction if it is one, and otherwise a name for it."""
        short = Fraction(float(root)).limit_denominator(LARGEST_SHORT_DENOMINATOR)
        if root.overlaps(BALLS.number(short)) and short < LARGEST_SHORT_FRACTION:
            return number(short)
        name = self._fresh.like(repr(float(root)))
        self.literals[name] = LongNumber(numeric ** divide(1, degree), float(root))
        return symbol(name)


def _numeric_part(term: Expr) -> Expr:
    return Expr(absolute(term.coefficient), tuple(factor for factor in term.factors if isinstance(factor[0], Radicand)))


def _positive_part(term: Expr) -> Expr:
    return Expr(absolute(term.coefficient), tuple(factor for factor in term.factors if factor[0].positive))


def _high_powers(term: Expr) -> dict[Atom, Number]:
    high = ((atom, e) for atom, e in term.factors if absolute(e) > HIGHEST_PLAIN_POWER)
    return {atom: e for atom, e in high if atom.positive and not isinstance(atom, Radicand)}


def _out_of_range(term: Expr) -> bool:
    """Whether a product could overflow on the way to an ordinary value."""
    integers = [term.coefficient.numerator, term.coefficient.denominator]
    integers += [atom.value for atom, _ in term.factors if isinstance(atom, Radicand)]
    return max(map(abs, integers)) > LARGEST_INTEGER or len(_high_powers(term)) > 1


def _marks_under_roots(formulas: Sequence[Expr]) -> set[Atom]:
    """The parts that are marked as positive and have a fractional or symbolic exponent. A negative one would give a
    complex number with no error in Python and MATLAB."""
    atoms = list(walk(formulas))
    terms = [*formulas, *(part for atom in atoms for part in atom.parts)]
    bases = {atom for term in terms for atom, exponent in term.factors if exponent.denominator > 1}
    bases |= {inner for atom in atoms if isinstance(atom, Power) for inner, _ in atom.parts[0].factors}
    return {atom for atom in bases if isinstance(atom, Positive) and atom.parts[0].sign is None}
