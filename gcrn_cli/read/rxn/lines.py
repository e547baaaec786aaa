"""The lines of a `.rxn` file, parsed and sorted by kind. This settles which names are species, and which is time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from gcrn_cli.errors import InputError
from gcrn_cli.read.formulas import Formula, Function, Identifier, names_in, nodes_of
from gcrn_cli.read.input_limits import MOST_REACTIONS, TOO_MANY_REACTIONS
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.scope import Binding, Vocabulary
from gcrn_cli.read.source import LineError, Source
from gcrn_cli.read.syntax import (
    ChainLine,
    DeclarationLine,
    DefinitionLine,
    EquationLine,
    Line,
    OdeLine,
    ValueLine,
    parse_line,
    split_comment,
)

BLANK = re.compile(r"[\s\u200b\u2060\ufeff]*")
TIME_NAMES = ("t", "time")
OF_RATE_CONSTANTS = ("pow", "sqrt", "exp", "log")  # In these alone, after @, t is an ordinary constant.


class Statements:
    """Lines that do not parse are recorded in the source as mistakes, and left out."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source = source
        split = {number: split_comment(line) for number, line in enumerate(source.lines, 1) if line}
        self.comments = tuple((number, comment) for number, (_, comment) in split.items() if comment)
        self.code = {number: code for number, (code, _) in split.items() if not BLANK.fullmatch(code)}
        self._check_size()
        self._parsed: dict[int, Line] = dict(self._parse())
        self.chains = {number: line for number, line in self._parsed.items() if isinstance(line, ChainLine)}
        self.declarations = {number: line for number, line in self._parsed.items() if isinstance(line, DeclarationLine)}
        self._read_primes()
        self.assignments, self.definitions, self.odes = map(self._bindings, (ValueLine, DefinitionLine, OdeLine))
        self.species = Counter(name for line in self._parsed.values() for name in _species_in(line))
        self.real = frozenset(name.value for line in self.declarations.values() if line.real for name in line.species)
        self.rate_formulas = [
            *((number, formula) for number, chain in self.chains.items() for formula in chain.formulas),
            *((binding.line, binding.formula) for binding in (*self.odes, *self.definitions)),
        ]
        others = (line for line in self._parsed.values() if not isinstance(line, ValueLine))
        self.names_in_rates = {name.value for line in others for f in _formulas(line) for name in names_in(f)}
        self.time = self._time_names(options)

    @property
    def vocabulary(self) -> Vocabulary:
        either_sign = self.real | {ode.name.value for ode in self.odes}
        return Vocabulary(self.species, self.assignments, self.definitions, either_sign, self.time)

    def _check_size(self) -> None:
        count = 0
        for line, code in self.code.items():
            count += sum(code.count(head) for head in "<>→⟶←") + 2 * sum(code.count(both) for both in "↔⇌⇄") or 1
            if count > MOST_REACTIONS:
                raise InputError(self._source.diagnostic(line, LineError(TOO_MANY_REACTIONS, 0, 1)))

    def _parse(self) -> Iterator[tuple[int, Line]]:
        for line, code in self.code.items():
            try:
                yield line, parse_line(code)
            except LineError as error:
                from gcrn_cli.read.rxn.hints import explain

                self._source.refuse(line, explain(code, error) if error.syntactic else error)

    def _bindings(self, kind: type[EquationLine]) -> list[Binding]:
        return [Binding(line.name, line.formula, n) for n, line in self._parsed.items() if isinstance(line, kind)]

    def _read_primes(self) -> None:
        """V' = ... is an ODE, unless V' is a species, or is a constant of some formula."""
        primed = [b for b in self._bindings(ValueLine) if b.name.value.endswith("'") and not b.name.quoted]
        if not primed:
            return
        species = {name for line in self._parsed.values() for name in _species_in(line)}
        formulas = [formula for line in self._parsed.values() for formula in _formulas(line)]
        constants = {name.value for formula in formulas for name in names_in(formula)}
        candidates = [binding for binding in primed if binding.name.value not in species]
        has_odes = not self.chains or bool(self._bindings(OdeLine))
        only_reactions = self._is_only_reactions()
        for name, formula, line in candidates:
            variable = Identifier(name.value[:-1], name.start, name.end - 1)
            if name.value in constants and has_odes and names_in(formula):
                fix = f'name the formula of a derivative with :=, to use it in another; or write "{name.value}"'
                self._reject(line, name, f"{name.value} could be a derivative, or a constant of a formula", fix)
            elif name.value in constants or only_reactions:
                continue
            elif variable.value.endswith("'") and variable.value not in species:
                self._reject(line, name, "this is a second derivative", "name the first, and give it an ODE of its own")
            else:
                self._parsed[line] = OdeLine(variable, formula)

    def _reject(self, line: int, name: Identifier, problem: str, fix: str) -> None:
        self._source.refuse(line, LineError(problem, name.start, name.end, fix))
        del self._parsed[line]

    def _is_only_reactions(self) -> bool:
        """Whether there are just rate constants and numbers. Among those, k' = 2 is one more value."""
        equations = [line for line in self._parsed.values() if isinstance(line, EquationLine)]
        only_numbers = all(isinstance(line, ValueLine) and not names_in(line.formula) for line in equations)
        return bool(self.chains) and only_numbers and not any(chain.law for chain in self.chains.values())

    def _time_names(self, options: ReadOptions) -> list[str]:
        """t is time if it has no other meaning, and is used as time or the user holds it at a value."""
        bound = {*self.species, *options.values, *(b.name.value for b in (*self.assignments, *self.definitions))}
        free = [name for name in TIME_NAMES if name not in bound]
        laws = [f for n, f in self.rate_formulas if not self._is_rate_constant(n, f)]
        used = {name.value for law in laws for name in names_in(law) if not name.quoted}
        return [name for name in free if name in used or options.at_time is not None]

    def _is_rate_constant(self, line: int, formula: Formula) -> bool:
        after_at = line in self.chains and not self.chains[line].law
        functions = (node.name for node in nodes_of(formula) if isinstance(node, Function))
        return after_at and all(name in OF_RATE_CONSTANTS for name in functions)


def _formulas(line: Line) -> list[Formula]:
    if isinstance(line, DeclarationLine):
        return [line.volume] if line.volume else []
    return line.formulas if isinstance(line, ChainLine) else [line.formula]


def _species_in(line: Line) -> list[str]:
    if isinstance(line, DeclarationLine):
        return [name.value for name in line.species]
    if isinstance(line, ChainLine):
        return [term.species.value for term in line.terms]
    return [line.name.value] if isinstance(line, OdeLine) else []
