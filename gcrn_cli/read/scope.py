"""What the names of a text model mean: species, constants and their values, named formulas, and time."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, number, real, symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.values import value_of
from gcrn_cli.read import arithmetic
from gcrn_cli.read.formulas import Formula, Function, Functions, Identifier, Literal, names_in
from gcrn_cli.read.functions import LOGICAL, NUMERIC, PI, SPELLINGS, ModelEvaluator
from gcrn_cli.read.infinity import INFINITY, SPELLINGS_OF_INF, infinite_value, is_infinite, limit
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.source import LineError, Source

CONDITIONS = (*LOGICAL, "if", "ifelse", "piecewise")
NO_NUMBER = "this must be a number"
PI_NAMES = ("pi", "π")


class Binding(NamedTuple):
    """A line that gives a name a value, or makes it stand for a formula."""

    name: Identifier
    formula: Formula
    line: int


def mathematical_constants(pi: Iterable[str], e: str) -> list[Binding]:
    """Definitions for the names that a format gives to pi and to Euler's number."""
    formulas: dict[str, Formula] = dict.fromkeys(pi, Literal(PI, 0, 1))
    formulas[e] = Function("exp", (Literal(1, 0, 1),), 0, 1)
    return [Binding(Identifier(name, 0, 1), formula, 1) for name, formula in formulas.items()]


class Vocabulary(NamedTuple):
    """What a reader has found out about the names in a file."""

    species: Collection[str]
    assignments: Iterable[Binding]  # values of constants, and initial values of species
    definitions: Iterable[Binding] = ()  # names for formulas
    either_sign: Collection[str] = ()  # species that are not known to be positive
    time: Collection[str] = ()  # the names for time
    functions: Functions | None = None  # the format's own


@dataclass
class Uses:
    """Whether some formulas read time or had a delay, and which constants' numbers were put into them."""

    worked_in: set[str] = field(default_factory=set)  # the names whose numbers were used
    time: bool = False
    delay: bool = False

    def add(self, other: Uses) -> None:
        self.worked_in |= other.worked_in
        self.time |= other.time
        self.delay |= other.delay


