"""Restating the equilibria with chosen species as the free parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from flint import arb, arb_mat

from gcrn_cli.algebra.evaluation import Point, precision
from gcrn_cli.algebra.expression import ONE, named, symbol
from gcrn_cli.algebra.traversal import Dependence
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.parametrize.elimination.domain import simplify_domain
from gcrn_cli.parametrize.elimination.search import Allowance, Divisors
from gcrn_cli.parametrize.elimination.strategy import eliminate
from gcrn_cli.parametrize.rounds import solve_in_rounds
from gcrn_cli.parametrize.system import Scratch, System
from gcrn_cli.verification.planting import plant
from gcrn_cli.verification.residuals import BITS, has_independent_rows, scaled_jacobian, some_point

INSTEAD = "choose other species, or leave out --free"


def check_choice(network: Network, free: Sequence[str]) -> None:
    for index, name in enumerate(free):
        if name not in network.species:
            raise bad_input(f"{name} cannot be free: it is not a species", suggest(name, network.species), network.name)
        if name in free[:index]:
            raise bad_input(f"{name} is named twice as free", file=network.name)


def restated(
    formulas: Formulas, free: Sequence[str], network: Network, blocks: Sequence[Block], scratch: Scratch
) -> System:
    """Solve for the parameters in terms of the chosen species, dividing by nothing that can vanish.

    Raises `InputError` if those species cannot serve, and `NoAnswerError` if they can but no formula is found.
    """
    with precision(BITS):
        planted = plant(network, blocks, Random(0))
        point = some_point(network, formulas, planted, Random(0))
        if point is None:
            raise NoAnswerError(f"no equilibrium was found at which to test the choice of free species; {INSTEAD}")
        bound = _check_independent(formulas, free, point, network.name)
        system = _with_new_unknowns(formulas, scratch)
        resolve, varies = system.resolver(), Dependence(system.unknowns)
        values = {name: resolve(value) for name, value in formulas.species.items()}
        ties = [values[name] / symbol(name) for name in free]
        start = System(system.unknowns, conditions=(*ties, *(e + ONE for e in system.equations if varies.within(e))))
        if all(condition.sign == 1 for condition in start.conditions):
            start = solve_in_rounds(start, scratch)
        found = eliminate(start, planted, Allowance(Divisors.NOTHING))
    if len(found.unknowns) > bound:
        raise NoAnswerError(
            f"{', '.join(free)} can vary freely, but gcrn finds no closed form for the others; {INSTEAD}"
        )
    inverse = found.resolver()
    return simplify_domain(
        replace(
            found,
            unknowns={**{named(name): symbol(name) for name in free}, **found.unknowns},
            solved=(*((named(name), value) for name, value in values.items() if name not in free), *found.solved),
            equations=(*found.equations, *(e for e in system.equations if not varies.within(e))),
            inequalities=(*found.inequalities, *map(inverse, system.inequalities)),
            assumptions=tuple(map(inverse, system.assumptions)),
        )
    )


def _with_new_unknowns(formulas: Formulas, scratch: Scratch) -> System:
    """The conditions, with the parameters renamed, since some may be the very species that are to be free."""
    unknowns = {named(name): meaning for name, meaning in formulas.parameters.items()}
    system = System(unknowns, (), (), formulas.equations, formulas.inequalities, formulas.assumptions)
    aliases = {unknown: scratch() for unknown in unknowns}
    return system.after([(u, alias.expr) for u, alias in aliases.items()], [(a, u.expr) for u, a in aliases.items()])


def _check_independent(formulas: Formulas, free: Sequence[str], point: Point, file: str) -> int:
    """Each chosen species must be able to change while those before it stay put. Returns how many of the parameters
    the equations bind."""
    names, rows = list(map(named, formulas.parameters)), list[list[arb]]()

    def extends(row: list[arb], others: list[list[arb]]) -> bool:
        return len(others) < len(names) and has_independent_rows(arb_mat([*others, row]))

    slopes = scaled_jacobian([*formulas.equations, *(formulas.species[name] for name in free)], point, names).tolist()
    for row in slopes[: len(formulas.equations)]:
        rows += [row] * extends(row, rows)
    if len(free) != (needed := len(names) - len(rows)):
        problem = f"the equilibria have {needed} free parameter{'s' * (needed != 1)}, and {len(free)} cannot serve"
        raise bad_input(problem, f"name {needed} species" if needed else "leave out --free", file)
    chosen = slopes[len(formulas.equations) :]
    for index, name in enumerate(() if extends(chosen[-1], [*rows, *chosen[:-1]]) else free):
        if not extends(chosen[index], rows):
            raise bad_input(f"{name} cannot be free: the rate constants alone fix its value", "choose another", file)
        if not extends(chosen[index], [*rows, *chosen[:index]]):
            problem = f"{name} cannot be free too: at equilibrium its value follows from {', '.join(free[:index])}"
            raise bad_input(problem, "replace one of them", file)
    return len(rows)
