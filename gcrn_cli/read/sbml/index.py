"""The elements of an SBML model by their ids, and the names that gcrn gives to local parameters."""

from __future__ import annotations

from collections import Counter

from gcrn_cli.ir.names import FreshNames
from gcrn_cli.read.sbml.refusal import Element


class Index:
    """A rule or an initial assignment with no math has no effect, so it is not listed."""

    def __init__(self, model: Element) -> None:
        self.model = model
        self.species = _by_id(model.getListOfSpecies())
        self.compartments = _by_id(model.getListOfCompartments())
        self.parameters = _by_id(model.getListOfParameters())
        self.reactions = _by_id(model.getListOfReactions())
        self.functions = _by_id(model.getListOfFunctionDefinitions())
        self.references = _by_id(ref for r in self.reactions.values() for ref in references_of(r) if ref.isSetId())
        self.quantities = {**self.references, **self.parameters, **self.compartments, **self.species}

        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
        self.assignment_rules = {rule.getVariable(): rule for rule in rules if rule.isAssignment()}
        self.rate_rules = {rule.getVariable(): rule for rule in rules if rule.isRate()}
        self.algebraic_rules = [rule for rule in rules if rule.isAlgebraic()]
        self.initial_assignments = {a.getSymbol(): a for a in model.getListOfInitialAssignments() if a.isSetMath()}

        self.reacting = {name: species for name, species in self.species.items() if self._follows_reactions(species)}
        self.variables = {
            name: element
            for name, element in (*self.species.items(), *self.quantities.items())
            if name in self.reacting or name in self.rate_rules
        }

        self._local_uses = Counter(p.getId() for r in self.reactions.values() for p in local_parameters(r))
        self._local_names: dict[tuple[str, str], str] = {}
        self.fresh = FreshNames([*self.quantities, *self._local_uses])

    def _follows_reactions(self, species: Element) -> bool:
        ruled = species.getId() in self.assignment_rules or species.getId() in self.rate_rules
        return not (ruled or species.getBoundaryCondition() or species.getConstant())

    def local_name(self, reaction: Element, parameter: Element) -> str:
        """A local parameter keeps its id, unless that is in use twice. Then the reaction's id is added."""
        name, label = parameter.getId(), reaction.getId()
        if name not in self.quantities and self._local_uses[name] == 1:
            return str(name)
        if (name, label) not in self._local_names:
            self._local_names[name, label] = self.fresh.like(f"{name}_{label}")
        return self._local_names[name, label]

    def describe(self, name: str) -> str:
        """The id, with its kind where that is part of the cause of a refusal."""
        if name in self.compartments:
            return f"the compartment {name}"
        return f"the stoichiometry {name}" if name in self.references else name


def is_amount(species: Element) -> bool:
    """Whether formulas read the species as an amount, and not as a concentration."""
    if species.getHasOnlySubstanceUnits():
        return True
    model, name = species.getModel(), species.getCompartment()
    compartment = model.getCompartment(name)
    if compartment is None or compartment.getSpatialDimensionsAsDouble() != 0:
        return False
    # In Level 2 a compartment with no dimensions has no size. In Level 3 it may have one, like any other.
    sized = compartment.isSetSize() or model.getRule(name) or model.getInitialAssignment(name)
    return model.getLevel() < 3 or not sized


def references_of(reaction: Element) -> list[Element]:
    return [*reaction.getListOfReactants(), *reaction.getListOfProducts()]


def local_parameters(reaction: Element) -> list[Element]:
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(i) for i in range(law.getNumParameters())]


def _by_id(elements: Element) -> dict[str, Element]:
    return {element.getId(): element for element in elements}
