"""The state at the start. In a formula here, the name of a variable stands for its initial value."""

from __future__ import annotations

from gcrn_cli.algebra.expression import ZERO, Expr, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.read.infinity import as_formula
from gcrn_cli.read.sbml.index import Index, is_amount
from gcrn_cli.read.sbml.meanings import SbmlScope, written_stoichiometry
from gcrn_cli.read.sbml.quantities import Values, attribute
from gcrn_cli.read.sbml.refusal import Element, RefusedError, blaming


class StartScope(SbmlScope):
    """What each id means at time 0.

    An initial assignment that is a formula in constants is put in for its constant. Any other gives a value.
    """

    def __init__(self, index: Index, values: Values) -> None:
        super().__init__(index, values)
        self.sizeless: list[str] = []  # compartments
        self.failures: dict[str, RefusedError] = {}  # of the names that are left with no value

    def time(self) -> Expr:
        return ZERO

    def quantity(self, name: str) -> Expr:
        if name in self.values.given:
            self.values.record(name, None)
            return self.values.signed(name)
        try:
            formula = self._initial_formula(name)
            if formula is not None and self._is_put_in(name, formula):
                return formula
            self._record(name, formula)
        except RefusedError as error:
            self.failures[name] = error
        return self.values.signed(name)

    def _is_put_in(self, name: str, formula: Expr) -> bool:
        names = [atom.name for atom in symbols_in([formula])]
        is_constant = self.index.variables.keys().isdisjoint([name, *names])
        is_assigned = name in self.index.initial_assignments and name not in self.values.replaced
        return is_assigned and is_constant and bool(names)

    def _record(self, name: str, formula: Expr | None) -> None:
        if formula is not None:
            with blaming(f"the initial value of {name}", self.index.quantities[name]):
                self.values.record_formula(name, formula)

    def _initial_formula(self, name: str) -> Expr | None:
        index = self.index
        if name in index.initial_assignments:
            return self.formula(f"the initial assignment for {name}", index.initial_assignments[name])
        if name in index.species:
            with blaming(f"the initial value of {name}", index.species[name]):
                return self._of_species(index.species[name])
        value = self._attribute(name)
        return None if value is None else as_formula(value)

    def _attribute(self, name: str) -> Number | None:
        element = self.index.quantities[name]
        if name in self.index.parameters:
            return attribute(element.isSetValue(), element.getValue())
        if name in self.index.references:
            return written_stoichiometry(element)
        size = attribute(element.isSetSize(), element.getSize())
        if size is None and element.getSpatialDimensionsAsDouble() != 0:
            self.sizeless.append(name)
        return 1 if size is None else size

    def _of_species(self, species: Element) -> Expr | None:
        """In the units in which formulas read the species."""
        amount = attribute(species.isSetInitialAmount(), species.getInitialAmount())
        concentration = attribute(species.isSetInitialConcentration(), species.getInitialConcentration())
        value = concentration if amount is None else amount
        if value is None:
            return None
        if not value or (amount is not None) == is_amount(species):
            return as_formula(value)
        size = self.meaning(species.getCompartment())
        return number(value) * size if amount is None else number(value) / size
