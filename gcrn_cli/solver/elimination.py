"""Eliminating unknowns from polynomial equations, by a beam search with a budget of size.

An equation A u + B = 0 is solved for u, and the value is put into the other equations. That loses nothing where A or B
has one sign, since A then cannot vanish at a solution. Any other A is divided by only where it vanishes for special
constants alone, and becomes a stated assumption. Where no equation is linear, one is reduced by another until it is.

The order of these steps decides how large the polynomials grow. So the search goes down one step at a time, and keeps
the few states that look easiest to finish. It starts by keeping one, and runs again with more while the result is not
explicit formulas that are evidently positive.

A planted equilibrium is a random positive state, with rate constants chosen so that it balances. With independent rate
constants, the pairs (constants, equilibrium) are parametrized by the state and a balanced flux, so they form an
irreducible set. Some factor of each equation therefore vanishes on all of it, and a factor that is not zero at one
planted equilibrium can be dropped without losing or gaining a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import permutations
from math import prod
from typing import NamedTuple

from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, sign_of, vanishing_factors, variables_of
from gcrn_cli.errors import OverBudgetError

# Work is counted in terms formed, so that it is the same on any machine.
WORK = 120_000  # for one search
TOTAL_WORK = 600_000  # for one network
LEAST_WORK = 1_000  # which any search may do, so that the simple parts of a large network are still solved
WORK_OF_A_STEP = 40
WORK_OF_READING_DEGREES = 4  # of one equation
TERMS_SCANNED_PER_UNIT = 16  # Looking at a term is this much quicker than forming one.
VARIABLES_PER_UNIT = 16  # Factoring costs a unit for each term, and one more for each so many variables.

BEAM_WIDTHS = (1, 3, 10)  # states kept at each depth, in the first run and the later ones
SPARE_STEPS = 2  # tried besides those that are wanted, since a step may fail
SPARE_DIVISIONS = 1
MOST_REDUCTIONS = 6
REDUCING_DEGREES = (2, 3)  # of an equation that another is divided by
HIGHEST_DEGREE_BY_RADICALS = 2  # `radicals.py` solves such an equation after the search
FEW_UNKNOWNS = 2  # see `Divisors.CONSTANTS`
LARGEST_DEGREE = 40
LARGEST_ALTERNATIVE = 200  # terms of a state that is returned though it is not the best

# A step's growth is multiplied by one of these. A value that may be negative leaves an inequality in the answer, and
# a divisor that may vanish leaves equilibria out of it, which is worse.
POSITIVE_STEP_WEIGHT = 1
INEQUALITY_STEP_WEIGHT = 8
ASSUMING_STEP_WEIGHT = 64
# A state's remaining size is multiplied by the base weight, plus one of the others for each such step so far.
BASE_WEIGHT = 2
INEQUALITY_WEIGHT = 1
ASSUMPTION_WEIGHT = 4


class Divisors(Enum):
    """What may be divided by, besides what cannot vanish. Each such divisor is stated as an assumption, and should be
    zero at an equilibrium only for special values of the constants."""

    # The rates are tied, or only special constants have equilibria, so the special values may be all that there are.
    NOTHING = auto()
    # A polynomial in constants alone. Also A in A u + B = 0 with one other unknown: A = B = 0 is then two equations in
    # that one unknown, which have a common root only for special constants.
    CONSTANTS = auto()
    # The equilibria are isolated. For generic constants, a polynomial that is not zero at one is zero at none.
    ANYTHING = auto()


@dataclass
class Allowance:
    """What the searches on one network may divide by, and the work that they have left between them."""

    divisors: Divisors
    work_left: int = TOTAL_WORK


class Solved(NamedTuple):
    """The unknown at `position` in the ring is the fraction `above / below`."""

    position: int
    above: Polynomial
    below: Polynomial

    @property
    def positive(self) -> bool:
        """Whether the value has one sign. Since there are positive solutions, that sign is plus."""
        return sign_of(self.above) is not None and sign_of(self.below) is not None


@dataclass(frozen=True)
class State:
    """The equations that are left after some steps."""

    equations: tuple[Polynomial, ...]
    steps: tuple[Solved, ...] = ()
    assumptions: tuple[Polynomial, ...] = ()  # divisors that are taken not to vanish
    inequalities: int = 0  # the steps whose value may be negative, each of which leaves an inequality
    reductions: int = 0

    @property
    def size(self) -> int:
        return sum(map(len, self.equations)) + sum(len(step.above) + len(step.below) for step in self.steps)


class _Candidate(NamedTuple):
    """A step that could be taken next, by solving the equation with the index `equation`."""

    estimated_cost: int
    equation: int
    step: Solved
    needs_assumption: bool


class _Division(NamedTuple):
    """The equation with the index `dividend` could be replaced by its remainder, as a polynomial in one unknown."""

    estimated_cost: int
    dividend: int
    divisor: int
    position: int


class Search:
    """`unknowns` are positions in the ring, in the order that breaks ties. `vanishes` is False where it is certain
    that a polynomial is not zero at the planted equilibrium."""

    def __init__(
        self, ring: Ring, unknowns: Sequence[int], vanishes: Callable[[Polynomial], bool], allowance: Allowance
    ) -> None:
        self.ring, self.unknowns, self.vanishes, self.allowance = ring, unknowns, vanishes, allowance
        self.work, self.most_work = 0, min(WORK, max(allowance.work_left, LEAST_WORK))

    def outcomes(self, equations: Sequence[Polynomial], keep: int) -> list[State]:
        """The best state reached, and then small alternatives, which may turn out better once quadratics are solved."""
        start = State(tuple(map(self._vanishing_part, equations)))
        found = [start]
        for width in BEAM_WIDTHS:
            found += self._beam_search(start, width)
            best = min(found, key=self._rank)
            if self._out_of_work or not (best.equations or best.assumptions or best.inequalities):
                break
        self.allowance.work_left -= self.work
        distinct = {(self._rank(state), tuple(s.position for s in state.steps)): state for state in found}
        best, *others = sorted(distinct.values(), key=self._rank)[:keep]
        nearly_as_good = (state for state in others if len(state.equations) <= len(best.equations) + 1)
        return [best, *(state for state in nearly_as_good if state.size <= LARGEST_ALTERNATIVE)]

    def _vanishing_part(self, equation: Polynomial) -> Polynomial:
        """The product of the equation's factors that vanish at equilibria, each once."""
        if len(self._degrees(equation)) > 1 and max(equation.degrees()) > LARGEST_DEGREE:
            raise OverBudgetError(f"an equation in several unknowns would have a degree above {LARGEST_DEGREE}")
        self.work += len(equation) * (1 + len(variables_of(equation)) // VARIABLES_PER_UNIT)
        factors = vanishing_factors(equation)
        if len(factors) > 1:
            *shorter, longest = sorted(factors, key=len)  # Some factor vanishes, so the longest may need no test.
            factors = [factor for factor in shorter if self._is_zero(factor)]
            if not factors or self._is_zero(longest):
                factors.append(longest)
        if not factors:
            raise OverBudgetError("an equation has no factor that can vanish")
        return prod(factors[1:], start=factors[0])

    @property
    def _out_of_work(self) -> bool:
        return self.work > self.most_work

    def _rank(self, state: State) -> tuple[int, ...]:
        """How good a state is as an answer. Less is better."""
        lowest_degrees = [min(self._degrees(equation), default=0) for equation in state.equations]
        unsolvable = sum(degree > HIGHEST_DEGREE_BY_RADICALS for degree in lowest_degrees)
        return len(state.equations), len(state.assumptions), unsolvable, state.inequalities, state.size

    def _difficulty(self, state: State) -> int:
        """A guess at how hard a state is to finish well: terms times degrees, weighted by the flaws so far."""
        size = sum(len(equation) * sum(self._degrees(equation)) for equation in state.equations)
        weight = BASE_WEIGHT + INEQUALITY_WEIGHT * state.inequalities + ASSUMPTION_WEIGHT * len(state.assumptions)
        return (size + 1) * weight

    def _degrees(self, polynomial: Polynomial) -> list[int]:
        """Its degree in each unknown that it holds."""
        degrees = polynomial.degrees()
        return [int(degrees[position]) for position in self.unknowns if degrees[position] > 0]

    def _beam_search(self, start: State, width: int) -> Iterator[State]:
        """The states that could be the answer: dead ends, and those with one equation and no inequality.

        The latter count even if they can go on: a quadratic's positive root is better than a step that may be negative.
        """
        branching = 1 if width == 1 else width + 1  # The first run is greedy. Later ones make more than they can keep.
        level = [start]
        while level:
            following: dict[tuple[frozenset[int], int], State] = {}
            for state in level:
                successors = list(self._successors(state, branching))
                if not successors or (len(state.equations) == 1 and not state.inequalities):
                    yield state
                for successor in successors:
                    # The same steps in another order mostly give the same state, which is kept once.
                    solved = frozenset(step.position for step in successor.steps)
                    following.setdefault((solved, self._difficulty(successor)), successor)
            level = sorted(following.values(), key=self._difficulty)[:width]

    def _successors(self, state: State, count: int) -> Iterator[State]:
        """The states after each of the `count` cheapest steps, or after a reduction if no step can be taken."""
        made = 0
        for candidate in sorted(self._candidates(state), key=lambda c: c.estimated_cost)[: count + SPARE_STEPS]:
            if made < count and not self._out_of_work and (successor := self._after(state, candidate)):
                made += 1
                yield successor
        if not made and state.reductions < MOST_REDUCTIONS:
            yield from self._reduced(state, count)

    def _candidates(self, state: State) -> Iterator[_Candidate]:
        """A step for each unknown and each equation that is linear in it."""
        degrees = [equation.degrees() for equation in state.equations]
        self.work += len(degrees) * WORK_OF_READING_DEGREES
        for position in self.unknowns:
            degree_in = {index: int(own[position]) for index, own in enumerate(degrees) if own[position] > 0}
            for index in (index for index, degree in degree_in.items() if degree == 1):
                equation = state.equations[index]
                constant, slope = coefficients(equation, position)
                self.work += len(equation) // TERMS_SCANNED_PER_UNIT
                needs_assumption = sign_of(slope) is None and sign_of(constant) is None
                if needs_assumption and not self._may_divide_by(slope, equation):
                    continue
                step = Solved(position, -constant, slope)
                others = [(state.equations[i], degree) for i, degree in degree_in.items() if i != index]
                cost = self._growth(step, others) * _weight_of(step, needs_assumption)
                yield _Candidate(cost, index, step, needs_assumption)

    def _growth(self, step: Solved, others: Sequence[tuple[Polynomial, int]]) -> int:
        """A guess at the terms and unknowns that a step adds to the other equations, given with their degrees."""
        longest = max(len(step.above), len(step.below))
        new_terms = sum(len(equation) * (longest**degree - 1) for equation, degree in others)
        new_unknowns = len(others) * (len(self._degrees(step.above)) + len(self._degrees(step.below)))
        return new_terms + new_unknowns + 1

    def _may_divide_by(self, divisor: Polynomial, equation: Polynomial) -> bool:
        if self.allowance.divisors is Divisors.CONSTANTS:
            return not self._degrees(divisor) or len(self._degrees(equation)) <= FEW_UNKNOWNS
        return self.allowance.divisors is Divisors.ANYTHING

    def _after(self, state: State, candidate: _Candidate) -> State | None:
        """The state after a step, unless its divisor vanishes at the planted equilibrium or it grows too large."""
        step = candidate.step
        position, above, below = step
        if candidate.needs_assumption and self._is_zero(below):
            return None
        try:
            equations = tuple(
                self._vanishing_part(self.ring.substitute(e, position, above, below))
                if e.degrees()[position] > 0
                else e
                for i, e in enumerate(state.equations)
                if i != candidate.equation
            )
        except OverBudgetError:
            self.work += self.ring.most_terms
            return None
        self.work += WORK_OF_A_STEP
        return replace(
            state,
            equations=equations,
            steps=(*state.steps, step),
            assumptions=(*state.assumptions, below) if candidate.needs_assumption else state.assumptions,
            inequalities=state.inequalities + (0 if step.positive else 1),
        )

    def _reduced(self, state: State, count: int) -> Iterator[State]:
        """States in which the equation i is replaced by its remainder on division by the equation j.

        That keeps the solutions if the leading coefficient of j has one sign.
        """
        divisions = sorted(self._divisions(state), key=lambda division: division.estimated_cost)
        for _cost, i, j, position in divisions[: count + SPARE_DIVISIONS]:
            leading = coefficients(state.equations[j], position)[-1]
            if sign_of(leading) is None or self._out_of_work:
                continue
            try:
                remainder = self._vanishing_part(self.ring.remainder(state.equations[i], state.equations[j], position))
            except OverBudgetError:
                self.work += self.ring.most_terms
                continue
            equations = (*state.equations[:i], remainder, *state.equations[i + 1 :])
            yield replace(state, equations=equations, reductions=state.reductions + 1)

    def _divisions(self, state: State) -> Iterator[_Division]:
        degrees = [equation.degrees() for equation in state.equations]
        for position in self.unknowns:
            for i, j in permutations(range(len(degrees)), 2):
                high, low = int(degrees[i][position]), int(degrees[j][position])
                if high >= low and low in REDUCING_DEGREES:
                    yield _Division(high * low * len(state.equations[i]) * len(state.equations[j]), i, j, position)

    def _is_zero(self, polynomial: Polynomial) -> bool:
        self.work += len(polynomial)
        return self.vanishes(polynomial)


def _weight_of(step: Solved, needs_assumption: bool) -> int:
    if needs_assumption:
        return ASSUMING_STEP_WEIGHT
    return POSITIVE_STEP_WEIGHT if step.positive else INEQUALITY_STEP_WEIGHT
