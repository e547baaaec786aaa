"""The one search: for the order in which to solve, which decides how many equations are left and how long they grow.

It is a beam search. It goes down one move at a time, and keeps the few states that look easiest to finish. The moves
depend on how the equations are held: as polynomials, as sums that are not multiplied out, or as balances of fluxes.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from gcrn_cli.budget import Budget

Node = TypeVar("Node")


class Beam(NamedTuple):
    width: int  # states kept at each depth
    branching: int  # moves made from each


GREEDY = Beam(1, 1)


class Moves(ABC, Generic[Node]):
    """What can be done with equations that are held in one form. The work of it is charged to `budget`."""

    budget: Budget

    @abstractmethod
    def successors(self, state: Node, count: int) -> Sequence[Node]:
        """The states after each of the `count` most promising moves."""

    @abstractmethod
    def solved(self, state: Node) -> frozenset[Hashable]:
        """The unknowns that have been solved for."""

    @abstractmethod
    def difficulty(self, state: Node) -> tuple[int, ...]:
        """A guess at how hard a state is to finish well. Less is better."""

    def may_stop(self, state: Node) -> bool:
        """Whether a state could be the best answer although it has moves."""
        return False


def beam_search(start: Node, moves: Moves[Node], beam: Beam) -> Iterator[Node]:
    """The states that could be the answer. There is always one, even where the budget is spent."""
    level = [start]
    while level:
        following: list[Node] = []
        for state in level:
            successors = () if moves.budget.exhausted else moves.successors(state, beam.branching)
            if not successors or moves.may_stop(state):
                yield state
            following += successors
        level = _easiest_first(following, moves)[: beam.width] if len(following) > 1 else following


def _easiest_first(states: Sequence[Node], moves: Moves[Node]) -> list[Node]:
    """The same moves in another order mostly give the same state, which is kept once."""
    distinct: dict[tuple[tuple[int, ...], frozenset[Hashable]], Node] = {}
    for state in states:
        distinct.setdefault((moves.difficulty(state), moves.solved(state)), state)
    return [distinct[key] for key in sorted(distinct, key=lambda key: key[0])]
