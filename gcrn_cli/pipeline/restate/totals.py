"""The equilibria in the conserved totals.

Two ways are tried. One solves the conservation laws for the parameters of the answer, which is a division where the
species are linear in them, as in King and Altman's rate laws. The other takes one species from each law by
subtraction, and solves the balances within the range that this leaves.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from gcrn_cli.algebra.evaluation import GenericPoint, Point
from gcrn_cli.algebra.expression import ONE, Expr, as_one_factor, assume_positive, named, number, real, symbol, total
from gcrn_cli.algebra.linear import triangularize
from gcrn_cli.algebra.simplify import has_branches
from gcrn_cli.algebra.traversal import by_name, shared_size, symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.ir.names import fresh_names, plain
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.check.conservation import bound_species
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.check.totals import basis_with
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.restate.unknowns import tied
from gcrn_cli.solver.closed_forms import finish, solve_for_factors, with_bounded_roots
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.solve import solve
from gcrn_cli.solver.system import ImpossibleError, Scratch, System, as_difference, as_equation

Totals = Mapping[Expr, Complex]  # each total as it stands in formulas, with its law

MOST_BALANCES = 8  # for which the laws are also solved first
MOST_UNKNOWNS_COMPARED = 3
LARGEST_ELIMINATED = 1500  # factors


def named_totals(structure: Structure, chosen: Sequence[tuple[Complex, str]]) -> dict[Expr, Complex]:
    """A basis of the totals. One is named after a species that it alone holds, and a conserved species is its own."""
    network = structure.network
    laws = basis_with([key for key, _ in chosen], structure.all_laws, network)
    names = [name for _, name in chosen]
    fresh, holders = fresh_names(network, names), Counter(species for law in laws for species in law)
    for law in laws[len(chosen) :]:
        species = min(law, key=lambda name: (law[name] < 0, holders[name], len(name)))
        suffix = "total" if min(law.values()) > 0 else "excess"
        names.append(species if law == {species: 1} else fresh.like(f"{plain(species)}_{suffix}"))
    signs = [network.sum_of(law).sign for law in laws]
    return {(symbol if sign == 1 else real)(name): law for name, sign, law in zip(names, signs, laws, strict=True)}


def in_totals(
    formulas: Formulas, totals: Totals, structure: Structure, planted: Point | None, budget: Budget, complete: bool
) -> Formulas:
    """The answer with the fewest equations, and then the fewest other conditions. Formulas that are not `complete`
    describe fewer states than the balances do, so only they are used."""
    network = structure.network
    names = [name.name for name in symbols_in(totals)]
    meanings = {quantity: network.sum_of(law) for quantity, law in totals.items()}
    given = dict(zip(names, meanings.values(), strict=True))

    def answer(system: System) -> Formulas:
        return replace(formulas_of(system, network, Method.ELIMINATION, given), totals=tuple(names))

    if planted:
        planted = Point(planted.field, planted.inputs | {named(name): planted(value) for name, value in given.items()})
    scratch, preferences = Scratch(), Preferences(planted=planted)
    start = tied(formulas, meanings, scratch)
    in_laws = _with_laws_as_equations(answer(_by_division(start, meanings, budget)), meanings)
    if not in_laws.equations and not has_branches(in_laws.exprs):
        return in_laws
    answers: list[Formulas] = []
    with suppress(ImpossibleError):  # Conditions that cannot hold are still right as they stand.
        laws_first = _laws_first(structure, totals, preferences, budget, scratch) if complete else ()
        answers += sorted(map(answer, laws_first), key=lambda found: shared_size(found.exprs))
        if in_laws.equations and shared_size(formulas.exprs) <= LARGEST_ELIMINATED:
            answers.append(answer(solve(start, preferences, budget, scratch)))
    return min([*answers, in_laws], key=lambda found: _shortfall(found, found is in_laws))


def _shortfall(formulas: Formulas, in_laws: bool) -> tuple[int, ...]:
    """An equation reads best as the conservation law that it is. A textbook solves one law for its free form,
    as for a dimer, and several for the complex, as for binding."""
    conditions = len(formulas.assumptions) + len(formulas.inequalities)
    if not formulas.equations:
        return 0, conditions, in_laws != (len(formulas.totals) == 1)
    return len(formulas.equations), not (in_laws and not conditions), conditions, shared_size(formulas.exprs)


def _by_division(start: System, meanings: Mapping[Expr, Expr], budget: Budget) -> System:
    """The ties that a division solves. Of the others, only that of a species which is its own total is kept, since its
    law says no more than X = X."""
    ties = zip(start.conditions, (quantity for quantity in meanings if quantity.sign == 1), strict=True)
    solved, point = solve_for_factors(start, budget), GenericPoint()
    own = map(solved.resolver(), (tie for tie, quantity in ties if meanings[quantity] == quantity))
    unmet = (as_difference(tie) for tie in own if not point.is_zero(tie - ONE))
    return replace(solved, conditions=(), equations=(*solved.equations, *unmet))


def _with_laws_as_equations(formulas: Formulas, meanings: Mapping[Expr, Expr]) -> Formulas:
    """The answer with an equation for each positive total that it does not yet meet, in which each species is whole."""
    values = by_name(formulas.species)
    is_zero = GenericPoint().is_zero
    unmet = {q: meaning for q, meaning in meanings.items() if q.sign == 1 and not is_zero(values(meaning) - q)}
    held = {name.name for name in symbols_in(unmet.values())}
    species = {s: as_one_factor(v) if s in held and not v.atom else v for s, v in formulas.species.items()}
    whole = by_name(species)
    laws = (whole(meaning) - quantity for quantity, meaning in unmet.items())
    return replace(formulas, species=species, equations=(*formulas.equations, *laws))


def _laws_first(
    structure: Structure, totals: Totals, preferences: Preferences, budget: Budget, scratch: Scratch
) -> Iterator[System]:
    network = structure.network
    if len(network.species) - len(totals) > MOST_BALANCES:
        return
    values = _by_subtraction(network, totals)
    unknowns = {named(name): network.variable(name) for name in network.species if name not in values}
    signed = {name: v if name in network.real else assume_positive(v) for name, v in values.items()}
    put, point = by_name(signed), GenericPoint()
    balances = (total(map(put, structure.odes[unknown.name])) for unknown in unknowns)
    system = System(
        unknowns,
        solved=tuple((named(name), value) for name, value in signed.items() if value != network.variable(name)),
        equations=tuple(as_equation(balance) for balance in balances if not point.is_zero(balance)),
        inequalities=tuple(v for name, v in values.items() if v.sign is None and name not in network.real),
    )
    system = with_bounded_roots(system, budget)
    if not system.equations:
        yield system
        return
    for last in system.unknowns if len(system.unknowns) <= MOST_UNKNOWNS_COMPARED else ():
        others = {unknown: meaning for unknown, meaning in system.unknowns.items() if unknown is not last}
        found = solve(replace(system, unknowns=others), Preferences(expands=False, simplifies=False), budget, scratch)
        yield finish(replace(found, unknowns={**found.unknowns, last: system.unknowns[last]}), budget)
    yield solve(system, preferences, budget, scratch)


def _by_subtraction(network: Network, totals: Totals) -> dict[str, Expr]:
    """One species of each law, in the totals and the others. Free forms go first, leaving the complexes."""
    holders, bound = Counter(name for law in totals.values() for name in law), bound_species(network)
    order = sorted(network.species, key=lambda name: (name not in network.real, holders[name], name in bound))
    columns = [*map(network.variable, order), *totals]
    position = {name: index for index, name in enumerate(order)}
    rows = [
        {**{position[name]: weight for name, weight in law.items()}, len(order) + index: -1}
        for index, law in enumerate(totals.values())
    ]
    pivots = triangularize(rows, lambda column: column).solved()
    return {order[j]: total(number(c) * columns[i] for i, c in row.items()) for j, row in pivots.items()}
