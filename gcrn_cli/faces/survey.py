"""The boundary of a network: every family of equilibria with zeros, and which of them are limits of others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from gcrn_cli.algebra.linear import rank
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.faces.family import Family, family_on
from gcrn_cli.faces.restriction import Face
from gcrn_cli.faces.search import MOST_FACES, Search, faces_among, keeping, pools_of
from gcrn_cli.faces.stopping import Stopping
from gcrn_cli.ir.equilibria import Equilibria, Status
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline import analyze


@dataclass(frozen=True)
class Boundary:
    structure: Structure
    families: tuple[Family, ...]  # smallest first
    exhaustive: bool
    undefined: tuple[tuple[str, ...], ...] = ()  # sets of species without which some rate has no value

    @cached_property
    def principal(self) -> tuple[Family, ...]:
        """The families that are not limits of others, nor of the positive equilibria."""
        network = self.structure.network
        consistent = not Stopping(network, ()).unbalanced(range(len(network.effective)))
        faces = [*([Face((), network)] if consistent else []), *(family.face for family in self.families)]
        sizes = [(frozenset(face.zero), dimension(face.network, face.present)) for face in faces]
        own = sizes[consistent:]
        return tuple(f for f, size in zip(self.families, own, strict=True) if not _is_limit(f, size, sizes))


def survey(structure: Structure, begin: Callable[[str], None] = lambda _: None) -> Boundary:
    """Faces that positive totals allow are sought first, so that a list that is cut short keeps them."""
    network = structure.network
    pools = pools_of(network, structure.all_laws)
    whole = Search(network)
    first = Search(network, allowed=keeping(pools)).zero_sets(with_idle=False) if pools else ()
    begin("faces")
    faces, undefined = faces_among(network, _each_once(first, whole.zero_sets()), MOST_FACES)
    return Boundary(structure, families_on(structure, faces, begin), whole.finished, undefined)


def families_on(
    structure: Structure, faces: Sequence[Face], begin: Callable[[str], None] = lambda _: None
) -> tuple[Family, ...]:
    """The families on those faces that have any. Rates that are numbers or are tied may leave none."""
    solved: dict[tuple[Reaction, ...], Family] = {}
    families = []
    for index, face in enumerate(faces, 1):
        begin(f"face {index} of {len(faces)}")
        alike = solved.get(face.network.reactions)
        families.append((alike and alike.moved_to(face)) or _solved(structure, face))
        solved.setdefault(face.network.reactions, families[-1])
    return tuple(family for family in families if family.equilibria.status is not Status.NONE)


def _solved(structure: Structure, face: Face) -> Family:
    try:
        return family_on(structure, face, analyze)
    except NoAnswerError as error:
        return Family(structure, face, None, Equilibria(Status.UNKNOWN, reason=str(error)))


def dimension(network: Network, present: Sequence[str]) -> int:
    """That of the equilibria, for generic constants."""
    return len(present) - rank(reaction.change for reaction in network.effective)


def _each_once(*searches: Iterable[frozenset[str]]) -> Iterator[frozenset[str]]:
    seen = set()
    for search in searches:
        for zero in search:
            if zero not in seen:
                seen.add(zero)
                yield zero


def _is_limit(family: Family, size: tuple[frozenset[str], int], others: Iterable[tuple[frozenset[str], int]]) -> bool:
    """Whether a family of higher dimension has more species, none of which can invade this one.

    It then comes to this one as a conserved total, or an idle species, goes to zero.
    """
    zero, own_dimension = size
    extras = [zero - other for other, other_dimension in others if other < zero and other_dimension > own_dimension]
    if not extras:
        return False
    invading = {name for invader in family.invasion.invaders for name in invader.species}
    return any(extra.isdisjoint(invading) for extra in extras)
