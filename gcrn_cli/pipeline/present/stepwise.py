"""An answer written step by step, as one would by hand: each species in terms of those before it.

A balance that the formulas meet identically can be solved for its last species, which gives a shorter formula for the
same value. The other balances say what is left to solve. If as many of them are independent as there are equations,
they can stand for the equations: the equilibria are the states at which they hold and every species is positive.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from random import Random
from typing import NamedTuple

from flint import arb

from gcrn_cli.algebra.evaluation import Point, precision
from gcrn_cli.algebra.expression import (
    Atom,
    Call,
    Expr,
    Positive,
    Symbol,
    as_one_factor,
    named,
    product,
    real,
    symbol,
    total,
)
from gcrn_cli.algebra.rational import divide
from gcrn_cli.algebra.simplify import has_branches
from gcrn_cli.algebra.traversal import (
    Dependence,
    Substitution,
    enclosed_in,
    required_positive,
    shared_size,
    symbols_in,
    walk,
)
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.premises import real_names
from gcrn_cli.pipeline.selfcheck.residuals import BITS, TOLERANCE, first_independent_rows, real_points
from gcrn_cli.pipeline.selfcheck.sampling import state_at
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.system import ImpossibleError, as_equation

MOST_EQUATIONS = 30
LONGEST_INVERTED = 60  # symbols of a balance that is not linear in its species
LONGEST_CONDITION = 24  # symbols, for all the equations or all the inequalities to stay as they are


class Steps(NamedTuple):
    """Unlike other formulas, these may hold the species and solved constants that come before them in `order`."""

    formulas: Formulas
    order: list[str]
    in_balances: bool = False  # balances stand for the equations


def stepwise(network: Network, formulas: Formulas, budget: Budget) -> Steps:
    values = {name: value for name, value in formulas.values.items() if name not in formulas.parameters}
    met, unmet = _sorted_balances(network, formulas, budget.part(Work.STEPWISE))
    fold = _Folding()
    premises = dict.fromkeys(network.domain)
    doubtful = _doubtful(list(values.values()), premises)
    positive = {name for name, v in values.items() if v.sign == 1 and doubtful.isdisjoint(dict(v.factors))}
    steps = dict(_steps(network, values, met, fold, () if formulas.equations else positive, budget))
    shown = replace(
        replace(formulas, species={}, constants={}).rewritten(fold),
        species={name: steps.get(name, formulas.species[name]) for name in formulas.species},
        constants={name: steps[name] for name in formulas.constants},
    )
    rates = {name: min(flux.rate, flux.law, key=lambda rate: rate.size) for name, flux in shown.fluxes.items()}
    shown = replace(shown, fluxes={name: flux._replace(rate=rates[name]) for name, flux in shown.fluxes.items()})
    if sum(inequality.size for inequality in formulas.inequalities) <= LONGEST_CONDITION:
        shown = replace(shown, inequalities=formulas.inequalities)
    else:
        shown = replace(shown, inequalities=tuple(_bare(inequality, steps) for inequality in shown.inequalities))
    conditions = _positivity(network, {name: v for name, v in steps.items() if name not in positive}, premises)
    in_balances = bool(unmet) and not _is_a_short_polynomial(formulas)
    if in_balances:
        unknowns = set(map(symbol, formulas.unknowns))
        in_unknowns = Substitution({named(name): value for name, value in steps.items() if value in unknowns})
        shown = replace(shown, equations=tuple(map(in_unknowns, unmet)), inequalities=conditions)
    elif not formulas.equations and not formulas.constants and shared_size(shown.inequalities) > LONGEST_CONDITION:
        shown = replace(shown, inequalities=min(shown.inequalities, conditions, key=shared_size))
    return Steps(shown, list(steps), in_balances)


def closed(steps: Steps) -> Formulas:
    """The formulas complete in themselves again, with each step kept whole wherever it is used."""
    put, values = Substitution(), steps.formulas.values
    for name in steps.order:
        value = put(values[name])
        put.define(named(name), as_one_factor(value) if value.sign == 1 and value.size > 1 else value)
    return steps.formulas.rewritten(put)


def _bare(inequality: Expr, steps: Collection[str]) -> Expr:
    """It without its positive factors. A step is none of those, since it is this condition that makes it positive."""
    holds_a_step = Dependence(map(named, steps))
    kept = tuple((atom, e) for atom, e in inequality.factors if not atom.positive or holds_a_step(atom))
    return Expr(1 if inequality.coefficient > 0 else -1, kept) if kept else inequality


def _doubtful(exprs: Sequence[Expr], premises: Collection[Expr]) -> set[Atom]:
    """The parts that only the conditions of the answer make positive, and the parts that hold those."""
    found: set[Atom] = set()
    for atom in walk(exprs):
        marked = isinstance(atom, Positive) or (isinstance(atom, Call) and atom.function == "log")
        assumed = marked and atom.parts[0].sign != 1 and atom.parts[0] not in premises
        if assumed or any(inner in found for part in atom.parts for inner, _ in part.factors):
            found.add(atom)
    return found


def _is_a_short_polynomial(formulas: Formulas) -> bool:
    varies = Dependence(map(named, formulas.unknowns))
    terms = [term for equation in formulas.equations for term in equation.terms]
    plain = all(not varies(atom) or (not atom.parts and e > 0) for term in terms for atom, e in term.factors)
    return plain and not formulas.totals and shared_size(terms) <= 2 * LONGEST_CONDITION


def _balances(network: Network, formulas: Formulas) -> list[list[Expr]]:
    """The terms of each sum that is zero at equilibrium: a parameter less its meaning, or a species' change."""
    changes = Odes(replace(network, volumes={})).terms
    meanings = [[*value.terms, -symbol(name)] for name, value in formulas.parameters.items() if name not in changes]
    return [terms for terms in (*meanings, *changes.values()) if terms]


