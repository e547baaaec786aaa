"""Restating the equilibria with chosen species as the free parameters."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from flint import arb, arb_mat

from gcrn_cli.advice import option
from gcrn_cli.algebra.evaluation import Point, precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.restate.unknowns import tied
from gcrn_cli.pipeline.selfcheck.residuals import (
    BITS,
    first_independent_rows,
    has_independent_rows,
    scaled_jacobian,
    some_point,
)
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.solve import solve
from gcrn_cli.solver.system import Scratch

INSTEAD = "choose other species, or leave out " + option("free")


def with_free_species(
    formulas: Formulas, free: Sequence[str], structure: Structure, planted: Point | None, budget: Budget
) -> Formulas:
    """Raises `InputError` if those species cannot serve, and `NoAnswerError` if they can but no formula is found."""
    network, scratch = structure.network, Scratch()
    given = {name: network.variable(name) for name in free}
    with precision(BITS):
        point = some_point(network, formulas, planted, Random(0))
        if point is None:
            raise NoAnswerError("no equilibrium was found at which to test the choice of free species; " + INSTEAD)
        bound = _check_independent(formulas, free, point, network.name)
        system = tied(formulas, {species: species for species in given.values()}, scratch)
        found = solve(system, Preferences(planted=planted), budget, scratch)
    if len(found.unknowns) > bound:
        problem = f"{', '.join(free)} can vary freely, but gcrn finds no closed form for the others"
        raise NoAnswerError(f"{problem}; " + INSTEAD)
    return formulas_of(found, network, Method.ELIMINATION, given)


def _check_independent(formulas: Formulas, free: Sequence[str], point: Point, file: str) -> int:
    """Each chosen species must be able to change while those before it stay put. Returns how many of the parameters
    the equations bind."""
    names = list(map(named, formulas.parameters))

    def extends(row: list[arb], others: list[list[arb]]) -> bool:
        return len(others) < len(names) and has_independent_rows(arb_mat([*others, row]))

    slopes = scaled_jacobian([*formulas.equations, *(formulas.species[name] for name in free)], point, names).tolist()
    rows = [slopes[i] for i in first_independent_rows(slopes[: len(formulas.equations)])]
    if len(free) != (needed := len(names) - len(rows)):
        noun = "parameter" if needed == 1 else "parameters"
        problem = f"the equilibria have {needed} free {noun}, and {len(free)} cannot serve"
        raise bad_input(problem, f"name {needed} species" if needed else "leave out " + option("free"), file)
    chosen = slopes[len(formulas.equations) :]
    if extends(chosen[-1], [*rows, *chosen[:-1]]):
        return len(rows)
    for index, name in enumerate(free):
        if not extends(chosen[index], rows):
            raise bad_input(f"{name} cannot be free: the rate constants alone fix its value", "choose another", file)
        if not extends(chosen[index], [*rows, *chosen[:index]]):
            problem = f"{name} cannot be free too: at equilibrium its value follows from {', '.join(free[:index])}"
            raise bad_input(problem, "replace one of them", file)
    return len(rows)
