"""Solving one equation for one unknown, where it has at most one solution.

The numerator must be A t^k + B in the unknown's kernel t, or a quadratic with one positive root. The kernel is then
undone: a power by a root, exp by log, and log by exp. An equation a u^m = b u^n is solved whatever m and n are.

Dividing by A loses nothing if A or B has one sign, since A is then not zero at any solution. Any other A is divided by
only as the caller's preferences allow, and it becomes a stated assumption.
"""

from __future__ import annotations

from collections.abc import Sequence

from gcrn_cli.algebra.expression import (
    ONE,
    ZERO,
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Sum,
    Symbol,
    assume_positive,
    call,
    number,
    power,
    square_root,
    total,
    without_positive_factors,
)
from gcrn_cli.algebra.rational import divide
from gcrn_cli.algebra.signs import proved_sign, with_sign_shown
from gcrn_cli.algebra.simplify import Factoring, Tidying, has_a_root
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.budget import Work
from gcrn_cli.errors import NoValueError, OverBudgetError
from gcrn_cli.solver.numerator import numerator
from gcrn_cli.solver.powers import degree_in
from gcrn_cli.solver.preferences import Divisors
from gcrn_cli.solver.shapes import COST_OF_ALGEBRA, Kernel, Shapes, is_unknown
from gcrn_cli.solver.system import ImpossibleError, Solution, as_equation

LARGEST_SIGN_TESTED = 80  # symbols in a coefficient, during a search
LARGEST_SIGN_TESTED_LAST = 400


def isolate(equation: Expr, unknown: Symbol, shapes: Shapes, last: bool = False) -> Solution | None:
    """The value of the unknown at which a formula is zero. Raises `ImpossibleError` if it evidently never is.

    `shapes` has all the unknowns, the preferences and the budget. Quadratics and powers are solved only in
    the `last` steps, since nothing is linear in what they give.

    >>> from gcrn_cli.algebra.expression import named, symbol
    >>> from gcrn_cli.algebra.notation import written
    >>> from gcrn_cli.budget import Budget
    >>> from gcrn_cli.solver.preferences import Preferences
    >>> K, S, V, n, v = map(symbol, "KSVnv")
    >>> shapes = Shapes([named("S")], Preferences(expands=False), Budget())
    >>> found = isolate(V * power(S, n) / (power(K, n) + power(S, n)) - v, named("S"), shapes)
    >>> written(found.value), list(map(written, found.inequalities))
    ('K*(v/(V - v))**(1/n)', ['V - v'])
    """
    factor, divisor = _split(as_equation(equation), unknown, shapes)
    if factor is None:
        return None
    found = _through_its_kernel(factor, unknown, shapes, last)
    if last and not found:
        found = _as_a_power(factor, unknown, shapes)
    if found and divisor != ONE:
        found = found._replace(assumptions=(*found.assumptions, divisor))
    return found if found and _is_allowed(found, shapes) else None


def root_below(equation: Expr, unknown: Symbol, bounds: Sequence[Expr], shapes: Shapes) -> Solution | None:
    """The root of f(u) = a u² + b u + c between 0 and the bounds, where the signs show that there is just one.

    They do if c > 0 and f < 0 at each bound. The root is then the least positive one, whatever the sign of a is, and
    where a vanishes too. It is written as Goldbeter and Koshland write their function.
    """
    equation, kernel = as_equation(equation), Kernel(unknown, 1)
    if not equation.atom or shapes.kernel(equation, unknown) != kernel or shapes.shape(equation, unknown).degree > 2:
        return None
    by_power = _coefficients(equation.atom, kernel, unknown, shapes)
    if len(by_power) < 2 or max(by_power) - min(by_power) > 2:
        return None
    parts = list(
        map(
            Tidying(budget=shapes.budget.reserve(Work.TIDYING)),
            (by_power.get(min(by_power) + k, ZERO) for k in range(3)),
        )
    )
    if not (sign := parts[0].sign):
        return None
    c, b, a = (number(sign) * part for part in parts)
    if any(proved_sign(value) != -1 for value in [a * bound**2 + b * bound + c for bound in bounds] or [a or b]):
        return None
    return Solution(unknown, _least_root(a, b, c) if a else c / assume_positive(-b))


