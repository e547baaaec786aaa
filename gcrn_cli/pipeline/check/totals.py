"""A basis of the conserved totals that starts with those that the user names."""

from __future__ import annotations

from collections.abc import Sequence

from gcrn_cli.algebra.linear import first_independent
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination

MOST_LISTED = 6


def basis_with(keys: Sequence[Complex], laws: Sequence[Complex], network: Network) -> list[Complex]:
    """A total for each key, and then as many of the `laws` as complete them to a basis.

    A key is a conserved sum, or a species that is in just one of the laws.
    """
    candidates = [*(_law(key, laws, network) for key in keys), *laws]
    basis = first_independent(candidates)
    if basis[: len(keys)] != list(range(len(keys))):
        fix = "leave out one that follows from the others"
        raise bad_input("the totals given are not independent", fix, network.name)
    return [candidates[index] for index in basis]


def _law(key: Complex, laws: Sequence[Complex], network: Network) -> Complex:
    for name in key:
        if name not in network.species:
            raise bad_input(f"{name} is not a species of this network", suggest(name, network.species), network.name)
    if key and len(first_independent([*laws, key])) == len(laws):
        return key
    holding = [law for law in laws if len(key) == 1 and key.keys() <= law.keys()]
    if len(holding) == 1:
        return holding[0]
    problem = "is in several conserved totals" if holding else "is not conserved"
    choices = "; ".join(map(combination, (holding or laws)[:MOST_LISTED]))
    fix = f"give one of these: {choices}" if laws else "nothing is"
    raise bad_input(f"{combination(key)} {problem}", fix, network.name)
