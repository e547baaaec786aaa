"""From a network and a form to a checked answer in that form."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from random import Random

from gcrn_cli import pipeline
from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.traversal import Dependence
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.check.structure import Structure, check
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Robustness, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.parametrize.presentation import tidied, with_definitions
from gcrn_cli.parametrize.roots import root_bounds
from gcrn_cli.parametrize.system import ImpossibleError
from gcrn_cli.pipeline import Analysis, Choice, Listener
from gcrn_cli.restate.fluxes import with_fluxes
from gcrn_cli.restate.form import Form, check_form
from gcrn_cli.restate.free import with_free_species
from gcrn_cli.restate.obstacles import refuse_if_unsolved
from gcrn_cli.restate.totals import in_totals, named_totals, sum_of
from gcrn_cli.restate.trading import Trade, traded
from gcrn_cli.verification.planting import cycle_blocks, plant
from gcrn_cli.verification.residuals import BITS
from gcrn_cli.verification.restated import check_restated

NO_BALANCE = "the rates are tied to each other, or are numbers, in such a way that some species cannot be in balance"


def analyze_in_form(
    network: Network,
    form: Form,
    choice: Choice = Choice.DEFAULT,
    representatives: Collection[Complex] = (),
    begin: Listener = lambda _: None,
) -> Analysis:
    """The positive equilibria. `begin` is told the name of each stage as it starts."""
    check_form(form, network)
    if form.solve_for:
        return _solved_for_constants(network, form, begin)
    return restated(pipeline.analyze(network, choice, representatives, begin=begin), form, begin)


def restated(analysis: Analysis, form: Form, begin: Listener = lambda _: None) -> Analysis:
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
            formulas = with_free_species(formulas, form.free, structure, planted)
        elif totals:
            formulas = in_totals(formulas, totals, structure, planted)
    formulas = _finished(formulas, form, structure, blocks, translated, begin)
    robustness = _carried_over(structure.network, equilibria, formulas) if equilibria.complete else Robustness()
    return replace(
        analysis, equilibria=replace(equilibria, status=formulas.status, formulas=formulas, robustness=robustness)
    )


def _solved_for_constants(network: Network, form: Form, begin: Listener) -> Analysis:
    begin("check")
    structure = check(network)
    totals = named_totals(structure, form.total_names) if form.in_totals else {}
    if found := obstruction(network, structure.blocks):
        return Analysis(structure, None, None, Equilibria(Status.NONE, obstruction=found))
    begin("solve for constants")
    try:
        formulas = traded(Trade(network, form, {quantity: sum_of(law, network) for quantity, law in totals.items()}))
    except ImpossibleError:
        return Analysis(structure, None, None, Equilibria(Status.NONE, reason=NO_BALANCE))
    refuse_if_unsolved(formulas, form, network)
    formulas = _finished(formulas, form, structure, structure.blocks, network, begin)
    return Analysis(structure, None, None, Equilibria(formulas.status, formulas, Method.CONSTANTS))


def _finished(
    formulas: Formulas, form: Form, structure: Structure, blocks: tuple[Block, ...], names: Network, begin: Listener
) -> Formulas:
    """The formulas tidied and checked, with names for their parts that `names` does not use."""
    network = structure.network
    formulas = tidied(with_fluxes(formulas, network) if form.fluxes else formulas, network.real)
    begin("self-check")
    check_restated(network, formulas, blocks)
    return with_definitions(formulas, fresh_names(names, [*formulas.parameters, *formulas.fluxes]))


def _carried_over(network: Network, before: Equilibria, formulas: Formulas) -> Robustness:
    """What the constants fix does not depend on the form of the answer, but the equations do."""
    assert before.formulas
    varies = Dependence(map(named, before.formulas.parameters))
    acr = {name: formulas.species[name] if varies.within(v) else v for name, v in before.robustness.acr.items()}
    return replace(before.robustness, acr=acr, root_bounds=root_bounds(network, formulas))
