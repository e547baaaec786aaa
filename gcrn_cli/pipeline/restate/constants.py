"""Formulas with nothing left to solve, found by solving for some rate constants too.

The order of the steps decides how many constants are solved for and whether a subtraction is needed. So several greedy
passes are made, each with other costs, within a budget of work (compare Rosenblatt, Timmer and Kaschek 2016).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from gcrn_cli.algebra.expression import Expr, Power, Symbol, named
from gcrn_cli.algebra.traversal import Dependence, shared_size, symbols_in, walk
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.present.exchange import exchanged, factor_among
from gcrn_cli.pipeline.restate.form import AUTO, Form
from gcrn_cli.solver.inequalities import simplify_domain
from gcrn_cli.solver.preferences import Costs, Divisors, Preferences
from gcrn_cli.solver.solve import solve
from gcrn_cli.solver.system import Fluxes, ImpossibleError, Scratch, System, merged, substituting

RANDOM_PASSES = 12

# What it costs to solve for something, where a species costs 1.
COST_OF_A_CONSTANT = 30
MOST_USES_CHARGED = 5  # A constant costs 1 more for each rate that holds it.
COST_OF_AN_UNUSUAL_NAME = 0.5  # Among equals, k1 or Vmax is more likely to be a rate constant.
COST_OF_SHARING = 10_000  # of an unknown that is in several fluxes, in the first pass: more than an inequality
COSTS_OF_SPREADING = (1, 3, 8)  # that the random passes choose from


@dataclass(frozen=True)
class ConstantsProblem:
    """A network, with the choice of what may be solved for. `totals` are the conserved sums that are to be given."""

    network: Network
    form: Form
    totals: Mapping[Expr, Expr]

    @cached_property
    def species(self) -> list[Symbol]:
        given = {*self.form.free, *(name.name for name in symbols_in(self.totals))}
        return [named(name) for name in self.network.species if name not in given]

    @cached_property
    def constants(self) -> dict[Symbol, float]:
        """Those that may be solved for, with an extra cost for those that are less likely to be rate constants."""
        network, form = self.network, self.form
        fluxes = [reaction.flux for reaction in network.effective]
        exponents = symbols_in(atom.parts[1] for atom in walk(fluxes) if isinstance(atom, Power))
        barred = {*form.keep, *network.volume_constants, *(name.name for name in exponents)}
        uses = Counter(name.name for flux in fluxes for name in symbols_in([flux]))
        bound = {*network.value_formulas, *(name.name for name in symbols_in(network.domain))}

        def extra_cost(name: str) -> float:
            cost = min(uses[name], MOST_USES_CHARGED) + (0 if name[0] in "kKvV" else COST_OF_AN_UNUSUAL_NAME)
            return cost + COST_OF_A_CONSTANT if name in bound else cost

        return {
            named(name): extra_cost(name)
            for name in network.constants
            if name in form.solve_for or (AUTO in form.solve_for and name not in barred)
        }

    @cached_property
    def fluxes(self) -> Fluxes:
        """The reactions, and for each total a balance of its own between the total and its terms."""
        flows = [(reaction.change, reaction.flux) for reaction in self.network.effective]
        fresh = fresh_names(self.network)
        for quantity, meaning in self.totals.items():
            balance = fresh.numbered("total")
            for term in (quantity, *(-meaning).terms) if quantity != meaning else ():
                sign = 1 if term.coefficient > 0 else -1
                flows.append((Complex({balance: sign}), term if sign > 0 else -term))
        return merged(flows)

    def costs(
        self, species: float = 1, constant: float = COST_OF_A_CONSTANT, named_constant: float = -COST_OF_A_CONSTANT
    ) -> Costs:
        wanted = set(self.form.named_constants)
        constants = {c: named_constant if c.name in wanted else constant + more for c, more in self.constants.items()}
        return Costs({**dict.fromkeys(self.species, species), **constants})

    def formulas(self, system: System) -> Formulas:
        names = [name.name for name in symbols_in(self.totals)]
        given = dict(zip(names, self.totals.values(), strict=True))
        given |= {name: self.network.variable(name) for name in self.form.free}
        formulas = formulas_of(system, self.network, Method.CONSTANTS, given)
        return replace(formulas, totals=tuple(names))


def with_constants_solved(problem: ConstantsProblem, budget: Budget) -> Formulas:
    """The best answer found, which may still have equations. Raises `ImpossibleError` if there is no equilibrium."""
    scratch = Scratch()
    # A contradiction may follow from a pass's assumptions. Only those of the passes that make none are a proof.
    for divisors in (Divisors.ANYTHING, Divisors.NOTHING):
        for system in sorted(_passes(problem, divisors, budget, scratch), key=lambda found: _shortfall(found, problem)):
            with suppress(ImpossibleError):
                formulas = problem.formulas(_finished(system, problem, budget, scratch))
                return _with_fewer_constants(formulas, problem, budget.reserve(Work.EXCHANGES))
    raise ImpossibleError


def _finished(system: System, problem: ConstantsProblem, budget: Budget, scratch: Scratch) -> System:
    """The equations that a pass leaves may still have closed forms, such as the root of a quadratic."""
    system = simplify_domain(system, budget)
    others = {unknown: meaning for unknown, meaning in system.unknowns.items() if unknown not in problem.constants}
    return solve(replace(system, unknowns=others), Preferences(), budget, scratch) if system.equations else system


def _cost_lists(problem: ConstantsProblem) -> Iterator[Costs]:
    """The first pass takes only unknowns that occur in a single flux, and its steps put none of those into another. So
    it cannot get stuck where each reaction has a constant of its own."""
    plain = problem.costs()
    yield plain._replace(shared=COST_OF_SHARING)
    yield plain
    if problem.form.named_constants:
        yield problem.costs(named_constant=-2 * plain.inequality)
    yield plain._replace(shared=COST_OF_A_CONSTANT)
    yield problem.costs(species=3 * COST_OF_A_CONSTANT, constant=1)._replace(ratio=1)
    yield plain._replace(shared=plain.inequality / 3)
    for seed in range(RANDOM_PASSES):
        random, noise = Random(seed), COST_OF_A_CONSTANT * (1 + seed % 3)
        unknowns = {unknown: cost + noise * random.random() for unknown, cost in plain.unknowns.items()}
        yield plain._replace(unknowns=unknowns, spreading=random.choice(COSTS_OF_SPREADING))


def _passes(problem: ConstantsProblem, divisors: Divisors, budget: Budget, scratch: Scratch) -> Iterator[System]:
    """The first pass always runs to its end."""
    later = budget.part(Work.BALANCING)
    for index, costs in enumerate(_cost_lists(problem)):
        start = System({unknown: unknown.expr for unknown in costs.unknowns}, fluxes=problem.fluxes)
        found = solve(start, Preferences(divisors, costs=costs), later if index else budget, scratch)
        if later.exhausted:
            return
        with suppress(ImpossibleError):
            yield _with_premises(found, problem)


def _with_premises(system: System, problem: ConstantsProblem) -> System:
    """A premise of the rate laws becomes an inequality if it holds a species or a solved constant."""
    changes = Dependence([*(unknown for unknown, _ in system.solved), *map(named, problem.network.species)])
    domain = problem.network.domain
    with substituting():
        premises = tuple(map(system.resolver(), filter(changes.within, domain))) if domain else ()
    return replace(system, inequalities=(*system.inequalities, *premises))


def _shortfall(system: System, problem: ConstantsProblem) -> tuple[int, ...]:
    """How far a system is from positive formulas in the constants as they are. Less is better."""
    steps = {unknown.name for unknown, _ in system.solved}
    constants = sum(constant.name in steps for constant in problem.constants)
    missing = sum(name not in steps for name in problem.form.named_constants)
    ratios = len(system.unknowns.keys() - {*problem.species, *problem.constants})
    inequalities = sum(inequality.sign != 1 for inequality in system.inequalities)
    size = shared_size(value for _, value in system.solved)
    return missing, len(system.equations), len(system.assumptions), inequalities, constants, ratios, size


def _with_fewer_constants(formulas: Formulas, problem: ConstantsProblem, budget: Budget) -> Formulas:
    """A solved constant is free again if a parameter that is just a factor of its formula can take its place."""
    given = {*formulas.totals, *problem.form.free}
    for name in [name for name in formulas.constants if name not in problem.form.solve_for]:
        candidates = [parameter for parameter in reversed(list(formulas.parameters)) if parameter not in given]
        if not budget.exhausted and (parameter := factor_among(formulas.constants[name], candidates)):
            formulas = exchanged(formulas, {name: parameter})
            budget.spend(shared_size(formulas.exprs))
    return formulas
