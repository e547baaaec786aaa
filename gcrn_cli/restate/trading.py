"""Formulas with nothing left to solve, at the price of solving for some rate constants too.

The order of the steps decides how many constants are traded and whether a subtraction is needed, so several passes are
made at different prices, within a budget of work (compare Rosenblatt, Timmer and Kaschek 2016).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from gcrn_cli.algebra.expression import Expr, Positive, Power, Symbol, named
from gcrn_cli.algebra.traversal import shared_size, symbols_in, walk
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.parametrize.elimination.domain import simplify_domain
from gcrn_cli.parametrize.exchange import exchanged, factor_among
from gcrn_cli.parametrize.system import ImpossibleError, Scratch, System
from gcrn_cli.restate.form import AUTO, Form
from gcrn_cli.restate.reduction import Flow, Prices, Reduction
from gcrn_cli.restate.unknowns import formulas_of, solved

WORK = 50_000  # factors handled, in all passes but the first
WORK_OF_EXCHANGES = 100_000
RANDOM_PASSES = 12
CONSTANT = 30  # the price of trading one, where a species costs 1
PRIVATE_ONLY = 10_000  # above the price of an inequality


@dataclass(frozen=True)
class Trade:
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
        """Those that may be traded, with a surcharge for those that are less likely to be rate constants."""
        network, form = self.network, self.form
        fluxes = [reaction.flux for reaction in network.effective]
        exponents = symbols_in(atom.parts[1] for atom in walk(fluxes) if isinstance(atom, Power))
        barred = {*form.keep, *network.volume_constants, *(name.name for name in exponents)}
        uses = Counter(name.name for flux in fluxes for name in symbols_in([flux]))
        bound = {*network.value_formulas, *(name.name for name in symbols_in(self.marks))}
        return {
            named(name): min(uses[name], 5) + (name[0] not in "kKvV") / 2 + CONSTANT * (name in bound)
            for name in network.constants
            if name in form.solve_for or (AUTO in form.solve_for and name not in barred)
        }

    @cached_property
    def marks(self) -> list[Expr]:
        """What the rate laws take to be positive, such as 1 - f for a fraction f."""
        atoms = walk(reaction.flux for reaction in self.network.effective)
        return [atom.parts[0] for atom in atoms if isinstance(atom, Positive)]

    @cached_property
    def flows(self) -> list[Flow]:
        """The reactions, and for each total a balance of its own between the total and its terms."""
        flows = [(reaction.change, reaction.flux) for reaction in self.network.effective]
        for index, (quantity, meaning) in enumerate(self.totals.items()):
            for term in (quantity, *(-meaning).terms) if quantity != meaning else ():
                sign = 1 if term.coefficient > 0 else -1
                flows.append((Complex({f"\0{index}": sign}), term if sign > 0 else -term))
        return flows

    def prices(self, species: float = 1, constant: float = CONSTANT, named_constant: float = -CONSTANT) -> Prices:
        wanted = set(self.form.named_constants)
        constants = {c: named_constant if c.name in wanted else constant + more for c, more in self.constants.items()}
        return Prices({**dict.fromkeys(self.species, species), **constants})

    def reduction(self, prices: Prices, scratch: Scratch) -> Reduction:
        symbols = symbols_in(flux for _, flux in self.flows)
        return Reduction(self.flows, prices, frozenset(symbols).difference(prices.unknowns), scratch)

    def formulas(self, system: System) -> Formulas:
        names = [name.name for name in symbols_in(self.totals)]
        given = dict(zip(names, self.totals.values(), strict=True))
        given |= {name: self.network.variable(name) for name in self.form.free}
        formulas = formulas_of(system, self.network, given, fresh_names(self.network, names), "ratio")
        return replace(formulas, totals=tuple(names))


def traded(trade: Trade) -> Formulas:
    """The best answer found, which may still have equations. Raises `ImpossibleError` if there is no equilibrium."""
    scratch = Scratch()
    best = min(_passes(trade, scratch), key=lambda system: _shortfall(system, trade), default=None)
    if best is None:
        raise NoAnswerError("gcrn finds no formulas with constants solved for; leave out --solve-for")
    best = simplify_domain(best)
    if best.equations:  # They may still have closed forms, such as the root of a quadratic.
        others = {unknown: meaning for unknown, meaning in best.unknowns.items() if unknown not in trade.constants}
        best = solved(replace(best, unknowns=others), None, scratch)
    return _with_fewer_constants(trade.formulas(best), trade)


def _price_lists(trade: Trade) -> Iterator[Prices]:
    """The first takes only unknowns that are in a single flux. It keeps every such unknown so, and hence cannot get
    stuck where each reaction has a constant of its own."""
    plain = trade.prices()
    yield replace(plain, shared=PRIVATE_ONLY)
    yield plain
    if trade.form.named_constants:
        yield trade.prices(named_constant=-2 * plain.inequality)
    yield replace(plain, shared=CONSTANT)
    yield replace(trade.prices(species=3 * CONSTANT, constant=1), ratio=1)
    yield replace(plain, shared=10 * CONSTANT)
    for seed in range(RANDOM_PASSES):
        random, noise = Random(seed), CONSTANT * (1 + seed % 3)
        unknowns = {unknown: price + noise * random.random() for unknown, price in plain.unknowns.items()}
        yield replace(plain, unknowns=unknowns, spreading=random.choice([1, 3, 8]))


def _passes(trade: Trade, scratch: Scratch) -> Iterator[System]:
    """The first pass always runs to its end."""
    work = 0
    for index, prices in enumerate(_price_lists(trade)):
        reduction = trade.reduction(prices, scratch)
        try:
            while reduction.advance():
                if index and work + reduction.work > WORK:
                    return
            yield reduction.system(trade.marks)
        except (ImpossibleError, ArithmeticError):  # Something that must be positive is not.
            if not any(solution.assumptions for solution in reduction.solutions):
                raise ImpossibleError from None
        work += reduction.work if index else 0


def _shortfall(system: System, trade: Trade) -> tuple[int, ...]:
    """How far a system is from positive formulas in the constants as they are. Less is better."""
    steps = {unknown.name for unknown, _ in system.solved}
    constants = sum(constant.name in steps for constant in trade.constants)
    missing = sum(name not in steps for name in trade.form.named_constants)
    ratios = sum(unknown.name.startswith("\0") for unknown in system.unknowns)
    inequalities = sum(inequality.sign != 1 for inequality in system.inequalities)
    size = shared_size(value for _, value in system.solved)
    return missing, len(system.equations), len(system.assumptions), inequalities, constants, ratios, size


def _with_fewer_constants(formulas: Formulas, trade: Trade) -> Formulas:
    """A solved constant is free again if a parameter that is just a factor of its formula can take its place."""
    work, given = 0, {*formulas.totals, *trade.form.free}
    for name in [name for name in formulas.constants if name not in trade.form.solve_for]:
        candidates = [parameter for parameter in reversed(list(formulas.parameters)) if parameter not in given]
        if work < WORK_OF_EXCHANGES and (parameter := factor_among(formulas.constants[name], candidates)):
            formulas = exchanged(formulas, {name: parameter})
            work += shared_size(formulas.exprs)
    return formulas
