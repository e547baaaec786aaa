"""The steps that need no search. Every system gets them, whichever method has been at work on it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import ONE, Expr, Symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import enclosed_in
from gcrn_cli.budget import Budget, Work
from gcrn_cli.solver.inequalities import simplify_domain, upper_bound
from gcrn_cli.solver.isolate import isolate, root_below, undone
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.shapes import Kernel, Shapes
from gcrn_cli.solver.system import Solution, System

LONG_EQUATION, LARGEST_EQUATION = 100, 4000  # symbols
LENGTH_COMPARED = 1500  # of the equations behind the closed forms from which one is chosen


class ClosedForm(NamedTuple):
    solution: Solution
    meets: Collection[Expr] = ()  # the inequalities that it makes needless


Finder: TypeAlias = Callable[[Expr, System, Shapes], Iterator[ClosedForm]]


def finish(system: System, budget: Budget) -> System:
    """Take the roots that have closed forms, and simplify the inequalities, first while the equations can help."""
    simplified = simplify_domain(system, budget)
    solved = _solved_by(_roots, simplified, _shapes_for(system, budget))
    return simplified if solved is simplified else simplify_domain(solved, budget)


def with_roots(system: System, shapes: Shapes) -> System:
    """The steps that a search leaves to the last: quadratics, and powers with formulas for exponents."""
    return _solved_by(_nonlinear_roots, system, shapes)


def with_bounded_roots(system: System, budget: Budget) -> System:
    """Solve each equation in one unknown that has just one root where the inequalities allow the unknown to be."""
    return _solved_by(_bounded_root, system, _shapes_for(system, budget))


def _shapes_for(system: System, budget: Budget) -> Shapes:
    return Shapes(system.unknowns, Preferences(), budget.reserve(Work.CLOSED_FORMS))


def _solved_by(find: Finder, system: System, shapes: Shapes) -> System:
    """Solve each equation that allows it. Roots that need no inequality and enter no other equation go first."""

    def cost(form: ClosedForm) -> tuple[int, ...]:
        holders = sum(form.solution.unknown in shapes.unknowns_in(equation) for equation in system.equations)
        return not form.meets, holders > 1, form.solution.doubts, form.solution.value.size

    while options := list(_options(find, system, shapes)):
        form, used = min(options, key=lambda option: cost(option[0]))
        inequalities = tuple(inequality for inequality in system.inequalities if inequality not in form.meets)
        equations = tuple(equation for equation in system.equations if equation is not used)
        system = replace(system, equations=equations, inequalities=inequalities).with_solutions([form.solution])
        system = replace(system, equations=tuple(e for e in system.equations if not shapes.is_zero(e)))
    return system


def _options(find: Finder, system: System, shapes: Shapes) -> Iterator[tuple[ClosedForm, Expr]]:
    """Closed forms with their equations, from the shortest of those, until there are enough to choose from."""
    length = 0
    for equation in sorted(system.equations, key=lambda equation: equation.size):
        for form in find(equation, system, shapes):
            yield form, equation
            if (length := length + equation.size) > LENGTH_COMPARED:
                return


def _roots(equation: Expr, system: System, shapes: Shapes) -> Iterator[ClosedForm]:
    if equation.size > LARGEST_EQUATION or shapes.budget.exhausted:
        return
    if system.inequalities:
        yield from (form for form in _bounded_root(equation, system, shapes) if form.meets)
    held = shapes.unknowns_in(equation)
    if equation.size > LONG_EQUATION:
        held -= _without_a_signed_coefficient(equation.terms, held)
    yield from _isolated(equation, held, system, shapes)


def _nonlinear_roots(equation: Expr, system: System, shapes: Shapes) -> Iterator[ClosedForm]:
    held = shapes.unknowns_in(equation)
    quadratic = {unknown for unknown in held if shapes.shape(equation, unknown).quadratic}
    return _isolated(equation, held if len(equation.terms) == 2 else quadratic, system, shapes)


def _isolated(equation: Expr, unknowns: Collection[Symbol], system: System, shapes: Shapes) -> Iterator[ClosedForm]:
    for unknown in (unknown for unknown in system.unknowns if unknown in unknowns):
        if found := isolate(equation, unknown, shapes, last=True):
            yield ClosedForm(found if shapes.preferences.expands else found.closed())


def _without_a_signed_coefficient(terms: Sequence[Expr], unknowns: frozenset[Symbol]) -> set[Symbol]:
    """The unknowns that are just factors of the terms, where each of their powers has terms of both signs."""
    exponents, found = [(dict(term.factors), term.sign) for term in terms], set()
    for unknown in unknowns - enclosed_in(terms):
        signs: dict[Number, set[int | None]] = {}
        for powers, sign in exponents:
            signs.setdefault(powers.get(unknown, 0), set()).add(sign)
        if {1} not in signs.values() and {-1} not in signs.values():
            found.add(unknown)
    return found


def _bounded_root(equation: Expr, system: System, shapes: Shapes) -> Iterator[ClosedForm]:
    held = shapes.unknowns_in(equation)
    unknown = next(iter(held)) if len(held) == 1 else None
    if unknown is None or system.unknowns[unknown].sign != 1 or equation.size > LARGEST_EQUATION:
        return
    own = (inequality for inequality in system.inequalities if shapes.unknowns_in(inequality) == held)
    bounds = {inequality: bound for inequality in own if (bound := upper_bound(inequality, unknown))}
    if found := root_below(equation, unknown, list(bounds.values()), shapes):
        yield ClosedForm(found, bounds)


def solve_for_factors(system: System, budget: Budget) -> System:
    """Solve conditions one by one, each for an unknown that is just a factor of it. This expands nothing."""
    shapes = _shapes_for(system, budget)
    while True:
        enclosed = [enclosed_in([condition]) for condition in system.conditions]
        shapes.budget.spend(sum(map(len, enclosed)) + len(system.unknowns))
        position: dict[object, int] = {unknown: i for i, unknown in enumerate(system.unknowns)}
        options = [
            (abs(exponent) != 1, sum(atom in inside for inside in enclosed), position[atom], i, exponent)
            for i, condition in enumerate(system.conditions)
            for atom, exponent in condition.factors
            if atom in position and atom not in enclosed[i] and condition.sign == 1
        ]
        if not options or shapes.budget.exhausted:
            return system
        *_, column, index, exponent = min(options)
        unknown, conditions = list(system.unknowns)[column], list(system.conditions)
        found = undone(Kernel(unknown, exponent), unknown, ONE / conditions.pop(index) * unknown.expr**exponent, shapes)
        assert found
        system = replace(system, conditions=tuple(conditions)).with_solutions([found])
