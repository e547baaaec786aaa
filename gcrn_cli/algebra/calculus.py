"""Derivatives of formulas, as formulas."""

from __future__ import annotations

from gcrn_cli.algebra.expression import ONE, ZERO, Atom, Call, Expr, Power, Symbol, call, number, product, total
from gcrn_cli.algebra.traversal import walk


class Derivative:
    """Differentiates by one symbol. Shared parts are differentiated once, however many formulas contain them.

    >>> from gcrn_cli.algebra.expression import named, symbol
    >>> S, K = symbol("S"), symbol("K")
    >>> Derivative(named("S"))(S / (K + S)) == K / (K + S) ** 2
    True
    """

    def __init__(self, variable: Symbol) -> None:
        self._slopes: dict[Atom, Expr] = {variable: ONE}

    def __call__(self, expr: Expr) -> Expr:
        for atom in walk([expr], self._slopes):
            self._slopes[atom] = self._of_atom(atom)
        return self._of_product(expr)

    def _of_atom(self, atom: Atom) -> Expr:
        inner = list(map(self._of_product, atom.parts))
        if not any(inner):
            return ZERO
        if isinstance(atom, Call):
            return inner[0] * atom.expr if atom.function == "exp" else inner[0] / atom.parts[0]
        if isinstance(atom, Power):
            base, exponent = atom.parts
            by_exponent = inner[1] * call("log", base) if inner[1] else ZERO
            return atom.expr * (inner[0] * exponent / base + by_exponent)
        return total(inner)

    def _of_product(self, term: Expr) -> Expr:
        """The product rule, over a common denominator, so that terms such as those of S/(K + S) can cancel."""
        varying = [(atom, exponent) for atom, exponent in term.factors if self._slopes[atom]]
        if not varying:
            return ZERO
        common = product((atom.expr, 1) for atom, _ in varying)
        return term / common * total(number(e) * self._slopes[atom] * common / atom.expr for atom, e in varying)
