"""The faces that can hold an equilibrium, by branching on the species that reactions need. No subsets are listed.

The reactions that run at an equilibrium have a positive balanced flux. Where those that a set of absent species leaves
running have none, Stiemke's lemma names some that must stop too, and one of the species that they need must be absent.
A reaction that makes an absent species is such a one, so the absent species form a siphon.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, filterfalse
from typing import NamedTuple, TypeAlias

from gcrn_cli.budget import Budget
from gcrn_cli.ir.evidence import Evidence, proved
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError, face_of, in_order
from gcrn_cli.questions.boundary.stopping import Stopping, indispensable

Allowed: TypeAlias = Callable[[frozenset[str]], bool]  # if false for some absent species, then for any more

MOST_FACES = 100
UNDEFINED_PER_FACE = 3  # so many sets at which a rate has no limit may be tried for each face that is wanted
NO_OTHER_FACES = proved("a search of all siphons")


class Faces(NamedTuple):
    """Faces, smallest first."""

    listed: tuple[Face, ...]
    no_others: Evidence | None  # that no other face that was asked for has an equilibrium; None if the search stopped
    undefined: tuple[tuple[str, ...], ...] = ()  # sets that are left out since a rate has no limit there

    @property
    def exhaustive(self) -> bool:
        return self.no_others is not None


class SiphonBranch(NamedTuple):
    """The faces on which these species are absent and those are present."""

    absent: frozenset[str]
    present: frozenset[str] = frozenset()
    lacks_idle: bool = False  # it lacks a species that could have any value without changing the others


def find_faces(
    network: Network,
    budget: Budget,
    absent: Collection[str] = (),
    allowed: Allowed = lambda _: True,
    most: int = MOST_FACES,
) -> Faces:
    """The faces whose running reactions are consistent, among those that lack `absent` and are `allowed`."""
    search = SiphonSearch(network, budget, absent, allowed)
    return faces_among(search, search.zero_sets(), most)


def faces_among(search: SiphonSearch, zero_sets: Iterable[frozenset[str]], most: int) -> Faces:
    """The faces of the first sets that a search gives. A set may come more than once."""
    network = search.network
    faces: list[Face] = []
    undefined: list[tuple[str, ...]] = []
    seen: set[frozenset[str]] = set()
    for zero in filterfalse(seen.__contains__, zero_sets):
        seen.add(zero)
        if most in (len(faces), len(undefined) // UNDEFINED_PER_FACE):
            break
        try:
            faces.append(face_of(network, zero))
        except UndefinedRateError:
            undefined.append(in_order(network, zero))
    position = {name: i for i, name in enumerate(network.species)}
    faces.sort(key=lambda face: (len(face.zero), [position[name] for name in face.zero]))
    never_absent = ((name,) for name in in_order(network, search.indispensable))
    return Faces(tuple(faces), NO_OTHER_FACES if search.finished else None, (*never_absent, *undefined))


def pools_of(network: Network, laws: Iterable[Complex]) -> list[frozenset[str]]:
    """The species of each conserved sum that is positive unless they are all absent."""
    return [frozenset(law) for law in laws if min(law.values()) > 0 and set(law).isdisjoint(network.real)]


def keeping(pools: Sequence[frozenset[str]]) -> Allowed:
    """Allows the faces on which no pool is empty."""
    return lambda absent: not any(pool <= absent for pool in pools)


class SiphonSearch:
    """Follows the branch with the fewest absent species down to a face, and keeps the branches that it passes.

    It stops when the budget is spent, so give it a part of its own.
    A real variable is never counted as absent unless it is named: 0 is one of its ordinary values.
    """

    def __init__(
        self, network: Network, budget: Budget, absent: Collection[str] = (), allowed: Allowed = lambda _: True
    ) -> None:
        real = set(network.real).difference(absent)
        self._position = {name: i for i, name in enumerate(network.species) if name not in real}
        self._stopping = Stopping(network, self._position, budget)
        self._allowed, self._budget = allowed, budget
        self.network, self.indispensable = network, frozenset(indispensable(network, self._position))
        self._start = SiphonBranch(frozenset(absent), self.indispensable.difference(absent))
        self._queue: list[tuple[tuple[int, ...], SiphonBranch, Sequence[str]]] = []
        self._arrivals = count()
        self.finished = False

    def zero_sets(self, with_idle: bool = True) -> Iterator[frozenset[str]]:
        """The absent species of each face, small sets mostly first. `finished` then says whether these were all.

        Without `with_idle`, a face is skipped if it only lacks idle species of another, of which it is then a limit.
        """
        branch: SiphonBranch | None = self._start
        while branch is not None and not self._budget.exhausted:
            if step := self._propagated(branch):
                branch, choices = step
                if choices:
                    branch = self._without_first(branch, choices)
                    continue
                if branch.absent:
                    yield branch.absent
                self._keep_larger(branch, with_idle)
            branch = self._without_first(*heappop(self._queue)[1:]) if self._queue else None
        self.finished = branch is None

    def _propagated(self, branch: SiphonBranch) -> tuple[SiphonBranch, list[str]] | None:
        """The branch with all that follows from it, and species of which one more must be absent. None if it is empty.

        There are no such species where the absent ones are a face as they stand.
        """
        while self._allowed(branch.absent):
            unbalanced = self._stopping.unbalanced(self._stopping.running(branch.absent))
            needs = [self._stopping.needs[j] for j in sorted(unbalanced)]
            choices = [self._undecided(each | jointly, branch) for each, jointly in needs]
            if not all(choices):
                return None
            forced = {names[0] for names in choices if len(names) == 1}
            if not forced:
                return branch, min(choices, key=len, default=[])
            branch = branch._replace(absent=branch.absent | forced)
        return None

    def _undecided(self, names: Iterable[str], branch: SiphonBranch) -> list[str]:
        undecided = (name for name in names if name not in branch.absent and name not in branch.present)
        return sorted(undecided, key=lambda name: (name in self._stopping.used_while_absent, self._position[name]))

    def _keep_larger(self, face: SiphonBranch, with_idle: bool) -> None:
        """Keep the faces that lack more than this one."""
        involved = self._stopping.involved(face.absent)
        undecided = self._undecided(self._position, face)
        self._keep(face, [name for name in undecided if name in involved])
        if with_idle:
            self._keep(
                SiphonBranch(face.absent, face.present | involved, True), [s for s in undecided if s not in involved]
            )

    def _without_first(self, branch: SiphonBranch, choices: Sequence[str]) -> SiphonBranch:
        """The branch that lacks the first of the choices. That which lacks another instead is kept for later."""
        self._keep(branch._replace(present=branch.present | {choices[0]}), choices[1:])
        return branch._replace(absent=branch.absent | {choices[0]})

    def _keep(self, branch: SiphonBranch, choices: Sequence[str]) -> None:
        """A species that is used while it is absent stays at zero only by coincidence, so such faces come last."""
        if choices:
            coincidences = len(self._stopping.used_while_absent & {*branch.absent, choices[0]})
            turn = (coincidences, branch.lacks_idle, len(branch.absent), next(self._arrivals))
            heappush(self._queue, (turn, branch, choices))
