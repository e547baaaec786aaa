"""Solving by balancing, for equations that say that fluxes along some vectors add up to zero.

Each entry of the vectors has a balance, of the fluxes that raise it against those that lower it. Once a balance is
solved its entry is taken out, by joining each way in to each way out. The joined fluxes are again positive, so that the
other balances still have two sides, and can often be solved without a subtraction.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import inf
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import ONE, Expr, Symbol, number, total
from gcrn_cli.algebra.linear import independent, transposed
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.algebra.vector import Vector
from gcrn_cli.budget import Budget
from gcrn_cli.solver.isolate import isolate
from gcrn_cli.solver.preferences import Costs, Preferences
from gcrn_cli.solver.search import GREEDY, Moves, beam_search
from gcrn_cli.solver.shapes import Shapes
from gcrn_cli.solver.shares import Shares, positive_pivots, shared_out, shares_in
from gcrn_cli.solver.system import Fluxes, ImpossibleError, Scratch, Solution, Step, System, merged, substituting

Balance: TypeAlias = tuple[tuple[Number, Expr], ...]  # each flux after its coefficient

MOST_JOINED = 40  # pairs of a way in and a way out
BALANCES_COMPARED = 24
SUBTRACTIONS_COMPARED = 12
INVERSIONS_TRIED = 40
LONGEST_INVERTED = 2000  # symbols


class Balances(NamedTuple):
    """The fluxes that are left after some steps, and the ratios that those have brought in."""

    fluxes: Fluxes
    steps: tuple[Solution, ...] = ()
    ratios: tuple[Step, ...] = ()


class _Balancing(NamedTuple):
    """A way to solve the balance of one entry."""

    cost: float
    entry: str
    solutions: Sequence[Solution]  # a value may hold the unknowns of later ones
    ratios: Sequence[Step] = ()
    joins: bool = False  # all fluxes of the balance are positive, and stay so


def balanced(system: System, preferences: Preferences, budget: Budget, scratch: Scratch) -> System:
    """One greedy pass, by the costs. Each independent balance that is left becomes an equation."""
    assert preferences.costs
    shapes = Shapes(system.unknowns, preferences._replace(expands=False), budget)
    (end,) = beam_search(Balances(system.fluxes), BalanceMoves(shapes, preferences.costs, scratch), GREEDY)
    rows, fluxes = independent(transposed(end.fluxes).values()), list(end.fluxes.values())
    left = (total(number(count) * fluxes[j] for j, count in row.items()) for row in rows)
    solved = replace(system, fluxes={}).with_solutions(end.steps, end.ratios)
    if any(map(shapes.is_zero, solved.assumptions)):  # A later step has undone an earlier one.
        raise ImpossibleError
    return replace(solved, equations=(*solved.equations, *(zero for zero in left if not shapes.is_zero(zero))))


class BalanceMoves(Moves[Balances]):
    def __init__(self, shapes: Shapes, costs: Costs, scratch: Scratch) -> None:
        self.shapes, self.costs, self.budget, self._scratch = shapes, costs, shapes.budget, scratch
        self._unknowns = cache(shapes.unknowns_in)
        self._pivots = cache(self._positive_pivots)
        self._shares = cache(lambda balance: list(shares_in(_terms(balance), shapes)))
        self._solution = cache(lambda balance, unknown: isolate(total(_terms(balance)), unknown, shapes))

    def solved(self, state: Balances) -> frozenset[Symbol]:
        return frozenset(step.unknown for step in state.steps)

    def difficulty(self, state: Balances) -> tuple[int]:
        return (len(state.fluxes),)

    def successors(self, state: Balances, count: int) -> list[Balances]:
        """The state after the cheapest move alone. Raises `ImpossibleError` if a balance has only one side."""
        uses = Counter(unknown for flux in state.fluxes.values() for unknown in self._unknowns(flux))
        self.budget.spend(len(state.fluxes))
        move = next(filter(None, (self._cheapest(batch, uses) for batch in _in_batches(state.fluxes))), None)
        move = move or self._inversion(next(_in_batches(state.fluxes), {}), uses)
        with substituting():
            return [self._after(state, move)] if move else []

    def _cheapest(self, balances: Mapping[str, Balance], uses: Mapping[Symbol, int]) -> _Balancing | None:
        positive = self._positive_move(balances, uses)
        moves = [positive] if positive else []
        moves += self._subtractions(balances, uses, positive.cost if positive else inf)
        return min(moves, key=lambda move: move.cost, default=None)

    def _cost(self, shares: Shares, balance: Balance, uses: Mapping[Symbol, int]) -> float:
        costs, unknowns = self.costs, [share.unknown for share in shares]
        inside = [held for _, flux in balance if (held := self._unknowns(flux).intersection(unknowns))]
        outside = sum(uses[unknown] for unknown in unknowns) - sum(map(len, inside))
        ways_in = sum(count > 0 for count, _ in balance)
        return (
            sum(map(costs.of, unknowns))
            + costs.ratio * (len(shares) - 1)
            + costs.root * any(share.needs_root for share in shares)
            + costs.new_flux * (ways_in * (len(balance) - ways_in) - len(balance))
            + costs.spreading * outside * (len(balance) - 2)
            + costs.shared * (len(inside) + outside - 1)
        )

    def _positive_move(self, balances: Mapping[str, Balance], uses: Mapping[Symbol, int]) -> _Balancing | None:
        """The cheapest move that needs no subtraction."""
        options = [
            (self._cost(shares, balance, uses), entry, shares)
            for entry, balance in balances.items()
            for shares in self._pivots(balance)
        ]
        self.budget.spend(len(options))
        if not options:
            return None
        cost, entry, shares = min(options, key=lambda option: option[0])
        return _Balancing(cost, entry, *shared_out(shares, self.shapes, self._scratch), joins=True)

    def _positive_pivots(self, balance: Balance) -> list[Shares]:
        if any(flux.sign != 1 for _, flux in balance):
            return []
        made, used = (total(number(s * c) * flux for c, flux in balance if s * c > 0) for s in (1, -1))
        if not made or not used:
            raise ImpossibleError
        return list(positive_pivots(made, used, self.shapes, self.costs.of))

    def _subtractions(
        self, balances: Mapping[str, Balance], uses: Mapping[Symbol, int], bound: float
    ) -> Iterator[_Balancing]:
        """The most promising moves that subtract, unless they are sure to cost more than `bound`."""
        costs = self.costs
        if bound <= costs.inequality + min(costs.unknowns.values(), default=0):
            return
        options = [
            (self._cost((share,), balance, uses), entry, share.unknown)
            for entry, balance in balances.items()
            for share in self._shares(balance)
        ]
        self.budget.spend(len(options))
        count = 0
        for cost, entry, unknown in sorted(options, key=lambda option: option[0]):
            if found := self._solution(balances[entry], unknown):
                cost += costs.inequality * len(found.inequalities) + costs.assumption * len(found.assumptions)
                yield _Balancing(cost, entry, [found])
                count += 1
                if not found.assumptions or count == SUBTRACTIONS_COMPARED:
                    return

    def _inversion(self, balances: Mapping[str, Balance], uses: Mapping[Symbol, int]) -> _Balancing | None:
        """The last resort, where each unknown is more than a factor of its terms, as K and S are in V S/(K + S)."""
        options = [
            ((uses[unknown], self.costs.of(unknown), unknown.key), entry, unknown)
            for entry, balance in balances.items()
            if sum(flux.size for _, flux in balance) <= LONGEST_INVERTED
            for unknown in frozenset().union(*(self._unknowns(flux) for _, flux in balance))
        ]
        for _, entry, unknown in sorted(options, key=lambda option: option[0])[:INVERSIONS_TRIED]:
            if found := self._solution(balances[entry], unknown):
                return _Balancing(0, entry, [found])
        return None

    def _after(self, state: Balances, move: _Balancing) -> Balances:
        solved, put = frozenset(found.unknown for found in move.solutions), Substitution()
        for found in reversed(move.solutions):
            put.define(found.unknown, put(found.value))
        flows = [flow for flow in state.fluxes.items() if move.entry not in flow[0]]
        flows += self._joined(state.fluxes, move, solved)
        fluxes = merged((v, put(flux) if solved & self._unknowns(flux) else flux) for v, flux in flows if v)
        return Balances(fluxes, (*state.steps, *move.solutions), (*state.ratios, *move.ratios))

    def _joined(self, fluxes: Fluxes, move: _Balancing, solved: frozenset[Symbol]) -> Iterator[tuple[Vector, Expr]]:
        """Each flux on one side of the balance, shared out among those on the other.

        Where that would make too many, or fluxes have no sign, one flux alone is replaced by the sum of the others.
        """
        entry = move.entry
        row = [flow for flow in fluxes.items() if entry in flow[0]]
        holders = [flow for flow in row if solved & self._unknowns(flow[1])]
        # The side that gives the shares is best a single flux, whose share is 1. Failing that it is the side that holds
        # the solved unknowns, since these then cancel from the shares as far as they can.
        kept, sharing = sorted(
            ([flow for flow in row if sign * flow[0][entry] > 0] for sign in (1, -1)),
            key=lambda side: (len(side) == 1, all(flow in holders for flow in side)),
        )
        if not move.joins or len(holders) == 1 or len(kept) * len(sharing) > MOST_JOINED:
            kept, sharing = [flow for flow in row if flow is not holders[0]], holders[:1]
        whole = total(number(vector[entry]) * flux for vector, flux in sharing)
        for second, weight in sharing:
            share = number(second[entry]) * weight / whole if len(sharing) > 1 else ONE
            for first, flux in kept:
                self.budget.spend(len(flux.factors) + len(share.factors))
                yield first.plus(second, divide(-first[entry], second[entry])), flux * share


def _in_batches(fluxes: Fluxes) -> Iterator[dict[str, Balance]]:
    """The balances, the shortest first."""
    rates = list(fluxes.values())
    rows = sorted(transposed(fluxes).items(), key=lambda item: len(item[1]))
    for start in range(0, len(rows), BALANCES_COMPARED):
        batch = rows[start : start + BALANCES_COMPARED]
        yield {entry: tuple((count, rates[j]) for j, count in row.items()) for entry, row in batch}


def _terms(balance: Balance) -> list[Expr]:
    return [term for count, flux in balance for term in (number(count) * flux).terms]
