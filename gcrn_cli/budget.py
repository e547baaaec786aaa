"""The one budget. It is counted in work and never in time, so a busy machine gives the same answer as an idle one.

Each public function makes a `Budget` and passes it down. A search takes a part of it, of a size that `Work` gives, and
what the search spends is charged to the whole. When its part is spent, it settles for what it has, or raises
`OverBudgetError`. The answer is then less finished, and is still true.

>>> whole = Budget(100)
>>> part = whole.part(30)
>>> part.spend(40)
>>> part.exhausted, whole.left, whole.part(500).left
(True, 60, 60)
"""

from __future__ import annotations

from gcrn_cli.errors import OverBudgetError


class Work:
    """What each task may spend. A unit is one operation on a term or a factor, which takes about a microsecond."""

    COMMAND = 1_000_000_000

    # The solver
    ELIMINATION = 600_000  # on all the polynomial systems of one problem
    ELIMINATION_OF_A_PART = 120_000  # on one independent part of one of them
    ELIMINATION_AT_LEAST = 1_000  # so that the simple parts of a large problem are still solved
    TEARING = 400_000
    BALANCING = 70_000  # in all passes but the first
    CLOSED_FORMS = 300_000  # on the steps that need no search
    FACTORING = 40_000  # of the conditions of one system
    FACTORING_A_FORMULA = 200_000

    # The pipeline
    TREE_CONSTANTS = 500_000
    EXCHANGES = 100_000  # of solved constants for parameters
    TIDYING = 20_000
    TIDYING_EQUATIONS = 60_000
    STEPWISE = 300_000
    ROOT_COUNTS = 30_000
    POINTS_FOR_CONDITIONS = 6_000  # at which two forms of some inequalities are compared
    POINTS_ON_EQUATIONS = 60_000  # by Newton's method, for the self-check

    # The questions
    FACES = 3_000_000
    FACES_IN_A_SUMMARY = 20_000
    FACES_FOR_ADVICE = 300_000
    FACES_OF_A_SOLVE = 100_000
    FACES_OF_A_SCAN = 500_000
    STATES_ON_FACES = 2_500_000  # on all but that of the initial values
    ROOT_ISOLATION = 500_000  # in each attempt
    ROOT_ISOLATION_ON_A_FACE = 40_000
    COURSE = 8_000_000  # of the ODEs, from one start
    MULTISTART = 400_000
    CRITICAL_FUNCTION = 10_000  # on tidying its coefficients: terms times degree
    FOLD_SAMPLES = 4_000_000  # in each range of the constants
    EQUAL_TOTALS = 5000  # of two equilibria, for each set of constants that is solved for
    PAIR_SAMPLES = 3_400_000
    DECISION_PROCEDURE = 250_000  # for each attempt, by z3's own count
    ORDERINGS = 3_000_000  # likewise
    STATING_ORDERINGS = 1500  # reactions times monomials
    PAIRS_OF_RAYS = 5000  # of the flux cone, in each step
    TRIALS_OF_A_CLAIM = 20_000


class Terms:
    """The most terms that a polynomial may have, by what it is for. No single product can then outrun a budget."""

    TO_FIND_VERTICES = 60  # of its Newton polytope
    TO_READ = 64
    TO_DECIDE = 200  # by z3
    OF_ANY_LAW = 64  # beyond which a product of differences is left as one term of no evident sign
    OF_A_POLYNOMIAL_LAW = 5000
    TO_FACTOR = 400
    OF_AN_INEQUALITY = 600  # that is factored
    TO_SOLVE = 1500
    IN_A_DETERMINANT_OF_A_SOLVE = 3000
    TO_ISOLATE = 20_000
    TO_SCAN = 60_000  # for the signs of its coefficients


class Budget:
    """Work that may still be done."""

    def __init__(self, work: int = Work.COMMAND, within: Budget | None = None, scale: float = 1) -> None:
        self.spent = 0
        self._work, self._within, self._scale = work, within, scale

    @property
    def left(self) -> int:
        return max(self._work - self.spent, 0)

    @property
    def exhausted(self) -> bool:
        return self.spent > self._work

    def part(self, work: float, at_least: int = 0) -> Budget:
        """A budget for one task: this much, or what is left if that is less."""
        return Budget(max(min(int(work * self._scale), self.left), at_least), self)

    def reserve(self, work: int) -> Budget:
        """A part for the simplifying around a search. It has its full size, and takes nothing from that search."""
        return self._within.reserve(work) if self._within else Budget(work, self)

    def scaled(self, factor: float) -> Budget:
        """This budget with smaller parts, for a glance at a problem, or for one of many problems."""
        return Budget(self.left, self, self._scale * factor)

    def spend(self, work: int) -> None:
        budget: Budget | None = self
        while budget:
            budget.spent += work
            budget = budget._within

    def require(self, work: int) -> None:
        """Spend work that a task cannot do without. Raises `OverBudgetError` if that is more than is left."""
        self.spend(min(work, self.left + 1))  # What is refused is not done.
        if self.exhausted:
            raise OverBudgetError("it would take too much work")
