"""What each id of a model means in a formula: at the start, and while the model runs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cache
from typing import NoReturn, cast

from gcrn_cli.advice import option
from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import ONE, ZERO, Expr, assume_positive, number, total
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.read.arithmetic import logarithm, raise_to
from gcrn_cli.read.formulas import Formula, Function, Identifier
from gcrn_cli.read.functions import LOGICAL, ModelEvaluator
from gcrn_cli.read.infinity import INFINITY, as_formula
from gcrn_cli.read.input_limits import MOST_STEPS_IN_A_LAW
from gcrn_cli.read.sbml.definitions import Definitions
from gcrn_cli.read.sbml.index import Index, is_amount, local_parameters
from gcrn_cli.read.sbml.mathml import CALL, Node, tree_of
from gcrn_cli.read.sbml.order import TermOrder
from gcrn_cli.read.sbml.quantities import Values, attribute
from gcrn_cli.read.sbml.refusal import Element, UnsupportedError, blaming

MASS_ACTION = option("mass-action", True) + " ignores the rate laws, and analyses the stoichiometry under mass action"
BRANCH = "write in its place the branch that holds at the steady state, or a smooth function such as a Hill law"
SIZE = "a volume must be constant; give it a size with " + option("set", {"NAME": "VALUE"})
STOICHIOMETRY = "the stoichiometry"
CONDITION, EXPONENT = "a piecewise condition", "the exponent of a number that is not positive"


class SbmlScope(ModelEvaluator):
    """Assignment rules and rate laws are put in for their ids. Subclasses say what the other ids and time mean."""

    def __init__(self, index: Index, values: Values) -> None:
        self.index, self.values = index, values
        self.order = TermOrder(index.variables)
        self.meaning = Definitions(self._meaning)  # of any id
        self.derivative = Definitions(self._derivative)  # in time, of a variable
        self._steps = 0  # in the present <math> element
        self._tree_of_body = cache(lambda name: tree_of(index.functions[name].getBody()))
        numbers = {"infinity": lambda: INFINITY, "notanumber": _not_a_number}
        super().__init__(self.meaning, {"time": self.time, "rateOf": self.rate_of, "logarithm": logarithm, **numbers})

    @abstractmethod
    def quantity(self, name: str) -> Expr:
        """What a species, a compartment or a parameter means if it has no assignment rule."""

    @abstractmethod
    def time(self) -> Expr: ...

    def delayed(self, formula: Expr) -> Expr:
        return formula

    def number(self, formula: Expr, place: str) -> Number:
        """The value of a formula that stands in a place, such as a condition, where only a number will do."""
        return self.values.take(formula)

    def constant(self, argument: Expr, function: Function) -> Number:
        return self.number(argument, CONDITION if function.name in (*LOGICAL, "piecewise") else function.name)

    def of_constants(self, name: str, arguments: list[Expr], function: Function) -> Expr:
        return as_formula(super().of_constants(name, arguments, function).coefficient)

    def misused(self, function: Function) -> UnsupportedError:
        return UnsupportedError(f"uses {function.name} in a way that gcrn does not know")

    def power(self, base: Expr, exponent: Expr, function: Function) -> Expr:
        if base.sign in (0, -1):
            exponent = number(self.number(exponent, EXPONENT))
        return self.order.note_power(raise_to(base, exponent), base, exponent)

    def operation(self, is_sum: bool, parts: list[tuple[Expr, int]]) -> Expr:
        self._count_steps(len(parts))
        return (self.order.note_sum if is_sum else self.order.note_product)(super().operation(is_sum, parts), parts)

    def function(self, function: Function) -> Expr:
        self._count_steps(len(function.parts))
        if function.name == CALL:
            return self._call(cast(Identifier, function.parts[0]).value, function.parts[1:])
        if function.name in ("and", "or"):  # The parts that are not needed may be undefined, or depend on time.
            truths = (self.constant(self.value(part), function) for part in function.parts)
            return ONE if (all if function.name == "and" else any)(truths) else ZERO
        return super().function(function)

    def _count_steps(self, count: int) -> None:
        self._steps += count
        if self._steps > MOST_STEPS_IN_A_LAW:
            raise UnsupportedError("is too large once its functions are expanded")

    def _call(self, name: str, operands: tuple[Formula, ...]) -> Expr:
        """An operand is worked out only if the function needs it."""
        definition, outer = self.index.functions.get(name), self.lookup
        if definition is None or definition.getBody() is None or definition.getNumArguments() != len(operands):
            raise UnsupportedError(f"calls {name}, which the file does not define for {len(operands)} arguments")
        bound = {definition.getArgument(i).getName(): operand for i, operand in enumerate(operands)}

        @cache
        def argument(variable: str) -> Expr:
            if variable not in bound:
                raise UnsupportedError(f"calls {name}, which uses {variable} without taking it as an argument")
            return self.value_with(outer, bound[variable])

        return self.value_with(argument, self._tree_of_body(name))

    def value_with(self, lookup: Callable[[str], Expr], formula: Formula) -> Expr:
        outer, self.lookup = self.lookup, lookup
        try:
            return self.value(formula)
        finally:
            self.lookup = outer

    def _math(self, node: Node, lookup: Callable[[str], Expr]) -> Expr:
        """What a whole <math> element means, given what its names mean."""
        outer, self._steps = self._steps, 0
        try:
            return self.value_with(lookup, tree_of(node))
        finally:
            self._steps = outer

    def formula(self, subject: str, element: Element) -> Expr:
        """What the math of a rule or the like means."""
        with blaming(subject, element):
            return self._math(element.getMath(), self.meaning)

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
        own = {}  # the name that gcrn gives to each local parameter
        for parameter in local_parameters(reaction):
            own[parameter.getId()] = name = self.index.local_name(reaction, parameter)
            self.values.record(name, attribute(parameter.isSetValue(), parameter.getValue()))

        def lookup(name: str) -> Expr:
            return self.values.signed(own[name]) if name in own else self.meaning(name)

        with blaming(f"the rate law of the reaction {reaction.getId()}", reaction):
            if not reaction.isSetKineticLaw() or not reaction.getKineticLaw().isSetMath():
                raise UnsupportedError("is missing", MASS_ACTION)
            return self._math(reaction.getKineticLaw().getMath(), lookup)

    def stoichiometry(self, reference: Element) -> Number:
        if reference.isSetStoichiometryMath():
            formula = self._math(reference.getStoichiometryMath().getMath(), self.meaning)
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


def _not_a_number() -> NoReturn:
    raise UnsupportedError("has the value NaN")


def written_stoichiometry(reference: Element) -> Number | None:
    """libSBML keeps the denominator of a rational stoichiometry of Levels 1 and 2 apart."""
    count = attribute(True, reference.getStoichiometry())
    if not reference.getDenominator():
        raise NoValueError("it divides by zero")
    return None if count is None else divide(count, reference.getDenominator())
