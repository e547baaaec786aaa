"""Choosing the unknowns: the one step behind free species, totals and solved constants.

Each quantity that is to be given is tied to its formula, and the old parameters become the unknowns of those ties.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.algebra.expression import ONE, Call, Expr, Power, Real, Symbol, named, symbol
from gcrn_cli.algebra.traversal import Dependence, Substitution, symbols_in, unmarked, walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FreshNames
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.parametrize.parameters import multiple_of
from gcrn_cli.solver.elimination import Allowance, Divisors
from gcrn_cli.solver.inequalities import simplify_domain
from gcrn_cli.solver.rescaling import solve_in_rounds
from gcrn_cli.solver.solve import eliminate, finish, shortfall
from gcrn_cli.solver.system import Scratch, System
from gcrn_cli.solver.tearing import assumes_nothing, solve_by_tearing


def tied(formulas: Formulas, given: Mapping[Expr, Expr], scratch: Scratch) -> System:
    """The answer with its parameters as unknowns, and a condition that each new quantity has its meaning.

    The parameters are renamed, since some may be the very species that are to be given.
    """
    aliases = {named(name): scratch() for name in formulas.parameters}
    rename = Substitution({old: new.expr for old, new in aliases.items()})
    formulas = formulas.rewritten(lambda expr: rename(unmarked(expr)))
    values = Substitution({named(name): value for name, value in formulas.species.items()})
    ties = [(values(meaning), quantity) for quantity, meaning in given.items()]
    kept = set(symbols_in(given))
    return System(
        unknowns={aliases[named(name)]: meaning for name, meaning in formulas.parameters.items()},
        solved=tuple((named(name), value) for name, value in formulas.species.items() if named(name) not in kept),
        conditions=tuple(value / quantity for value, quantity in ties if quantity.sign == 1),
        equations=(*formulas.equations, *(value - quantity for value, quantity in ties if quantity.sign != 1)),
        inequalities=formulas.inequalities,
        assumptions=formulas.assumptions,
    )


def solved(system: System, planted: Point | None, scratch: Scratch) -> System:
    """The system solved as far as it can be, dividing by nothing that can vanish."""
    found = list(_by_elimination(system, planted, scratch))
    if not found or not found[0].explicit:
        found.append(finish(solve_by_tearing(system, usable=assumes_nothing)))
    return min(found, key=lambda outcome: shortfall(outcome)[:-1])


def _by_elimination(system: System, planted: Point | None, scratch: Scratch) -> Iterator[System]:
    """The outcome of rounds and elimination, where the conditions are algebraic in positive unknowns."""
    varies = Dependence(system.unknowns)
    conditions = (*system.conditions, *(equation + ONE for equation in system.equations if varies.within(equation)))
    if any(isinstance(atom, Call | Power | Real) and varies(atom) for atom in walk(conditions)):
        return
    start = System(system.unknowns, conditions=conditions)
    if all(condition.sign == 1 for condition in conditions):
        start = solve_in_rounds(start, scratch)
    found = eliminate(start, planted, Allowance(Divisors.NOTHING))
    inverse = found.resolver()
    yield simplify_domain(
        replace(
            found,
            solved=(*system.solved, *found.solved),
            equations=(*found.equations, *(e for e in system.equations if not varies.within(e))),
            inequalities=(*found.inequalities, *map(inverse, system.inequalities)),
            assumptions=tuple(map(inverse, system.assumptions)),
        )
    )


def formulas_of(
    system: System, network: Network, given: Mapping[str, Expr], fresh: FreshNames, stem: str = "tau"
) -> Formulas:
    """The answer in the given quantities and the unknowns that are left. A constant that is left is no parameter.

    An unknown that is a multiple of a species gives way to that species, and any other is numbered after `stem`.
    """
    constants, position = set(network.constants), {name: i for i, name in enumerate(network.species)}
    steps = {unknown.name for unknown, _ in system.solved}
    parameters, renaming = dict(given), dict[Symbol, Expr]()
    for unknown, meaning in system.unknowns.items():
        if unknown.name in constants:
            continue
        name = _multiple_of(meaning, position, steps & constants)
        if name is None or name in parameters:
            name = fresh.numbered(stem)
            parameters[name], renaming[unknown] = meaning, symbol(name)
        else:
            parameters[name] = network.variable(name)
            renaming[unknown] = symbol(name) if name in network.real else meaning
    resolve, rename = system.resolver(), Substitution(renaming)
    renamed = system.rewritten(rename)
    return Formulas(
        parameters=parameters,
        species={s: parameters[s] if s in parameters else rename(resolve(symbol(s))) for s in network.species},
        equations=renamed.equations,
        inequalities=renamed.inequalities,
        assumptions=renamed.assumptions,
        constants={name: rename(resolve(symbol(name))) for name in network.constants if name in steps},
    )


def _multiple_of(meaning: Expr, species: Collection[str], solved_constants: Collection[str]) -> str | None:
    """The species of which something is a multiple, by constants that are still free."""
    names = symbols_in([meaning])
    if any(name.name in solved_constants for name in names):
        return None
    if meaning.atom and len(names) == 1 and names[0].name in species:  # as a real species is
        return names[0].name
    return multiple_of(meaning, species)
