"""An SBML document that is being written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import libsbml

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.ir.names import FreshNames, plain
from gcrn_cli.read.sbml.index import is_amount
from gcrn_cli.read.sbml.mathml import Node, name_nodes
from gcrn_cli.read.sbml.refusal import Element
from gcrn_cli.render.code import CaretNotation

LARGEST_INTEGER = 2**31 - 1  # that MathML in SBML may have
SIGNIFICANT_DIGITS = 20  # more than a double holds
MARK = "v"  # goes before each id while libSBML parses a formula, so that none is taken for pi, time or a function


class _Infix(CaretNotation):
    """The syntax that libSBML parses."""

    def function(self, name: str, argument: str) -> str:
        return super().function("ln" if name == "log" else name, argument)

    def integer(self, value: int) -> str:
        digits = str(value)
        return digits if value <= LARGEST_INTEGER else f"{digits[0]}.{digits[1:SIGNIFICANT_DIGITS]}e{len(digits) - 1}"


class Draft:
    """An SBML document, with the ids that are in use in it.

    `ids` has the id of each of the network's names that is in the model. A name in a formula is written as that id,
    unless it has an entry in `aliases`, which is another id or a number.
    """

    def __init__(self, document: Element, ids: Mapping[str, str], taken: Iterable[str]) -> None:
        self.document, self.model = document, document.getModel()
        self.ids = dict(ids)
        self.taken = {*taken, *ids.values()}
        self._fresh = FreshNames(self.taken)
        self.aliases: dict[str, str] = {}

    def _spelled(self, name: str) -> str:
        id_ = self.aliases.get(name) or self.ids[name]
        return id_ if id_[0].isdigit() else MARK + id_

    def new_id(self, like: str) -> str:
        self.taken.add(new := self._fresh.like(plain(like)))
        return new

    def add_parameter(self, id_: str, value: float | None = None, name: str = "") -> Element:
        parameter = self.model.createParameter()
        parameter.setId(id_)
        parameter.setConstant(True)
        if value is not None:
            parameter.setValue(value)
        if name and name != id_:
            parameter.setName(printable(name))
        return parameter

    def set_value(self, id_: str, value: float) -> None:
        """Give a quantity a plain value, in the units in which formulas read it."""
        self.model.removeInitialAssignment(id_)
        if species := self.model.getSpecies(id_):
            species.unsetInitialAmount()
            species.unsetInitialConcentration()
            (species.setInitialAmount if is_amount(species) else species.setInitialConcentration)(value)
        elif compartment := self.model.getCompartment(id_):
            compartment.setSize(value)
        elif parameter := self.model.getParameter(id_):
            parameter.setValue(value)
        else:
            self.model.getSpeciesReference(id_).setStoichiometry(value)

    def assign(self, id_: str, *terms: Expr) -> None:
        """Make the sum of the terms the initial assignment of a quantity."""
        self._assign(id_, self.math(terms))

    def assign_by_sign(self, id_: str, formula: Expr, if_nonnegative: Expr, otherwise: Expr) -> None:
        tested, first, second = map(_Infix(self._spelled).write, (formula, if_nonnegative, otherwise))
        self._assign(id_, _parsed(f"piecewise({first}, {tested} >= 0, {second})"))

    def _assign(self, id_: str, math: Node) -> None:
        self.model.removeInitialAssignment(id_)
        assignment = self.model.createInitialAssignment()
        assignment.setSymbol(id_)
        assignment.setMath(math)

    def require(self, formula: Expr, strict: bool) -> None:
        self.model.createConstraint().setMath(self.math([formula], " > 0" if strict else " >= 0"))

    def math(self, terms: Sequence[Expr], ending: str = "") -> Node:
        return _parsed(_Infix(self._spelled).write(*terms) + ending)

    def text(self) -> str:
        return str(libsbml.writeSBMLToString(self.document))


def _parsed(infix: str) -> Node:
    root = libsbml.parseL3Formula(infix)
    for node in name_nodes(root):
        node.setName(node.getName().removeprefix(MARK))
    return root


def printable(name: str) -> str:
    """XML cannot hold control characters, even escaped."""
    return "".join(character if character.isprintable() else "?" for character in name)
