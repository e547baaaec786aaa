"""The value of a formula at a point: modulo a prime, in rationals, or as a ball that is sure to hold the value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import lcm, prod
from random import Random
from typing import Any, Protocol, TypeAlias

import flint
from flint import arb, fmpq, fmpz, nmod

from gcrn_cli.algebra.expression import Atom, Call, Expr, Power, Radicand, Real, Symbol
from gcrn_cli.algebra.rational import Number, absolute
from gcrn_cli.algebra.traversal import powers_in, symbols_in, walk
from gcrn_cli.errors import NoValueError

Value: TypeAlias = Any  # an element of a `Field`

PRIME_BITS = 63
MOST_SQUARES = 10  # numbers that must have a root modulo the prime, each of which halves the primes that will do
RESAMPLINGS = 200
LARGEST_GENERIC_VALUE = 1 << 48
LARGEST_GENERIC_POWER = 1000
MOST_BITS_IN_A_POWER = 1_000_000


class NoRootError(NoValueError):
    """The field has no such root, or no such function."""

    atom: Atom | None = None


class Field(Protocol):
    def number(self, value: Number) -> Value: ...
    def root(self, base: Value, exponent: Number) -> Value: ...
    def power(self, base: Value, exponent: Value) -> Value: ...
    def function(self, name: str, argument: Value) -> Value: ...


class Balls:
    """Real intervals, at FLINT's current precision. A comparison is true only where it is certain."""

    def number(self, value: Number) -> Value:
        return arb(value) if type(value) is int else arb(value.numerator) / value.denominator

    def root(self, base: Value, exponent: Number) -> Value:
        return self.power(base, self.number(exponent))

    def power(self, base: Value, exponent: Value) -> Value:
        return base if base.is_zero() and exponent > 0 else base**exponent

    def function(self, name: str, argument: Value) -> Value:
        return getattr(argument, name)()


class Floats:
    """Floating-point numbers, or NumPy arrays of them. They only ever propose."""

    def number(self, value: Number) -> Value:
        return float(value)

    def root(self, base: Value, exponent: Number) -> Value:
        return abs(base) ** float(exponent)

    def power(self, base: Value, exponent: Value) -> Value:
        return abs(base) ** exponent

    def function(self, name: str, argument: Value) -> Value:
        import numpy

        return getattr(numpy, name)(argument)


class Rationals:
    def number(self, value: Number) -> Value:
        return fmpq(value.numerator, value.denominator)

    def root(self, base: Value, exponent: Number) -> Value:
        if base == 1 or (base == 0 and exponent > 0):
            return base
        degree, bits = exponent.denominator, base.height_bits()
        # A power of any other rational number has at least as many bits as its degree.
        if base < 0 or degree > bits or abs(exponent.numerator) * bits > MOST_BITS_IN_A_POWER * degree:
            raise NoRootError
        found = fmpq(base.p.root(degree), base.q.root(degree))
        if found**degree != base:
            raise NoRootError
        return found**exponent.numerator

    def power(self, base: Value, exponent: Value) -> Value:
        return self.root(base, Fraction(int(exponent.p), int(exponent.q)))

    def function(self, name: str, argument: Value) -> Value:
        if argument != (0 if name == "exp" else 1):
            raise NoRootError
        return 1 - argument


