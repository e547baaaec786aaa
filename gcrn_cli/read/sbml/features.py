"""What is refused wherever it stands in a model, whatever its formulas are."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from gcrn_cli.advice import option
from gcrn_cli.read.sbml.index import Index, references_of
from gcrn_cli.read.sbml.mathml import name_nodes
from gcrn_cli.read.sbml.refusal import Element, RefusedError

EVENTS = option("ignore-events", True) + " analyses the model as it is before any event"
FAST = "take off the mark: a steady state then holds for any large rate constants, and tends to that of the fast model"
ALGEBRAIC = "solve it for its variable, and write that as an assignment rule"


def refused_features(index: Index, ignore_events: bool) -> Iterator[RefusedError]:
    model = index.model
    yield from _contradictions(index)
    if (count := model.getNumEvents()) and not ignore_events:
        yield RefusedError(f"the model has {f'{count} events' if count > 1 else 'an event'}", model.getEvent(0), EVENTS)
    for name, rule in index.rate_rules.items():
        if name in index.compartments or name in index.references:
            message = f"a rate rule changes {index.describe(name)}, and gcrn needs that to be constant"
            yield RefusedError(message, rule, "remove the rule, and give the value that holds at the steady state")
    for label, reaction in index.reactions.items():
        if reaction.isSetFast() and reaction.getFast():
            message = f"the reaction {label} is marked fast, so its rate law does not give its rate"
            yield RefusedError(message, reaction, FAST)


def refused_algebraic_rules(index: Index, read: Collection[str]) -> Iterator[RefusedError]:
    """The algebraic rules, unless each can only be there to determine a parameter that is not among those read."""
    ruled = {*index.assignment_rules, *index.variables}
    for rule in index.algebraic_rules:
        mentioned = {node.getName() for node in name_nodes(rule.getMath())} & index.quantities.keys()
        unknowns = [name for name in mentioned - ruled if not _is_constant(index.quantities[name])]
        if not unknowns or any(name in read or name not in index.parameters for name in unknowns):
            yield RefusedError("the model has an algebraic rule", rule, ALGEBRAIC)


def _is_constant(element: Element) -> bool:
    return bool(element.isSetConstant() and element.getConstant())


def _contradictions(index: Index) -> Iterator[RefusedError]:
    """Faults that libSBML lets pass in reading, and that leave the mathematics open."""
    model = index.model
    lists = (model.getListOfSpecies(), model.getListOfParameters(), model.getListOfCompartments())
    named = [element for listed in (*lists, model.getListOfReactions()) for element in listed]
    for name, element in _repeated((element.getId(), element) for element in named):
        yield RefusedError(f"the id {name} is used twice", element)
    rules = [(rule.getVariable(), rule) for rule in model.getListOfRules() if not rule.isAlgebraic()]
    for name, rule in _repeated(rules):
        yield RefusedError(f"{name} has two rules", rule)
    for name, assignment in _repeated((found.getSymbol(), found) for found in model.getListOfInitialAssignments()):
        yield RefusedError(f"{name} has two initial assignments", assignment)
    for name, rule in index.rate_rules.items():
        if name not in index.quantities:
            yield RefusedError(f"a rate rule changes {name}, which the file does not define", rule)
    reacting = {reference.getSpecies() for r in index.reactions.values() for reference in references_of(r)}
    for name in reacting & index.rate_rules.keys() & index.species.keys():
        if not index.species[name].getBoundaryCondition():
            message = f"both a rate rule and a reaction change the species {name}"
            yield RefusedError(message, index.rate_rules[name], "mark it as a boundary species, or remove the rule")


def _repeated(elements: Iterable[tuple[str, Element]]) -> Iterator[tuple[str, Element]]:
    seen = set()
    for name, element in elements:
        if name in seen:
            yield name, element
        seen.add(name)