def undone(kernel: Kernel, unknown: Symbol, value: Expr, shapes: Shapes) -> Solution | None:
    """The unknown at which a kernel has a value, which must be positive if the kernel is."""
    value = value ** divide(1, kernel.step)
    if is_unknown(kernel.atom):
        return Solution(unknown, value)
    inside = _inverse(kernel.atom, value, unknown, shapes)
    if inside is None:
        return None
    argument, value = inside
    while isinstance(argument.atom, Positive):  # The value is positive, so the mark adds nothing.
        argument = argument.atom.parts[0]
    return isolate(argument - value, unknown, shapes)


def _split(equation: Expr, unknown: Symbol, shapes: Shapes) -> tuple[Atom | None, Expr]:
    """The one factor that holds the unknown, and the product of any others, if it can be divided by."""
    if equation.atom or not equation:
        return equation.atom, ONE
    own = [atom for atom, _ in equation.factors if unknown in shapes.unknowns_of(atom)]
    if len(own) != 1 or not isinstance(own[0], Sum) or shapes.preferences.divisors is not Divisors.ANYTHING:
        return None, ONE
    return own[0], equation / own[0].expr


def _is_allowed(found: Solution, shapes: Shapes) -> bool:
    preferences = shapes.preferences
    if (found.inequalities and not preferences.subtracts) or (
        not preferences.takes_roots and has_a_root([found.value])
    ):
        return False
    if found.assumptions and preferences.divisors is Divisors.NOTHING:
        return False
    try:  # A divisor may be zero without showing it, as k - k is once stand-ins are put in.
        shapes.actual.point(found.value)
        return all(shapes.actual.point(assumption) != 0 for assumption in found.assumptions)
    except NoValueError:
        return False


def _coefficients(equation: Atom, kernel: Kernel, unknown: Symbol, shapes: Shapes) -> dict[int, Expr]:
    """Those of the numerator, by rising powers of the kernel. None at all, if its degree is too high."""
    try:
        return dict(sorted(numerator(equation, kernel, unknown, shapes).items()))
    except OverBudgetError:
        return {}


def _through_its_kernel(equation: Atom, unknown: Symbol, shapes: Shapes, last: bool) -> Solution | None:
    if last and not ((shape := shapes.shape(equation.expr, unknown)).binomial or shape.quadratic):
        return None
    kernel = shapes.kernel(equation.expr, unknown)
    coefficients = _coefficients(equation, kernel, unknown, shapes) if kernel else {}
    if kernel is None or not 0 < len(coefficients) <= 2 + last:
        return None
    powers, parts = list(coefficients), [_signed(part, shapes, last) for part in coefficients.values()]
    if not kernel.atom.positive:
        linear = kernel.step == 1 and powers in ([0, 1], [1])
        root = _real_root(unknown, parts[-1], parts[0] if parts[1:] else ZERO, shapes) if linear else None
    elif len(parts) == 2:
        root = _positive_root(unknown, parts[1], parts[0], shapes)
        if root and shapes.preferences.expands:
            root = root._replace(value=-_shortest(parts[0], shapes) / _shortest(parts[1], shapes))
    else:
        root = _quadratic_root(unknown, parts, shapes) if len(parts) == 3 and sum(powers) == 3 * powers[1] else None
    if root is None:
        return None
    step = kernel.step * (powers[1] - powers[0]) if parts[1:] else 1
    found = undone(Kernel(kernel.atom, step), unknown, root.value, shapes)
    return found and Solution(
        unknown, found.value, (*root.inequalities, *found.inequalities), (*root.assumptions, *found.assumptions)
    )


def _signed(coefficient: Expr, shapes: Shapes, last: bool) -> Expr:
    """A short coefficient in a form that shows its sign, if it has one."""
    if coefficient.sign is not None or coefficient.size > (LARGEST_SIGN_TESTED_LAST if last else LARGEST_SIGN_TESTED):
        return coefficient
    shapes.budget.spend(COST_OF_ALGEBRA * coefficient.size)
    return with_sign_shown(coefficient)


