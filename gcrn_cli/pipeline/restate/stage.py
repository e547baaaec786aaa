"""From a network and a form to a checked answer in that form."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.traversal import Dependence, shared_size
from gcrn_cli.budget import Budget
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Robustness, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline import stages
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.size import require_few_cycles
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.check.structure import Structure, check
from gcrn_cli.pipeline.present.root_counts import root_bounds
from gcrn_cli.pipeline.present.tidying import tidied, with_definitions
from gcrn_cli.pipeline.restate.constants import Problem, with_constants_solved
from gcrn_cli.pipeline.restate.fluxes import with_fluxes
from gcrn_cli.pipeline.restate.form import Form, check_form
from gcrn_cli.pipeline.restate.free import with_free_species
from gcrn_cli.pipeline.restate.obstacles import refuse_if_unsolved
from gcrn_cli.pipeline.restate.totals import in_totals, named_totals, sum_of
from gcrn_cli.pipeline.selfcheck.planting import cycle_blocks, plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.pipeline.selfcheck.restated import check_restated
from gcrn_cli.pipeline.stages import Analysis, Choice, Listener
from gcrn_cli.solver.system import ImpossibleError

EFFORT_OF_A_GLANCE = 0.1
LARGEST_GLANCED_AT = 400  # factors in the rate laws
NO_BALANCE = "the rates are tied to each other, or are numbers, in such a way that some species cannot be in balance"


def analyze_in_form(
    network: Network,
    form: Form,
    budget: Budget,
    choice: Choice = Choice.DEFAULT,
    representatives: Collection[Complex] = (),
    begin: Listener = lambda _: None,
) -> Analysis:
    """The positive equilibria. `begin` is told the name of each stage as it starts."""
    check_form(form, network)

    def with_no_constant_solved(effort: float) -> Analysis:
        return restated(
            stages.analyze(network, budget.scaled(effort), choice, representatives, begin), form, budget, begin
        )

    if not form.solve_for:
        return with_no_constant_solved(1)
    begin("check")
    structure = check(network)
    totals = named_totals(structure, form.total_names) if form.in_totals else {}
    if found := obstruction(network, structure.blocks):
        return Analysis(structure, None, None, Equilibria(Status.NONE, obstruction=found))
    try:
        require_few_cycles(structure)
    except OverBudgetError:
        return with_no_constant_solved(1)  # which says so
    begin("solve for constants")
    try:
        sums = {quantity: sum_of(law, network) for quantity, law in totals.items()}
        formulas = with_constants_solved(Problem(network, form, sums), budget)
    except ImpossibleError:
        return Analysis(structure, None, None, Equilibria(Status.NONE, reason=NO_BALANCE))
    if _may_need_no_constant(formulas, form, network):
        plain = with_no_constant_solved(1 if formulas.equations else EFFORT_OF_A_GLANCE)
        if plain.equilibria.status is Status.NONE or _is_as_good(plain.equilibria, formulas):
            return plain
    refuse_if_unsolved(formulas, form, network)
    formulas, checked = _finished(formulas, form, structure, structure.blocks, network, begin)
    return Analysis(structure, None, None, Equilibria(formulas.status, formulas, Method.CONSTANTS, checked=checked))


def _may_need_no_constant(formulas: Formulas, form: Form, network: Network) -> bool:
    """The theorems and elimination may solve all that the passes solve with a constant, or fail to."""
    if form.named_constants or form.free or (formulas.status is Status.EXPLICIT and not formulas.constants):
        return False
    size = shared_size(reaction.flux for reaction in network.effective)
    return network.power_law or size <= LARGEST_GLANCED_AT


def _is_as_good(plain: Equilibria, solved: Formulas) -> bool:
    def shortfall(formulas: Formulas) -> tuple[int, ...]:
        return len(formulas.equations), len(formulas.assumptions), len(formulas.inequalities)

    found = plain.formulas
    return found is not None and plain.complete and not found.equations and shortfall(found) <= shortfall(solved)


def restated(analysis: Analysis, form: Form, budget: Budget, begin: Listener = lambda _: None) -> Analysis:
    """The same equilibria in chosen species or in the totals, and with the fluxes."""
    structure, equilibria, formulas = analysis.structure, analysis.equilibria, analysis.equilibria.formulas
    totals = named_totals(structure, form.total_names) if form.in_totals else {}
    if formulas is None or not (form.free or totals or form.fluxes):
        return analysis
    begin("restate")
    translated = analysis.translation.network if analysis.translation else structure.network
    blocks = structure.blocks if equilibria.complete else cycle_blocks(translated)
    with precision(BITS):
        planted = plant(structure.network, blocks, Random(0))
        if form.free:
            formulas = with_free_species(formulas, form.free, structure, planted, budget)
        elif totals:
            formulas = in_totals(formulas, totals, structure, planted, budget, equilibria.complete)
    formulas, checked = _finished(formulas, form, structure, blocks, translated, begin)
    robustness = _carried_over(structure.network, equilibria, formulas) if equilibria.complete else Robustness()
    checked |= equilibria.checked and not (form.free or totals)
    answer = replace(equilibria, status=formulas.status, formulas=formulas, robustness=robustness, checked=checked)
    return replace(analysis, equilibria=answer)


def _finished(
    formulas: Formulas, form: Form, structure: Structure, blocks: tuple[Block, ...], names: Network, begin: Listener
) -> tuple[Formulas, bool]:
    """The formulas tidied, with names for their parts that `names` does not use, and whether they could be checked."""
    network = structure.network
    formulas = tidied(with_fluxes(formulas, network) if form.fluxes else formulas, network.real)
    begin("self-check")
    checked = check_restated(network, formulas, blocks)
    return with_definitions(formulas, fresh_names(names, [*formulas.parameters, *formulas.fluxes])), checked


def _carried_over(network: Network, before: Equilibria, formulas: Formulas) -> Robustness:
    """What the constants fix does not depend on the form of the answer, but the equations do."""
    assert before.formulas
    varies = Dependence(map(named, before.formulas.parameters))
    acr = {name: formulas.species[name] if varies.within(v) else v for name, v in before.robustness.acr.items()}
    return replace(before.robustness, acr=acr, root_bounds=root_bounds(network, formulas))
