"""Whether a formula only rises or only falls with one positive unknown, and where it starts and ends.

This goes by the form of the formula, in one pass: sums and products of positive parts that rise do so too. A part that
goes the other way is first divided by one of its terms, which turns u/(K + u) into 1/(K/u + 1).
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from itertools import islice, product
from typing import NamedTuple

from gcrn_cli.algebra.expression import Atom, Call, Expr, Positive, Power, Sum, Symbol
from gcrn_cli.algebra.traversal import Dependence, walk

MOST_DIVISIONS = 24  # tried for one product


class End(IntEnum):
    """What a positive formula tends to. `UNKNOWN` may be a positive number, or may be further the way it is going."""

    ZERO = -1
    UNKNOWN = 0
    INFINITY = 1


class Trend(NamedTuple):
    direction: int  # 1 or -1 if it strictly rises or falls, and 0 if it is constant
    first: End = End.UNKNOWN  # as the unknown goes to 0
    last: End = End.UNKNOWN  # as it goes to its upper end

    def turned(self, sign: int) -> Trend:
        """That of a power with an exponent of this sign."""
        return Trend(sign * self.direction, End(sign * self.first), End(sign * self.last))


CONSTANT = Trend(0)


class Trends:
    """The trends of formulas, as the unknown goes from 0 up to where `limit` vanishes, or else to infinity.

    >>> from gcrn_cli.algebra.expression import named, power, symbol
    >>> K, n, u = map(symbol, "Knu")
    >>> Trends(named("u"))(u * power(u, n) / (power(K, n) + power(u, n)))
    Trend(direction=1, first=<End.ZERO: -1>, last=<End.INFINITY: 1>)
    """

    def __init__(self, unknown: Symbol, limit: Expr | None = None) -> None:
        self._varies, self._limit = Dependence([unknown]), limit
        self._known: dict[Atom, Trend | None] = {unknown: Trend(1, End.ZERO, End.UNKNOWN if limit else End.INFINITY)}

    def __call__(self, term: Expr) -> Trend | None:
        """The trend of a product, or None if its form does not show one."""
        for atom in walk([term], self._known):
            self._known[atom] = self._of_atom(atom) if self._varies(atom) else CONSTANT
        return self._of_product(term)

    def _of_atom(self, atom: Atom) -> Trend | None:
        if isinstance(atom, Power):
            return self._of_power(*atom.parts)
        inner = _of_sum(list(map(self._of_product, atom.parts)), all(part.sign == 1 for part in atom.parts))
        if inner is None or not isinstance(atom, Call | Positive | Sum):
            return None
        if isinstance(atom, Call):
            return Trend(inner.direction)
        return Trend(inner.direction, last=End.ZERO) if atom.parts == (self._limit,) else inner

    def _of_power(self, base: Expr, exponent: Expr) -> Trend | None:
        inner = self._of_product(base)
        return inner.turned(exponent.sign) if inner and exponent.sign and not self._varies.within(exponent) else None

    def _of_product(self, term: Expr) -> Trend | None:
        varying = Expr(1, tuple(factor for factor in term.factors if self._varies(factor[0])))
        sign = (term / varying).sign
        if not varying.factors:
            return CONSTANT
        alone = self._known[varying.atom] if varying.atom else None
        trend = self._of_positive(varying) if varying.sign == 1 else alone
        if trend is None or not sign:
            return None
        return trend if sign == varying.sign == 1 else Trend(sign * trend.direction)

    def _of_positive(self, term: Expr) -> Trend | None:
        sums = [(atom, e) for atom, e in term.factors if isinstance(atom, Sum) and all(p.sign == 1 for p in atom.parts)]
        for divisors in islice(product(*([None, *atom.parts] for atom, _ in sums)), MOST_DIVISIONS):
            rest, trends = term, []
            for (atom, exponent), divisor in zip(sums, divisors, strict=True):
                if divisor is not None:
                    rest = rest * (divisor / atom.expr) ** exponent
                    inner = _of_sum([self._of_factors(part / divisor) for part in atom.parts], True)
                    trends.append(inner and inner.turned(1 if exponent > 0 else -1))
            if found := _together([*trends, self._of_factors(rest)]):
                return found
        return None

    def _of_factors(self, term: Expr) -> Trend | None:
        varying = [(self._known[atom], e) for atom, e in term.factors if self._varies(atom)]
        return _together(trend and trend.turned(1 if e > 0 else -1) for trend, e in varying)


def _direction(trends: list[Trend]) -> int | None:
    directions = {trend.direction for trend in trends} - {0}
    return None if len(directions) > 1 else sum(directions)


def _together(factors: Iterable[Trend | None]) -> Trend | None:
    """That of a product. Its factors go one way, so at neither end can one tend to zero and another to infinity."""
    given = list(factors)
    trends = [trend for trend in given if trend]
    if len(trends) < len(given) or (direction := _direction(trends)) is None:
        return None
    first, last = (max((trend[end] for trend in trends), key=abs, default=0) for end in (1, 2))
    return Trend(direction, End(first), End(last))


def _of_sum(terms: list[Trend | None], positive: bool) -> Trend | None:
    trends = [trend for trend in terms if trend]
    if len(trends) < len(terms) or (direction := _direction(trends)) is None:
        return None
    return Trend(direction, max(t.first for t in trends), max(t.last for t in trends)) if positive else Trend(direction)
