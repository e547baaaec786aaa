"""The root of a linear or quadratic equation whose unknown lies between 0 and its totals.

Let f(u) = a u² + b u + c, with c > 0 and f(U) < 0. Then f has exactly one root between 0 and U, and it is the least
positive one, 2 c/(-b + sqrt(b² - 4 a c)). That holds whatever the sign of a is, and where a vanishes too. It is the
form in which Goldbeter and Koshland give their function.
"""

from __future__ import annotations

from dataclasses import replace

from gcrn_cli.algebra.expression import ZERO, Expr, Symbol, assume_positive, number, square_root, total
from gcrn_cli.algebra.simplify import Factoring, Tidying
from gcrn_cli.algebra.traversal import Dependence, symbols_in
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.numerator import numerator
from gcrn_cli.solver.shapes import Kernel, Shapes
from gcrn_cli.solver.system import System, as_equation

MOST_TERMS = 400
LARGEST_EQUATION = 4000  # symbols


def solve_within_bounds(system: System) -> System:
    """Solve each equation in one unknown that allows it. That may leave other equations with one unknown."""
    while following := next(filter(None, (_solved(system, e) for e in system.equations)), None):
        system = following
    return system


def _solved(system: System, equation: Expr) -> System | None:
    unknowns = [name for name in symbols_in([equation]) if name in system.unknowns]
    if len(unknowns) != 1 or system.unknowns[unknowns[0]].sign != 1:
        return None
    bounds = {
        inequality: u for inequality in system.inequalities if (u := _upper_bound(inequality, unknowns[0], system))
    }
    parts = _coefficients(equation, unknowns[0])
    root = least_root(parts, list(bounds.values())) if parts else None
    if root is None:
        return None
    equations = tuple(other for other in system.equations if other is not equation)
    inequalities = tuple(inequality for inequality in system.inequalities if inequality not in bounds)
    return replace(system, equations=equations, inequalities=inequalities).after([(unknowns[0], root)])


def _coefficients(expr: Expr, unknown: Symbol) -> list[Expr] | None:
    """Those of the numerator, from the constant up, if it is a polynomial in the unknown."""
    shapes, equation = Shapes([unknown]), as_equation(expr)
    if not equation.atom or expr.size > LARGEST_EQUATION or shapes.kernel(equation, unknown) != Kernel(unknown, 1):
        return None
    try:
        by_power = numerator(equation.atom, Kernel(unknown, 1), unknown, shapes)
    except OverBudgetError:
        return None
    tidy = Tidying()
    return [tidy(by_power.get(power, ZERO)) for power in range(min(by_power), max(by_power) + 1)]


def _upper_bound(inequality: Expr, unknown: Symbol, system: System) -> Expr | None:
    """U, if the inequality says no more than that the unknown is below a positive U."""
    if [name for name in symbols_in([inequality]) if name in system.unknowns] != [unknown]:
        return None
    holds = Dependence([unknown])
    terms = inequality.terms
    bound, slope = total(t for t in terms if not holds.within(t)), -total(filter(holds.within, terms)) / unknown.expr
    return bound / slope if bound.sign == slope.sign == 1 and not holds.within(slope) else None


def least_root(parts: list[Expr], bounds: list[Expr]) -> Expr | None:
    """The root of c + b u + a u² that is positive and below the bounds, where the signs show that there is just one."""
    if not 2 <= len(parts) <= 3 or not (sign := parts[0].sign):
        return None
    c, b, a = (number(sign) * part for part in (*parts, ZERO)[:3])
    at_ends = [Factoring(MOST_TERMS)(a * bound**2 + b * bound + c) for bound in bounds] or [a or b]
    if any(value.sign != -1 for value in at_ends):
        return None
    if not a:
        return c / assume_positive(-b)
    return number(2) * c / assume_positive(square_root(b**2 - number(4) * a * c) - b)
