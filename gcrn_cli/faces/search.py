"""The faces that can hold an equilibrium, by branching on the species that reactions need. No subsets are listed.

The reactions that run at an equilibrium have a positive balanced flux. Where those that a set of absent species leaves
running have none, Stiemke's lemma names some that must stop too, and one of the species that they need must be absent.
A reaction that makes an absent species is such a one, so the absent species form a siphon.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from gcrn_cli.faces.restriction import Face, UndefinedRateError, face_of, in_order
from gcrn_cli.faces.stopping import Stopping
from gcrn_cli.ir.network import Network

Allowed: TypeAlias = Callable[[frozenset[str]], bool]  # false for a set of absent species, and so for every larger one

MOST_FACES = 100
MOST_WORK = 3_000_000  # as `Stopping` counts it


@dataclass(frozen=True)
class Faces:
    """Faces, smallest first. If the list is `exhaustive`, no other that was asked for has an equilibrium."""

    listed: tuple[Face, ...]
    exhaustive: bool
    undefined: tuple[tuple[str, ...], ...] = ()  # sets that are left out since a rate has no limit there


class Branch(NamedTuple):
    """The faces on which these species are absent and those are present."""

    absent: frozenset[str]
    present: frozenset[str]


def find_faces(
    network: Network,
    absent: Collection[str] = (),
    allowed: Allowed = lambda _: True,
    most: int = MOST_FACES,
    work: int = MOST_WORK,
) -> Faces:
    """The faces whose running reactions are consistent, among those that lack `absent` and are `allowed`.

    A real variable is never counted as absent unless it is named: 0 is one of its ordinary values.
    """
    search = Search(network, absent, allowed)
    faces: list[Face] = []
    undefined = []
    for zero in search.zero_sets(work):
        if len(faces) == most:
            break
        try:
            faces.append(face_of(network, zero))
        except UndefinedRateError:
            undefined.append(in_order(network, zero))
    position = {name: i for i, name in enumerate(network.species)}
    faces.sort(key=lambda face: (len(face.zero), [position[name] for name in face.zero]))
    return Faces(tuple(faces), search.finished, tuple(undefined))


class Search:
    """Follows the branch with the fewest absent species down to a face, and keeps the branches that it passes."""

    def __init__(self, network: Network, absent: Collection[str] = (), allowed: Allowed = lambda _: True) -> None:
        real = set(getattr(network, "real", ())).difference(absent)
        self._position: Mapping[str, int] = {name: i for i, name in enumerate(network.species) if name not in real}
        self._stopping = Stopping(network, self._position)
        self._allowed = allowed
        # Faces without these come last, since most of them hold equilibria only by coincidence.
        self._used_while_absent = {
            name
            for reaction, needs in zip(network.effective, self._stopping.needs, strict=True)
            for name, change in reaction.change.items()
            if change < 0 and name not in needs.each
        }
        self._queue: list[tuple[int, int, int, Branch, Sequence[str]]] = []
        self._arrivals = count()
        self._start = Branch(frozenset(absent), frozenset())
        self.finished = False

    def zero_sets(self, work: int = MOST_WORK) -> Iterator[frozenset[str]]:
        """The absent species of each face, small sets mostly first. `finished` then says whether these were all."""
        branch: Branch | None = self._start
        while branch is not None and self._stopping.work <= work:
            step = self._propagated(branch)
            if step is None:
                branch = self._next()
                continue
            branch, choices = step
            if choices:
                branch = self._first(branch, choices)
                continue
            if branch.absent:
                yield branch.absent
            self._keep(branch, self._undecided(self._position, branch))
            branch = self._next()
        self.finished = branch is None

    def _propagated(self, branch: Branch) -> tuple[Branch, list[str]] | None:
        """The branch with all that follows from it, and species of which one more must be absent. None if it is empty.

        There are no such species where the absent ones are a face as they stand.
        """
        while self._allowed(branch.absent):
            running = self._stopping.running(branch.absent)
            needs = [self._stopping.needs[j] for j in sorted(self._stopping.unbalanced(running))]
            choices = [self._undecided(each | jointly, branch) for each, jointly in needs]
            if not all(choices):
                return None
            forced = {names[0] for names in choices if len(names) == 1}
            if not forced:
                return branch, min(choices, key=len, default=[])
            branch = Branch(branch.absent | forced, branch.present)
        return None

    def _undecided(self, names: Iterable[str], branch: Branch) -> list[str]:
        undecided = (name for name in names if name not in branch.absent and name not in branch.present)
        return sorted(undecided, key=lambda name: (name in self._used_while_absent, self._position[name]))

    def _first(self, branch: Branch, choices: Sequence[str]) -> Branch:
        """The branch without the first of the choices. That with it is kept for later."""
        self._keep(Branch(branch.absent, branch.present | {choices[0]}), choices[1:])
        return Branch(branch.absent | {choices[0]}, branch.present)

    def _keep(self, branch: Branch, choices: Sequence[str]) -> None:
        if choices:
            coincidences = len(self._used_while_absent & {*branch.absent, choices[0]})
            heappush(self._queue, (coincidences, len(branch.absent), next(self._arrivals), branch, choices))

    def _next(self) -> Branch | None:
        return self._first(*heappop(self._queue)[-2:]) if self._queue else None