class Scope(ModelEvaluator):
    """Works out the values and the named formulas, each after those that it uses, and then evaluates rates.

    A mistake in a named formula is raised only where that name is used.
    """

    def __init__(self, source: Source, vocabulary: Vocabulary, options: ReadOptions) -> None:
        super().__init__(self._quantity, vocabulary.functions)
        self._source, self._vocabulary, self.at_time = source, vocabulary, options.at_time
        self.species = vocabulary.species
        self.options = options
        self.values = {name: value for name, value in options.values.items() if not is_infinite(value)}
        self.infinite = {name: value for name, value in options.values.items() if is_infinite(value)}
        self.value_formulas: dict[str, Expr] = {}
        self.definitions: dict[str, tuple[Expr, Uses]] = {}
        self.mistakes: dict[str, LineError] = {}  # in the lines that bind these names
        self.uses = Uses()
        definitions = [found for found in vocabulary.definitions if found.name.value not in options.given_formulas]
        self._bind_all(list(vocabulary.assignments), definitions)

    def _bind_all(self, assignments: list[Binding], definitions: list[Binding]) -> None:
        defining = set(definitions)
        bindings: dict[str, list[Binding]] = {}
        for binding in sorted([*assignments, *definitions], key=lambda binding: binding.line):
            bindings.setdefault(binding.name.value, []).append(binding)
        given = self.options.values
        for name in self._in_order({name: lines for name, lines in bindings.items() if name not in given}):
            for binding in bindings[name]:
                with self._source.reading(binding.line):
                    (self._define if binding in defining else self._assign)(binding)
        self.values = {name: self.values[name] for name in (*bindings, *self.values) if name in self.values}

    def _in_order(self, bindings: Mapping[str, list[Binding]]) -> list[str]:
        needs = {
            name: [used.value for binding in lines for used in names_in(binding.formula) if used.value in bindings]
            for name, lines in bindings.items()
        }
        while True:
            try:
                return [name for name in TopologicalSorter(needs).static_order() if name not in self.mistakes]
            except CycleError as error:
                name, _, line = min((bindings[name][0] for name in error.args[1]), key=lambda binding: binding.line)
                mistake = LineError(f"{name.value} is defined in terms of itself", name.start, name.end).on_line(line)
                self._source.refuse(line, mistake)
                self.mistakes[name.value], needs[name.value] = mistake, []

    def _define(self, binding: Binding) -> None:
        name, start, end, _ = binding.name
        if name in self.species:
            raise LineError(f"{name} is a species, so it cannot be a name for a formula", start, end, "rename one")
        if name in self.values or name in self.definitions:
            raise LineError(f"{name} has a value or a formula already", start, end, "keep one")
        outer, self.uses = self.uses, Uses()
        try:
            self.definitions[name] = self.value(binding.formula), self.uses
        except LineError as error:
            self.mistakes[name] = error.on_line(binding.line)
        self.uses = outer

    def _assign(self, binding: Binding) -> None:
        name, formula = binding.name, binding.formula
        if name.value in self.definitions:
            raise LineError(f"{name.value} has a formula already", name.start, name.end, "keep one")
        try:
            expr = self.value(formula)
            if infinite := self._infinite_value(expr, name):
                self.infinite[name.value] = infinite
                return
            value = self._number(expr, formula)
        except LineError as error:
            self.mistakes[name.value] = error.on_line(binding.line)
            raise
        if self.values.setdefault(name.value, value) != value:
            raise LineError(f"{name.value} has another value already", name.start, name.end, "keep one")
        if expr.factors:
            self.value_formulas[name.value] = self.finite(expr)

    def _infinite_value(self, expr: Expr, name: Identifier) -> Number | None:
        """For a constant that is given as INF or -INF. Those are names like any other if they have values."""
        spelled = [atom.name for atom in symbols_in([expr]) if atom.name.lower() in SPELLINGS_OF_INF]
        if len(spelled) != 1 or spelled[0] in self.values or spelled[0] in self.species:
            return None
        if name.value in self.species:
            raise LineError(
                "a species cannot start at INF", name.start, name.end, "hold it with " + option("fix", [name.value])
            )
        return infinite_value(expr / symbol(spelled[0]) * INFINITY)

    def finite(self, expr: Expr) -> Expr:
        """The limit as the infinite constants grow. If there is none, they stay as constants with no value."""
        found = limit(expr, self.infinite) if self.infinite else expr
        return expr if found is None else found

    def _quantity(self, name: str) -> Expr:
        value = self.values.get(name) or self.infinite.get(name, 0)
        return real(name) if name in self._vocabulary.either_sign or value < 0 else symbol(name)

    def name(self, name: Identifier) -> Expr:
        if name.value in self.mistakes:
            raise self.mistakes[name.value]
        if name.value in self.definitions:
            expr, uses = self.definitions[name.value]
            self.uses.add(uses)
            return expr
        if name.value in self._vocabulary.time and not name.quoted:
            return self._time(name)
        return self._quantity(name.value)

    def _time(self, place: Formula) -> Expr:
        if self.at_time is None:
            fix = "hold time at a value T with " + option("at-time", "T")
            fix += "; if this is a constant, give it a value or another name"
            raise LineError("this depends on time, and equilibria need rates that do not", place.start, place.end, fix)
        self.uses.time = True
        return number(self.at_time)

    def delayed(self, formula: Expr) -> Expr:
        self.uses.delay = True
        return formula

    def power(self, base: Expr, exponent: Expr, function: Function) -> Expr:
        if base.sign == -1:
            exponent = number(self.number_of(function.parts[1], "the exponent of a negative number"))
        return arithmetic.raise_to(base, exponent)

    def misused(self, function: Function) -> LineError:
        name, parts, start, end = function
        known = {*arithmetic.SMOOTH, *NUMERIC, *SPELLINGS, *self.functions}
        if name in known or name == "delay":
            given = "one argument" if len(parts) == 1 else f"{len(parts)} arguments"
            return LineError(f"{name} cannot take {given}", start, end)
        fix = f"write out its formula; or if this is a product, write {name}*(...)"
        if name.lower() in known:
            fix = f"did you mean {name.lower()}?"
        return LineError(f"there is no function {name}", start, end, fix)

    def number_of(self, formula: Formula, role: str) -> Number:
        """The number of a formula that has to be one as the model is read, such as a coefficient."""
        value = self.value(formula)
        if varying := self._species_in(value):
            raise LineError(f"{role} cannot depend on the species {varying[0]}", formula.start, formula.end)
        return self._work_in(value, formula)

    def _species_in(self, value: Expr) -> list[str]:
        return [atom.name for atom in symbols_in([value]) if atom.name in self.species]

    def _work_in(self, value: Expr, place: Formula) -> Number:
        found = self._number(value, place)
        self.uses.worked_in.update(atom.name for atom in symbols_in([value]))
        return found

    def of_constants(self, name: str, arguments: list[Expr], function: Function) -> Expr:
        """The functions that choose an argument keep it as a formula."""
        try:
            result = super().of_constants(name, arguments, function)
        except NoValueError:
            raise LineError(f"{function.name} has no value here", function.start, function.end) from None
        if name not in ("min", "max", "abs"):
            return result
        choices = [arguments[0], -arguments[0]] if name == "abs" else arguments
        return next(choice for choice in choices if self.constant(choice, function) == result.coefficient)

    def constant(self, argument: Expr, function: Function) -> Number:
        if varying := self._species_in(argument):
            what = "a piecewise function" if function.name in CONDITIONS else function.name
            fix = "write the branch that holds at the equilibria, or a smooth law such as a Hill function"
            if function.name in ("sin", "cos", "tan"):
                fix = "a law may have powers, exp, log and hyperbolic functions of species"
            problem = f"{what} of the species {varying[0]} is not a law that gcrn can analyse"
            raise LineError(problem, function.start, function.end, fix)
        return self._work_in(argument, function)

    def _number(self, expr: Expr, place: Formula) -> Number:
        """A species stands for its initial value."""
        expr = self.finite(expr)
        values = {atom.name: self.values.get(atom.name) for atom in symbols_in([expr])}
        for name in PI_NAMES:
            if name in values and values[name] is None:
                self.values[name] = values[name] = PI
        if missing := [name for name, value in values.items() if value is None]:
            fix = f"give {missing[0]} a value, in the file or with " + option("set", {missing[0]: 1})
            lack = "is INF" if missing[0] in self.infinite else "has no value"
            raise LineError(f"{NO_NUMBER}, and {missing[0]} {lack}", place.start, place.end, fix)
        try:
            return value_of(expr, self.values)
        except NoValueError:
            raise LineError("this has no real value of usable size", place.start, place.end) from None
