"""The formulas as the initial assignments of a model."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import assumed_positive
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.pipeline.present.initial_values import InitialValues
from gcrn_cli.pipeline.present.program import Computation, Program, Requirement
from gcrn_cli.render.sbml.amended import SbmlSource, draft_of_source
from gcrn_cli.render.sbml.draft import Draft
from gcrn_cli.render.sbml.rebuilt import draft_of_network


class Written(NamedTuple):
    text: str
    species: list[str]  # their ids
    remarks: list[str]  # on what is not as the user may expect


def to_sbml(network: Network, program: Checked[Program], numbers: InitialValues, source: SbmlSource | None) -> Written:
    """The model, starting at a steady state. If it came from the `source`, the rest of that file is kept."""
    formulas = program.value.formulas
    frozen = _frozen(network, formulas)
    if source is None:
        draft = draft_of_network(network, frozen)
    else:
        mentioned = symbols_in([*formulas.exprs, *assumed_positive(network, formulas)])
        needed = {*(atom.name for atom in mentioned), *formulas.constants, *(numbers.inputs.keys() - network.values)}
        draft = draft_of_source(source, network, needed, frozen.intersection(network.constants))
    _add_inputs(draft, network, program.value, numbers)
    _add_assignments(draft, program.value, numbers)
    species = [draft.ids[name] for name in network.species]
    return Written(draft.text(), species, [*numbers.remarks, *_remarks(draft, network, frozen, source)])


def _frozen(network: Network, formulas: Formulas) -> set[str]:
    """The constants whose values were worked out from the old initial state, or from a constant that is now solved."""
    changing = {*network.species, *formulas.constants}
    uses = {name: [atom.name for atom in symbols_in([formula])] for name, formula in network.value_formulas.items()}
    while following := {name for name in uses.keys() - changing if not changing.isdisjoint(uses[name])}:
        changing |= following
    return changing - {*network.species, *formulas.constants}


def _add_inputs(draft: Draft, network: Network, program: Program, numbers: InitialValues) -> None:
    for name in network.constants:
        if name not in network.values and name in numbers.inputs:
            draft.set_value(draft.ids[name], numbers.inputs[name])
    for name, meaning in program.formulas.parameters.items():
        draft.aliases[name] = draft.new_id(f"{name}_steady" if name in network.species else name)
        draft.add_parameter(draft.aliases[name], numbers.inputs[name], f"steady {written(meaning)}")
    draft.aliases |= {name: repr(literal.rounded) for name, literal in program.literals.items()}


def _add_assignments(draft: Draft, program: Program, numbers: InitialValues) -> None:
    draft.aliases |= {name: draft.new_id(name) for name in program.variables}
    for step in program.steps:
        if isinstance(step, Requirement):
            draft.require(step.formula, step.strict)
            continue
        draft.add_parameter(id_ := draft.aliases[step.name])
        if isinstance(step, Computation):
            draft.assign(id_, *step.terms)
        else:
            draft.assign_by_sign(id_, step.formula, step.if_nonnegative, step.otherwise)
    for name in (*program.formulas.constants, *program.formulas.species):
        draft.set_value(draft.ids[name], numbers.results[name])  # for the tools that do not read assignments
        draft.assign(draft.ids[name], program.results[name])
    for name in program.formulas.fluxes:
        draft.add_parameter(id_ := draft.new_id(name), name=f"steady rate {name}")
        draft.assign(id_, program.results[name])


def _remarks(draft: Draft, network: Network, frozen: Collection[str], source: SbmlSource | None) -> Iterator[str]:
    if kept := [name for name in network.constants if name in frozen]:
        yield listing("These constants were worked out from values that have changed, and keep their numbers", kept)
    if source is None:
        if network.delayed:
            yield "The SBML has no delays. It has the model's equilibria, but not its dynamics."
        return
    if tied := [*source.settings, *(network.worked_in - source.settings.keys())]:
        yield listing("The formulas were found at the values that these have now, and do not follow a change", tied)
    if source.at_time is not None:
        yield f"Time runs in the SBML. It starts at the steady state for time {decimal(source.at_time)}."
    if draft.model.getNumEvents():
        yield "The events are kept. The SBML is at rest until the first of them."