def _shortest(coefficient: Expr, shapes: Shapes) -> Expr:
    """It is factored where that shortens it. It gets no mark that it is positive, across which nothing cancels."""
    factored = Factoring(budget=shapes.budget.reserve(Work.FACTORING))(coefficient)
    return factored if factored.size < coefficient.size and factored.sign == coefficient.sign else coefficient


def _positive_root(unknown: Symbol, slope: Expr, constant: Expr, shapes: Shapes) -> Solution | None:
    """The positive t with slope t + constant = 0."""
    value = -constant / slope
    if value.sign == -1 and (slope.sign or constant.sign):
        raise ImpossibleError
    if slope.sign and constant.sign:
        return Solution(unknown, value)
    if slope.sign or constant.sign:
        unsettled = value if slope.sign else ONE / value
        marked = assume_positive(unsettled)
        return Solution(unknown, marked if slope.sign else ONE / marked, (without_positive_factors(unsettled),))
    if value.sign == -1 or not shapes.may_divide_by(as_equation(slope), constant):
        return None
    inequalities = () if value.sign else (without_positive_factors(value),)
    return Solution(unknown, assume_positive(value), inequalities, (slope,))


def _real_root(unknown: Symbol, slope: Expr, constant: Expr, shapes: Shapes) -> Solution | None:
    found = Solution(unknown, -constant / slope)
    if slope.sign:
        return found
    if constant.sign:
        return found._replace(inequalities=(slope**2,))
    return found._replace(assumptions=(slope,)) if shapes.may_divide_by(as_equation(slope), constant) else None


def _quadratic_root(unknown: Symbol, parts: Sequence[Expr], shapes: Shapes) -> Solution | None:
    """The root of a t² + b t - c, where the signs allow a positive root only if a and c are positive, and then one."""
    constant, middle, lead = parts
    sign = _sign_for_one_root(lead.sign, middle.sign, constant.sign)
    if sign is None:
        return None
    a, b, c = (number(sign) * part for part in (lead, middle, -constant))
    conditions = tuple(part for part in (a, c) if part.sign is None)
    if shapes.preferences.expands:
        a, b, c = (_shortest(part, shapes) for part in (a, b, c))
    else:
        a, c = assume_positive(a), assume_positive(c)
    if b.sign == 1:
        return Solution(unknown, _least_root(-a, -b, c), conditions)
    root = square_root(b**2 + number(4) * a * c)
    return Solution(unknown, assume_positive(root - b) / (number(2) * a), conditions)


def _least_root(a: Expr, b: Expr, c: Expr) -> Expr:
    """The least positive root of a t² + b t + c with c > 0, which must exist."""
    return number(2) * c / assume_positive(square_root(b**2 - number(4) * a * c) - b)


def _sign_for_one_root(lead: int | None, middle: int | None, constant: int | None) -> int | None:
    """The sign that turns a quadratic with these signs into a u² + b u - c, if it can have a positive root only for
    positive a and c. None stands for either sign."""
    if lead and constant:
        return lead if lead != constant else None
    if lead and middle == lead:
        return lead
    return -constant if constant and middle == constant else None


def _as_a_power(equation: Atom, unknown: Symbol, shapes: Shapes) -> Solution | None:
    """The root (b/a)^(1/(m - n)) of a u^m - b u^n, with the assumption that the exponents differ."""
    if not isinstance(equation, Sum) or len(equation.parts) != 2:
        return None
    ratio = -equation.parts[0] / equation.parts[1]
    degree = degree_in(ratio, unknown, shapes) if ratio.sign == 1 else None
    if degree is None or shapes.unknowns_in(degree) or shapes.is_zero(degree):
        return None
    at_one = Substitution({unknown: ONE})(ratio)
    return Solution(unknown, power(at_one, -ONE / degree), (), () if degree.sign else (degree,))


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
