"""What each id of a model means in a formula: at the start, and while the model runs."""

from __future__ import annotations

from gcrn_cli.advice import option
from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import ONE, ZERO, Expr, assume_positive, number, real, symbol, total
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.read.sbml.definitions import Definitions
from gcrn_cli.read.sbml.index import Index, is_amount, local_parameters
from gcrn_cli.read.sbml.mathml import MathEvaluator
from gcrn_cli.read.sbml.order import TermOrder
from gcrn_cli.read.sbml.quantities import Values, attribute
from gcrn_cli.read.sbml.refusal import Element, UnsupportedError, blaming

MASS_ACTION = option("mass-action", True) + " ignores the rate laws, and analyses the stoichiometry under mass action"
BRANCH = "write in its place the branch that holds at the steady state, or a smooth function such as a Hill law"
SIZE = "a volume must be constant; give it a size with " + option("set", {"NAME": "VALUE"})
STOICHIOMETRY = "the stoichiometry"


class SbmlScope:
    """Assignment rules and rate laws are put in for their ids. Subclasses say what the other ids and time mean."""

    def __init__(self, index: Index, values: Values) -> None:
        self.index, self.values = index, values
        self.order = TermOrder(index.variables)
        self._evaluator = MathEvaluator(index.functions, self, self.order)
        self.meaning = Definitions(self._meaning)  # of any id
        self.derivative = Definitions(self._derivative)  # in time, of a variable

    def quantity(self, name: str) -> Expr:
        """What a species, a compartment or a parameter means if it has no assignment rule."""
        raise NotImplementedError

    def time(self) -> Expr:
        raise NotImplementedError

    def delayed(self, formula: Expr) -> Expr:
        return formula

    def number(self, formula: Expr, place: str) -> Number:
        return self.values.take(formula)

    def formula(self, subject: str, element: Element) -> Expr:
        """What the math of a rule or the like means."""
        with blaming(subject, element):
            return self._evaluator.formula(element.getMath(), self.meaning)

    def has_rule(self, name: str) -> bool:
        return name in self.index.assignment_rules and name not in self.values.replaced

    def _meaning(self, name: str) -> Expr:
        index = self.index
        if self.has_rule(name):
            return self.formula(f"the assignment rule for {index.describe(name)}", index.assignment_rules[name])
        if name in index.references and index.references[name].isSetStoichiometryMath():
            return number(self.stoichiometry(index.references[name]))
        if name in index.quantities:
            return self.quantity(name)
        if name in index.reactions:
            return self._rate_law(index.reactions[name])
        raise UnsupportedError(f"uses {name}, which the file does not define")

    def _rate_law(self, reaction: Element) -> Expr:
        local = {parameter.getId(): parameter for parameter in local_parameters(reaction)}
        for parameter in local.values():
            own = self.index.local_name(reaction, parameter)
            self.values.record(own, attribute(parameter.isSetValue(), parameter.getValue()))

        def lookup(name: str) -> Expr:
            return self.signed(self.index.local_name(reaction, local[name])) if name in local else self.meaning(name)

        with blaming(f"the rate law of the reaction {reaction.getId()}", reaction):
            if not reaction.isSetKineticLaw() or not reaction.getKineticLaw().isSetMath():
                raise UnsupportedError("is missing", MASS_ACTION)
            return self._evaluator.formula(reaction.getKineticLaw().getMath(), lookup)

    def signed(self, name: str) -> Expr:
        return real(name) if self.values.is_negative(name) else symbol(name)

    def stoichiometry(self, reference: Element) -> Number:
        if reference.isSetStoichiometryMath():
            formula = self._evaluator.formula(reference.getStoichiometryMath().getMath(), self.meaning)
            return self.number(formula, STOICHIOMETRY)
        name = reference.getId()
        if name in self.index.assignment_rules or name in self.index.initial_assignments or name in self.values.given:
            return self.number(self.meaning(name), STOICHIOMETRY)
        count = written_stoichiometry(reference)
        if count is None:
            raise UnsupportedError("is not given", "Level 3 has no default: add the attribute stoichiometry")
        return count

    def volume(self, name: str) -> Expr:
        """What the rate laws are divided by in a species' derivative: its compartment, over its conversion factor."""
        species = self.index.species[name]
        factor = species.getConversionFactor() or self.index.model.getConversionFactor()
        size = ONE if is_amount(species) else self.size(species.getCompartment(), "compartment")
        return size / self.size(factor, "conversion factor") if factor else size

    def size(self, name: str, role: str) -> Expr:
        """A compartment or a conversion factor, which must be positive."""
        size = self.values.finite(self.meaning(name))
        if self.values.of(size) <= 0 or any(atom.name in self.values.infinite for atom in symbols_in([size])):
            raise UnsupportedError(f"has the {role} {name}, whose size is not a positive number", SIZE)
        return assume_positive(size)

    def rate_of(self, formula: Expr) -> Expr:
        """The derivative in time."""
        moving = [atom for atom in symbols_in([formula]) if atom.name in self.index.variables]
        return total(Derivative(atom)(formula) * self.derivative(atom.name) for atom in moving)

    def _derivative(self, name: str) -> Expr:
        if name in self.index.rate_rules:
            return self.formula(f"the rate rule for {name}", self.index.rate_rules[name])
        changes = ((label, self._change(name, reaction)) for label, reaction in self.index.reactions.items())
        terms = [number(change) * self.meaning(label) for label, change in changes if change]
        return total(terms) / self.volume(name) if terms else ZERO

    def _change(self, species: str, reaction: Element) -> Number:
        return self._count(species, reaction.getListOfProducts()) - self._count(species, reaction.getListOfReactants())

    def _count(self, species: str, side: Element) -> Number:
        return sum(self.stoichiometry(reference) for reference in side if reference.getSpecies() == species)


def written_stoichiometry(reference: Element) -> Number | None:
    """libSBML keeps the denominator of a rational stoichiometry of Levels 1 and 2 apart."""
    count = attribute(True, reference.getStoichiometry())
    if not reference.getDenominator():
        raise NoValueError("it divides by zero")
    return None if count is None else divide(count, reference.getDenominator())
