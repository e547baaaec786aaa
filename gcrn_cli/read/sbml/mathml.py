"""From MathML to formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, Protocol, TypeAlias

import libsbml

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.read import arithmetic
from gcrn_cli.read.functions import LOGICAL, NUMERIC, PI, branch_of, numeric_value
from gcrn_cli.read.infinity import as_formula
from gcrn_cli.read.input_limits import MOST_STEPS_IN_A_LAW
from gcrn_cli.read.sbml.doubles import from_double
from gcrn_cli.read.sbml.order import TermOrder
from gcrn_cli.read.sbml.refusal import Element, UnsupportedError

Node: TypeAlias = Any  # libSBML's ASTNode
Lookup: TypeAlias = Callable[[str], Expr]

CONDITION, EXPONENT = "a piecewise condition", "the exponent of a number that is not positive"
CONSTANTS = {"true": ONE, "false": ZERO, "pi": number(PI), "exponentiale": arithmetic.apply("exp", ONE)}
HYPERBOLIC = ("sinh", "cosh", "tanh", "sech", "csch", "coth")
REDUCIBLE = ("exp", "ln", *HYPERBOLIC, *(f"arc{name}" for name in HYPERBOLIC))  # to exp, log and roots


class Context(Protocol):
    """What the meaning of some MathML depends on, besides its names."""

    def time(self) -> Expr: ...

    def delayed(self, formula: Expr) -> Expr: ...

    def rate_of(self, formula: Expr) -> Expr: ...

    def number(self, formula: Expr, place: str) -> Number:
        """The value of a formula that stands in a place, such as a condition, where only a number will do."""


class MathEvaluator:
    def __init__(self, functions: Mapping[str, Element], context: Context, order: TermOrder) -> None:
        self.functions, self.context, self.order = functions, context, order
        self.steps = 0

    def formula(self, node: Node, lookup: Lookup) -> Expr:
        """What a whole <math> element means, given what its names mean."""
        outer, self.steps = self.steps, 0
        try:
            return self._formula(node, lookup)
        finally:
            self.steps = outer

    def _formula(self, node: Node, lookup: Lookup) -> Expr:
        self.steps += 1
        if self.steps > MOST_STEPS_IN_A_LAW:
            raise UnsupportedError("is too large once its functions are expanded")
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if node.isNumber() or kind == libsbml.AST_NAME_AVOGADRO:
            return _literal(node)
        operands = list(_operands(node))
        # These look at only those operands that they need. The others may be undefined, or depend on time.
        match kind, operands:
            case libsbml.AST_FUNCTION, _:
                return self._call(node.getName(), operands, lookup)
            case libsbml.AST_FUNCTION_PIECEWISE, _:
                return self._formula(self._branch(operands, lookup), lookup)
            case libsbml.AST_LOGICAL_AND, _:
                return ONE if all(self._holds(operand, lookup) for operand in operands) else ZERO
            case libsbml.AST_LOGICAL_OR, _:
                return ONE if any(self._holds(operand, lookup) for operand in operands) else ZERO
            case libsbml.AST_FUNCTION_DELAY, [inside, _]:
                return self.context.delayed(self._formula(inside, lookup))
        return self._operation(node, [self._formula(operand, lookup) for operand in operands])

    def _operation(self, node: Node, arguments: list[Expr]) -> Expr:
        match node.getType(), arguments:
            case libsbml.AST_PLUS, _:
                return self.order.note_sum(arithmetic.add(arguments), arguments)
            case libsbml.AST_MINUS, [first]:
                return self.order.note_sum(-first, arguments)
            case libsbml.AST_MINUS, [first, second]:
                return self.order.note_sum(arithmetic.add([first, -second]), arguments)
            case libsbml.AST_TIMES, _:
                return self.order.note_product(arithmetic.multiply((factor, 1) for factor in arguments), arguments)
            case libsbml.AST_DIVIDE, [first, second]:
                return self.order.note_product(arithmetic.ratio(first, second), [first], second)
            case ((libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER), [base, exponent]):
                return self._power(base, exponent)
            case libsbml.AST_FUNCTION_ROOT, [degree, base]:
                return self._power(base, arithmetic.ratio(ONE, degree))
            case libsbml.AST_FUNCTION_LOG, [radix, inside]:
                return arithmetic.logarithm(radix, inside)
            case libsbml.AST_NAME_TIME, []:
                return self.context.time()
            case libsbml.AST_FUNCTION_RATE_OF, [inside]:
                return self.context.rate_of(inside)
        return self._function(_mathml_name(node.getType()), arguments)

    def _function(self, name: str, arguments: list[Expr]) -> Expr:
        if name in REDUCIBLE and len(arguments) == 1:
            return arithmetic.apply(name, arguments[0])
        if name in CONSTANTS:
            return CONSTANTS[name]
        unknown = UnsupportedError(f"uses {name} in a way that gcrn does not know")
        if name not in NUMERIC:
            raise unknown
        numbers = [self.context.number(argument, CONDITION if name in LOGICAL else name) for argument in arguments]
        try:
            return as_formula(numeric_value(name, *numbers))
        except TypeError:
            raise unknown from None

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if base.sign in (0, -1):  # Whether such a power has a value depends on the exponent's number.
            exponent = number(self.context.number(exponent, EXPONENT))
        return self.order.note_power(arithmetic.raise_to(base, exponent), base, exponent)

    def _holds(self, condition: Node, lookup: Lookup) -> bool:
        return bool(self.context.number(self._formula(condition, lookup), CONDITION))

    def _branch(self, pieces: list[Node], lookup: Lookup) -> Node:
        branch = branch_of(pieces, lambda condition: self._holds(condition, lookup))
        if branch is None:
            raise UnsupportedError("has a piecewise function with no value here")
        return branch

    def _call(self, name: str, operands: list[Node], lookup: Lookup) -> Expr:
        definition = self.functions.get(name)
        if definition is None or definition.getBody() is None or definition.getNumArguments() != len(operands):
            raise UnsupportedError(f"calls {name}, which the file does not define for {len(operands)} arguments")
        bound = {definition.getArgument(i).getName(): operand for i, operand in enumerate(operands)}

        @cache
        def argument(variable: str) -> Expr:
            if variable not in bound:
                raise UnsupportedError(f"calls {name}, which uses {variable} without taking it as an argument")
            return self._formula(bound[variable], lookup)

        return self._formula(definition.getBody(), argument)


def name_nodes(root: Node) -> Iterator[Node]:
    """The places where some MathML mentions an id."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node.getType() == libsbml.AST_NAME:
            yield node
        pending += _children(node)


@cache
def _mathml_name(kind: int) -> str:
    """A node of Level 1 keeps the name that was written, and there log is the natural logarithm."""
    return str(libsbml.ASTNode(kind).getName() or "an operator")


def _literal(node: Node) -> Expr:
    if node.isInteger():
        return number(int(node.getInteger()))
    if node.isRational():
        return number(arithmetic.read_number(f"{node.getNumerator()}/{node.getDenominator()}"))
    if node.getType() == libsbml.AST_REAL_E:
        return as_formula(from_double(node.getMantissa())) * number(arithmetic.read_number(f"1e{node.getExponent()}"))
    return as_formula(from_double(node.getReal()))


def _children(node: Node) -> list[Node]:
    return [node.getChild(i) for i in range(node.getNumChildren())]


def _operands(node: Node) -> Iterator[Node]:
    """The children, looking through the nested pairs into which libSBML breaks a long sum or product."""
    kind, pending = node.getType(), _children(node)[::-1]
    while pending:
        child = pending.pop()
        if kind in (libsbml.AST_PLUS, libsbml.AST_TIMES) and child.getType() == kind:
            pending += _children(child)[::-1]
        else:
            yield child
