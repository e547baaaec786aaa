"""The way into the solver: which methods a system gets, and which of their outcomes is kept.

Conditions that are linear in logarithms are solved first. Elimination comes next, since it multiplies out and so sees
all that cancels. Tearing takes what elimination cannot, or leaves unfinished. A system that is given as balances of
fluxes is solved by balancing. Each of the three is the one search, with moves of its own.

>>> from gcrn_cli.algebra.expression import named, symbol
>>> a, b, x, y = map(symbol, "abxy")
>>> system = System({named("x"): x, named("y"): y}, equations=(a - x * y, y * (b + x) - x * y - a * b))
>>> found = solve(system, Preferences(), Budget(), Scratch()).resolver()
>>> found(x), found(y)
(1, a)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import tee
from typing import TypeAlias

from gcrn_cli.budget import Budget, Work
from gcrn_cli.solver.closed_forms import finish
from gcrn_cli.solver.elimination import eliminated, is_algebraic
from gcrn_cli.solver.preferences import Divisors, Preferences
from gcrn_cli.solver.rescaling import solve_in_rounds
from gcrn_cli.solver.system import ImpossibleError, Origin, Scratch, Start, System
from gcrn_cli.solver.tearing import by_tearing

Solver: TypeAlias = Callable[[System, Preferences, Budget], System]

MOST_EQUATIONS_FOR_A_SECOND_METHOD = 30  # Where elimination leaves more, tearing does not leave few.
WEIGHT_OF_NESTING = 4  # What tearing leaves is nested, and harder to read than a polynomial of the same length.


def solve(system: System, preferences: Preferences, budget: Budget, scratch: Scratch) -> System:
    """The system with as many unknowns solved as can be. Of equally good unknowns, the earlier is solved for.

    When the budget runs out, more equations are left. Raises `ImpossibleError` on a proof that there is no solution.
    """
    return solve_best([Start(system, None)], preferences, budget, scratch).system


def solve_best(
    starts: Iterable[Start[Origin]], preferences: Preferences, budget: Budget, scratch: Scratch
) -> Start[Origin]:
    """The best that any of the starts leads to. Those after one that gives explicit formulas are not looked at."""
    starts = (start._replace(system=solve_in_rounds(start.system, budget, scratch)) for start in starts)
    if preferences.costs:
        from gcrn_cli.solver.balancing import balanced

        return _best(starts, partial(balanced, scratch=scratch), preferences, budget)
    starts, again = tee(starts)
    if not preferences.expands or not (algebraic := [start for start in starts if is_algebraic(start.system)]):
        return _simplified(_by_tearing(again, preferences, budget), preferences, budget)
    best = _best(algebraic, eliminated, preferences, budget.part(Work.ELIMINATION))
    if preferences.is_enough(best.system) or best.system.unsolved > MOST_EQUATIONS_FOR_A_SECOND_METHOD:
        return best
    other = _best(again, by_tearing, preferences._replace(divisors=Divisors.NOTHING), budget.scaled(1 / len(algebraic)))
    if other.system.unsolved > best.system.unsolved or _subtracts_too_much(other.system, preferences):
        return best
    other = _simplified(other._replace(weight=WEIGHT_OF_NESTING * other.weight), preferences, budget)
    return min(best, other, key=lambda start: start.shortfall)


def _by_tearing(starts: Iterable[Start[Origin]], preferences: Preferences, budget: Budget) -> Start[Origin]:
    starts, again = tee(starts)
    best = _best(starts, by_tearing, preferences, budget)
    if _subtracts_too_much(best.system, preferences):
        positive = preferences._replace(divisors=Divisors.NOTHING, subtracts=False)
        return _best(again, by_tearing, positive, budget.scaled(1 / 4))
    return best


def _subtracts_too_much(system: System, preferences: Preferences) -> bool:
    return bool(system.inequalities) and system.unsolved > preferences.most_equations_with_subtraction


def _simplified(start: Start[Origin], preferences: Preferences, budget: Budget) -> Start[Origin]:
    return start._replace(system=finish(start.system, budget)) if preferences.simplifies else start


def _best(starts: Iterable[Start[Origin]], method: Solver, preferences: Preferences, budget: Budget) -> Start[Origin]:
    outcomes = []
    for start in starts:
        outcomes.append(start._replace(system=_outcome(start.system, method, preferences, budget)))
        if outcomes[-1].system.explicit:
            break
    return min(outcomes, key=lambda outcome: outcome.shortfall)


def _outcome(system: System, method: Solver, preferences: Preferences, budget: Budget) -> System:
    """A contradiction may follow from an assumption. Only a derivation without any is a proof."""
    try:
        return method(system, preferences, budget)
    except ImpossibleError:
        if preferences.divisors is Divisors.NOTHING:
            raise
    return _outcome(system, method, preferences._replace(divisors=Divisors.NOTHING), budget)
