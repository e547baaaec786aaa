"""A quick proof that a large power law, with numbers for its constants, conserves only what its stoichiometry does.

Reactions with one monomial add up to one vector, and a conserved sum is orthogonal to all those vectors. Their entries
are sums of rate constants, which exact elimination blows up. So it is done only on the vectors of single reactions.
The sums that those leave are then ruled out modulo a prime, which can only lower a rank.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import nmod_mat

from gcrn_cli.algebra.expression import Factors, Symbol
from gcrn_cli.algebra.linear import Row, transposed, triangularize
from gcrn_cli.ir.network import Network, Reaction

PRIME = 2**61 - 1
LARGEST_MATRIX = 20_000_000  # entries


def has_no_further_law(network: Network, known: int) -> bool:
    """True if it is proved that only the `known` number of independent sums are conserved."""
    alike: dict[Factors, list[Reaction]] = {}
    for reaction in network.effective:
        alike.setdefault(reaction.flux.factors, []).append(reaction)
    if not all(isinstance(atom, Symbol) for monomial in alike for atom, _ in monomial):
        return False
    position = {name: i for i, name in enumerate(network.species)}
    single = ({position[s]: count for s, count in own[0].change.items()} for own in alike.values() if not own[1:])
    sums = list(triangularize(single).kernel(len(position)).values())
    shared = [own for own in alike.values() if own[1:]]
    if len(sums) == known or len(sums) * len(shared) > LARGEST_MATRIX:
        return len(sums) == known
    weights = {network.species[i]: row for i, row in transposed(sums).items()}
    gains = nmod_mat(len(shared), len(sums), PRIME)
    try:
        for i, reactions in enumerate(shared):
            for j, gain in _gains(reactions, weights).items():
                gains[i, j] = gain
    except ValueError:  # The prime divides a denominator.
        return False
    return bool(len(sums) - gains.rank() == known)


def _gains(reactions: Sequence[Reaction], weights: Mapping[str, Row]) -> dict[int, int]:
    """How fast the reactions of one monomial change each sum, modulo the prime."""
    gains: dict[int, int] = {}
    for reaction in reactions:
        rate = reaction.flux.coefficient
        residue = rate.numerator * pow(rate.denominator, -1, PRIME)
        for name, count in reaction.change.items():
            for j, weight in weights.get(name, {}).items():
                step = count * weight
                gains[j] = (gains.get(j, 0) + residue * step.numerator * pow(step.denominator, -1, PRIME)) % PRIME
    return gains
