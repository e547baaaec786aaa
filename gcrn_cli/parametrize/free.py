"""Restating the equilibria with chosen species as the free parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from flint import arb, arb_mat

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import named, sides, symbol
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.parametrize.elimination.domain import simplify_domain
from gcrn_cli.parametrize.elimination.search import Allowance, Divisors
from gcrn_cli.parametrize.elimination.strategy import eliminate
from gcrn_cli.parametrize.rounds import solve_in_rounds
from gcrn_cli.parametrize.system import Scratch, System
from gcrn_cli.verify.planting import plant
from gcrn_cli.verify.residuals import BITS, has_independent_rows, scaled_jacobian


def check_choice(network: Network, free: Sequence[str]) -> None:
    for index, name in enumerate(free):
        if name not in network.species:
            raise bad_input(f"{name} cannot be free: it is not a species", suggest(name, network.species), network.name)
        if name in free[:index]:
            raise bad_input(f"{name} is named twice as free", file=network.name)


def restated(
    system: System, free: Sequence[str], network: Network, blocks: Sequence[Block], divisors: Divisors, scratch: Scratch
) -> System:
    """Solve for the parameters in terms of the chosen species. Raises `InputError` if those cannot serve, and
    `NoAnswerError` if they can but no formula is found."""
    needed = len(system.unknowns) - system.unsolved
    if len(free) != needed:
        problem = (
            f"the equilibria have {needed} free parameter{'s' * (needed != 1)}, so {len(free)} species cannot serve"
        )
        raise bad_input(problem, f"name {needed}" if needed > 0 else "leave out --free", network.name)
    aliases = {unknown: scratch() for unknown in system.unknowns}
    system = system.after([(u, alias.expr) for u, alias in aliases.items()], [(a, u.expr) for u, a in aliases.items()])
    resolve = system.resolver()
    values = [resolve(symbol(name)) for name in free]
    with precision(BITS):
        equilibrium = plant(network, blocks, Random(0))
        assert equilibrium is not None
        _check_independent(system, free, equilibrium, network.name)
        ties = [value / symbol(name) for name, value in zip(free, values, strict=True)]
        balances = [left / right for left, right in map(sides, system.equations)]
        start = System(system.unknowns, conditions=(*ties, *balances))
        if all(condition.sign == 1 for condition in start.conditions):
            start = solve_in_rounds(start, scratch)
        cautious = divisors if divisors is Divisors.NOTHING else Divisors.CONSTANTS
        found = eliminate(start, equilibrium, Allowance(cautious))
    if found.unsolved > system.unsolved:
        raise NoAnswerError(
            f"{', '.join(free)} can vary freely, but the other species are roots of an equation in them that gcrn "
            "cannot solve in closed form; choose other species, or leave out --free"
        )
    inverse = found.resolver()
    others = [(unknown, resolve(unknown.expr)) for unknown, _ in system.solved if unknown.name not in free]
    return simplify_domain(
        replace(
            found,
            unknowns={**{named(name): symbol(name) for name in free}, **found.unknowns},
            solved=(*others, *found.solved),
            inequalities=(*found.inequalities, *map(inverse, system.inequalities)),
            assumptions=(*found.assumptions, *map(inverse, system.assumptions)),
        )
    )


def _check_independent(system: System, free: Sequence[str], equilibrium: Point, file: str) -> None:
    """Each chosen species must be able to change while those before it stay put."""
    point = Point(BALLS, equilibrium.inputs | {u: equilibrium(meaning) for u, meaning in system.unknowns.items()})
    resolve = system.resolver()
    rows = [*system.equations, *(resolve(symbol(name)) for name in free)]
    slopes = scaled_jacobian(rows, point, list(system.unknowns)).tolist()
    equations, chosen = slopes[: len(system.equations)], slopes[len(system.equations) :]

    def independent(matrix: list[list[arb]]) -> bool:
        return has_independent_rows(arb_mat(matrix))

    if independent(slopes):
        return
    for index, name in enumerate(free):
        if not independent([*equations, chosen[index]]):
            raise bad_input(f"{name} cannot be free: the rate constants alone fix its value", "choose another", file)
        if not independent([*equations, *chosen[: index + 1]]):
            problem = f"{name} cannot be free too: at equilibrium its value follows from {', '.join(free[:index])}"
            raise bad_input(problem, "replace one of them", file)
