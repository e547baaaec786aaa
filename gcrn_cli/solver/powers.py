"""Equations with two terms that are powers of the unknown, whose exponents are formulas: a u^m = b u^n."""

from __future__ import annotations

from gcrn_cli.algebra.expression import ONE, ZERO, Atom, Expr, Positive, Power, Sum, Symbol, number, power, total
from gcrn_cli.algebra.traversal import Substitution, walk
from gcrn_cli.solver.isolate import Solution
from gcrn_cli.solver.shapes import Shapes


def isolate_power(equation: Expr, unknown: Symbol, shapes: Shapes) -> Solution | None:
    """The value (b/a)^(1/(m - n)), with the assumption that the exponents differ.

    >>> from gcrn_cli.algebra.expression import named, symbol
    >>> from gcrn_cli.algebra.notation import written
    >>> b, n, u = map(symbol, "bnu")
    >>> found = isolate_power(b * u - power(u, n), named("u"), Shapes([named("u")]))
    >>> len(found.assumptions), named("u") in Shapes([named("u")]).unknowns_in(found.value)
    (1, False)
    """
    if len(equation.terms) != 2:
        return None
    first, second = equation.terms
    ratio = -first / second
    degree = _degree(ratio, unknown, shapes) if ratio.sign == 1 else None
    if degree is None or shapes.unknowns_in(degree) or shapes.is_zero(degree):
        return None
    at_one = Substitution({unknown: ONE})(ratio)
    return Solution(power(at_one, -ONE / degree), (), () if degree.sign else (degree,))


def _degree(product: Expr, unknown: Symbol, shapes: Shapes) -> Expr | None:
    """The d for which a formula is u^d times something free of u, if there is one."""
    degrees: dict[Atom, Expr] = {unknown: ONE}

    def of(term: Expr) -> Expr:
        return total(number(exponent) * degrees.get(atom, ZERO) for atom, exponent in term.factors)

    for atom in walk([product], degrees, lambda atom: unknown in shapes.unknowns_of(atom)):
        if unknown not in shapes.unknowns_of(atom):
            continue
        if isinstance(atom, Power) and unknown not in shapes.unknowns_in(atom.parts[1]):
            degrees[atom] = of(atom.parts[0]) * atom.parts[1]
        elif isinstance(atom, Positive | Sum) and len(atom.parts) == 1:
            degrees[atom] = of(atom.parts[0])
        else:
            return None
    return of(product)
