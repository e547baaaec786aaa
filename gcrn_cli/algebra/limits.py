"""Limits of formulas as some of their symbols go to zero together.

Putting in zero fails where a formula divides by the symbol, as V/(1 + K/S) does. So each atom is replaced by its
leading term: a coefficient times powers of infinitesimals. A limit is given only where it is the same along every path.

>>> from gcrn_cli.algebra.expression import symbol
>>> S, I, K = map(symbol, "SIK")
>>> Limit(["S"])(K / (ONE + K / S)), Limit(["S", "I"])(S * I / (S + I)), Limit(["S", "I"])(S / (S + I))
(0, 0, None)
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import (
    ONE,
    ZERO,
    Atom,
    Call,
    Expr,
    Power,
    Real,
    Sum,
    assume_positive,
    call,
    named,
    number,
    power,
    total,
)
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Dependence, symbols_in, walk
from gcrn_cli.errors import NoValueError

Orders: TypeAlias = Mapping[Atom, Expr]  # a product of powers of infinitesimals; an exponent may be a formula

MOST_COMPARISONS = 2000
MOST_DERIVATIVES = 8


class LeadingTerm(NamedTuple):
    coefficient: Expr
    orders: Orders


class Limit:
    """Gives the limit of a formula as the named symbols go to zero, or None where it is infinite or is not known.

    The infinitesimals are those symbols, and the sums, logarithms and exponentials that no power of them describes.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._symbols = [named(name) for name in names]
        self._depends = Dependence(self._symbols)
        self._leading: dict[Atom, LeadingTerm | None] = {s: LeadingTerm(ONE, {s: ONE}) for s in self._symbols}
        self._sums: dict[Atom, list[Orders]] = {}  # with the orders of their terms
        self._logarithms: dict[Atom, Orders] = {}  # 1/|log x|, with the orders of x
        self._exponentials: dict[Atom, Orders] = {}  # exp(-1/x), with the orders of x
        self._signed: set[Atom] = set()  # infinitesimals that need not be positive
        self._comparisons = self._derivatives = 0  # for the present formula

    def __call__(self, expr: Expr) -> Expr | None:
        if not self._depends.within(expr):
            return expr
        self._comparisons = self._derivatives = 0
        try:
            return self._value(self._leading_term(expr))
        except NoValueError:
            return None

    def _value(self, term: LeadingTerm) -> Expr:
        if not term.orders:
            return term.coefficient
        if self._vanishes(term.orders):
            return ZERO
        raise NoValueError("there is no finite limit")

    def _leading_term(self, expr: Expr) -> LeadingTerm:
        for atom in walk([expr], self._leading, self._depends):
            try:
                self._leading[atom] = self._of_atom(atom) if self._depends(atom) else LeadingTerm(atom.expr, {})
            except NoValueError:
                self._leading[atom] = None
        return self._of_product(expr)

    def _of_product(self, expr: Expr) -> LeadingTerm:
        coefficient, orders = number(expr.coefficient), dict[Atom, Expr]()
        for atom, exponent in expr.factors:
            if (factor := self._leading[atom]) is None:
                raise NoValueError("a factor has no leading term")
            coefficient *= factor.coefficient**exponent
            orders = _times(orders, factor.orders, number(exponent))
        return LeadingTerm(coefficient, orders)

    def _of_atom(self, atom: Atom) -> LeadingTerm:
        parts = [self._of_product(part) for part in atom.parts]
        if isinstance(atom, Sum):
            return self._of_sum(atom, parts)
        if isinstance(atom, Call):
            return self._of_exp(atom, parts[0]) if atom.function == "exp" else self._of_log(atom, parts[0])
        if isinstance(atom, Power):
            return self._of_power(parts[0], self._value(parts[1]))
        if isinstance(atom, Real):
            self._signed.add(atom.symbol)
            return parts[0]
        return self._of_positive(atom, parts[0])

    def _of_power(self, base: LeadingTerm, exponent: Expr) -> LeadingTerm:
        if base.orders and not exponent:
            raise NoValueError("zero to the power zero")
        return LeadingTerm(power(base.coefficient, exponent), _times({}, base.orders, exponent))

    def _of_positive(self, atom: Atom, inner: LeadingTerm) -> LeadingTerm:
        """The mark is dropped where what it marks has become negative."""
        coefficient, orders = inner
        if self._signed.isdisjoint(orders):
            return LeadingTerm(assume_positive(coefficient) if coefficient.sign is None else coefficient, orders)
        if not self._vanishes(orders):
            return inner
        self._sums[atom] = [orders]
        return LeadingTerm(ONE, {atom: ONE})

    def _of_sum(self, atom: Atom, terms: Sequence[LeadingTerm]) -> LeadingTerm:
        largest = self._largest(terms)
        if len(largest) == 1 and largest[0].coefficient:
            return largest[0]
        if len(largest) == 1:
            return self._after_cancelling(atom, largest[0].orders)
        common = _common_factor([term.orders for term in largest])
        self._sums[atom] = [_times(term.orders, common, -ONE) for term in largest]
        if not all(map(self._vanishes, self._sums[atom])):
            raise NoValueError("the terms cannot be compared")
        signs = {term.coefficient.sign if self._signed.isdisjoint(term.orders) else None for term in largest}
        if signs not in ({1}, {-1}):
            self._signed.add(atom)
        return LeadingTerm(-ONE if signs == {-1} else ONE, _times(common, {atom: ONE}))

    def _largest(self, terms: Sequence[LeadingTerm]) -> list[LeadingTerm]:
        """The terms of each order added up, without those that are negligible beside another."""
        like: dict[frozenset[tuple[Atom, Expr]], list[Expr]] = {}
        for term in terms:
            like.setdefault(frozenset(term.orders.items()), []).append(term.coefficient)
        added = [LeadingTerm(_cancelled(total(coefficients)), dict(orders)) for orders, coefficients in like.items()]
        return [a for a in added if not any(self._vanishes(_times(a.orders, b.orders, -ONE)) for b in added)]

    def _after_cancelling(self, atom: Atom, orders: Orders) -> LeadingTerm:
        """A sum whose leading terms, of these orders, cancel. In one symbol, l'Hôpital's rule gives the next."""
        variables = [name for name in symbols_in([atom.expr]) if self._depends(name)]
        if len(variables) == 1 and self._derivatives < MOST_DERIVATIVES and (not orders or _all_positive(orders)):
            self._derivatives += 1
            (variable,) = variables
            slope = self._leading_term(Derivative(variable)(atom.expr))
            order = slope.orders.get(variable, ZERO) + ONE
            if slope.coefficient and slope.orders.keys() <= {variable} and order.sign == 1:
                return LeadingTerm(slope.coefficient / order, {variable: order})
        self._signed.add(atom)
        return LeadingTerm(ONE, _times(orders, {atom: ONE}))

    def _of_exp(self, atom: Atom, argument: LeadingTerm) -> LeadingTerm:
        inverse = _times({}, argument.orders, -ONE)
        if argument.coefficient.sign and self._is_positive_power(inverse):
            self._exponentials[atom] = inverse
            return LeadingTerm(ONE, {atom: number(-argument.coefficient.sign)})
        return LeadingTerm(call("exp", self._value(argument)), {})

    def _of_log(self, atom: Atom, argument: LeadingTerm) -> LeadingTerm:
        if argument == LeadingTerm(ONE, {}):
            return self._leading_term(atom.parts[0] - ONE)
        if not argument.orders:
            return LeadingTerm(call("log", argument.coefficient), {})
        for sign in (ONE, -ONE):
            if self._is_positive_power(small := _times({}, argument.orders, sign)):
                self._logarithms[atom] = small
                return LeadingTerm(-sign, {atom: -ONE})
        raise NoValueError("the argument of a logarithm has no limit")

    def _is_positive_power(self, orders: Orders) -> bool:
        return _all_positive(orders) and self._signed.isdisjoint(orders)

    def _vanishes(self, orders: Orders) -> bool:
        """Whether a product of powers of infinitesimals certainly goes to zero."""
        if not any(exponent.sign == 1 for exponent in orders.values()):
            return False
        if _all_positive(orders):
            return True
        self._comparisons += 1
        if self._comparisons > MOST_COMPARISONS:
            raise NoValueError("the formula is too involved")
        return any(self._vanishes_by_bounding(small, orders) for small in orders)

    def _vanishes_by_bounding(self, small: Atom, orders: Orders) -> bool:
        """Whether the product goes to zero once one of its factors is replaced by a bound on it."""
        exponent, rest = orders[small], {atom: e for atom, e in orders.items() if atom is not small}
        if small in self._sums:  # A sum is as small as its largest term, and a positive one is no smaller than any.
            bounds = (self._vanishes(_times(rest, term, exponent)) for term in self._sums[small])
            if exponent.sign == 1:
                return all(bounds)
            return exponent.sign == -1 and small not in self._signed and any(bounds)
        if small in self._logarithms:  # Any power of x outweighs log x.
            return _all_positive(rest) and self._logarithms[small].keys() <= rest.keys()
        if small in self._exponentials and exponent.sign == 1:  # exp(-1/x) outweighs any power of x.
            return all(e.sign == 1 or atom in self._exponentials[small] for atom, e in rest.items())
        return False


def _all_positive(orders: Orders) -> bool:
    return bool(orders) and all(exponent.sign == 1 for exponent in orders.values())


def _times(first: Orders, second: Orders, exponent: Expr = ONE) -> dict[Atom, Expr]:
    """The first product times a power of the second."""
    result = dict(first)
    for atom, order in second.items():
        result[atom] = result.get(atom, ZERO) + order * exponent
    return {atom: order for atom, order in result.items() if order}


def _common_factor(products: Sequence[Orders]) -> Orders:
    """The least power of each infinitesimal, where one is evidently the least."""
    common = {}
    for atom in dict.fromkeys(atom for orders in products for atom in orders):
        exponents = [orders.get(atom, ZERO) for orders in products]
        least = (low for low in exponents if all((other - low).sign in (0, 1) for other in exponents))
        common[atom] = next(least, total(e for e in set(exponents) if e.sign == -1))
    return _times({}, common)


def _cancelled(value: Expr) -> Expr:
    """Zero for a formula that is zero once it is expanded, and otherwise the formula."""
    return value if value.sign is not None or Factoring()(value) else ZERO
