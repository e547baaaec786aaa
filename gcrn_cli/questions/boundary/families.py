"""The boundary of a network: every family of equilibria with zeros, and which of them are limits of others."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain

from gcrn_cli.algebra.linear import rank
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.equilibria import Equilibria, Status
from gcrn_cli.ir.evidence import Evidence, weakest
from gcrn_cli.ir.network import Reaction
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.stages import Analysis, Request
from gcrn_cli.questions.boundary.family import Family, family_on
from gcrn_cli.questions.boundary.invasion import possible_invaders
from gcrn_cli.questions.boundary.restriction import Face, in_order
from gcrn_cli.questions.boundary.siphons import MOST_FACES, Faces, SiphonSearch, faces_among, keeping, pools_of
from gcrn_cli.questions.boundary.stopping import is_consistent, largest_siphon

EFFORT = 2  # The principal faces together may take the work of so many analyses, and the others half as much.


class Boundary:
    """The families on some faces. Each is solved when it is first needed, since a report shows few of them.

    `positive` says whether there are positive equilibria, if that is known. `begin` hears of each face that is solved.
    """

    def __init__(
        self,
        structure: Structure,
        faces: Faces,
        budget: Budget,
        effort: float = EFFORT,
        positive: bool | None = None,
        begin: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.structure, self.faces, self._budget = structure, faces, budget
        self._effort, self._positive, self._begin = effort, positive, begin
        self._families: dict[tuple[str, ...], Family] = {}
        self._by_reactions: dict[tuple[Reaction, ...], Family] = {}

    @cached_property
    def families(self) -> tuple[Family, ...]:
        """All of them, smallest first. The principal ones are solved first, whatever is asked for first."""
        _ = self.principal
        return self._non_empty(self.faces.listed)

    @cached_property
    def principal(self) -> tuple[Family, ...]:
        """The families that are not limits of others, nor of the positive equilibria."""
        return self._non_empty(f for f in self.faces.listed if not any(map(self._has_equilibria, self._above[f.zero])))

    @cached_property
    def has_limits(self) -> bool:
        """Whether there is any family besides the principal ones."""
        principal = {family.face.zero for family in self.principal}
        return any(self._has_equilibria(face) for face in self.faces.listed if face.zero not in principal)

    @property
    def evidence(self) -> dict[str, Evidence]:
        """That no face is left out, and the weakest evidence for each claim that is made of every family."""
        each = [family.evidence for family in self.families]
        shared = [claim for claim in ("formulas", "complete") if each and all(claim in claims for claims in each)]
        found = {claim: [claims[claim] for claims in each if claim in claims] for claim in (*shared, "invasion")}
        weakest_of = {claim: weakest(*steps) for claim, steps in found.items() if steps}
        return ({"exhaustive": self.faces.no_others} if self.faces.no_others else {}) | weakest_of

    @property
    def absent_from_the_start(self) -> tuple[str, ...]:
        """The species that are 0 in the file's initial state, and stay so."""
        network = self.structure.network
        zero = [name for name in network.species if network.values.get(name) == 0]
        return in_order(network, largest_siphon(network, zero))

    @cached_property
    def _above(self) -> dict[tuple[str, ...], list[Face]]:
        """For each face, those of higher dimension that have more species, none of which can invade it.

        Their equilibria come to it as a conserved total, or an idle species, goes to zero.
        """
        network = self.structure.network
        inside = [Face((), network)] if self._positive is not False and is_consistent(network, self._budget) else []
        sizes = [(face, frozenset(face.zero), _dimension(face)) for face in (*inside, *self.faces.listed)]
        pools, above = pools_of(network, self.structure.all_laws), {}
        for face, zero, dimension in sizes:
            larger = [(other, zero - lacking) for other, lacking, size in sizes if lacking < zero and size > dimension]
            emptied = frozenset().union(*(pool for pool in pools if pool <= zero))  # These cannot invade.
            invaders = possible_invaders(network, face) if any(extra - emptied for _, extra in larger) else set()
            above[face.zero] = [other for other, extra in larger if extra.isdisjoint(invaders)]
        return above

    def _has_equilibria(self, face: Face) -> bool:
        """A consistent network has some for certain, unless its rates are numbers or are tied to each other."""
        if (self._positive and not face.zero) or independent_rates(face.network) is not None:
            return True
        return self._family(face).equilibria.status is not Status.NONE

    def _non_empty(self, faces: Iterable[Face]) -> tuple[Family, ...]:
        return tuple(family for family in map(self._family, faces) if family.equilibria.status is not Status.NONE)

    def _family(self, face: Face) -> Family:
        if face.zero not in self._families:
            self._begin(f"face {len(self._families) + 1}")
            alike = self._by_reactions.get(face.network.reactions)
            self._families[face.zero] = (alike and alike.moved_to(face)) or self._solved(face)
            self._by_reactions.setdefault(face.network.reactions, self._families[face.zero])
        return self._families[face.zero]

    def _solved(self, face: Face) -> Family:
        """The positive equilibria are not shown here, so they get no search."""
        is_limit = bool(self._above[face.zero])
        sharing = {f.network.reactions for f in self.faces.listed if bool(self._above[f.zero]) == is_limit}
        effort = self._effort / 2 if is_limit else self._effort
        request = Request(effort=min(1, effort / len(sharing)) if face.zero else 0)
        try:
            return family_on(self.structure, face, request, self._budget, lambda _: None)
        except NoAnswerError as error:
            unknown = Equilibria(None, None, reason=str(error))
            return Family(Analysis(self.structure, None, None, unknown, self._budget), face)


def boundary_of(structure: Structure, budget: Budget, begin: Callable[[str], None] = lambda _: None) -> Boundary:
    """Faces that positive totals allow are sought first, so that a list that is cut short keeps them."""
    network = structure.network
    pools = pools_of(network, structure.all_laws)
    whole = SiphonSearch(network, budget.part(Work.FACES))
    searched: Iterable[frozenset[str]] = whole.zero_sets()
    if pools:
        allowed = SiphonSearch(network, budget.part(Work.FACES), allowed=keeping(pools))
        searched = chain(allowed.zero_sets(with_idle=False), searched)
    begin("faces")
    return Boundary(structure, faces_among(whole, searched, MOST_FACES), budget, begin=begin)


def _dimension(face: Face) -> int:
    """That of the equilibria, for generic constants."""
    rest = face.network
    return len(face.present) - rank(r.change for r in rest.effective) + len(laws_beyond_stoichiometry(rest))
