"""The hypotheses under which a critical function of one sign proves uniqueness (Conradi, Feliu, Mincheva and Wiuf).

The species that are zero at a boundary equilibrium form a siphon. If each siphon that can have an equilibrium holds the
support of a non-negative conservation law, no class with a positive state has a boundary equilibrium.
"""

from __future__ import annotations

from collections.abc import Sequence

from gcrn_cli.algebra.linear import transposed
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.stoichiometry import positive_combination
from gcrn_cli.questions.boundary.restriction import in_order
from gcrn_cli.questions.boundary.siphons import SiphonSearch, keeping


def is_conservative(network: Network) -> bool:
    """Whether some total with a positive weight on every species is conserved, so that all classes are bounded."""
    rows = transposed(reaction.change for reaction in network.effective)
    return positive_combination(list(rows.values())) is not None


def has_no_boundary_equilibria(network: Network, budget: Budget) -> bool:
    """For power laws. True is a proof. False may only mean that the search gave up."""
    reactions = network.effective
    if any(order < 0 for r in reactions for order in r.kinetic.values()):
        return False
    if any(count < 0 and name not in r.kinetic for r in reactions for name, count in r.change.items()):
        return False
    supports: list[frozenset[str]] = []  # The search skips whatever holds one of those found so far.
    search = SiphonSearch(network, budget.part(Work.FACES), allowed=keeping(supports))
    for siphon in search.zero_sets():
        if not (support := _law_within(in_order(network, siphon), network)):
            return False
        supports.append(support)
    return search.finished


def _law_within(species: Sequence[str], network: Network) -> frozenset[str]:
    gains = [{i: r.change[s] for i, s in enumerate(species) if s in r.change} for r in network.effective]
    unchanged = [({i: sign * count for i, count in gain.items()}, 0) for gain in gains if gain for sign in (1, -1)]
    weights = minimize([*unchanged, (dict.fromkeys(range(len(species)), 1), 1)], [1] * len(species))
    return frozenset(species[i] for i in weights or ())
