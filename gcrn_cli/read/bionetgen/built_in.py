"""BioNetGen's built-in rate laws and functions, as its simulator run_network computes them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gcrn_cli.algebra.expression import Expr, number, product, total
from gcrn_cli.read.arithmetic import TWO, UndefinedError, apply, raise_to


def _saturation(reactants: Sequence[Expr], constants: Sequence[Expr]) -> Expr:
    """Sat k K1 K2 ... is k R1 R2 .../((K1 + R1)(K2 + R2)...). With no K it is of order zero."""
    if not 1 <= len(constants) <= len(reactants) + 1:
        raise UndefinedError("Sat takes a rate constant, and then at most one constant for each reactant")
    rate, *halves = constants
    below = [(half + reactant, -1) for half, reactant in zip(halves, reactants, strict=False)]
    return product([(rate, 1), *((reactant, 1) for reactant in reactants), *below]) if halves else rate


def _michaelis_menten(reactants: Sequence[Expr], constants: Sequence[Expr]) -> Expr:
    """MM kcat Km is kcat times the complex that the totals of substrate and enzyme form, at the root of a quadratic."""
    if len(constants) != 2 or len(reactants) < 2:
        raise UndefinedError("MM takes two constants, and needs a substrate and an enzyme")
    (turnover, half), substrate, enzyme = constants, reactants[0], total(reactants[1:])
    discriminant = (substrate - enzyme) ** 2 + half * (half + TWO * (substrate + enzyme))
    return TWO * turnover * substrate * enzyme / (half + substrate + enzyme + apply("sqrt", discriminant))


def _hill(reactants: Sequence[Expr], constants: Sequence[Expr]) -> Expr:
    """Hill V K n saturates in the first reactant, and is of order one in the others."""
    if len(constants) != 3 or not reactants:
        raise UndefinedError("Hill takes three constants, and needs a reactant")
    most, half, order = constants
    active = raise_to(reactants[0], order)
    return product((factor, 1) for factor in (most, active, *reactants[1:])) / (raise_to(half, order) + active)


def _ambiguous_logarithm(*_: Expr) -> Expr:
    raise UndefinedError("log has no fixed base in BioNetGen; write ln or log10")


LAWS: dict[str, Callable[[Sequence[Expr], Sequence[Expr]], Expr]] = {
    "Sat": _saturation,
    "MM": _michaelis_menten,
    "Hill": _hill,
}
FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "sum": lambda *terms: total(terms),
    "avg": lambda *terms: total(terms) / number(len(terms)),
    "log": _ambiguous_logarithm,
}
