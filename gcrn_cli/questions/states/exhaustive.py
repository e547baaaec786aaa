"""All the positive equilibria, with a proof that there are no others.

Unknowns are solved for one after another as far as that goes. The roots of the equations that are left are then
isolated, by resultants or by interval arithmetic. Each attempt has a budget of work.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import Expr, Positive, Symbol, named, number, total
from gcrn_cli.algebra.linear import independent, transposed
from gcrn_cli.algebra.traversal import shared_size, walk
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoValueError, OverBudgetError
from gcrn_cli.ir.network import Network
from gcrn_cli.numerics.krawczyk import (
    BY_RESIDUALS,
    Balls,
    Equilibrium,
    confirmed,
    evidence_of_the_test,
    is_no_equilibrium,
    may_be_equilibrium,
    same_state,
)
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.numerics.roots.algebraic import algebraic_roots
from gcrn_cli.numerics.roots.resultants import RootBox
from gcrn_cli.numerics.roots.transcendental import triangular_roots
from gcrn_cli.questions.states.solutions import PROOFS, Proof
from gcrn_cli.solver.preferences import Preferences
from gcrn_cli.solver.solve import solve
from gcrn_cli.solver.system import ImpossibleError, Scratch, System, as_equation

BITS = 1200
MOST_SPECIES = 400
MOST_UNKNOWNS = 40
MOST_UNKNOWNS_AFTER_TEARING = 12  # beyond which they must come one to an equation
SOLVERS_SHARE = 0.1  # of the work of an attempt
WORK_OF_A_FIRST_LOOK = 2
ACCURATE_BITS = 200  # of a degenerate state, which Newton's method cannot improve

Method = Callable[[Sequence[Expr], Sequence[Symbol], Budget], list[RootBox[Symbol]]]


def all_equilibria(problem: Problem, budget: Budget, work: int) -> list[Equilibrium] | None:
    """None if no attempt succeeds, where each may spend this much work."""
    if len(problem.network.species) > MOST_SPECIES or _work_of_tearing(problem.odes.network) > work:
        return None
    with precision(BITS):
        try:
            for system, method in _attempts(problem, budget, work):
                try:
                    return _solutions(system, method, problem, budget.part(work))
                except (OverBudgetError, NoValueError):
                    continue
        except ImpossibleError:
            return []
    return None


def _attempts(problem: Problem, budget: Budget, work: int) -> Iterator[tuple[System, Method]]:
    """Systems with the same solutions, each with a way to isolate them. Each is made only if those before it fail."""
    plain = _system(problem)

    def reduced(takes_roots: bool) -> System:
        preferences = Preferences(takes_roots=takes_roots, expands=False, simplifies=False)
        return solve(plain, preferences, budget.part(SOLVERS_SHARE * work), Scratch())

    rational = reduced(takes_roots=False)
    if len(rational.unknowns) > MOST_UNKNOWNS_AFTER_TEARING:
        yield rational, triangular_roots
        return
    yield rational, algebraic_roots
    yield rational, triangular_roots
    yield plain, algebraic_roots
    if (with_roots := reduced(takes_roots=True)).equations != rational.equations:
        yield with_roots, triangular_roots


def _work_of_tearing(network: Network) -> int:
    """That of a first look at each unknown in each balance, which no budget can spare."""
    lengths: Counter[str] = Counter()
    for reaction in network.effective:
        lengths.update(dict.fromkeys(reaction.change, shared_size([reaction.flux])))
    return WORK_OF_A_FIRST_LOOK * sum(length**2 for length in lengths.values())


def _system(problem: Problem) -> System:
    """The shortest independent balances, the totals and the conditions."""
    network = problem.odes.network
    fluxes = [reaction.flux for reaction in network.effective]
    rows = sorted(transposed(reaction.change for reaction in network.effective).values(), key=len)
    zeros = [total(number(count) * fluxes[j] for j, count in row.items()) for row in independent(rows)]
    zeros += [network.sum_of(law) - value for law, value in problem.exact_totals]
    zeros += problem.conditions
    if any(zero.sign for zero in zeros):
        raise ImpossibleError
    unknowns = {named(name): network.variable(name) for name in network.species}
    return System(unknowns, equations=tuple(as_equation(zero) for zero in zeros if zero))


def _solutions(system: System, method: Method, problem: Problem, budget: Budget) -> list[Equilibrium]:
    equations, unknowns = [equation for equation in system.equations if equation], list(system.unknowns)
    if any(equation.sign for equation in equations):
        return []
    if len(unknowns) > MOST_UNKNOWNS:
        raise OverBudgetError("there are too many unknowns")
    found: list[Equilibrium] = []
    for root in method(equations, unknowns, budget) if equations or unknowns else [RootBox({}, certain=True)]:
        state = _state(system, root, problem)
        if state is not None and not any(same_state(problem, other.state, state) for other in found):
            found.append(_checked(problem, state, root.certain))
    return found


def _state(system: System, root: RootBox[Symbol], problem: Problem) -> Balls | None:
    """The species at a root. None if that is certainly no positive equilibrium."""
    values, real = dict(root.values), problem.network.real
    for unknown, formula in reversed(system.solved):
        point = Point(BALLS, values)
        values[unknown] = point(formula)
        if (values[unknown] <= 0 and unknown.name not in real) or _breaks_a_mark(formula, point):
            return None
    state = {name: values[named(name)] for name in problem.network.species}
    if may_be_equilibrium(problem, state):
        return state
    if is_no_equilibrium(problem, state):
        return None
    raise OverBudgetError("a candidate cannot be told from the boundary")


def _breaks_a_mark(formula: Expr, point: Point) -> bool:
    """Whether a part that must be positive is not."""
    return any(isinstance(atom, Positive) and point(atom.expr) <= 0 for atom in walk([formula]))


def _checked(problem: Problem, state: Balls, certain: bool) -> Equilibrium:
    tight = all(value.rel_accuracy_bits() > ACCURATE_BITS or value.contains(0) for value in state.values())
    if certain and tight:
        return Equilibrium(state, PROOFS[Proof.ROOTS])
    proved = confirmed(problem, state)
    if proved is not None and same_state(problem, proved, state):
        return Equilibrium(proved, evidence_of_the_test(problem))
    if not tight:
        raise OverBudgetError("a candidate is not located well enough")
    return Equilibrium(state, BY_RESIDUALS)
