"""The moves of elimination, on equations that are multiplied out.

An equation A u + B = 0 is solved for u, and the value is put into the other equations. That loses nothing where A or B
has one sign, since A then cannot vanish at a solution. Any other A is divided by only where it vanishes for special
constants alone, and becomes a stated assumption. Where no equation is linear, one is reduced by another until it is.

An equation is split into factors, and those that cannot vanish are dropped. A planted solution shows more of those.
The caller must know that the pairs (constants, solution) form an irreducible set. Some factor of each equation then
vanishes on all of it, and a factor that is not zero at one solution can go without losing or gaining any.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from math import prod
from typing import NamedTuple

from gcrn_cli.algebra.polynomial import Polynomial, Ring, coefficients, sign_of, vanishing_factors, variables_of
from gcrn_cli.budget import Budget
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.solver.preferences import Divisors
from gcrn_cli.solver.search import Moves

# Work is counted in terms formed.
WORK_OF_A_STEP = 40
WORK_OF_READING_DEGREES = 4  # of one equation
TERMS_SCANNED_PER_UNIT = 16  # Looking at a term is this much quicker than forming one.
VARIABLES_PER_UNIT = 16  # Factoring costs a unit for each term, and one more for each so many variables.

SPARE_STEPS = 2  # tried besides those that are wanted, since a step may fail
SPARE_DIVISIONS = 1
MOST_REDUCTIONS = 6
REDUCING_DEGREES = (2, 3)  # of an equation that another is divided by
HIGHEST_DEGREE_BY_RADICALS = 2  # `closed_forms.py` solves such an equation after the search
FEW_UNKNOWNS = 2  # see `Divisors.CONSTANTS`
LARGEST_DEGREE = 40

# A step's growth is multiplied by one of these. A value that may be negative leaves an inequality in the answer, and
# a divisor that may vanish leaves solutions out of it, which is worse.
POSITIVE_STEP_WEIGHT = 1
INEQUALITY_STEP_WEIGHT = 8
ASSUMING_STEP_WEIGHT = 64
# A state's remaining size is multiplied by the base weight, plus one of the others for each such step so far.
BASE_WEIGHT = 2
INEQUALITY_WEIGHT = 1
ASSUMPTION_WEIGHT = 4


class LinearStep(NamedTuple):
    """The unknown at `position` in the ring is the fraction `above / below`."""

    position: int
    above: Polynomial
    below: Polynomial
    assumes: bool  # that `below` is not zero

    @property
    def positive(self) -> bool:
        """Whether the value has one sign. Since there are positive solutions, that sign is plus."""
        return sign_of(self.above) is not None and sign_of(self.below) is not None


@dataclass(frozen=True)
class Polynomials:
    """The equations that are left after some steps."""

    equations: tuple[Polynomial, ...]
    steps: tuple[LinearStep, ...] = ()
    assumptions: int = 0  # the steps whose divisor is taken not to vanish
    inequalities: int = 0  # the steps whose value may be negative, each of which leaves an inequality
    reductions: int = 0

    @property
    def explicit(self) -> bool:
        return not (self.equations or self.assumptions or self.inequalities)

    @property
    def size(self) -> int:
        return sum(map(len, self.equations)) + sum(len(step.above) + len(step.below) for step in self.steps)


class _Candidate(NamedTuple):
    """A step that could be taken next, by solving the equation with the index `equation`."""

    estimated_cost: int
    equation: int
    step: LinearStep


class _Division(NamedTuple):
    """The equation with the index `dividend` could be replaced by its remainder, as a polynomial in one unknown."""

    estimated_cost: int
    dividend: int
    divisor: int
    position: int


class PolynomialMoves(Moves[Polynomials]):
    """`unknowns` are positions in the ring, in the order that breaks ties. `vanishes` is False where it is certain
    that a polynomial is not zero at the planted solution."""

    def __init__(
        self,
        ring: Ring,
        unknowns: Sequence[int],
        vanishes: Callable[[Polynomial], bool],
        divisors: Divisors,
        budget: Budget,
    ) -> None:
        self.ring, self.unknowns, self.vanishes, self.divisors, self.budget = ring, unknowns, vanishes, divisors, budget
        self._factors: dict[str, list[Polynomial]] = {}  # by equation, since many orders of steps lead to the same ones

    def start(self, equations: Sequence[Polynomial]) -> Polynomials:
        return Polynomials(tuple(map(self._vanishing_part, equations)))

    def successors(self, state: Polynomials, count: int) -> list[Polynomials]:
        """The states after each of the cheapest steps, or after a reduction if no step can be taken."""
        made: list[Polynomials] = []
        for candidate in sorted(self._candidates(state), key=lambda c: c.estimated_cost)[: count + SPARE_STEPS]:
            if len(made) < count and not self.budget.exhausted and (successor := self._after(state, candidate)):
                made.append(successor)
        return made if made or state.reductions >= MOST_REDUCTIONS else list(self._reduced(state, count))

    def solved(self, state: Polynomials) -> frozenset[int]:
        return frozenset(step.position for step in state.steps)

    def difficulty(self, state: Polynomials) -> tuple[int]:
        """Terms times degrees, weighted by the flaws so far."""
        size = sum(len(equation) * sum(self._degrees(equation)) for equation in state.equations)
        weight = BASE_WEIGHT + INEQUALITY_WEIGHT * state.inequalities + ASSUMPTION_WEIGHT * state.assumptions
        return ((size + 1) * weight,)

    def may_stop(self, state: Polynomials) -> bool:
        """A quadratic's positive root is better than a last step that may be negative."""
        return len(state.equations) == 1 and not state.inequalities

    def rank(self, state: Polynomials) -> tuple[int, ...]:
        """How good a state is as an answer. Less is better."""
        lowest_degrees = [min(self._degrees(equation), default=0) for equation in state.equations]
        unsolvable = sum(degree > HIGHEST_DEGREE_BY_RADICALS for degree in lowest_degrees)
        return len(state.equations), state.assumptions, unsolvable, state.inequalities, state.size

    def _vanishing_part(self, equation: Polynomial) -> Polynomial:
        """The product of the equation's factors that vanish at solutions, each once."""
        if len(self._degrees(equation)) > 1 and max(equation.degrees()) > LARGEST_DEGREE:
            raise OverBudgetError(f"an equation in several unknowns would have a degree above {LARGEST_DEGREE}")
        self.budget.spend(len(equation) * (1 + len(variables_of(equation)) // VARIABLES_PER_UNIT))
        if (key := str(equation)) not in self._factors:
            self._factors[key] = vanishing_factors(equation)
        factors = self._factors[key]
        if len(factors) > 1:
            *shorter, longest = sorted(factors, key=len)  # Some factor vanishes, so the longest may need no test.
            factors = [factor for factor in shorter if self._is_zero(factor)]
            if not factors or self._is_zero(longest):
                factors.append(longest)
        if not factors:
            raise OverBudgetError("an equation has no factor that can vanish")
        return prod(factors[1:], start=factors[0])

    def _degrees(self, polynomial: Polynomial) -> list[int]:
        """Its degree in each unknown that it holds."""
        degrees = polynomial.degrees()
        return [int(degrees[position]) for position in self.unknowns if degrees[position] > 0]

    def _candidates(self, state: Polynomials) -> Iterator[_Candidate]:
        """A step for each unknown and each equation that is linear in it."""
        degrees = [equation.degrees() for equation in state.equations]
        self.budget.spend(len(degrees) * WORK_OF_READING_DEGREES)
        for position in self.unknowns:
            degree_in = {index: int(own[position]) for index, own in enumerate(degrees) if own[position] > 0}
            for index in (index for index, degree in degree_in.items() if degree == 1):
                equation = state.equations[index]
                constant, slope = coefficients(equation, position)
                self.budget.spend(len(equation) // TERMS_SCANNED_PER_UNIT)
                step = LinearStep(position, -constant, slope, sign_of(slope) is None and sign_of(constant) is None)
                if step.assumes and not self._may_divide_by(slope, equation):
                    continue
                others = [(state.equations[i], degree) for i, degree in degree_in.items() if i != index]
                yield _Candidate(self._growth(step, others) * _weight_of(step), index, step)

    def _growth(self, step: LinearStep, others: Sequence[tuple[Polynomial, int]]) -> int:
        """A guess at the terms and unknowns that a step adds to the other equations, given with their degrees."""
        longest = max(len(step.above), len(step.below))
        new_terms = sum(len(equation) * (longest**degree - 1) for equation, degree in others)
        new_unknowns = len(others) * (len(self._degrees(step.above)) + len(self._degrees(step.below)))
        return new_terms + new_unknowns + 1

    def _may_divide_by(self, divisor: Polynomial, equation: Polynomial) -> bool:
        if self.divisors is Divisors.CONSTANTS:
            return not self._degrees(divisor) or len(self._degrees(equation)) <= FEW_UNKNOWNS
        return self.divisors is Divisors.ANYTHING

    def _after(self, state: Polynomials, candidate: _Candidate) -> Polynomials | None:
        """The state after a step, unless its divisor vanishes at the planted solution or it grows too large."""
        step = candidate.step
        position, above, below, assumes = step
        if assumes and self._is_zero(below):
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
            self.budget.spend(self.ring.most_terms)
            return None
        self.budget.spend(WORK_OF_A_STEP)
        return replace(
            state,
            equations=equations,
            steps=(*state.steps, step),
            assumptions=state.assumptions + assumes,
            inequalities=state.inequalities + (0 if step.positive else 1),
        )

    def _reduced(self, state: Polynomials, count: int) -> Iterator[Polynomials]:
        """States in which the equation i is replaced by its remainder on division by the equation j.

        That keeps the solutions if the leading coefficient of j has one sign.
        """
        divisions = sorted(self._divisions(state), key=lambda division: division.estimated_cost)
        for _cost, i, j, position in divisions[: count + SPARE_DIVISIONS]:
            leading = coefficients(state.equations[j], position)[-1]
            if sign_of(leading) is None or self.budget.exhausted:
                continue
            try:
                remainder = self._vanishing_part(self.ring.remainder(state.equations[i], state.equations[j], position))
            except OverBudgetError:
                self.budget.spend(self.ring.most_terms)
                continue
            equations = (*state.equations[:i], remainder, *state.equations[i + 1 :])
            yield replace(state, equations=equations, reductions=state.reductions + 1)

    def _divisions(self, state: Polynomials) -> Iterator[_Division]:
        degrees = [equation.degrees() for equation in state.equations]
        for position in self.unknowns:
            for i, j in permutations(range(len(degrees)), 2):
                high, low = int(degrees[i][position]), int(degrees[j][position])
                if high >= low and low in REDUCING_DEGREES:
                    yield _Division(high * low * len(state.equations[i]) * len(state.equations[j]), i, j, position)

    def _is_zero(self, polynomial: Polynomial) -> bool:
        self.budget.spend(len(polynomial))
        return self.vanishes(polynomial)


def _weight_of(step: LinearStep) -> int:
    if step.assumes:
        return ASSUMING_STEP_WEIGHT
    return POSITIVE_STEP_WEIGHT if step.positive else INEQUALITY_STEP_WEIGHT
