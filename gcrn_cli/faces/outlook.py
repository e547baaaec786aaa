"""What `analyze` adds to its answer: where a small network can come to rest with zeros, or what piles up."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from gcrn_cli.algebra.expression import ONE
from gcrn_cli.check.consistency import inert_species, obstruction
from gcrn_cli.check.stoichiometry import reaction_blocks
from gcrn_cli.faces.family import Family
from gcrn_cli.faces.restriction import Face, face_of, in_order
from gcrn_cli.faces.search import Search, faces_among, keeping, pools_of
from gcrn_cli.faces.stopping import Stopping
from gcrn_cli.faces.survey import Boundary, families_on
from gcrn_cli.faces.typos import Typo, likely_typo
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction
from gcrn_cli.pipeline import Analysis

MOST_REACTIONS = 60  # beside positive equilibria
MOST_REACTIONS_AT_REST = 200  # where there are none, and so nothing else to do
MOST_FAMILIES = 8
MOST_REACTIONS_SOLVED = 80  # on all the faces together
WORK = 20_000


@dataclass(frozen=True)
class Outlook:
    """The equilibria with zeros that positive conserved totals allow. Nothing is known of them unless `searched`."""

    analysis: Analysis
    searched: bool = False
    families: tuple[Family, ...] = ()  # all that are not limits of others
    unsolved: tuple[Face, ...] = ()  # in their place, some faces, where there is too much to solve or to show
    piling_up: tuple[str, ...] = ()
    typo: Typo | None = None
    others_at_zero_totals: bool = False  # whether a total of 0 allows states that are not limits of these


def outlook_of(analysis: Analysis) -> Outlook:
    network, structure = analysis.network, analysis.structure
    runs_down = analysis.equilibria.status is Status.NONE
    if len(network.effective) > (MOST_REACTIONS_AT_REST if runs_down else MOST_REACTIONS):
        return Outlook(analysis)
    pools = pools_of(network, structure.all_laws)
    search = Search(network, allowed=keeping(pools))
    faces, undefined = faces_among(network, search.zero_sets(WORK, with_idle=False), MOST_FAMILIES)
    typo = likely_typo(network) if analysis.equilibria.obstruction else None
    if not runs_down:
        faces = tuple(face for face in faces if face.invariant)
    if not search.finished or sum(len(face.network.effective) for face in faces) > MOST_REACTIONS_SOLVED:
        return Outlook(analysis, unsolved=tuple(face for face in faces if face.invariant), typo=typo)
    families = Boundary(structure, families_on(structure, faces), True).principal
    if not runs_down:
        return Outlook(analysis, True, families)
    piling_up = () if faces or undefined else _piling_up(network, pools)
    return Outlook(analysis, True, families, (), piling_up, typo, bool(pools) and _has_other_faces(network, faces))


def _has_other_faces(network: Network, faces: Sequence[Face]) -> bool:
    """Whether there may be a face that lies in none of these."""
    search = Search(network, allowed=keeping([frozenset(face.zero) for face in faces]))
    return any(search.zero_sets(WORK)) or not search.finished


def _piling_up(network: Network, pools: Sequence[frozenset[str]]) -> tuple[str, ...]:
    """A least set of species whose decay would let the network rest, with those that rise along with them."""
    inert = inert_species(network)
    bounded = set(network.real).union(*pools)
    decaying = [name for name in network.species if name not in bounded]
    zero = _rest_with_decay(network, decaying, pools)
    if zero is None:
        return ()
    for name in sorted(decaying, key=lambda name: name in inert):
        fewer = [other for other in decaying if other != name]
        if (found := _rest_with_decay(network, fewer, pools)) is not None:
            decaying, zero = fewer, found
    rest = face_of(network, zero).network
    proof = obstruction(rest, reaction_blocks(rest))
    rising = proof.certificate if proof and min(proof.certificate.values()) > 0 else ()
    return in_order(network, {*decaying, *rising} - zero)


def _rest_with_decay(
    network: Network, decaying: Collection[str], pools: Sequence[frozenset[str]]
) -> frozenset[str] | None:
    """The absent species of some face with an equilibrium, if these species were to decay."""
    decays = [Reaction(Complex({name: 1}), EMPTY, Complex({name: 1}), ONE) for name in decaying]
    changed = replace(network, reactions=(*network.effective, *decays))
    if not Stopping(changed, ()).unbalanced(range(len(changed.effective))):
        return frozenset()
    faces, _ = faces_among(changed, Search(changed, allowed=keeping(pools)).zero_sets(WORK, with_idle=False), 1)
    return frozenset(faces[0].zero) if faces and faces[0].invariant else None
