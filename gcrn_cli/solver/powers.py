"""The degree of a product in one unknown, where exponents are formulas."""

from __future__ import annotations

from gcrn_cli.algebra.expression import ONE, ZERO, Atom, Expr, Positive, Power, Sum, Symbol, number, total
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.solver.shapes import Shapes


def degree_in(product: Expr, unknown: Symbol, shapes: Shapes) -> Expr | None:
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