def _sorted_balances(network: Network, formulas: Formulas, budget: Budget) -> tuple[list[Expr], list[Expr]]:
    """Those that hold whether or not the equations do, and those that can stand for the equations, if any can."""
    balances, count = _balances(network, formulas), len(formulas.equations)
    sums = [as_equation(total(terms)) for terms in balances]
    if not count:
        return sums, []
    size = shared_size([*formulas.values.values(), *sums])
    with precision(BITS):
        wanted = count + 1 if count <= MOST_EQUATIONS and (count + 1) * size <= budget.left else 1
        budget.spend(wanted * size)
        points = list(islice(_states(network, formulas), wanted))
        residuals = [[_residual(terms, point) for point in points] for terms in balances]
        met = [value for value, row in zip(sums, residuals, strict=True) if row and all(r == 0 for r in row)]
        shortest_first = sorted(zip(sums, residuals, strict=True), key=lambda pair: pair[0].size)
        failing = [(value, row) for value, row in shortest_first if any(r != 0 for r in row)]
        unmet = [failing[i][0] for i in first_independent_rows([row for _, row in failing])]
    known = all(entry == 0 or abs(entry) > 0 for row in residuals for entry in row)
    return met, unmet if known and len(unmet) == count < len(points) else []


def _states(network: Network, formulas: Formulas) -> Iterator[Point]:
    """The states at random parameters, which need not meet the equations. Only a root or a logarithm needs the
    inequalities, and any other formula is an identity everywhere or almost nowhere."""
    values = formulas.values
    domain = formulas.inequalities if has_branches(list(values.values())) else ()
    for point in real_points(network, replace(formulas, equations=(), inequalities=domain), Random(0)):
        if all(point(value).is_finite() for value in values.values()):
            yield state_at(formulas, point)


def _residual(terms: Sequence[Expr], state: Point) -> arb:
    """Their sum, which is exactly 0 if they cancel."""
    values = list(map(state, terms))
    rest: arb = sum(values, arb(0))
    return arb(0) if abs(rest) <= TOLERANCE * sum(map(abs, values)) else rest


