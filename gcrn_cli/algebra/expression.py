"""Formulas, kept in factored form.

An `Expr` is a rational number times powers of atoms, and a sum is one kind of atom. Equal atoms are one object, so
a formula is a graph with shared parts, and common factors cancel without any expansion. That keeps tree constants
polynomial in size where their expanded form is exponential. Symbols stand for positive numbers, so roots split over
products. A quantity of either sign is a symbol inside the atom `Real`.

>>> a, b = symbol("a"), symbol("b")
>>> (a * b + b * b) / (a + b) == b
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from hashlib import blake2b
from typing import TypeAlias, TypeVar, cast
from weakref import WeakValueDictionary

from gcrn_cli.algebra.rational import Number, absolute, add_multiple, content, divide, exact, signum
from gcrn_cli.errors import NoValueError

Factors: TypeAlias = "tuple[tuple[Atom, Number], ...]"
AtomType = TypeVar("AtomType", bound="Atom")

KEY_BYTES = 7
LONGEST_UNBUNDLED = 16  # factors
LARGEST_SIZE = 10**9
LONGEST_FLATTENED_SUM = 16
LARGEST_TRIAL_DIVISOR = 1000


class Atom:
    """A factor. `key` orders atoms the same way in every process; `size` counts its symbols when written out."""

    __slots__ = ("__weakref__", "key", "parts", "positive", "size")

    def __init__(self, label: object, parts: tuple[Expr, ...] = (), positive: bool = True) -> None:
        described = repr((label, [(hash(part.coefficient), _order(part)) for part in parts]))
        self.key = int.from_bytes(blake2b(described.encode(errors="replace"), digest_size=KEY_BYTES).digest())
        self.parts = parts
        self.positive = positive
        self.size = min(sum(part.size for part in parts), LARGEST_SIZE) or 1

    @property
    def expr(self) -> Expr:
        return Expr(1, ((self, 1),))

    def __repr__(self) -> str:
        return f"({' + '.join(map(repr, self.parts))})"


class Symbol(Atom):
    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Radicand(Atom):
    """A whole number under a root."""

    __slots__ = ("value",)

    def __init__(self, value: int) -> None:
        super().__init__(value)
        self.value = value

    def __repr__(self) -> str:
        return str(self.value)


class Sum(Atom):
    """Terms with no common factor. A sum of one term is a long product that has been given an identity."""

    __slots__ = ()

    def __init__(self, terms: tuple[Expr, ...]) -> None:
        positive = all(term.nonnegative for term in terms) and any(term.sign for term in terms)
        super().__init__(("sum",), terms, positive)


class Positive(Atom):
    """A formula that is known or assumed to be positive, such as 1 - f for a fraction f."""

    __slots__ = ()

    def __init__(self, parts: tuple[Expr]) -> None:
        super().__init__(("",), parts)  # The label only seeds `key`, and another would reorder the factors of formulas.


class Real(Atom):
    """A symbol that may have either sign. Putting a formula in for the symbol replaces the whole atom."""

    __slots__ = ()

    def __init__(self, parts: tuple[Expr]) -> None:
        super().__init__(("real",), parts, positive=False)

    @property
    def symbol(self) -> Symbol:
        return cast(Symbol, self.parts[0].atom)

    def __repr__(self) -> str:
        return self.symbol.name


class Call(Atom):
    """`exp` or `log` of an argument."""

    __slots__ = ("function",)

    def __init__(self, call: tuple[str, Expr]) -> None:
        self.function, argument = call
        super().__init__((self.function,), (argument,), self.function == "exp" or _exceeds_one(argument))

    def __repr__(self) -> str:
        return f"{self.function}({self.parts[0]!r})"


def _exceeds_one(value: Expr) -> bool:
    """Whether the form shows that, as it does for 1 + x."""
    terms = value.terms
    numbers = sum(term.coefficient for term in terms if not term.factors)
    return all(term.sign == 1 for term in terms) and (numbers > 1 or (numbers == 1 and len(terms) > 1))


class Power(Atom):
    """A positive atom or number, raised to an exponent that is a formula. The parts are the base and the exponent."""

    __slots__ = ()

    def __init__(self, parts: tuple[Expr, Expr]) -> None:
        super().__init__(("power",), parts)

    def __repr__(self) -> str:
        return f"(({self.parts[0]!r})**({self.parts[1]!r}))"


_ATOMS: WeakValueDictionary[object, Atom] = WeakValueDictionary()


def _intern(kind: Callable[..., AtomType], description: object) -> AtomType:
    atom = _ATOMS.get((kind, description))
    if atom is None:
        atom = _ATOMS[kind, description] = kind(description)
    return cast(AtomType, atom)


class Expr:
    """A rational number times powers of atoms. Build one from `symbol` and `number` with the usual operators."""

    __slots__ = ("coefficient", "factors")

    def __init__(self, coefficient: Number, factors: Factors = ()) -> None:
        self.coefficient = coefficient
        self.factors = factors

    @property
    def sign(self) -> int | None:
        """1, -1 or 0 if the form shows that sign at all positive values of the symbols, otherwise None."""
        for atom, _ in self.factors:
            if not atom.positive:
                return None
        return signum(self.coefficient)

    @property
    def nonnegative(self) -> bool:
        """Whether the form shows that this is never negative, as a square is not."""
        return self.coefficient >= 0 and all(atom.positive or exponent % 2 == 0 for atom, exponent in self.factors)

    @property
    def size(self) -> int:
        return sum(atom.size for atom, _ in self.factors) or 1

    @property
    def atom(self) -> Atom | None:
        """The atom that this is, if it is no more than that."""
        plain = self.coefficient == 1 and len(self.factors) == 1 and self.factors[0][1] == 1
        return self.factors[0][0] if plain else None

    @property
    def terms(self) -> tuple[Expr, ...]:
        """The terms of a multiple of a sum. Anything else is its own one term."""
        if len(self.factors) == 1 and self.factors[0][1] == 1 and isinstance(self.factors[0][0], Sum):
            return tuple(Expr(exact(self.coefficient * t.coefficient), t.factors) for t in self.factors[0][0].parts)
        return (self,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expr) and self.coefficient == other.coefficient and self.factors == other.factors

    def __hash__(self) -> int:
        return hash((self.coefficient, self.factors))

    def __bool__(self) -> bool:
        return bool(self.coefficient)

    def __neg__(self) -> Expr:
        return Expr(-self.coefficient, self.factors)

    def __add__(self, other: Expr) -> Expr:
        return total((self, other))

    def __sub__(self, other: Expr) -> Expr:
        return total((self, -other))

    def __mul__(self, other: Expr) -> Expr:
        return product(((self, 1), (other, 1)))

    def __truediv__(self, other: Expr) -> Expr:
        return product(((self, 1), (other, -1)))

    def __pow__(self, exponent: Number) -> Expr:
        return product(((self, exponent),))

    def __repr__(self) -> str:
        """The formula as it is stored. `notation.written` gives it in reading order."""
        powers = [repr(atom) if exponent == 1 else f"{atom!r}**({exponent})" for atom, exponent in self.factors]
        return "*".join(powers if powers and self.coefficient == 1 else [str(self.coefficient), *powers])


ZERO, ONE = Expr(0), Expr(1)


def without_positive_factors(value: Expr) -> Expr:
    """A formula that has the same sign everywhere."""
    return Expr(signum(value.coefficient), tuple(factor for factor in value.factors if not factor[0].positive))


def named(name: str) -> Symbol:
    return _intern(Symbol, name)


def symbol(name: str) -> Expr:
    return named(name).expr


def real(name: str) -> Expr:
    """A quantity that may be positive, zero or negative."""
    return _intern(Real, (symbol(name),)).expr


def number(value: Number) -> Expr:
    return Expr(exact(value))


def monomial(exponents: Mapping[str, Number]) -> Expr:
    return from_powers({named(name): exponent for name, exponent in exponents.items()})


def from_powers(powers: Mapping[Atom, Number], coefficient: Number = 1) -> Expr:
    """The product of atoms with the given exponents, of which none is zero."""
    factors = []
    for atom, exponent in powers.items():
        if type(atom) is Radicand:
            whole, exponent = divmod(exponent, 1)
            coefficient *= Fraction(atom.value) ** whole
            if not exponent:
                continue
        factors.append((atom, exponent))
    factors.sort(key=lambda factor: factor[0].key)
    return Expr(exact(coefficient), tuple(factors)) if coefficient else ZERO


def product(powers: Iterable[tuple[Expr, Number]]) -> Expr:
    """The product of bases to their exponents. A base under a root is taken to be positive."""
    coefficient: Number = 1
    exponents: dict[Atom, Number] = {}
    for base, exponent in powers:
        if exponent.denominator != 1 and base:
            base = assume_positive(base)
            add_multiple(exponents, _radicands(base.coefficient), exponent)
        elif base.coefficient != 1:
            if exponent < 0 and not base:
                raise NoValueError("it divides by zero")
            coefficient *= base.coefficient if exponent == 1 else Fraction(base.coefficient) ** exponent.numerator
        add_multiple(exponents, base.factors, exponent)
    return from_powers(exponents, coefficient)


def _radicands(value: Number) -> Iterator[tuple[Atom, Number]]:
    for whole, direction in ((value.numerator, 1), (value.denominator, -1)):
        divisor = 2
        while whole > 1 and divisor <= LARGEST_TRIAL_DIVISOR:
            if whole % divisor:
                divisor += 1
            else:
                whole //= divisor
                yield _intern(Radicand, divisor), direction
        if whole > 1:
            yield _intern(Radicand, whole), direction


def assume_positive(value: Expr) -> Expr:
    """The same value, with whatever part of it has no evident sign marked as positive."""
    if value.sign == 1:
        return value
    if value.sign is not None:
        raise NoValueError("a quantity that must be positive is not")
    evident = Expr(absolute(value.coefficient), tuple(factor for factor in value.factors if factor[0].positive))
    return evident * as_one_factor(value / evident)


def as_one_factor(value: Expr) -> Expr:
    """A value that is known to be positive, kept whole wherever it is used."""
    return _intern(Positive, (value,)).expr


def square_root(value: Expr) -> Expr:
    """The root of a positive value, with its square factors taken out and the others kept together under one sign."""
    squares = from_powers({atom: e // 2 for atom, e in value.factors if atom.positive and e // 2})
    rest = value / squares**2
    whole = as_one_factor(Expr(1 if rest.coefficient > 0 else -1, rest.factors))
    if len(rest.factors) > 1:
        rest = whole * number(absolute(rest.coefficient))
    return squares * rest ** Fraction(1, 2)


def call(function: str, argument: Expr) -> Expr:
    """`exp` or `log` of an argument. Each undoes the other."""
    inner = [atom for atom, exponent in argument.factors if isinstance(atom, Call) and exponent == 1]
    if function == "exp":
        logarithms = [atom for atom in inner if atom.function == "log"]
        if len(logarithms) == 1:
            return power(assume_positive(logarithms[0].parts[0]), argument / logarithms[0].expr)
        return _intern(Call, (function, argument)).expr if argument else ONE
    if argument.sign in (0, -1):
        raise NoValueError("the argument of a logarithm is not positive")
    if argument.atom in inner and inner[0].function == "exp":
        return inner[0].parts[0]
    return ZERO if argument == ONE else _intern(Call, (function, argument)).expr


def power(base: Expr, exponent: Expr) -> Expr:
    """A base to any exponent. Unless that is a whole number, the base is taken to be positive.

    The power splits over the factors of the base and the terms of the exponent, so that what can cancel does.

    >>> x, n = symbol("x"), symbol("n")
    >>> power(power(x, n), ONE / n) == x, power(x, n + ONE) / power(x, n) == x
    (True, True)
    """
    if not exponent.factors:
        return base**exponent.coefficient
    if not base:
        if exponent.sign != 1:
            raise NoValueError("zero is raised to a power that may not be positive")
        return ZERO
    base = assume_positive(base)
    factors = [(_power_of_atom(atom, term), times) for atom, times in base.factors for term in exponent.terms]
    if base.coefficient != 1:
        factors += [(_simple_power(number(base.coefficient), term), 1) for term in exponent.terms]
    return product(factors)


def _power_of_atom(atom: Atom, exponent: Expr) -> Expr:
    if isinstance(atom, Power):
        return power(atom.parts[0], atom.parts[1] * exponent)
    if isinstance(atom, Call) and atom.function == "exp":
        return call("exp", atom.parts[0] * exponent)
    return _simple_power(number(atom.value) if isinstance(atom, Radicand) else atom.expr, exponent)


def _simple_power(base: Expr, exponent: Expr) -> Expr:
    """x^(2n) and x^(-n) are whole powers of the one atom x^n."""
    if not exponent.factors:
        return base**exponent.coefficient
    whole = exponent.coefficient.denominator == 1
    times = exponent.coefficient if whole else signum(exponent.coefficient)
    return _intern(Power, (base, exponent / number(times))).expr ** times


def total(terms: Iterable[Expr]) -> Expr:
    """The sum, with like terms collected and common factors taken out."""
    given = [term for term in terms if term.coefficient]
    if len(given) <= 1:
        return given[0] if given else ZERO
    common = _common_factor(given)
    collected: dict[Factors, Number] = {}
    for term in given:
        rest = term / common if common.factors else term
        parts = rest.terms
        add_multiple(collected, ((p.factors, p.coefficient) for p in (parts if _flattens(parts) else (rest,))))
    remaining = sorted((Expr(c, factors) for factors, c in collected.items()), key=_order)
    if len(remaining) <= 1 or _common_factor(remaining).factors:
        return common * total(remaining)
    scale = content(term.coefficient for term in remaining) * (1 if remaining[0].coefficient > 0 else -1)
    atom = _intern(Sum, tuple(Expr(divide(term.coefficient, scale), term.factors) for term in remaining))
    return Expr(scale, ((atom, 1),)) * common


def _flattens(terms: tuple[Expr, ...]) -> bool:
    return 1 < len(terms) <= LONGEST_FLATTENED_SUM


def _common_factor(terms: list[Expr]) -> Expr:
    shared = dict(terms[0].factors)
    for term in terms[1:]:
        shared = {a: min(e, shared[a], key=absolute) for a, e in term.factors if e * shared.get(a, 0) > 0}
        if not shared:
            return ONE
    return Expr(1, tuple(shared.items()))


def _order(term: Expr) -> list[tuple[int, Number]]:
    return [(atom.key, exponent) for atom, exponent in term.factors]


def bundled(value: Expr, keep: Callable[[Atom], bool], longest: int = LONGEST_UNBUNDLED) -> Expr:
    """A long product, with the factors that are not to be kept in sight made into one atom.

    A chain in which each product extends the last then takes linear space, not quadratic.
    """
    if len(value.factors) <= longest:
        return value
    inner = tuple(factor for factor in value.factors if not keep(factor[0]))
    if len(value.factors) - len(inner) > 4 * longest:
        inner = value.factors
    if len(inner) <= longest:
        return value
    return value / Expr(1, inner) * _intern(Sum, (Expr(1, inner),)).expr


def rebuilt(atom: Atom, parts: list[Expr]) -> Expr:
    """An atom of the same kind, made of other parts. Raises `NoValueError` if it has no value with those."""
    if isinstance(atom, Call):
        return call(atom.function, parts[0])
    if isinstance(atom, Power):
        return power(*parts)
    if isinstance(atom, Real):
        return parts[0]
    if isinstance(atom, Positive):
        was_whole = any(inner.positive for inner, _ in atom.parts[0].factors)
        if was_whole and parts[0].sign in (1, None) and len(parts[0].factors) > 1:
            return as_one_factor(parts[0])
        return assume_positive(parts[0]) if parts[0] else ZERO
    if len(parts) == 1:
        return bundled(parts[0], lambda inner: isinstance(inner, Symbol) and inner not in dict(atom.parts[0].factors))
    return total(parts)
