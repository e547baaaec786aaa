"""The equilibrium conditions as they stand, without a translation: what is made of each species over what is used.

Each independent block of reactions balances by itself. So a species that is in several blocks gives one condition for
each, and these are shorter than its ODE.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, named, number, total
from gcrn_cli.algebra.linear import independent, transposed
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.vector import Vector
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline.check.stoichiometry import blocks_of
from gcrn_cli.pipeline.parametrize.intermediates import without_intermediates
from gcrn_cli.solver.system import Fluxes, Step, System, merged, unconstrained


def fluxes_of(reactions: Iterable[Reaction]) -> Fluxes:
    return merged((reaction.change, reaction.flux) for reaction in reactions)


def by_block(fluxes: Fluxes) -> list[Fluxes]:
    changes = list(fluxes)
    return [{changes[j]: fluxes[changes[j]] for j in block.reactions} for block in blocks_of(changes)]


def balances(species: Sequence[str], parts: Sequence[Fluxes]) -> tuple[Expr, ...]:
    """What is made over what is used, for positive fluxes. Each of the parts balances by itself."""
    return tuple(
        total(number(count) * fluxes[change] for change, count in row.items() if count > 0)
        / total(number(-count) * fluxes[change] for change, count in row.items() if count < 0)
        for fluxes, row in _independent_rows(species, parts)
    )


def _independent_rows(species: Sequence[str], parts: Sequence[Fluxes]) -> Iterator[tuple[Fluxes, dict[Vector, Number]]]:
    """The rows of N that do not follow from shorter ones, by reaction vector, each with the part that it belongs to."""
    for fluxes in parts:
        changes, rows = list(fluxes), transposed(fluxes)
        for row in independent(sorted((rows[name] for name in species if name in rows), key=len)):
            yield fluxes, {changes[j]: count for j, count in row.items()}


def unreduced(species: Sequence[str], parts: Sequence[Fluxes]) -> System:
    return replace(unconstrained(species), conditions=balances(species, parts))


def reduced(species: Sequence[str], parts: Sequence[Fluxes]) -> System:
    """The conditions after the intermediates are taken out."""
    steps, parts = without_intermediates(species, parts)
    return replace(unconstrained(species).after(steps), conditions=balances(species, parts))


def as_odes(network: Network, reduce: bool = False) -> System:
    """The equations N v = 0 for any rate law, with the inequalities under which the laws have real values.

    With `reduce`, the intermediates are taken out first.
    """
    steps: list[Step] = []
    parts = by_block(fluxes_of(network.effective))
    parallel: dict[Vector, list[Expr]] = {}  # These stay separate terms, so that one can cancel against another ODE.
    if reduce:
        steps, parts = without_intermediates(network.species, parts)
    for reaction in () if reduce else network.effective:
        parallel.setdefault(reaction.change, []).append(reaction.flux)
    equations = (
        total(number(count) * flux for change, count in row.items() for flux in parallel.get(change, [fluxes[change]]))
        for fluxes, row in _independent_rows(network.species, parts)
    )
    domain = tuple(filter(network.varies.within, network.domain))
    system = System({named(name): network.variable(name) for name in network.species}, inequalities=domain)
    return replace(system.after(steps), equations=tuple(equations))
