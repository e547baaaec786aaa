"""What `analyze` adds to its answer: where a small network can come to rest with zeros, or what piles up.

Most networks have nothing to add, so what solves the faces is imported only where some are found.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.restriction import Face, flux_without
from gcrn_cli.questions.boundary.siphons import Faces, SiphonSearch, faces_among, keeping, pools_of
from gcrn_cli.questions.boundary.stopping import Stopping

if TYPE_CHECKING:
    from gcrn_cli.questions.boundary.family import Family
    from gcrn_cli.questions.boundary.misspelling import Typo

MOST_REACTIONS = 60  # beside positive equilibria
MOST_REACTIONS_AT_REST = 200  # where there are none, and so nothing else to do
MOST_FAMILIES = 8
MOST_REACTIONS_SOLVED = 80  # on all the faces together
LARGEST_FACE_SOLVED = 40  # reactions
EFFORT, EFFORT_AT_REST = 0.2, 0.5  # for all the faces together; an analysis has 1


class Outlook(NamedTuple):
    """The equilibria with zeros that positive conserved totals allow. Nothing is known of them unless `searched`."""

    analysis: Analysis
    searched: bool = False
    families: tuple[Family, ...] = ()  # all that are not limits of others
    unsolved: tuple[Face, ...] = ()  # in their place, some faces, where there is too much to solve or to show
    piling_up: tuple[str, ...] = ()
    typo: Typo | None = None
    others_at_zero_totals: bool = False  # whether a total of 0 allows states that are not limits of these
    switched_off: tuple[str, ...] = ()  # constants that are 0 in the file, where that bears on the answer


def outlook_of(analysis: Analysis) -> Outlook:
    runs_down = analysis.equilibria.status is Status.NONE
    if len(analysis.network.effective) > (MOST_REACTIONS_AT_REST if runs_down else MOST_REACTIONS):
        return Outlook(analysis)
    return _at_rest(analysis) if runs_down else _beside_positive_equilibria(analysis)


def _beside_positive_equilibria(analysis: Analysis) -> Outlook:
    network = analysis.network
    faces = _faces(network, pools_of(network, analysis.structure.all_laws))
    faces = faces._replace(listed=tuple(face for face in faces.listed if face.invariant))
    off, running = _switched_off(network)
    outlook = Outlook(analysis, switched_off=off if off and Stopping(network, (), Budget()).unbalanced(running) else ())
    if _are_too_many(faces):
        return outlook._replace(unsolved=faces.listed)
    return outlook._replace(searched=True, families=_principal(analysis, faces, EFFORT))


def _at_rest(analysis: Analysis) -> Outlook:
    from gcrn_cli.questions.boundary.accumulation import piling_up
    from gcrn_cli.questions.boundary.misspelling import likely_typo

    network = analysis.network
    pools = pools_of(network, analysis.structure.all_laws)
    faces = _faces(network, pools)
    outlook = Outlook(analysis, typo=likely_typo(network) if analysis.equilibria.obstruction else None)
    if _are_too_many(faces):
        invariant = tuple(face for face in faces.listed if face.invariant)
        return outlook._replace(searched=faces.exhaustive and invariant == faces.listed, unsolved=invariant)
    families = _principal(analysis, faces, EFFORT_AT_REST)
    return outlook._replace(
        searched=True,
        families=families,
        piling_up=() if faces.listed else piling_up(network, pools, Work.FACES_IN_A_SUMMARY),
        others_at_zero_totals=bool(pools) and _has_other_faces(network, faces.listed),
        switched_off=() if families else _switched_off(network)[0],
    )


def _faces(network: Network, pools: Sequence[frozenset[str]]) -> Faces:
    search = SiphonSearch(network, Budget(Work.FACES_IN_A_SUMMARY), allowed=keeping(pools))
    return faces_among(search, search.zero_sets(with_idle=False), MOST_FAMILIES)


def _are_too_many(faces: Faces) -> bool:
    sizes = [len(face.network.effective) for face in faces.listed]
    return not faces.exhaustive or sum(sizes) > MOST_REACTIONS_SOLVED or max(sizes, default=0) > LARGEST_FACE_SOLVED


def _principal(analysis: Analysis, faces: Faces, effort: float) -> tuple[Family, ...]:
    if not faces.listed:
        return ()
    from gcrn_cli.questions.boundary.families import Boundary

    return Boundary(analysis.structure, faces, effort, analysis.equilibria.formulas is not None).principal


def _has_other_faces(network: Network, faces: Sequence[Face]) -> bool:
    """Whether there may be a face that lies in none of these."""
    search = SiphonSearch(
        network, Budget(Work.FACES_IN_A_SUMMARY), allowed=keeping([frozenset(face.zero) for face in faces])
    )
    return any(search.zero_sets()) or not search.finished


def _switched_off(network: Network) -> tuple[tuple[str, ...], list[int]]:
    """The constants that are 0 in the file and stop reactions, and the positions of the reactions that still run."""
    zero = [name for name in network.constants if network.values.get(name) == 0]
    stopped = {j: r.rate for j, r in enumerate(network.effective) if zero and flux_without(r, zero) == ZERO}
    used = {name.name for name in symbols_in(stopped.values())}
    return tuple(name for name in zero if name in used), [j for j in range(len(network.effective)) if j not in stopped]
