"""What each id of a model means in a rate law, and what its value is at the start."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

from gcrn_cli.algebra.expression import ONE, Expr, number, symbol
from gcrn_cli.algebra.rational import Number, divide, exact
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.names import FreshNames
from gcrn_cli.ir.network import Complex
from gcrn_cli.read.sbml.laws import Law, UnsupportedError, as_constant, constant
from gcrn_cli.read.sbml.mathml import Evaluator, Node, from_float


class Scope:
    """Assignment rules are put in for their ids, and so are initial assignments that are formulas in constants."""

    def __init__(self, model: Any) -> None:
        self.species = {s.getId(): s for s in model.getListOfSpecies()}
        self.compartments = {c.getId(): c for c in model.getListOfCompartments()}
        self.parameters = {p.getId(): p for p in model.getListOfParameters()}
        self.reactions = {r.getId(): r for r in model.getListOfReactions()}
        references = [ref for r in self.reactions.values() for ref in (*r.getListOfReactants(), *r.getListOfProducts())]
        self.references = {reference.getId(): reference for reference in references if reference.isSetId()}
        self.rules = {
            r.getVariable(): r.getMath() for r in model.getListOfRules() if r.isAssignment() and r.isSetMath()
        }
        self.assignments = {a.getSymbol(): a.getMath() for a in model.getListOfInitialAssignments() if a.isSetMath()}
        self.variables = [
            name
            for name, species in self.species.items()
            if not (species.getBoundaryCondition() or species.getConstant() or name in self.rules)
        ]
        self.values: dict[str, Number] = {}
        self.sizeless: list[str] = []  # compartments
        functions = {function.getId(): function for function in model.getListOfFunctionDefinitions()}
        self.evaluator, self._at_start = Evaluator(functions, self.values), Evaluator(functions, {}, at_start=True)
        self._factor = model.getConversionFactor()
        self._meanings: dict[str, Law] = {name: {Complex({name: 1}): ONE} for name in self.variables}
        self._open: set[tuple[str, str]] = set()
        self._local_uses = Counter(p.getId() for r in self.reactions.values() for p in _locals(r))
        self._global = {*self.species, *self.compartments, *self.parameters}
        self.fresh = FreshNames([*self._global, *self._local_uses])

    def restart(self) -> None:
        """Begin a new count of steps towards the limit on one law."""
        self.evaluator.steps = self._at_start.steps = 0

    def meaning(self, name: str) -> Law:
        if name not in self._meanings:
            self._meanings[name] = self._guarded("meaning", name, self._meaning)
        return self._meanings[name]

    def _guarded(self, task: str, name: str, compute: Callable[[str], Any]) -> Any:
        if (task, name) in self._open:
            raise UnsupportedError(f"uses {name}, which is defined in terms of itself")
        self._open.add((task, name))
        try:
            return compute(name)
        finally:
            self._open.remove((task, name))

    def _meaning(self, name: str) -> Law:
        if name in self.rules:
            return self.evaluator.law(self.rules[name], self.meaning)
        if name in self.reactions:
            return self._rate_law(self.reactions[name])
        if name in self.references:
            return constant(number(self.stoichiometry(self.references[name])))
        if name not in self._global:
            raise UnsupportedError(f"uses {name}, which the file does not define")
        if name in self.assignments and (formula := self._tied(self.assignments[name])):
            return constant(formula)
        self.initial(name)
        return constant(symbol(name))

    def _tied(self, assignment: Node) -> Expr | None:
        """An initial assignment as a formula, if it is one in constants, and not just a number."""
        try:
            formula = as_constant(self.evaluator.law(assignment, self.meaning))
        except UnsupportedError:
            return None
        return formula if formula and symbols_in([formula]) else None

    def _rate_law(self, reaction: Any) -> Law:
        if not reaction.isSetKineticLaw() or not reaction.getKineticLaw().isSetMath():
            raise UnsupportedError("is missing")
        local: dict[str, Law] = {}
        for parameter in _locals(reaction):
            name = parameter.getId()
            own = (
                self.fresh.like(f"{name}_{reaction.getId()}")
                if name in self._global or self._local_uses[name] > 1
                else name
            )
            local[name] = constant(symbol(own))
            if (value := _given(parameter.isSetValue(), parameter.getValue())) is not None:
                self.values[own] = value
        return self.evaluator.law(
            reaction.getKineticLaw().getMath(), lambda n: local[n] if n in local else self.meaning(n)
        )

    def initial(self, name: str) -> Number | None:
        """The value at the start, which is also recorded. A species has it in the units in which laws read it."""
        if name not in self.values and (value := self._guarded("value", name, self._initial)) is not None:
            self.values[name] = value
        return self.values.get(name)

    def _initial(self, name: str) -> Number | None:
        if name in self.rules or name in self.assignments:
            try:
                law = self._at_start.law(
                    self.rules[name] if name in self.rules else self.assignments[name], self._known
                )
            except UnsupportedError:
                return None
            return self._at_start.number(as_constant(law) or number(0), "")
        if name in self.parameters:
            return _given(self.parameters[name].isSetValue(), self.parameters[name].getValue())
        if name in self.compartments:
            size = _given(self.compartments[name].isSetSize(), self.compartments[name].getSize())
            if size is None and self.compartments[name].getSpatialDimensionsAsDouble() != 0:
                self.sizeless.append(name)
            return 1 if size is None else size
        if name in self.references:
            return _given(True, self.references[name].getStoichiometry())
        return self._initial_species(self.species[name]) if name in self.species else None

    def _initial_species(self, species: Any) -> Number | None:
        as_amount = species.isSetInitialAmount()
        value = (
            _given(True, species.getInitialAmount())
            if as_amount
            else _given(species.isSetInitialConcentration(), species.getInitialConcentration())
        )
        if value is None or as_amount == self._is_amount(species):
            return value
        size = self.initial(species.getCompartment())
        return None if not size else divide(value, size) if as_amount else exact(value * size)

    def _known(self, name: str) -> Law:
        if (value := self.initial(name)) is None:
            raise UnsupportedError(f"needs the value of {name}")
        return constant(number(value))

    def _is_amount(self, species: Any) -> bool:
        compartment = self.compartments.get(species.getCompartment())
        return bool(
            species.getHasOnlySubstanceUnits() or (compartment and compartment.getSpatialDimensionsAsDouble() == 0)
        )

    def volume(self, name: str) -> Expr:
        """What the rate laws are divided by in a species' derivative: its compartment, over its conversion factor."""
        species = self.species[name]
        factor = species.getConversionFactor() or self._factor
        size = ONE if self._is_amount(species) else self._positive(species.getCompartment(), "compartment")
        return size / self._positive(factor, "conversion factor") if factor else size

    def _positive(self, name: str, role: str) -> Expr:
        value = as_constant(self.meaning(name))
        if value is None:
            raise UnsupportedError(f"has the {role} {name}, whose size varies")
        if value.sign != 1 or not all(self.values.get(atom.name, 0) > 0 for atom in symbols_in([value])):
            raise UnsupportedError(f"has the {role} {name}, whose size is not evidently positive")
        return value

    def stoichiometry(self, reference: Any) -> Number:
        name = reference.getId()
        formula = (
            reference.getStoichiometryMath().getMath() if reference.isSetStoichiometryMath() else self.rules.get(name)
        )
        if formula is not None:
            value = as_constant(self.evaluator.law(formula, self.meaning))
            if value is None:
                raise UnsupportedError("varies with the species")
            return self.evaluator.number(value, "stoichiometries")
        given = self.initial(name) if name in self.assignments else _given(True, reference.getStoichiometry())
        if given is None:
            raise UnsupportedError("is not given")
        if name in self.assignments:
            self.evaluator.take("stoichiometries", f"{name} = {float(given):.10g}")
        return given


def _locals(reaction: Any) -> list[Any]:
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(i) for i in range(law.getNumParameters())]


def _given(is_set: bool, value: float) -> Number | None:
    try:
        return from_float(value) if is_set else None
    except UnsupportedError:
        return None
