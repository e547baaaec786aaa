"""Checking formulas against the ODEs of the network as it was written, without regard to how they were found."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import NamedTuple

from gcrn_cli.algebra.evaluation import Point, precision, random_residues
from gcrn_cli.algebra.expression import Expr, Real, named
from gcrn_cli.algebra.linear import rank
from gcrn_cli.algebra.traversal import shared_size, symbols_in, walk
from gcrn_cli.errors import NoValueError, SelfCheckError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import IN_THE_ODES, Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.selfcheck.planting import plant
from gcrn_cli.pipeline.selfcheck.residuals import (
    BITS,
    TOLERANCE,
    agree,
    found_equilibrium,
    has_independent_rows,
    magnitude,
    point_of,
    real_points,
    scaled_jacobian,
    unbalanced,
)

MOST_EQUATIONS_SOLVED = 6
POINTS_FOR_SIGNS = 12
RETRY_FACTOR = 8  # times the bits
LARGEST_SOLVED_FROM_AFAR = 100_000  # equations times their factors
LARGEST_SAMPLED = 5000  # factors


class Examination(NamedTuple):
    """What is wrong with some formulas. None stands for a check that could not be made."""

    unbalanced: tuple[str, ...] | None  # species whose derivatives the formulas do not make zero
    missed: tuple[str, ...] | None  # what keeps the formulas from reaching a planted equilibrium
    point: Point | None  # one at which their conditions hold


def check_formulas(network: Network, formulas: Formulas, blocks: Sequence[Block]) -> Checked[Formulas]:
    """Raises `SelfCheckError` if the formulas give what is no positive equilibrium, or miss one."""
    failing, missed, point = examine(network, formulas, blocks)
    if failing:
        raise SelfCheckError(f"the formulas do not make the derivative of {failing[0]} zero")
    if missed:
        raise SelfCheckError(f"the formulas miss an equilibrium: {missed[0]}")
    if failing is None and missed is not None:
        raise SelfCheckError("the formulas could not be checked against the ODEs")
    if negative := _negative_species(network, formulas):
        raise SelfCheckError(f"the formula of {negative} is negative where the inequalities hold")
    return Checked(formulas, None if failing is None else IN_THE_ODES, point)


def _negative_species(network: Network, formulas: Formulas) -> str | None:
    """Formulas without a subtraction are positive as they stand. Others are tried at points of their domain."""
    positive = {name: value for name, value in formulas.species.items() if name not in network.real}
    values = positive.values()
    subtracts = any(value.sign == -1 for value in values) or not all(atom.positive for atom in walk(values))
    if formulas.equations or not subtracts or shared_size(values) > LARGEST_SAMPLED:
        return None
    with precision(BITS):
        points = islice(real_points(network, formulas, Random(0)), POINTS_FOR_SIGNS)
        return next((name for point in points for name, value in positive.items() if point(value) < 0), None)


def precisions(network: Network) -> tuple[int, int]:
    """The bits to work with, and those for a second try, since a failure may be lost precision."""
    usual = BITS + len(network.species)  # A chain may lose a bit at each link.
    return usual, RETRY_FACTOR * usual


def examine(network: Network, formulas: Formulas, blocks: Sequence[Block] | None) -> Examination:
    """Check soundness, and with `blocks` completeness too."""
    for bits in precisions(network):
        with precision(bits):
            found = _examine(network, formulas, blocks, Random(bits))
        if not (found.unbalanced or found.missed):
            break
    return found


def _examine(network: Network, formulas: Formulas, blocks: Sequence[Block] | None, random: Random) -> Examination:
    equilibrium = None if blocks is None else plant(network, blocks, random)
    if equilibrium is None:
        return _examine_unplanted(network, formulas, blocks, random)
    point, missed = point_of(formulas, equilibrium), missed_at(formulas, equilibrium)
    if formulas.equations and not missed:
        freedom = len(network.species) - sum(block.rank for block in blocks or ())
        if len(formulas.parameters) - len(formulas.equations) == freedom and _independent(formulas, point):
            return Examination((), (), point)
    return _soundness(network, formulas, random, None if missed else point)._replace(missed=missed)


def _examine_unplanted(
    network: Network, formulas: Formulas, blocks: Sequence[Block] | None, random: Random
) -> Examination:
    """Where no equilibrium can be planted, one is searched for. The formulas need not reach it if they are for other
    fluxes than all the balanced ones, or if it is one that their assumptions leave out."""
    all_fluxes = blocks is not None and sum(block.rank for block in blocks) == rank(r.change for r in network.effective)
    equilibrium = found_equilibrium(network, random) if all_fluxes else None
    point = point_of(formulas, equilibrium) if equilibrium else None
    if not equilibrium or not point or any(_holds(assumption, point) for assumption in formulas.assumptions):
        too_large = len(formulas.equations) * shared_size(formulas.equations) > LARGEST_SOLVED_FROM_AFAR
        return Examination(None, None, None) if too_large else _soundness(network, formulas, random, None)
    missed = missed_at(formulas, equilibrium)
    return _soundness(network, formulas, random, None if missed else point)._replace(missed=missed or None)


def _soundness(network: Network, formulas: Formulas, random: Random, near: Point | None) -> Examination:
    with suppress(NoValueError):  # A denominator is zero modulo the prime.
        exprs = [*formulas.species.values(), *(reaction.flux for reaction in network.effective)]
        point = None if formulas.equations else random_residues(exprs, random, map(named, formulas.parameters))
        if point and not unbalanced(network, formulas, point):
            return Examination((), None, near)
    point = next(real_points(network, formulas, random, near), None)
    return Examination(None if point is None else tuple(unbalanced(network, formulas, point)), None, point)


def missed_at(formulas: Formulas, equilibrium: Point) -> tuple[str, ...]:
    """What keeps the formulas from reaching an equilibrium."""
    point = point_of(formulas, equilibrium)
    wrong = [name for name, value in formulas.species.items() if not agree(point(value), equilibrium(named(name).expr))]
    real = {atom.symbol.name for atom in walk(formulas.exprs) if isinstance(atom, Real)}
    return (
        *(f"{p} is not positive" for p in formulas.parameters if p not in real and not point.inputs[named(p)] > 0),
        *(f"{name} has another value" for name in wrong),
        *(f"equation {i} fails" for i, e in enumerate(formulas.equations, 1) if not _holds(e, point)),
        *(f"inequality {i} fails" for i, e in enumerate(formulas.inequalities, 1) if not point(e) > 0),
    )


def _holds(equation: Expr, point: Point) -> bool:
    return bool(abs(point(equation)) <= TOLERANCE * magnitude(equation, point))


def _independent(formulas: Formulas, point: Point) -> bool:
    """Whether the equations have independent gradients. If so, and they hold on the equilibria and leave as many
    dimensions as those have, then near this point they hold nowhere else."""
    return has_independent_rows(scaled_jacobian(formulas.equations, point, symbols_in(formulas.equations)))