def _steps(
    network: Network,
    values: Mapping[str, Expr],
    balances: Sequence[Expr],
    fold: _Folding,
    positive: Collection[str],
    budget: Budget,
) -> Iterator[tuple[str, Expr]]:
    """A name keeps its own formula unless a balance gives a shorter one, which for those in `positive` must be free of
    subtractions too. Where no balance has just one name left, the name with the shortest formula comes next."""
    signed = real_names(network, Formulas({}, values))
    saving = 2 if network.power_law else 1  # Under mass action, closed forms are worth some length.
    pending = {named(name): values[name] for name in sorted(values, key=lambda name: values[name].size)}
    shapes = Shapes(pending, Preferences(), budget)
    open_names = {balance: pending.keys() & symbols_in([balance]) for balance in balances}
    holders: dict[Symbol, list[Expr]] = {name: [] for name in pending}
    for balance, names in open_names.items():
        for name in names:
            holders[name].append(balance)
    ready, short = [balance for balance, names in open_names.items() if len(names) == 1], dict[Symbol, Expr]()
    while pending:
        for balance in ready:
            (name,) = open_names[balance]
            value = _solved_for(name, balance, shapes)
            if value is None or (name.name in positive and (value.sign != 1 or required_positive([value]))):
                continue
            if value.size < short.get(name, pending[name]).size:
                short[name] = value
        first = next(iter(pending))
        name = min([first, *short], key=lambda name: short.get(name, pending[name]).size)
        own, other = pending.pop(name), short.pop(name, None)
        folded = fold(own)
        yield name.name, other if other is not None and saving * other.size < folded.size else folded
        fold.learn(real(name.name) if name.name in signed else name.expr, own)
        for balance in holders[name]:
            open_names[balance].remove(name)
        ready = [balance for balance in holders[name] if len(open_names[balance]) == 1]


def _solved_for(name: Symbol, balance: Expr, shapes: Shapes) -> Expr | None:
    """The one value that makes the balance zero, if it takes no division by something that may be zero."""
    if balance.size > LONGEST_INVERTED and name in enclosed_in(balance.terms):
        return None
    try:
        found = isolate(balance, name, shapes)
    except ImpossibleError:
        return None
    return found.value if found else None


def _positivity(network: Network, steps: Mapping[str, Expr], premises: Collection[Expr]) -> tuple[Expr, ...]:
    """What makes the rates real, and each step positive given that those before it are."""
    conditions = dict.fromkeys(filter(network.varies.within, premises))
    for name, value in steps.items():
        marks = [mark for mark in required_positive([value]) if mark not in premises and mark not in conditions]
        if name in network.real or has_branches([value]):
            conditions |= dict.fromkeys(marks)
            marks = []
        if name not in network.real and (marks or value.sign != 1):
            conditions[symbol(name)] = None
    return tuple(conditions)


class _Folding(Substitution):
    """Writes a name in place of its value, wherever a product holds that value and gets shorter by it.

    A part is rewritten once, with the names that are known by then, so no formula comes to depend on a later one.
    """

    def __init__(self) -> None:
        super().__init__()
        self._known: dict[Atom, list[tuple[Expr, Expr]]] = {}  # names with their values, under a sum of each value

    def learn(self, name: Expr, value: Expr) -> None:
        forms = [value, value.atom.parts[0]] if isinstance(value.atom, Positive) else [value]
        for form in forms:
            if sums := [atom for atom, _ in form.factors if atom.size > 1]:
                self._known.setdefault(max(sums, key=lambda atom: atom.size), []).append((name, form))

    def _apply(self, term: Expr) -> Expr:
        names = []
        for atom, exponent in term.factors:
            for name, value in self._known.get(atom, ()):
                times = divide(exponent, dict(value.factors)[atom])
                if times.denominator == 1 and _is_simpler(rest := term / value**times, term, times > 0):
                    term = rest
                    names.append((name, times))
                    break
        return product([(super()._apply(term), 1), *names])


def _is_simpler(rest: Expr, term: Expr, allows_symbols: bool) -> bool:
    """Whether dividing by a value has made a product shorter, and has brought in nothing else but perhaps symbols."""
    before = dict(term.factors)
    new = [atom for atom, _ in rest.factors if atom not in before]
    return rest.size < term.size and all(allows_symbols and atom.size == 1 for atom in new)
