"""Writing formulas. `Notation` writes the syntax of the JSON; renderers override how the pieces look."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from gcrn_cli.algebra.expression import (
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Radicand,
    Real,
    Sum,
    Symbol,
    from_powers,
    number,
    product,
)
from gcrn_cli.algebra.rational import Number, absolute

NameKey: TypeAlias = tuple[tuple[str, int], ...]
SortKey: TypeAlias = tuple[int, NameKey]

HALF = Fraction(1, 2)
LETTERS_COMPARED = 40  # in putting sums of one length in order


@lru_cache(maxsize=1 << 16)
def natural(name: str) -> NameKey:
    """A sort key that puts k2 before k10."""
    return tuple((text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", name))


def written(expr: Expr) -> str:
    """A formula for a message.

    >>> from gcrn_cli.algebra.expression import power, symbol
    >>> written(power(symbol("S") / symbol("K"), symbol("n")) - symbol("b"))
    '(S/K)**n - b'
    """
    return Notation().write(expr)


class Notation:
    """Identifiers, numbers, `+ - * / **`, brackets, `sqrt`, `exp` and `log`.

    `spell` gives the written form of a name. Symbols named in `last` go to the end of a product, where a reader
    expects the variables. Each of `definitions` is a name and a sum, which is then written as that name.
    """

    times = "*"
    to_the = "**"

    def __init__(
        self, spell: Callable[[str], str] = str, last: Iterable[str] = (), definitions: Iterable[tuple[str, Expr]] = ()
    ) -> None:
        self.spell = spell
        self._names = {value.atom: name for name, value in definitions}
        self._last = {name: position for position, name in enumerate(last)}
        self._written: dict[Atom, str] = {}
        self._keys: dict[Atom, SortKey] = {}

    def power(self, base: str, exponent: Number) -> str:
        return base + self.to_the + (str(exponent) if exponent.denominator == 1 else f"({exponent})")

    def raised(self, base: str, exponent: str, one_name: bool) -> str:
        """A power whose exponent is a formula, which may be just `one_name`."""
        return base + self.to_the + (exponent if one_name else self.brackets(exponent))

    def fraction(self, above: list[str], below: list[str]) -> str:
        return f"{self.join(above)}/{self.join(below) if len(below) == 1 else self.brackets(self.join(below))}"

    def brackets(self, text: str) -> str:
        return f"({text})"

    def function(self, name: str, argument: str) -> str:
        return f"{name}({argument})"

    def integer(self, value: int) -> str:
        return str(value)

    def join(self, factors: list[str]) -> str:
        return self.times.join(factors)

    def write(self, expr: Expr, *more: Expr) -> str:
        """A formula, or the sum of several in the order given."""
        return self.write_terms((expr, *more) if more else self.shown_terms(expr))

    def spelled_out(self, expr: Expr) -> str:
        """The formula itself, even if it has a name."""
        return self.write_terms(self.ordered_terms(expr))

    def shown_terms(self, expr: Expr) -> list[Expr]:
        """The terms in reading order. A sum that has a name, or a fraction in front, stays one term."""
        closed = len(expr.factors) == 1 and (expr.factors[0][0] in self._names or expr.coefficient.denominator != 1)
        return [expr] if closed else self.ordered_terms(expr)

    def ordered_terms(self, expr: Expr) -> list[Expr]:
        """The terms of any sum, those that are added before those that are subtracted."""
        atom = expr.atom
        if isinstance(atom, Positive):
            return self.shown_terms(atom.parts[0])
        terms = expr.terms
        if len(terms) == 1:
            return list(terms)
        return sorted(terms, key=lambda t: (self.is_subtracted(t), sorted(self._key(a) for a, _ in t.factors)))

    def is_subtracted(self, term: Expr) -> bool:
        """Whether the term is written with a minus sign, which a difference among its factors may absorb."""
        return term.coefficient < 0 and (term.sign is not None or self._product(term)[0])

    def write_terms(self, terms: Sequence[Expr]) -> str:
        """The sum of the terms, in the order given."""
        return " ".join(self.signed_terms(terms))

    def signed_terms(self, terms: Sequence[Expr]) -> list[str]:
        pieces: list[str] = []
        for term in terms:
            negative, text = self._product(term)
            minus, plus = ("- ", "+ ") if pieces else ("-", "")
            pieces.append((minus if negative else plus) + text)
        return pieces

    def _key(self, atom: Atom) -> SortKey:
        if atom not in self._keys:
            self._keys[atom] = self._new_key(atom)
        return self._keys[atom]

    def _new_key(self, atom: Atom) -> SortKey:
        atom = atom.symbol if isinstance(atom, Real) else atom
        if isinstance(atom, Symbol):
            position = self._last.get(atom.name)
            return (1, natural(atom.name)) if position is None else (3, (("", position),))
        if atom in self._names:
            return 1, natural(self._names[atom])
        if isinstance(atom, Radicand):
            return 0, (("", atom.value),)
        if isinstance(atom, Power):
            base = atom.parts[0].atom
            return self._key(base) if base else (0, natural(self.write(atom.parts[0])))
        return 2, (("", atom.size), *natural(self._inside(atom)[:LETTERS_COMPARED]))

    def _inside(self, atom: Atom) -> str:
        if atom not in self._written:
            self._written[atom] = self.write(atom.parts[0] if isinstance(atom, Call | Positive) else atom.expr)
        return self._written[atom]

    def _base(self, atom: Atom) -> str:
        atom = atom.symbol if isinstance(atom, Real) else atom
        if isinstance(atom, Symbol):
            return self.spell(atom.name)
        if atom in self._names:
            return self.spell(self._names[atom])
        if isinstance(atom, Radicand):
            return self.integer(atom.value)
        if isinstance(atom, Call):
            return self.function(atom.function, self._inside(atom))
        if isinstance(atom, Positive) and isinstance(atom.parts[0].atom, Real):
            return self._inside(atom)
        return self.brackets(self._inside(atom))

    def _product(self, term: Expr) -> tuple[bool, str]:
        """Whether a minus sign goes in front, and the rest. A difference is turned round to absorb the sign."""
        if all(type(atom) is Symbol and type(exponent) is int for atom, exponent in term.factors):
            return term.coefficient < 0, self._monomial(term)
        term = _with_roots_below(self._opened(term))
        negative = term.coefficient < 0
        above: list[str] = []
        below: list[str] = []
        factors = sorted(term.factors, key=lambda factor: self._key(factor[0]))
        powers = self._powers(factors)
        halves = {a: HALF if e > 0 else -HALF for a, e in term.factors if e.denominator == 2 and a not in powers}
        for atom, exponent in factors:
            exponent -= halves.get(atom, 0)
            if atom in powers:
                for is_above, text in powers[atom]:
                    (above if is_above else below).append(text)
                continue
            if not exponent:
                continue
            if negative and type(atom) is Sum and not atom.positive and exponent % 2 == 1 and atom not in self._names:
                negative, base = False, self.brackets(self.write(-atom.expr))
            else:
                base = self._base(atom)
            (above if exponent > 0 else below).append(
                base if absolute(exponent) == 1 else self.power(base, absolute(exponent))
            )
        if halves:
            up = any(half > 0 for half in halves.values())
            radicand = from_powers({atom: 1 if (half > 0) == up else -1 for atom, half in halves.items()})
            (above if up else below).append(self.function("sqrt", self.write(radicand)))
        return negative, self._quotient(term.coefficient, above, below)

    def _monomial(self, term: Expr) -> str:
        """A product of whole powers of names, as most terms of a large network are, without its sign."""
        above: list[str] = []
        below: list[str] = []
        for atom, exponent in sorted(term.factors, key=lambda factor: self._key(factor[0])):
            name = self._base(atom)
            text = name if exponent in (1, -1) else self.power(name, absolute(exponent))
            (above if exponent > 0 else below).append(text)
        return self._quotient(term.coefficient, above, below)

    def _quotient(self, coefficient: Number, above: list[str], below: list[str]) -> str:
        if abs(coefficient.numerator) != 1 or not above:
            above = [self.integer(abs(coefficient.numerator)), *above]
        if coefficient.denominator != 1:
            below = [self.integer(coefficient.denominator), *below]
        return self.fraction(above, below) if below else self.join(above)

    def _opened(self, term: Expr) -> Expr:
        """The term with the products that are marked as positive multiplied in, unless they have names."""

        def opens(atom: Atom, exponent: Number) -> bool:
            is_product = isinstance(atom, Positive) and len(atom.parts[0].terms) == 1
            return is_product and exponent.denominator == 1 and atom not in self._names

        while marks := [(atom, exponent) for atom, exponent in term.factors if opens(atom, exponent)]:
            term = product([(term, 1), *((atom.parts[0] / atom.expr, exponent) for atom, exponent in marks)])
        return term

    def _powers(self, factors: Sequence[tuple[Atom, Number]]) -> dict[Atom, list[tuple[bool, str]]]:
        """What is written for each power whose exponent is a formula, and whether above the bar.

        Powers with one exponent are joined, as in (S/K)**n, and are written in the place of the first.
        """
        groups: dict[Expr, list[tuple[Atom, int]]] = {}
        for atom, times in factors:
            if isinstance(atom, Power) and atom not in self._names:
                groups.setdefault(atom.parts[1] * number(absolute(times)), []).append((atom, 1 if times > 0 else -1))
        texts: dict[Atom, list[tuple[bool, str]]] = {}
        for exponent, members in groups.items():
            is_above = any(sign > 0 for _, sign in members)
            base = product((atom.parts[0], sign if is_above else 1) for atom, sign in members)
            whole = not base.factors and base.coefficient.denominator == 1
            if base.atom and not isinstance(base.atom, Power):
                text = self._base(base.atom)
            else:
                text = self.write(base) if whole else self.brackets(self.write(base))
            texts |= {atom: [] for atom, _ in members}
            one_name = isinstance(exponent.atom, Symbol | Real)
            texts[members[0][0]] = [(is_above, self.raised(text, self.write(exponent), one_name))]
        return texts


def _with_roots_below(term: Expr) -> Expr:
    """sqrt(2)/2 reads better as 1/sqrt(2)."""
    for atom, exponent in term.factors:
        if isinstance(atom, Radicand) and exponent == HALF and term.coefficient.denominator % atom.value == 0:
            factors = tuple((other, -e if other is atom else e) for other, e in term.factors)
            term = Expr(term.coefficient * atom.value, factors)
    return term