class Residues:
    """Integers modulo a prime p = 3 (mod 4), chosen so that roots of the given degrees are exact.

    The squares modulo p form a group of odd order, in which each element has exactly one root of each of those
    degrees. They play the part of the positive numbers. `exp`, `log` and powers whose exponents are formulas
    are arbitrary fixed functions.
    """

    def __init__(self, random: Random, degree: int = 1, squares: Sequence[int] = ()) -> None:
        while True:
            self.prime = 2 ** (PRIME_BITS - 1) + 4 * random.getrandbits(PRIME_BITS - 3) + 3
            self._order = self.prime // 2
            usable = fmpz(degree).gcd(self._order) == 1 and fmpz(self.prime).is_prime()
            if usable and all(pow(square, self._order, self.prime) == 1 for square in squares):
                return

    def number(self, value: Number) -> Value:
        return nmod(value.numerator, self.prime) / value.denominator

    def root(self, base: Value, exponent: Number) -> Value:
        if exponent.denominator % 2:
            return base ** (exponent.numerator * pow(exponent.denominator, -1, self.prime - 1) % (self.prime - 1))
        if base**self._order != 1:
            raise NoRootError
        return base ** (exponent.numerator * pow(exponent.denominator, -1, self._order) % self._order)

    def function(self, name: str, argument: Value) -> Value:
        return self.positive(Random(f"{name} {argument}"))

    def power(self, base: Value, exponent: Value) -> Value:
        return self.function(f"power {exponent}", base)

    def positive(self, random: Random) -> Value:
        return nmod(random.randrange(1, self.prime), self.prime) ** 2


class Generic:
    """A field in which roots, powers, `exp` and `log` are arbitrary fixed functions, so that every formula has a value.

    What is zero at a random point here is zero everywhere. An identity that rests on those functions is not seen.
    """

    def __init__(self, field: Field, seed: int = 0) -> None:
        """Another `seed` gives other functions."""
        self._field, self._seed = field, seed

    def number(self, value: Number) -> Value:
        return self._field.number(value)

    def root(self, base: Value, exponent: Number) -> Value:
        if absolute(exponent.numerator) > LARGEST_GENERIC_POWER:
            return self.power(base, self.number(exponent))
        return self.function(f"root {exponent.denominator}", base) ** exponent.numerator

    def power(self, base: Value, exponent: Value) -> Value:
        return self.function(f"power {exponent}", base)

    def function(self, name: str, argument: Value) -> Value:
        return self.random(Random(f"{self._seed} {name} {argument}"))

    def random(self, random: Random) -> Value:
        return self.number(random.randrange(1, LARGEST_GENERIC_VALUE))


BALLS, FLOATS, RATIONALS = Balls(), Floats(), Rationals()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of this many bits."""
    before, flint.ctx.prec = flint.ctx.prec, bits
    try:
        yield
    finally:
        flint.ctx.prec = before


class Point:
    """Values for symbols. Calling it gives a formula's value, and remembers the values of its parts."""

    def __init__(self, field: Field, values: Mapping[Symbol, Value]) -> None:
        self.field = field
        self.inputs = dict(values)
        self._values: dict[Atom, Value] = dict(values.items())

    def __call__(self, expr: Expr) -> Value:
        """Raises `NoValueError` for an exact division by zero. A ball is then infinite."""
        values = self._values
        try:
            for factor, _ in expr.factors:
                if factor not in values:
                    for atom in walk([factor.expr], values):
                        values[atom] = self._atom(atom)
            return self._product(expr)
        except ZeroDivisionError:
            raise NoValueError("it divides by zero") from None

    def _atom(self, atom: Atom) -> Value:
        if isinstance(atom, Radicand):
            return self.field.number(atom.value)
        if isinstance(atom, Symbol):
            raise KeyError(atom.name)
        first, *others = map(self._product, atom.parts)
        if isinstance(atom, Call):
            return self.field.function(atom.function, first)
        return self.field.power(first, *others) if isinstance(atom, Power) else sum(others, first)

    def _product(self, term: Expr) -> Value:
        result = self.field.number(term.coefficient)
        for atom, exponent in term.factors:
            value = self._values[atom]
            if exponent == 1:
                result = result * value
            elif exponent.denominator == 1 and exponent > 0 and not atom.positive:
                result = prod([value] * int(exponent), start=result)  # FLINT's power of a ball round zero is undefined.
            elif exponent.denominator == 1:
                result = result * value ** int(exponent) if exponent > 0 else result / value ** int(-exponent)
            else:
                try:
                    result = result * self.field.root(value, exponent)
                except NoRootError as error:
                    error.atom = atom
                    raise
        return result

    def gradient(self, expr: Expr) -> dict[Symbol, Value]:
        """The derivatives with respect to the logarithms of the symbols."""
        return {name: slope * self._values[name] for name, slope in self.partials(expr).items()}

    def partials(self, expr: Expr) -> dict[Symbol, Value]:
        """The derivatives with respect to the symbols, by reverse accumulation. Positive ones must not be 0."""
        self(expr)
        zero = self.field.number(0)
        slopes: dict[Atom, Value] = {}

        def spread(term: Expr, weight: Value) -> None:
            value = weight * self._product(term)
            for inner, exponent in term.factors:
                # A factor that may be zero is left out rather than divided out.
                slope = value / self._values[inner] if inner.positive else weight * self._product(term / inner.expr)
                slopes[inner] = slopes.get(inner, zero) + slope * self.field.number(exponent)

        spread(expr, self.field.number(1))
        for atom in reversed(list(walk([expr]))):
            weight = slopes[atom]
            if isinstance(atom, Real):
                slopes[atom.symbol] = slopes.get(atom.symbol, zero) + weight
            elif isinstance(atom, Call):
                (argument,) = atom.parts
                spread(argument, weight * self._values[atom] if atom.function == "exp" else weight / self(argument))
            elif isinstance(atom, Power):
                base, exponent = atom.parts
                spread(base, weight * self._values[atom] * self(exponent) / self(base))
                spread(exponent, weight * self._values[atom] * self.field.function("log", self(base)))
            else:
                for part in atom.parts:
                    spread(part, weight)
        return {atom: slope for atom, slope in slopes.items() if isinstance(atom, Symbol)}


