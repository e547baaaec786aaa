"""Which species accumulate in a network that cannot come to rest.

If every species without a bound were to decay, it could rest on some face. On that face some totals only ever rise, and
those of the fewest species are the ones that accumulate.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import ONE
from gcrn_cli.algebra.linear import transposed
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.questions.boundary.restriction import face_of, in_order
from gcrn_cli.questions.boundary.siphons import SiphonSearch, faces_among, keeping
from gcrn_cli.questions.boundary.stopping import is_consistent


def accumulating(network: Network, pools: Sequence[frozenset[str]], budget: Budget) -> tuple[str, ...]:
    """Empty where the budget is not enough to tell, or where the cause is something else, such as a constant drain."""
    unbounded = set(network.species).difference(network.real, *pools)
    zero = _least_face(_with_decay(network, in_order(network, unbounded)), pools, budget)
    if zero is None:
        return ()
    rest = face_of(network, zero).network
    growing = _only_made(rest) & unbounded
    while rising := _rising(_with_decay(rest, in_order(rest, growing))) & (unbounded - growing):
        growing |= rising
    return in_order(network, growing)


def _with_decay(network: Network, names: Iterable[str]) -> Network:
    decays = (Reaction(Complex({name: 1}), EMPTY, Complex({name: 1}), ONE) for name in names)
    return replace(network, reactions=(*network.effective, *decays))


def _least_face(network: Network, pools: Sequence[frozenset[str]], budget: Budget) -> tuple[str, ...] | None:
    if is_consistent(network, budget):
        return ()
    search = SiphonSearch(network, budget.part(Work.FACES_IN_A_SUMMARY), allowed=keeping(pools))
    faces = faces_among(search, search.zero_sets(with_idle=False), 1).listed
    return faces[0].zero if faces and faces[0].invariant else None


def _only_made(network: Network) -> set[str]:
    """Totals of one species, which need no linear program."""
    either_way = {name for reaction in network.effective if reaction.signed for name in reaction.change}
    rows = transposed(reaction.change for reaction in network.effective)
    return {name for name, row in rows.items() if min(row.values()) > 0} - either_way


def _rising(network: Network) -> set[str]:
    proof = obstruction(network, reaction_blocks(network))
    return {name for name, weight in proof.certificate.items() if weight > 0} if proof else set()
