"""What a caller asks of the solver. Callers differ in this, and in the unknowns that they offer."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum, auto
from math import inf
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.solver.system import System


class Divisors(Enum):
    """What may be divided by, besides what cannot vanish. Each such divisor is stated as an assumption."""

    # Right where the constants are tied, or must be special for there to be a solution at all.
    NOTHING = auto()
    # A formula in constants alone. Also A in A u + B = 0 with one other unknown: A = B = 0 is then two equations in
    # that one unknown, which have a common root only for special constants.
    CONSTANTS = auto()
    # Right where the solutions are isolated: for generic constants, what is not zero at one is then zero at none.
    ANYTHING = auto()


class Costs(NamedTuple):
    """What a step of balancing costs. An inequality is worse than any unknown, and an assumption is worse still."""

    unknowns: Mapping[Symbol, float]
    ratio: float = 20
    root: float = 25
    new_flux: float = 1
    spreading: float = 1  # for each term that the step puts into a flux outside its balance
    shared: float = 0  # for each flux beyond the first that holds the step's unknowns
    inequality: float = 1_000
    assumption: float = 100_000

    def of(self, unknown: Symbol) -> float:
        return self.unknowns.get(unknown, 1)


class Preferences(NamedTuple):
    # Which steps may be taken
    divisors: Divisors = Divisors.NOTHING
    subtracts: bool = True  # A value may be negative, and then brings an inequality.
    takes_roots: bool = True  # A value may hold the root of a sum.

    # Which methods are tried
    expands: bool = True  # Formulas may be multiplied out, as elimination needs. Otherwise each value is kept whole.
    costs: Costs | None = None  # These choose the steps of balancing, for a system that has fluxes.
    simplifies: bool = True  # The inequalities are to be made few and short.
    is_enough: Callable[[System], bool] = attrgetter("explicit")  # No other method is tried after that.
    # A value that subtracts trades an equation for an inequality, and a chain of them can lose 15 digits in floating
    # point. Where tearing would leave more equations than this in any case, it solves for positive values only.
    most_equations_with_subtraction: float = inf

    # What is known
    planted: Point | None = None  # A generic solution. Elimination drops, or divides by, only what is not zero there.
    stand_ins: Mapping[Symbol, Expr] = MappingProxyType({})  # No divisor may vanish when these are put in.
