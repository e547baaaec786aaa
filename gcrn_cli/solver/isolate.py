"""Solving one equation for one unknown, where it has at most one solution.

The numerator must be A t^k + B in the unknown's kernel t, or a quadratic with one positive root. The kernel is then
undone: a power by a root, exp by log, and log by exp.

Dividing by A loses nothing if A or B has one sign, since A is then not zero at any solution. Any other A is divided by
only where A and B vanish together for special constants alone, and it becomes a stated assumption.
"""

from __future__ import annotations

from typing import NamedTuple

from gcrn_cli.algebra.expression import (
    ONE,
    ZERO,
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Symbol,
    as_one_factor,
    assume_positive,
    call,
    number,
    power,
    square_root,
    total,
    without_positive_factors,
)
from gcrn_cli.algebra.rational import divide
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import unmarked
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.numerator import numerator
from gcrn_cli.solver.radicals import sign_for_one_root
from gcrn_cli.solver.shapes import COST_OF_ALGEBRA, Shapes, is_unknown
from gcrn_cli.solver.system import ImpossibleError, as_equation

LARGEST_FACTORED = 80  # symbols in a coefficient whose sign is looked for
MOST_TERMS = 120


class Solution(NamedTuple):
    """The value of an unknown, with the conditions under which it is that."""

    value: Expr
    inequalities: tuple[Expr, ...] = ()  # each is positive exactly where the value exists and has the unknown's sign
    assumptions: tuple[Expr, ...] = ()  # each is taken not to be zero

    def closed(self) -> Solution:
        """With a positive product that holds a sum made into one factor, which can be called by the unknown's name."""
        compound = len(self.value.factors) > 1 and any(atom.parts for atom, _ in self.value.factors)
        return self._replace(value=as_one_factor(self.value)) if compound and self.value.sign == 1 else self


def isolate(equation: Expr, unknown: Symbol, shapes: Shapes | None = None, quadratics: bool = False) -> Solution | None:
    """The value of the unknown at which a formula is zero. Raises `ImpossibleError` if it evidently never is.

    `shapes` says which other symbols are unknowns too.

    >>> from gcrn_cli.algebra.expression import named, symbol
    >>> from gcrn_cli.algebra.notation import written
    >>> K, S, V, n, v = map(symbol, "KSVnv")
    >>> found = isolate(V * power(S, n) / (power(K, n) + power(S, n)) - v, named("S"))
    >>> written(found.value), list(map(written, found.inequalities))
    ('K*(v/(V - v))**(1/n)', ['V - v'])
    """
    shapes, equation = shapes or Shapes([unknown]), as_equation(equation)
    if equation.atom is None or (kernel := shapes.kernel(equation, unknown)) is None:
        return None
    try:
        coefficients = numerator(equation.atom, kernel, unknown, shapes)
    except OverBudgetError:
        return None
    powers = sorted(coefficients)
    parts = [_with_sign_shown(coefficients[k], shapes) for k in powers] if len(powers) <= 2 + quadratics else []
    if not kernel.atom.positive:
        linear = kernel.step == 1 and powers in ([0, 1], [1])
        found = _real_root(parts[-1], parts[0] if parts[1:] else ZERO, shapes) if linear else None
        return found and _undone(kernel.atom, found, unknown, shapes)
    if len(parts) == 2:
        found = _positive_root(parts[1], parts[0], shapes)
    elif len(parts) == 3 and powers[0] + powers[2] == 2 * powers[1]:
        found = _quadratic_root(*parts)
    else:
        return None
    root = divide(1, kernel.step * (powers[1] - powers[0]))
    return found and _undone(kernel.atom, found._replace(value=found.value**root), unknown, shapes)


def _with_sign_shown(coefficient: Expr, shapes: Shapes) -> Expr:
    """A short coefficient is factored if that shows its sign, as it does for 1 - k/(k + l)."""
    if coefficient.sign is not None or coefficient.size > LARGEST_FACTORED:
        return coefficient
    for form in dict.fromkeys((coefficient, unmarked(coefficient))):
        shapes.work += COST_OF_ALGEBRA * coefficient.size
        if (factored := Factoring(MOST_TERMS)(form)).sign:
            return factored
    return coefficient


def _positive_root(slope: Expr, constant: Expr, shapes: Shapes) -> Solution | None:
    """The positive t with slope t + constant = 0."""
    value = -constant / slope
    if value.sign == -1 and (slope.sign or constant.sign):
        raise ImpossibleError
    if slope.sign and constant.sign:
        return Solution(value)
    if slope.sign or constant.sign:
        unsettled = value if slope.sign else ONE / value
        marked = assume_positive(unsettled)
        return Solution(marked if slope.sign else ONE / marked, (without_positive_factors(unsettled),))
    if value.sign == -1 or not shapes.seldom_both_zero(as_equation(slope), constant):
        return None
    return Solution(assume_positive(value), () if value.sign else (without_positive_factors(value),), (slope,))


def _real_root(slope: Expr, constant: Expr, shapes: Shapes) -> Solution | None:
    if slope.sign:
        return Solution(-constant / slope)
    if constant.sign:
        return Solution(-constant / slope, (slope**2,))
    return Solution(-constant / slope, (), (slope,)) if shapes.seldom_both_zero(as_equation(slope), constant) else None


def _quadratic_root(constant: Expr, middle: Expr, lead: Expr) -> Solution | None:
    """The root of a t² + b t - c, where the signs allow a positive root only if a and c are positive, and then one."""
    sign = sign_for_one_root(lead.sign, middle.sign, constant.sign)
    if sign is None:
        return None
    a, b, c = (number(sign) * part for part in (lead, middle, -constant))
    conditions = tuple(part for part in (a, c) if part.sign is None)
    a, c = assume_positive(a), assume_positive(c)
    root = square_root(b**2 + number(4) * a * c)
    value = number(2) * c / (b + root) if b.sign == 1 else assume_positive(root - b) / (number(2) * a)
    return Solution(value, conditions)


def _undone(kernel: Atom, found: Solution, unknown: Symbol, shapes: Shapes) -> Solution | None:
    """The value of the unknown, from that of its kernel."""
    if is_unknown(kernel):
        return found
    inside = _inverse(kernel, found.value, unknown, shapes)
    if inside is None:
        return None
    argument, value = inside
    while isinstance(argument.atom, Positive):  # The value is positive, so the mark adds nothing.
        argument = argument.atom.parts[0]
    inner = isolate(argument - value, unknown, shapes)
    return inner and Solution(
        inner.value, (*found.inequalities, *inner.inequalities), (*found.assumptions, *inner.assumptions)
    )


def _inverse(kernel: Atom, value: Expr, unknown: Symbol, shapes: Shapes) -> tuple[Expr, Expr] | None:
    """The part of a kernel that holds the unknown, and the value that it must have."""
    if isinstance(kernel, Call):
        return kernel.parts[0], call("log" if kernel.function == "exp" else "exp", value)
    if not isinstance(kernel, Power):
        return total(kernel.parts), value
    base, exponent = kernel.parts
    if unknown not in shapes.unknowns_in(exponent):
        return (base, power(value, ONE / exponent)) if exponent.sign else None
    return None if base.factors else (exponent, call("log", value) / call("log", base))