class GenericPoint(Point):
    """A random point modulo a prime, at which every symbol and every formula has a value. See `Generic`."""

    def __init__(self, values: Mapping[Symbol, Expr] | None = None) -> None:
        """`values` gives some symbols in terms of the others."""
        residues = Residues(Random(0))
        super().__init__(Generic(residues), {})
        self.prime = residues.prime
        self._values.update({name: self(value) for name, value in (values or {}).items()})

    def is_zero(self, expr: Expr) -> bool:
        """Whether a formula is zero whatever its symbols are, though its form may not show it."""
        return not expr or (expr.sign is None and self(expr) == 0)

    def _atom(self, atom: Atom) -> Value:
        return self.field.function("symbol", atom.name) if isinstance(atom, Symbol) else super()._atom(atom)


def root_degree(exprs: Sequence[Expr]) -> int:
    """The least common denominator of all the exponents."""
    return lcm(*{exponent.denominator for _, exponent in powers_in(exprs)})


def random_residues(exprs: Sequence[Expr], random: Random, others: Iterable[Symbol] = ()) -> Point | None:
    """A random point modulo a random prime at which all the formulas have values, if one is found.

    Where a sum has no root, just the symbols in that sum are drawn again (Moser and Tardos).
    """
    atoms = list(walk(exprs))
    squares = [atom.value for atom in atoms if isinstance(atom, Radicand)]
    field = Residues(random, root_degree(exprs), squares[:MOST_SQUARES])
    symbols = [*(atom for atom in atoms if isinstance(atom, Symbol)), *others]
    return redrawn(Point(field, {}), symbols, exprs, random)


def redrawn(start: Point, symbols: Sequence[Symbol], exprs: Sequence[Expr], random: Random) -> Point | None:
    """A point of residues with new random values for some symbols, at which all the formulas have values."""
    field = start.field
    assert isinstance(field, Residues)
    values, pending, free = dict(start.inputs), symbols, set(symbols)
    for _ in range(RESAMPLINGS):
        values.update((name, field.positive(random)) for name in pending)
        point = Point(field, values)
        try:
            for expr in exprs:
                point(expr)
            return point
        except NoRootError as error:
            pending = [name for name in symbols_in([error.atom.expr] if error.atom else []) if name in free]
            if not pending:
                break
        except NoValueError:
            break
    return None
