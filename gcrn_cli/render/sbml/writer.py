"""The formulas as the initial assignments of a model, which is then read back and checked to be at rest."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gcrn_cli.advice import option
from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import InputError, NoAnswerError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.premises import assumed_positive
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml import read as read_sbml
from gcrn_cli.render.program import Assignment, Choice, Program
from gcrn_cli.render.sbml.amended import Source, draft_of_source
from gcrn_cli.render.sbml.draft import Draft
from gcrn_cli.render.sbml.numbers import BITS, Numbers, numbers_for
from gcrn_cli.render.sbml.rebuilt import draft_of_network

AT_REST = Fraction(1, 10**9)  # the largest derivative, relative to its terms, that rounding to doubles accounts for


class Written(NamedTuple):
    text: str
    remarks: list[str]  # on what is not as the user may expect


def to_sbml(network: Network, formulas: Formulas, source: Source | None = None) -> Written:
    """The model, starting at a steady state. If it came from the `source`, the rest of that file is kept."""
    if count := len(formulas.equations):
        left = f"{count} equations are" if count > 1 else "an equation is"
        fix = option("solve-for", "auto") + " leaves none, by solving for some rate constants too"
        raise NoAnswerError(f"SBML needs a formula for each initial value, and {left} left to solve; " + fix)
    numbers, frozen = numbers_for(network, formulas), _frozen(network, formulas)
    if source is None:
        draft = draft_of_network(network, frozen)
    else:
        mentioned = symbols_in([*formulas.exprs, *assumed_positive(network, formulas)])
        needed = {*(atom.name for atom in mentioned), *formulas.constants, *(numbers.inputs.keys() - network.values)}
        draft = draft_of_source(source, network, needed, frozen.intersection(network.constants))
    _start_at(draft, network, formulas, numbers)
    text = draft.text()
    _check_at_rest(text, map(draft.ids.__getitem__, network.species), network, source.at_time if source else None)
    return Written(text, [*numbers.remarks, *_remarks(draft, network, frozen, source)])


def _frozen(network: Network, formulas: Formulas) -> set[str]:
    """The constants whose values were worked out from the old initial state, or from a constant that is now solved."""
    changing = {*network.species, *formulas.constants}
    uses = {name: [atom.name for atom in symbols_in([formula])] for name, formula in network.value_formulas.items()}
    while following := {name for name in uses.keys() - changing if not changing.isdisjoint(uses[name])}:
        changing |= following
    return changing - {*network.species, *formulas.constants}


def _start_at(draft: Draft, network: Network, formulas: Formulas, numbers: Numbers) -> None:
    for name in network.constants:
        if name not in network.values and name in numbers.inputs:
            draft.set_value(draft.ids[name], numbers.inputs[name])
    new = {name: _add_free_parameter(draft, network, formulas, name, numbers) for name in formulas.parameters}
    new |= {name: draft.new_id(name) for name, _ in formulas.definitions}
    program = Program(formulas, draft.ids | new, draft.taken)
    for condition in (*assumed_positive(network, formulas), *formulas.inequalities):
        program.require_positive(condition)
    results = {
        name: program.value(formula) for name, formula in (*formulas.constants.items(), *formulas.species.items())
    }
    rates = {name: program.value(flux.rate) for name, flux in formulas.fluxes.items()}
    for step in program.steps:
        if isinstance(step, Assignment):
            draft.add_parameter(step.name)
            draft.assign(step.name, *step.terms)
        elif isinstance(step, Choice):
            draft.add_parameter(step.name)
            draft.assign_by_sign(step.name, step.formula, step.if_nonnegative, step.otherwise)
        else:
            draft.require(step.formula, step.strict)
    for name, formula in results.items():
        draft.set_value(draft.ids[name], numbers.results[name])  # for the tools that do not read assignments
        draft.assign(draft.ids[name], formula)
    for name, formula in rates.items():
        draft.add_parameter(id_ := draft.new_id(name), name=f"steady rate {name}")
        draft.assign(id_, formula)


def _add_free_parameter(draft: Draft, network: Network, formulas: Formulas, name: str, numbers: Numbers) -> str:
    id_ = draft.new_id(f"{name}_steady" if name in network.species else name)
    draft.add_parameter(id_, numbers.inputs[name], f"steady {written(formulas.parameters[name])}")
    return id_


def _check_at_rest(text: str, species: Iterable[str], network: Network, at_time: Number | None) -> None:
    """The formulas have been checked. This finds where the rest of the file would undo them."""
    try:
        model = read_sbml(text, network.name, ReadOptions(ignore_events=True, at_time=at_time))
        cause = _unrest(model, species)
    except InputError as error:
        cause = error.diagnostics[0].message
    if cause:
        fix = "gcrn convert writes a reaction file with the same equilibria, which can be exported"
        if network.worked_in:
            used = ", ".join(sorted(network.worked_in))
            fix = f"the formulas hold only at the file's own {used}, whose numbers were used in reading it; " + fix
        raise NoAnswerError(f"the SBML would not start at a steady state, since {cause}; " + fix)


def _unrest(model: Network, species: Iterable[str]) -> str | None:
    """Why the model's initial state is not steady, if it is not."""
    terms = Odes(model).terms
    with precision(BITS):
        point = Point(BALLS, {named(name): BALLS.number(value) for name, value in model.values.items()})
        for name in filter(terms.__contains__, species):
            if missing := [atom.name for atom in symbols_in(terms[name]) if atom.name not in model.values]:
                return f"{missing[0]} would have no value"
            flows = [point(term) for term in terms[name]]
            if flows and abs(sum(flows)) > sum(map(abs, flows)) * BALLS.number(AT_REST):
                return f"{name} would change"
    return None


def _remarks(draft: Draft, network: Network, frozen: Collection[str], source: Source | None) -> Iterator[str]:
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
