"""The hypotheses under which a critical function of one sign proves uniqueness (Conradi, Feliu, Mincheva and Wiuf).

The species that are zero at a boundary equilibrium form a siphon: whatever makes one of them needs one of them. If each
siphon holds the support of a non-negative conservation law, no class with a positive state has a boundary equilibrium.
"""

from __future__ import annotations

from collections.abc import Sequence

from gcrn_cli.algebra.programming import minimize
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.stoichiometry import blocks_of

MOST_SETS = 3000


def is_conservative(network: Network) -> bool:
    """Whether some total with a positive weight on every species is conserved, so that all classes are bounded."""
    rows = [{j: r.change[s] for j, r in enumerate(network.effective) if s in r.change} for s in network.species]
    return all(block.positive_flux for block in blocks_of(rows))


def has_no_boundary_equilibria(network: Network) -> bool:
    """True is a proof. False may only mean that the search gave up."""
    reactions = network.effective
    if any(order < 0 for r in reactions for order in r.kinetic.values()):
        return False
    if any(count < 0 and name not in r.kinetic for r in reactions for name, count in r.change.items()):
        return False
    position = {name: i for i, name in enumerate(network.species)}
    pending = [frozenset([name]) for name in network.species]
    seen, supports = set(pending), list[frozenset[str]]()
    while pending and len(seen) <= MOST_SETS:
        members = pending.pop()
        if any(support <= members for support in supports):
            continue
        feeding = [r for r in reactions if members.isdisjoint(r.kinetic) and not members.isdisjoint(r.change)]
        if feeding:
            grown = [members | {name} for name in min(feeding, key=lambda r: len(r.kinetic)).kinetic]
            pending += [larger for larger in grown if larger not in seen]
            seen.update(grown)
        elif support := _law_within(sorted(members, key=position.__getitem__), network):
            supports.append(support)
        else:
            return False
    return not pending


def _law_within(species: Sequence[str], network: Network) -> frozenset[str]:
    gains = [{i: r.change[s] for i, s in enumerate(species) if s in r.change} for r in network.effective]
    unchanged = [({i: sign * count for i, count in gain.items()}, 0) for gain in gains if gain for sign in (1, -1)]
    weights = minimize([*unchanged, (dict.fromkeys(range(len(species)), 1), 1)], [1] * len(species))
    return frozenset(species[i] for i in weights or ())
