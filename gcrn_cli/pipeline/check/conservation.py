"""Conservation laws, as small non-negative integers wherever such a basis exists."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.linear import Row, combined, first_independent, spanning, transposed, triangularize
from gcrn_cli.algebra.programming import Constraint, minimize
from gcrn_cli.algebra.rational import Number, absolute, primitive
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.values import value_of

LARGEST_WHOLE_WEIGHT = 1000


def conservation_laws(network: Network, changes: Iterable[Mapping[str, Number]] | None = None) -> tuple[Complex, ...]:
    """A basis of the weighted totals that no reaction changes, in terms of amounts: without the volumes.

    Other `changes` may be given in place of the reactions' own. Species that are made from several others are
    eliminated first. The free species are then the building blocks, and the law of each counts it in every species,
    which usually leaves nothing to repair.
    """
    position = {species: i for i, species in enumerate(network.species)}
    bound = {position[species] for species in bound_species(network)}
    changes = (reaction.change for reaction in network.effective) if changes is None else changes
    rows = spanning([{position[s]: c for s, c in change.items()} for change in changes], len(position))
    basis = list(triangularize(rows, lambda column: column not in bound).kernel(len(position)).values())
    if any(min(law.values()) < 0 for law in basis):
        groups = components(range(len(basis)), transposed(basis).values())
        basis = [law for group in groups for law in _nonnegative([basis[i] for i in group])]
    laws = sorted(sorted(primitive(law).items()) for law in basis)
    return tuple(
        Complex((network.species[i], weight * (1 if law[0][1] > 0 else -1)) for i, weight in law) for law in laws
    )


def bound_species(network: Network) -> set[str]:
    """The species that some reaction makes from, or splits into, several molecules, once spectators are left out."""
    bound: set[str] = set()
    for reaction in network.effective:
        used, made = ({s: c * sign for s, c in reaction.change.items() if c * sign > 0} for sign in (-1, 1))
        for one, several in ((used, made), (made, used)):
            if len(one) == 1 and sum(several.values()) > sum(one.values()):
                bound.update(one)
    return bound


def with_volumes(network: Network, weights: Mapping[str, Number]) -> Complex:
    """Weights on amounts as weights on the species' own values."""
    if not network.volumes:
        return Complex(weights.items())
    scaled = {s: weight * value_of(network.volume(s), network.values) for s, weight in weights.items()}
    whole = primitive(scaled)
    return Complex(whole if max(map(absolute, whole.values())) < LARGEST_WHOLE_WEIGHT else scaled)


def _nonnegative(basis: list[Row]) -> list[Row]:
    """A basis of the same space, with as many non-negative laws as there can be.

    Each law is 1 on a species where the others are 0, so a non-negative law is a non-negative combination of them.
    While some linear form vanishes on the combinations found so far, the least one is sought on which it does not.
    """
    signs: list[Constraint] = [(row, 0) for row in transposed(basis).values() if min(row.values()) < 0]
    costs = [sum(map(absolute, law.values())) for law in basis]
    found: list[Row] = [{i: 1} for i, law in enumerate(basis) if min(law.values()) > 0]
    excluded: list[Row] = []  # forms that vanish on every non-negative law
    while forms := list(triangularize([*found, *excluded]).kernel(len(basis)).values()):
        form = forms[0]
        opposite = {i: -entry for i, entry in form.items()}
        combination = minimize([*signs, (form, 1)], costs) or minimize([*signs, (opposite, 1)], costs)
        (found if combination else excluded).append(combination or form)
    candidates: list[Row] = found + [{i: 1} for i in range(len(basis))]
    return [combined(candidates[i], basis) for i in first_independent(candidates)]
