"""What `analyze` adds to its answer: where a small network can come to rest with zeros, or what accumulates.

Most networks have nothing to add, so what solves the faces is imported only where some are found.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.evidence import Evidence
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


class BoundarySummary(NamedTuple):
    """The equilibria with zeros that positive conserved totals allow."""

    analysis: Analysis
    no_others: Evidence | None  # that `families`, or else `unsolved`, are all
    families: tuple[Family, ...] = ()  # all that are not limits of others
    unsolved: tuple[Face, ...] = ()  # in their place, some faces, where there is too much to solve or to show
    accumulating: tuple[str, ...] = ()
    typo: Typo | None = None
    others_at_zero_totals: bool = False  # whether a total of 0 allows states that are not limits of these
    switched_off: tuple[str, ...] = ()  # constants that are 0 in the file, where that bears on the answer


def boundary_summary(analysis: Analysis) -> BoundarySummary:
    runs_down = analysis.equilibria.status is Status.NONE
    if len(analysis.network.effective) > (MOST_REACTIONS_AT_REST if runs_down else MOST_REACTIONS):
        return BoundarySummary(analysis, None)
    return _at_rest(analysis) if runs_down else _beside_positive_equilibria(analysis)


def _beside_positive_equilibria(analysis: Analysis) -> BoundarySummary:
    network = analysis.network
    faces = _faces(network, pools_of(network, analysis.structure.all_laws), analysis.budget)
    faces = faces._replace(listed=tuple(face for face in faces.listed if face.invariant))
    off, running = _switched_off(network)
    matters = off and Stopping(network, (), analysis.budget).unbalanced(running)
    summary = BoundarySummary(analysis, None, switched_off=off if matters else ())
    if _are_too_many(faces):
        return summary._replace(unsolved=faces.listed)
    return summary._replace(no_others=faces.no_others, families=_principal(analysis, faces, EFFORT))


def _at_rest(analysis: Analysis) -> BoundarySummary:
    from gcrn_cli.questions.boundary.accumulation import accumulating
    from gcrn_cli.questions.boundary.misspelling import likely_typo

    network = analysis.network
    pools = pools_of(network, analysis.structure.all_laws)
    faces = _faces(network, pools, analysis.budget)
    summary = BoundarySummary(analysis, None, typo=likely_typo(network) if analysis.equilibria.obstruction else None)
    if _are_too_many(faces):
        invariant = tuple(face for face in faces.listed if face.invariant)
        return summary._replace(no_others=faces.no_others if invariant == faces.listed else None, unsolved=invariant)
    families = _principal(analysis, faces, EFFORT_AT_REST)
    return summary._replace(
        no_others=faces.no_others,
        families=families,
        accumulating=() if faces.listed else accumulating(network, pools, analysis.budget),
        others_at_zero_totals=bool(pools) and _has_other_faces(network, faces.listed, analysis.budget),
        switched_off=() if families else _switched_off(network)[0],
    )


def _faces(network: Network, pools: Sequence[frozenset[str]], budget: Budget) -> Faces:
    search = SiphonSearch(network, budget.part(Work.FACES_IN_A_SUMMARY), allowed=keeping(pools))
    return faces_among(search, search.zero_sets(with_idle=False), MOST_FAMILIES)


def _are_too_many(faces: Faces) -> bool:
    sizes = [len(face.network.effective) for face in faces.listed]
    return not faces.exhaustive or sum(sizes) > MOST_REACTIONS_SOLVED or max(sizes, default=0) > LARGEST_FACE_SOLVED


def _principal(analysis: Analysis, faces: Faces, effort: float) -> tuple[Family, ...]:
    if not faces.listed:
        return ()
    from gcrn_cli.questions.boundary.families import Boundary

    return Boundary(
        analysis.structure, faces, analysis.budget, effort, analysis.equilibria.formulas is not None
    ).principal


def _has_other_faces(network: Network, faces: Sequence[Face], budget: Budget) -> bool:
    """Whether there may be a face that lies in none of these."""
    outside = keeping([frozenset(face.zero) for face in faces])
    search = SiphonSearch(network, budget.part(Work.FACES_IN_A_SUMMARY), allowed=outside)
    return any(search.zero_sets()) or not search.finished


def _switched_off(network: Network) -> tuple[tuple[str, ...], list[int]]:
    """The constants that are 0 in the file and stop reactions, and the positions of the reactions that still run."""
    zero = [name for name in network.constants if network.values.get(name) == 0]
    stopped = {j: r.rate for j, r in enumerate(network.effective) if zero and flux_without(r, zero) == ZERO}
    used = {name.name for name in symbols_in(stopped.values())}
    return tuple(name for name in zero if name in used), [j for j in range(len(network.effective)) if j not in stopped]
