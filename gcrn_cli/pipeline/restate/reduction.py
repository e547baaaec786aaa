"""One pass through the balances, solving the cheapest first.

Once a species balances it is taken out of the network, by joining each way in to each way out. The fluxes of the
smaller network are again positive, so that its balances have two sides too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import ONE, Expr, Symbol, number, total
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Dependence, Substitution
from gcrn_cli.ir.network import Complex
from gcrn_cli.pipeline.restate.pivots import (
    Occurrences,
    Part,
    Shares,
    Solution,
    by_inversion,
    by_subtraction,
    is_zero,
    positive_pivots,
)
from gcrn_cli.solver.system import ImpossibleError, Scratch, Step, System

Flow: TypeAlias = tuple[Complex, Expr]  # a reaction vector and its flux
Terms: TypeAlias = tuple[tuple[Number, Expr], ...]  # of a balance: each flux after its coefficient

MOST_JOINED = 40  # pairs of a way in and a way out
BALANCES_COMPARED = 24
SUBTRACTIONS_COMPARED = 12
INVERSIONS_TRIED = 40
LONGEST_INVERTED = 2000  # symbols


@dataclass(frozen=True)
class Costs:
    """What a step costs. An inequality is worse than any number of constants, and an assumption is worse still."""

    unknowns: Mapping[Symbol, float]
    ratio: float = 20
    root: float = 25
    new_flux: float = 1
    spreading: float = 1  # for each term that the step puts into a flux outside its balance
    shared: float = 0  # for each flux beyond the first that holds the step's unknowns
    inequality: float = 1_000
    assumption: float = 100_000

    def of(self, unknown: Symbol) -> float:
        return self.unknowns.get(unknown, 1)


class Move(NamedTuple):
    cost: float
    species: str
    solution: Solution
    joins: bool  # all fluxes of the balance are positive, and stay so


class Reduction:
    """The state of a pass. The unknowns are the keys of `costs.unknowns`, and all other symbols are `given`."""

    def __init__(self, flows: Iterable[Flow], costs: Costs, given: frozenset[Symbol], scratch: Scratch) -> None:
        self.fluxes, self.costs = merged(flows), costs
        self.solutions: list[Solution] = []
        self._occurrences, self._scratch = Occurrences(given), scratch
        self._pivots: dict[Terms, list[Shares]] = {}
        self._parts: dict[Terms, list[Part]] = {}
        self._held: dict[Expr, frozenset[Symbol]] = {}
        self._work = 0

    @property
    def work(self) -> int:
        return self._work + self._occurrences.work

    def advance(self) -> bool:
        """Solve one more balance, if any can be. Raises `ImpossibleError` if one has only one side."""
        uses = Counter(unknown for flux in self.fluxes.values() for unknown in self._unknowns(flux))
        self._work += len(self.fluxes)
        move = next(filter(None, (self._cheapest(balances, uses) for balances in self._balances())), None)
        if move := move or self._inversion(uses):
            self._make(move)
        return move is not None

    def _cheapest(self, balances: Mapping[str, Terms], uses: Mapping[Symbol, int]) -> Move | None:
        positive = self._positive_move(balances, uses)
        moves = [positive] if positive else []
        moves += self._subtractions(balances, uses, positive.cost if positive else inf)
        return min(moves, key=lambda move: move.cost, default=None)

    def system(self, premises: Sequence[Expr], species: Iterable[Symbol]) -> System:
        """What has been solved, with an equation for each balance that is left, and an inequality for each premise of
        the rate laws that holds a species or a solved constant."""
        steps = [step for solution in self.solutions for step in solution.steps]
        ratios = [ratio for solution in self.solutions for ratio in solution.ratios]
        changes = Dependence([*(unknown for unknown, _ in steps), *species])
        start = System(
            {unknown: unknown.expr for unknown in self.costs.unknowns},
            inequalities=(*(i for s in self.solutions for i in s.inequalities), *filter(changes.within, premises)),
            assumptions=tuple(value for solution in self.solutions for value in solution.assumptions),
        )
        rows, fluxes = list(transposed(self.fluxes).values()), list(self.fluxes.values())
        left = (total(number(count) * fluxes[j] for j, count in rows[i].items()) for i in first_independent(rows))
        return replace(start.after(steps, ratios), equations=tuple(e for e in left if not is_zero(e)))

    def _balances(self) -> Iterator[dict[str, Terms]]:
        """The balances in batches, the shortest first."""
        fluxes = list(self.fluxes.values())
        rows = sorted(transposed(self.fluxes).items(), key=lambda item: len(item[1]))
        for start in range(0, len(rows), BALANCES_COMPARED):
            batch = rows[start : start + BALANCES_COMPARED]
            yield {name: tuple((count, fluxes[j]) for j, count in row.items()) for name, row in batch}

    def _unknowns(self, flux: Expr) -> frozenset[Symbol]:
        if flux not in self._held:
            self._held[flux] = self._occurrences.within(flux)
        return self._held[flux]

    def _cost(self, parts: Sequence[Part], terms: Terms, uses: Mapping[Symbol, int]) -> float:
        costs, unknowns = self.costs, [part.unknown for part in parts]
        inside = [held for _, flux in terms if (held := self._unknowns(flux).intersection(unknowns))]
        outside = sum(uses[unknown] for unknown in unknowns) - sum(map(len, inside))
        ways_in = sum(count > 0 for count, _ in terms)
        return (
            sum(map(costs.of, unknowns))
            + costs.ratio * (len(parts) - 1)
            + costs.root * any(part.needs_root for part in parts)
            + costs.new_flux * (ways_in * (len(terms) - ways_in) - len(terms))
            + costs.spreading * outside * (len(terms) - 2)
            + costs.shared * (len(inside) + outside - 1)
        )

    def _positive_move(self, balances: Mapping[str, Terms], uses: Mapping[Symbol, int]) -> Move | None:
        """The cheapest move that needs no subtraction."""
        options = [
            (self._cost(shares.parts, terms, uses), name, shares)
            for name, terms in balances.items()
            for shares in self._positive_pivots(terms)
        ]
        self._work += len(options)
        if not options:
            return None
        cost, name, shares = min(options, key=lambda option: option[0])
        return Move(cost, name, shares.solution(self._scratch), True)

    def _positive_pivots(self, terms: Terms) -> list[Shares]:
        if terms not in self._pivots:
            self._pivots[terms] = []
            if all(flux.sign == 1 for _, flux in terms):
                made, used = (total(number(s * c) * flux for c, flux in terms if s * c > 0) for s in (1, -1))
                if made and used:
                    self._pivots[terms] = list(positive_pivots(made, used, self._occurrences, self.costs.of))
                else:
                    raise ImpossibleError
        return self._pivots[terms]

    def _subtractions(self, balances: Mapping[str, Terms], uses: Mapping[Symbol, int], bound: float) -> Iterator[Move]:
        """The most promising moves that subtract, unless they are sure to cost more than `bound`."""
        costs = self.costs
        if bound <= costs.inequality + min(costs.unknowns.values(), default=0):
            return
        options = [
            (self._cost([part], terms, uses), name, part)
            for name, terms in balances.items()
            for part in self._parts_of(terms)
        ]
        self._work += len(options)
        found = 0
        for cost, name, part in sorted(options, key=lambda option: option[0]):
            if solution := by_subtraction(part, _signed_terms(balances[name])):
                cost += costs.inequality * len(solution.inequalities) + costs.assumption * len(solution.assumptions)
                yield Move(cost, name, solution, False)
                found += 1
                if not solution.assumptions or found == SUBTRACTIONS_COMPARED:
                    return

    def _inversion(self, uses: Mapping[Symbol, int]) -> Move | None:
        """The last resort, where no unknown is just a factor of the terms that hold it."""
        options = [
            ((uses[unknown], self.costs.of(unknown), unknown.key), name, terms, unknown)
            for name, terms in next(self._balances(), {}).items()
            if sum(flux.size for _, flux in terms) <= LONGEST_INVERTED
            for unknown in frozenset().union(*(self._unknowns(flux) for _, flux in terms))
        ]
        for _, name, terms, unknown in sorted(options, key=lambda option: option[0])[:INVERSIONS_TRIED]:
            self._work += sum(flux.size for _, flux in terms)
            if not is_zero(total(_signed_terms(terms))) and (solution := by_inversion(unknown, _signed_terms(terms))):
                return Move(0, name, solution, False)
        return None

    def _parts_of(self, terms: Terms) -> list[Part]:
        if terms not in self._parts:
            self._parts[terms] = list(self._occurrences.parts(_signed_terms(terms)))
        return self._parts[terms]

    def _make(self, move: Move) -> None:
        solved = frozenset(unknown for unknown, _ in move.solution.steps)
        flows = [flow for flow in self.fluxes.items() if move.species not in flow[0]]
        flows += self._joined(move, solved)
        put = _in_turn(move.solution.steps)
        self.fluxes = merged((c, put(flux) if solved & self._unknowns(flux) else flux) for c, flux in flows if c)
        self.solutions.append(move.solution)

    def _joined(self, move: Move, solved: frozenset[Symbol]) -> Iterator[Flow]:
        """Each flux on one side of the balance, shared out among those on the other.

        Where that would make too many, or fluxes have no sign, one flux alone is replaced by the sum of the others.
        """
        name = move.species
        row = [flow for flow in self.fluxes.items() if name in flow[0]]
        holders = [flow for flow in row if solved & self._unknowns(flow[1])]
        # The side that gives the shares is best a single flux, whose share is 1. Failing that it is the side that holds
        # the solved unknowns, since these then cancel from the shares as far as they can.
        kept, sharing = sorted(
            ([flow for flow in row if sign * flow[0][name] > 0] for sign in (1, -1)),
            key=lambda side: (len(side) == 1, all(flow in holders for flow in side)),
        )
        if not move.joins or len(holders) == 1 or len(kept) * len(sharing) > MOST_JOINED:
            kept, sharing = [flow for flow in row if flow is not holders[0]], holders[:1]
        whole = total(number(change[name]) * flux for change, flux in sharing)
        for second, weight in sharing:
            share = number(second[name]) * weight / whole if len(sharing) > 1 else ONE
            for first, flux in kept:
                self._work += len(flux.factors) + len(share.factors)
                yield first.plus(second, divide(-first[name], second[name])), flux * share


def merged(flows: Iterable[Flow]) -> dict[Complex, Expr]:
    """The whole flux along each reaction vector."""
    parallel: dict[Complex, list[Expr]] = {}
    for change, flux in flows:
        parallel.setdefault(change, []).append(flux)
    return {change: flux for change, fluxes in parallel.items() if change and (flux := total(fluxes))}


def _signed_terms(terms: Terms) -> list[Expr]:
    return [term for count, flux in terms for term in (number(count) * flux).terms]


def _in_turn(steps: Sequence[Step]) -> Substitution:
    put = Substitution()
    for unknown, value in reversed(steps):
        put.define(unknown, put(value))
    return put
