"""Evaluating a model's MathML: symbolically, as a rate law, or in numbers at the initial state."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

import libsbml

from gcrn_cli.algebra.expression import ONE, Expr, number
from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.values import value_of
from gcrn_cli.read import arithmetic
from gcrn_cli.read.limits import MOST_STEPS_IN_A_LAW
from gcrn_cli.read.sbml.laws import Law, UnsupportedError, as_constant, constant, negated, power, summed, times

Node: TypeAlias = Any
Lookup: TypeAlias = Callable[[str], Law]


def _chained(compare: Callable[[Number, Number], bool]) -> Callable[..., bool]:
    return lambda *values: all(compare(a, b) for a, b in pairwise(values))


# Functions that have no place in a formula. Of constants, they are worked out from the file's values.
NUMERIC: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "floor")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        name: _chained(getattr(operator, short))
        for name, short in zip(
            ("eq", "neq", "lt", "leq", "gt", "geq"), ("eq", "ne", "lt", "le", "gt", "ge"), strict=True
        )
    },
    "ceiling": math.ceil,
    "factorial": lambda n: math.gamma(n + 1),
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": lambda *values: sum(map(bool, values)) % 2,
    "not": operator.not_,
    "pi": lambda: math.pi,
    "true": lambda: 1,
    "false": lambda: 0,
}
REFUSED = {
    libsbml.AST_NAME_TIME: "depends on time",
    libsbml.AST_FUNCTION_DELAY: "has a delay",
    libsbml.AST_FUNCTION_RATE_OF: "depends on a rate of change",
}


def from_float(value: float) -> Number:
    """The decimal that was written, rather than the binary fraction that stands for it."""
    if not math.isfinite(value):
        raise UnsupportedError("has a number that is not finite")
    return exact(Fraction(repr(float(value))))


class Evaluator:
    """`values` has the numbers of the constants met so far. `taken` records those that were used, by their role."""

    def __init__(self, functions: Mapping[str, Node], values: Mapping[str, Number], at_start: bool = False) -> None:
        self.functions, self.values, self.at_start = functions, values, at_start
        self.taken: dict[str, dict[str, None]] = {}
        self.steps = 0

    def law(self, node: Node, lookup: Lookup) -> Law:
        self.steps += 1
        if self.steps > MOST_STEPS_IN_A_LAW:
            raise UnsupportedError("is too large once its functions and rules are expanded")
        kind = node.getType()
        if kind == libsbml.AST_NAME_TIME and self.at_start:
            return {}
        if kind in REFUSED:
            raise UnsupportedError(REFUSED[kind])
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if node.isNumber() or kind == libsbml.AST_NAME_AVOGADRO:
            return constant(number(_literal(node)))
        if kind == libsbml.AST_FUNCTION_PIECEWISE:
            return self.law(self._chosen(_children(node), lookup), lookup)
        arguments = [self.law(child, lookup) for child in _operands(node)]
        self.steps += sum(map(len, arguments))
        if kind == libsbml.AST_FUNCTION:
            return self._called(node.getName(), arguments)
        return self._operation(kind, node.getName() or "", arguments)

    def _operation(self, kind: int, name: str, arguments: list[Law]) -> Law:
        match kind, arguments:
            case libsbml.AST_PLUS, _:
                return summed(term for argument in arguments for term in argument.items())
            case libsbml.AST_MINUS, [first]:
                return negated(first)
            case libsbml.AST_MINUS, [first, second]:
                return summed([*first.items(), *negated(second).items()])
            case libsbml.AST_TIMES, _:
                result = constant(ONE)
                for argument in arguments:
                    result = times(result, argument)
                return result
            case libsbml.AST_DIVIDE, [first, second]:
                return times(first, power(second, -1))
            case ((libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER), [base, exponent]):
                return self._power(base, self._constant(exponent, "an exponent"))
            case libsbml.AST_FUNCTION_ROOT, [degree, base]:
                return self._power(base, self._constant(power(degree, -1), "an exponent"))
            case libsbml.AST_CONSTANT_E, []:
                return constant(arithmetic.apply("exp", ONE))
        constants = [self._constant(argument, name) for argument in arguments]
        match kind, constants:
            case libsbml.AST_FUNCTION_EXP, [inside]:
                return constant(arithmetic.apply("exp", inside))
            case libsbml.AST_FUNCTION_LN, [inside]:
                return constant(arithmetic.apply("log", inside))
            case libsbml.AST_FUNCTION_LOG, [radix, inside]:
                return constant(
                    arithmetic.multiply([(arithmetic.apply("log", inside), 1), (arithmetic.apply("log", radix), -1)])
                )
        try:
            value = NUMERIC[name](*(self.number(argument, "arguments of functions") for argument in constants))
        except (KeyError, TypeError):
            raise UnsupportedError(f"uses {name or 'an operator'} in a way that gcrn does not know") from None
        return constant(number(from_float(value) if isinstance(value, float) else value + 0))

    def _power(self, base: Law, exponent: Expr) -> Law:
        fixed = as_constant(base)
        valued = all(name.name in self.values for name in symbols_in([exponent]))
        if exponent.factors and fixed is not None and fixed.sign == 1 and not (fixed.factors and valued):
            return constant(arithmetic.apply("exp", exponent * arithmetic.apply("log", fixed)))
        return power(base, self.number(exponent, "exponents"))

    def _constant(self, law: Law, inside: str) -> Expr:
        value = as_constant(law)
        if value is None:
            raise UnsupportedError(f"is not a sum of monomials: it has a species in {inside}")
        return value

    def number(self, value: Expr, role: str) -> Number:
        """The value of a formula in constants, on record as having been used."""
        for name in (atom.name for atom in symbols_in([value]) if atom.name not in self.values):
            raise UnsupportedError(f"needs the value of {name}, which the file does not give")
        result = value_of(value, self.values)
        if symbols_in([value]):
            self.take(role, f"{value!r} = {float(result):.10g}")
        return result

    def take(self, role: str, fact: str) -> None:
        self.taken.setdefault(role, {})[fact] = None

    def _chosen(self, parts: list[Node], lookup: Lookup) -> Node:
        for value, condition in zip(parts[0::2], parts[1::2], strict=False):
            if self.number(self._constant(self.law(condition, lookup), "a condition"), "conditions"):
                return value
        if len(parts) % 2 == 0:
            raise UnsupportedError("has a piecewise function with no value here")
        return parts[-1]

    def _called(self, name: str, arguments: list[Law]) -> Law:
        definition = self.functions.get(name)
        if definition is None or definition.getBody() is None or definition.getNumArguments() != len(arguments):
            raise UnsupportedError(f"calls {name}, which the file does not define for {len(arguments)} arguments")
        bound = {definition.getArgument(i).getName(): argument for i, argument in enumerate(arguments)}

        def argument(variable: str) -> Law:
            if variable not in bound:
                raise UnsupportedError(f"calls {name}, which uses {variable} without taking it as an argument")
            return bound[variable]

        return self.law(definition.getBody(), argument)


def refused_in(node: Node) -> str | None:
    """What an expression does with time, if anything."""
    pending = [node]
    while pending:
        if (current := pending.pop()).getType() in (libsbml.AST_NAME_TIME, libsbml.AST_FUNCTION_DELAY):
            return REFUSED[current.getType()]
        pending += _children(current)
    return None


def _literal(node: Node) -> Number:
    if node.isInteger():
        return int(node.getInteger())
    if node.isRational():
        return arithmetic.read_number(f"{node.getNumerator()}/{node.getDenominator()}")
    if node.getType() == libsbml.AST_REAL_E:
        return exact(from_float(node.getMantissa()) * arithmetic.read_number(f"1e{node.getExponent()}"))
    return from_float(node.getReal())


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
