"""The solver by itself, on systems that come from no network. Expected values are worked by hand."""

from fractions import Fraction

import pytest

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import ONE, call, named, number, symbol
from gcrn_cli.algebra.vector import Vector
from gcrn_cli.budget import Budget
from gcrn_cli.solver.preferences import Costs, Divisors, Preferences
from gcrn_cli.solver.solve import solve, solve_best
from gcrn_cli.solver.system import ImpossibleError, Scratch, Start, System

a, b, c, x, y = map(symbol, "abcxy")
AT = Point(BALLS, {named(name): BALLS.number(value) for name, value in {"a": 6, "b": 1, "c": 2}.items()})
METHODS = {"elimination": Preferences(), "tearing": Preferences(expands=False)}
each_method = pytest.mark.parametrize("preferences", METHODS.values(), ids=METHODS)


def system_in(*unknowns, **parts):
    return System({unknown.atom: unknown for unknown in unknowns}, **parts)


def solved(system, preferences, budget=None):
    return solve(system, preferences, budget or Budget(), Scratch())


def values(system, *unknowns):
    return [float(AT(system.resolver()(unknown))) for unknown in unknowns]


@each_method
def test_a_linear_step_and_a_quadratic_give_explicit_formulas(preferences):
    """y = x + b and x y = a make x² + x - 6 = 0."""
    found = solved(system_in(x, y, equations=(y - x - b, x * y - a)), preferences)
    assert found.explicit
    assert values(found, x, y) == pytest.approx([2, 3])


@each_method
def test_a_quadratic_with_two_positive_roots_is_solved_where_its_bounds_leave_one(preferences):
    """(a - x)(c - x) = b x is x² - 9 x + 12 = 0, with one root below c and one above a."""
    equation = (a - x) * (c - x) - b * x
    assert solved(system_in(x, equations=(equation,)), preferences).unsolved == 1
    found = solved(system_in(x, equations=(equation,), inequalities=(a - x, c - x)), preferences)
    assert found.explicit
    assert values(found, x) == pytest.approx([(9 - 33**0.5) / 2])


def test_what_elimination_cannot_take_goes_to_tearing():
    found = solved(system_in(x, y, equations=(a * call("exp", -x) - c, y - b * x)), Preferences())
    assert values(found, x, y) == pytest.approx([1.0986122886681098] * 2)


@each_method
def test_a_divisor_that_may_vanish_is_used_only_if_allowed_and_is_then_stated(preferences):
    system = system_in(x, equations=((a - b) * x - (c - ONE),))
    assert solved(system, preferences).unsolved == 1
    planted = Point(BALLS, AT.inputs | {x.atom: BALLS.number(Fraction(1, 5))})
    found = solved(system, Preferences(Divisors.CONSTANTS, expands=preferences.expands, planted=planted))
    assert values(found, x) == pytest.approx([0.2])
    assert [abs(float(AT(assumption))) for assumption in found.assumptions] == [5]


def test_steps_that_subtract_or_take_a_root_can_be_ruled_out():
    subtraction, quadratic = system_in(x, equations=(x + b - a,)), system_in(x, equations=(x**2 + b * x - a,))
    plain = {"expands": False, "simplifies": False}
    assert [solved(system, Preferences(**plain)).unsolved for system in (subtraction, quadratic)] == [0, 0]
    assert solved(subtraction, Preferences(subtracts=False, **plain)).unsolved == 1
    assert solved(quadratic, Preferences(takes_roots=False, **plain)).unsolved == 1


@each_method
def test_a_contradiction_is_reported(preferences):
    with pytest.raises(ImpossibleError):
        solved(system_in(x, equations=(x / (c + x) - number(2),)), preferences)


def test_balancing_solves_for_the_cheaper_unknown():
    """One balance, with a coming in and c x y going out."""
    system = system_in(x, y, fluxes={Vector({"pool": 1}): a, Vector({"pool": -1}): c * x * y})
    for cheap, dear in ((x, y), (y, x)):
        found = solved(system, Preferences(costs=Costs({cheap.atom: 1, dear.atom: 50})))
        assert found.solved == ((cheap.atom, a / c / dear),)


def test_the_start_that_leaves_least_is_kept_and_later_ones_are_not_made():
    def starts():
        yield Start(system_in(x, equations=(x**3 + b * x - a,)), "cubic")
        yield Start(system_in(x, conditions=(x**2 * c / a,)), "binomial")
        raise AssertionError("an explicit answer ends the search")

    best = solve_best(starts(), METHODS["tearing"], Budget(), Scratch())
    assert (best.origin, best.system.resolver()(x)) == ("binomial", (a / c) ** Fraction(1, 2))


def test_the_work_is_charged_to_the_budget_and_is_the_same_each_time():
    budgets = Budget(), Budget()
    for budget in budgets:
        solved(system_in(x, y, equations=(y - x - b, x * y - a)), Preferences(), budget)
    assert budgets[0].spent == budgets[1].spent > 0
