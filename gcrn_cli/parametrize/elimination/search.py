"""Eliminating unknowns from polynomial equations, by a beam search with a budget of size.

An equation A u + B = 0 is solved for u, and the value is put into the other equations. That loses nothing where A or B
has one sign, since A then cannot vanish at a solution. Any other A is divided by only where it vanishes for special
constants alone, and becomes a stated assumption. Where no equation is linear, one is reduced by another until it is.

With independent rate constants, the pairs (constants, equilibrium) are parametrized by the state and a balanced flux,
so they form an irreducible set. Some factor of each equation therefore vanishes on all of it, and a factor that is not
zero at one planted equilibrium can be dropped without losing or gaining a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import prod
from typing import NamedTuple

from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, sign_of, vanishing_factors, variables_of
from gcrn_cli.errors import TooLargeError

# Work is counted in terms formed.
WORK = 120_000  # for one search
TOTAL_WORK = 600_000  # for one network
LEAST_WORK = 1_000  # which any search may do, so that the simple parts of a large network are still solved
COST_OF_A_MOVE = 40  # terms
MOST_REDUCTIONS = 6
LARGEST_DEGREE = 40
LARGEST_RIVAL = 200  # terms of a state that is kept though it is not the best
BEAMS = (1, 3, 10)


class Divisors(Enum):
    """What may be divided by, besides what cannot vanish."""

    NOTHING = auto()  # the constants are not generic
    CONSTANTS = auto()
    ANYTHING = auto()  # equilibria are isolated, so a polynomial that misses one misses all, for generic constants


@dataclass
class Allowance:
    """What the searches on one network may do."""

    divisors: Divisors
    work_left: int = TOTAL_WORK


class Solved(NamedTuple):
    """The generator at `position` is `above / below`."""

    position: int
    above: Polynomial
    below: Polynomial

    @property
    def positive(self) -> bool:
        return sign_of(self.above) is not None and sign_of(self.below) is not None


@dataclass(frozen=True)
class State:
    equations: tuple[Polynomial, ...]
    steps: tuple[Solved, ...] = ()
    assumptions: tuple[Polynomial, ...] = ()
    doubts: int = 0  # steps whose value may be negative
    reductions: int = 0

    @property
    def size(self) -> int:
        return sum(map(len, self.equations)) + sum(len(step.above) + len(step.below) for step in self.steps)


class Move(NamedTuple):
    cost: int
    equation: int
    step: Solved
    assumed: bool


class Search:
    """`unknowns` are positions in the ring, in the order that breaks ties. `vanishes` is False where it is certain
    that a polynomial is not zero at the planted equilibrium."""

    def __init__(
        self, ring: Ring, unknowns: Sequence[int], vanishes: Callable[[Polynomial], bool], allowance: Allowance
    ) -> None:
        self.ring, self.unknowns, self.vanishes, self.allowance = ring, unknowns, vanishes, allowance
        self.work, self.most_work = 0, min(WORK, max(allowance.work_left, LEAST_WORK))

    def outcomes(self, equations: Sequence[Polynomial], keep: int) -> list[State]:
        """The best states reached, the best first."""
        start = State(tuple(map(self.essential, equations)))
        found = [start]
        for width in BEAMS:
            found += self._beam(start, width)
            best = min(found, key=self._merit)
            if self.work > self.most_work or not (best.equations or best.assumptions or best.doubts):
                break
        self.allowance.work_left -= self.work
        distinct = {(self._merit(state), tuple(s.position for s in state.steps)): state for state in found}
        best, *others = sorted(distinct.values(), key=self._merit)[:keep]
        rivals = (s for s in others if s.size <= LARGEST_RIVAL and len(s.equations) <= len(best.equations) + 1)
        return [best, *rivals]

    def _merit(self, state: State) -> tuple[int, ...]:
        degree = sum(min(self._degrees(equation), default=0) > 2 for equation in state.equations)
        return len(state.equations), len(state.assumptions), degree, state.doubts, state.size

    def _degrees(self, equation: Polynomial) -> list[int]:
        degrees = equation.degrees()
        return [int(degrees[position]) for position in self.unknowns if degrees[position] > 0]

    def _promise(self, state: State) -> int:
        weight = sum(len(equation) * sum(self._degrees(equation)) for equation in state.equations)
        return (weight + 1) * (2 + state.doubts + 4 * len(state.assumptions))

    def _beam(self, start: State, width: int) -> Iterator[State]:
        """The states at which the search stops."""
        level = [start]
        while level:
            following: dict[tuple[object, ...], State] = {}
            for state in level:
                children = list(self._children(state, width + 1 if width > 1 else 1))
                if not children or (len(state.equations) == 1 and not state.doubts):
                    yield state
                for child in children:
                    key = (frozenset(step.position for step in child.steps), self._promise(child))
                    following.setdefault(key, child)
            level = sorted(following.values(), key=self._promise)[:width]

    def _children(self, state: State, count: int) -> Iterator[State]:
        made = 0
        for move in sorted(self._moves(state), key=lambda move: move.cost)[: count + 2]:
            if made < count and self.work <= self.most_work and (child := self._eliminated(state, move)):
                made += 1
                yield child
        if not made and state.reductions < MOST_REDUCTIONS:
            yield from self._reduced(state, count)

    def _moves(self, state: State) -> Iterator[Move]:
        degrees = [equation.degrees() for equation in state.equations]
        self.work += len(degrees) * 4
        for position in self.unknowns:
            holders = [(i, int(d[position])) for i, d in enumerate(degrees) if d[position] > 0]
            for index in (i for i, degree in holders if degree == 1):
                constant, slope = coefficients(state.equations[index], position)
                self.work += len(state.equations[index]) // 16
                step = Solved(position, -constant, slope)
                assumed = sign_of(slope) is None and sign_of(constant) is None
                if assumed and not self._generic(slope, state.equations[index]):
                    continue
                longest = max(len(slope), len(constant))
                growth = sum(len(state.equations[i]) * (longest**degree - 1) for i, degree in holders if i != index)
                spread = (len(holders) - 1) * (len(self._degrees(slope)) + len(self._degrees(constant)))
                penalty = 64 if assumed else 1 if step.positive else 8
                yield Move((growth + spread + 1) * penalty, index, step, assumed)

    def _generic(self, divisor: Polynomial, equation: Polynomial) -> bool:
        """Whether no equilibrium makes the divisor vanish, unless the constants are special."""
        if self.allowance.divisors is Divisors.CONSTANTS:
            return not self._degrees(divisor) or len(self._degrees(equation)) <= 2
        return self.allowance.divisors is Divisors.ANYTHING

    def _eliminated(self, state: State, move: Move) -> State | None:
        position, above, below = move.step
        if move.assumed and self._is_zero(below):
            return None
        try:
            equations = tuple(
                self.essential(self.ring.substitute(e, position, above, below)) if e.degrees()[position] > 0 else e
                for i, e in enumerate(state.equations)
                if i != move.equation
            )
        except TooLargeError:
            self.work += self.ring.most_terms
            return None
        self.work += COST_OF_A_MOVE
        return replace(
            state,
            equations=equations,
            steps=(*state.steps, move.step),
            assumptions=(*state.assumptions, below) if move.assumed else state.assumptions,
            doubts=state.doubts + (not move.step.positive),
        )

    def _reduced(self, state: State, count: int) -> Iterator[State]:
        """States in which one equation is replaced by its remainder on division by another."""
        degrees = [equation.degrees() for equation in state.equations]
        pairs = [
            (int(high[p] * low[p]) * len(state.equations[i]) * len(state.equations[j]), i, j, p)
            for p in self.unknowns
            for i, high in enumerate(degrees)
            for j, low in enumerate(degrees)
            if i != j and high[p] >= low[p] and 2 <= low[p] <= 3
        ]
        for _, i, j, position in sorted(pairs, key=lambda pair: pair[0])[: count + 1]:
            lead = coefficients(state.equations[j], position)[-1]
            if sign_of(lead) is None or self.work > self.most_work:
                continue
            try:
                remainder = self.essential(self.ring.remainder(state.equations[i], state.equations[j], position))
            except TooLargeError:
                self.work += self.ring.most_terms
                continue
            equations = (*state.equations[:i], remainder, *state.equations[i + 1 :])
            yield replace(state, equations=equations, reductions=state.reductions + 1)

    def _is_zero(self, polynomial: Polynomial) -> bool:
        self.work += len(polynomial)
        return self.vanishes(polynomial)

    def essential(self, equation: Polynomial) -> Polynomial:
        """The factors that vanish at equilibria, each once."""
        if len(self._degrees(equation)) > 1 and max(equation.degrees()) > LARGEST_DEGREE:
            raise TooLargeError(f"an equation in several unknowns would have a degree above {LARGEST_DEGREE}")
        self.work += len(equation) * (1 + len(variables_of(equation)) // 16)
        factors = vanishing_factors(equation)
        if len(factors) > 1:
            *shorter, longest = sorted(factors, key=len)
            factors = [factor for factor in shorter if self._is_zero(factor)]
            if not factors or self._is_zero(longest):
                factors.append(longest)
        if not factors:
            raise TooLargeError("an equation has no factor that can vanish")
        return prod(factors[1:], start=factors[0])
