"""Which reactions stop when species are absent, and which others must then stop for an equilibrium."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction
from gcrn_cli.pipeline.check.stoichiometry import blocks_of
from gcrn_cli.questions.boundary.restriction import flux_without


class Needs(NamedTuple):
    """The species that a reaction cannot run without."""

    each: frozenset[str]  # it stops without any one of these
    jointly: frozenset[str]  # it may stop without several of these, as V/(1 + K/(A + B)) does


def needs_of(reaction: Reaction, species: Collection[str]) -> Needs:
    """A law needs a species if it vanishes as that goes to zero."""
    in_rate = {s.name for s in symbols_in([reaction.rate]) if s.name in species}
    if not in_rate and min(reaction.kinetic.values(), default=1) > 0:
        return Needs(frozenset(name for name in reaction.kinetic if name in species), frozenset())
    used = in_rate | {name for name in reaction.kinetic if name in species}
    each = frozenset(name for name in used if flux_without(reaction, [name]) == ZERO)
    runs_without_the_others = bool(flux_without(reaction, used - each))
    return Needs(each, frozenset(() if runs_without_the_others else used - each))


def indispensable(network: Network, species: Collection[str]) -> set[str]:
    """The species without which some rate has no finite limit, whatever else is absent, as X in k Y/X."""
    doubtful = (r for r in network.effective if not network.power_law or min(r.kinetic.values(), default=0) < 0)
    held = ((reaction, s.name) for reaction in doubtful for s in symbols_in([reaction.flux]) if s.name in species)
    return {name for reaction, name in held if flux_without(reaction, [name]) is None}


def is_consistent(network: Network, budget: Budget) -> bool:
    """Whether some positive flux balances every species."""
    return not Stopping(network, (), budget).unbalanced(range(len(network.effective)))


def largest_siphon(network: Network, within: Collection[str]) -> frozenset[str]:
    """Those of some species that stay at zero if they all start there: no reaction that runs changes them."""
    absent = set(within).difference(network.real)
    needs = [needs_of(reaction, absent) for reaction in network.effective]
    waiting: dict[str, list[int]] = {name: [] for name in absent}
    for j, (each, jointly) in enumerate(needs):
        for name in each | jointly:
            waiting[name].append(j)
    pending = list(range(len(needs)))
    while pending:
        reaction, (each, jointly) = network.effective[j := pending.pop()], needs[j]
        if each.isdisjoint(absent) and not (jointly and flux_without(reaction, jointly & absent) == ZERO):
            for name in [name for name in reaction.change if name in absent]:
                absent.remove(name)
                pending += waiting[name]
    return frozenset(absent)


class Stopping:
    """Answers for one network, by the positions of its effective reactions. Only `species` may be absent."""

    def __init__(self, network: Network, species: Collection[str], budget: Budget) -> None:
        self.reactions = network.effective
        self.needs = [needs_of(reaction, species) for reaction in self.reactions]
        self.used_while_absent = {
            name
            for reaction, needs in zip(self.reactions, self.needs, strict=True)
            for name, change in reaction.change.items()
            if change < 0 and name not in needs.each
        }
        self._names = [{*r.change, *(s.name for s in symbols_in([r.flux]))} for r in self.reactions]
        self._makers: dict[str, set[int]] = {name: set() for name in network.species}
        self._users: dict[str, set[int]] = {name: set() for name in network.species}
        for j, change in self._directions(range(len(self.reactions))):
            for name, count in change.items():
                (self._makers if count > 0 else self._users)[name].add(j)
        self._budget = budget
        self._programs: dict[tuple[int, ...], set[int]] = {}

    def running(self, absent: frozenset[str]) -> list[int]:
        """The reactions whose rates do not go to zero."""
        self._budget.spend(len(self.reactions))
        return [
            j
            for j, (each, jointly) in enumerate(self.needs)
            if each.isdisjoint(absent)
            and (jointly.isdisjoint(absent) or flux_without(self.reactions[j], absent) != ZERO)
        ]

    def involved(self, absent: frozenset[str]) -> set[str]:
        """The names that the running reactions read or change."""
        return set().union(*(self._names[j] for j in self.running(absent)))

    def _one_way(self, running: Sequence[int]) -> set[int]:
        """The reactions that make what none of these uses up, or the reverse, once such reactions are left out."""
        left, pending = set(running), set(self._makers)
        while pending:
            name = pending.pop()
            makers, users = self._makers[name], self._users[name]
            if makers.isdisjoint(left) != users.isdisjoint(left):
                one_way = (makers & left) | (users & left)
                left -= one_way
                pending.update(*(self.reactions[j].change for j in one_way))
        return set(running) - left

    def unbalanced(self, running: Sequence[int]) -> set[int]:
        """Some reactions that are in no balanced flux of these. There are none just if these are consistent."""
        key = tuple(running)
        if key not in self._programs:
            self._programs[key] = self._one_way(running) or self._by_programming(running)
        return self._programs[key]

    def _by_programming(self, running: Sequence[int]) -> set[int]:
        owners, changes = zip(*self._directions(running), strict=True) if running else ((), ())
        blocks = blocks_of(changes)
        self._budget.spend(sum(block.rank * len(block.reactions) for block in blocks))
        return {owners[i] for block in blocks for i in block.unbalanced()}

    def _directions(self, running: Iterable[int]) -> list[tuple[int, Complex]]:
        """The change that each reaction makes. One whose rate has no evident sign may make the opposite one too."""
        forward = [(j, self.reactions[j].change) for j in running]
        return forward + [(j, EMPTY - change) for j, change in forward if self.reactions[j].signed]
