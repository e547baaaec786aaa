"""From MathML to the tree that the formulas of every format have. Its nodes have no places in a line."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

import libsbml

from gcrn_cli.read.formulas import Formula, Function, Identifier, Literal, Operation
from gcrn_cli.read.functions import PI
from gcrn_cli.read.sbml.quantities import from_double

Node: TypeAlias = Any  # libSBML's ASTNode

CALL = "apply"  # of a function that the file defines, whose name is the first part
NAMES = {
    libsbml.AST_POWER: "power",
    libsbml.AST_NAME_TIME: "time",
    libsbml.AST_FUNCTION_DELAY: "delay",
    libsbml.AST_FUNCTION_RATE_OF: "rateOf",
    libsbml.AST_FUNCTION_LOG: "logarithm",  # Its base comes first.
}
CONSTANTS = {libsbml.AST_CONSTANT_TRUE: 1, libsbml.AST_CONSTANT_FALSE: 0, libsbml.AST_CONSTANT_PI: PI}


def tree_of(node: Node) -> Formula:
    """Nothing is refused yet, since it may stand in a branch that is not taken."""
    kind = node.getType()
    if kind == libsbml.AST_NAME:
        return Identifier(node.getName())
    if node.isNumber() or kind == libsbml.AST_NAME_AVOGADRO:
        return _literal(node)
    parts = tuple(map(tree_of, _operands(node)))
    match kind, parts:
        case ((libsbml.AST_PLUS | libsbml.AST_TIMES), _):
            return Operation(kind == libsbml.AST_PLUS, parts, (1,) * len(parts))
        case libsbml.AST_MINUS, [_]:
            return Operation(True, parts, (-1,))
        case ((libsbml.AST_MINUS | libsbml.AST_DIVIDE), [_, _]):
            return Operation(kind == libsbml.AST_MINUS, parts, (1, -1))
        case libsbml.AST_FUNCTION_ROOT, [degree, base]:
            return Function("pow", (base, Operation(False, (degree,), (-1,))))
        case libsbml.AST_CONSTANT_E, _:
            return Function("exp", (Literal(1),))
        case libsbml.AST_FUNCTION, _:
            return Function(CALL, (Identifier(node.getName()), *parts))
    return Literal(CONSTANTS[kind]) if kind in CONSTANTS else Function(_mathml_name(kind), parts)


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
    return NAMES.get(kind) or str(libsbml.ASTNode(kind).getName() or "an operator")


def _literal(node: Node) -> Formula:
    if node.isInteger():
        return Literal(int(node.getInteger()))
    if node.isRational():
        return Operation(False, (Literal(node.getNumerator()), Literal(node.getDenominator())), (1, -1))
    if node.getType() == libsbml.AST_REAL_E:
        scale = Function("pow", (Literal(10), Literal(node.getExponent())))
        return Operation(False, (_double(node.getMantissa()), scale), (1, 1))
    return _double(node.getReal())


def _double(value: float) -> Formula:
    if math.isinf(value):
        return Operation(True, (Function("infinity", ()),), (1 if value > 0 else -1,))
    return Function("notanumber", ()) if math.isnan(value) else Literal(from_double(value))


def _children(node: Node) -> list[Node]:
    return [node.getChild(i) for i in range(node.getNumChildren())]


def _operands(node: Node) -> Iterator[Node]:
    """The children, looking through the nests in which a long sum, product or piecewise function comes."""
    kind, children = node.getType(), _children(node)
    while kind == libsbml.AST_FUNCTION_PIECEWISE and len(children) % 2 and children[-1].getType() == kind:
        children += _children(children.pop())
    pending = children[::-1]
    while pending:
        child = pending.pop()
        if kind in (libsbml.AST_PLUS, libsbml.AST_TIMES) and child.getType() == kind:
            pending += _children(child)[::-1]
        else:
            yield child
