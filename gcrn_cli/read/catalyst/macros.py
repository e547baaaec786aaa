"""The lines of a block that start with @: declarations, default values, observables and equations."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gcrn_cli.advice import option
from gcrn_cli.read.catalyst.julia import JuliaCode, block_at, parse_julia, split_at
from gcrn_cli.read.formulas import Function, Identifier
from gcrn_cli.read.scope import Binding

OPTION = re.compile(r"@(\w+)\s*")
DECLARED = re.compile(r"(?P<name>[^\s()\[\]:=]+)(?:\(t\))?(?:::\w+)?")
# White space parts the declarations of a line, unless it stands beside = or an operator, or before metadata.
BETWEEN_DECLARATIONS = r"(?<![\s=+*/^,-])\s++(?![=+*/^\[-])|,\s*+(?!\[)"
CONSTANT_SPECIES = re.compile(r"isconstantspecies\s*=\s*true")
WITHOUT_EFFECT = ("default_noise_scaling", "require_declaration", "unit_checks")  # on the ODEs
EVENTS = ("continuous_events", "discrete_events")


@dataclass
class Macros:
    species: dict[str, None] = field(default_factory=dict)
    variables: dict[str, None] = field(default_factory=dict)  # quantities that no reaction may change
    parameters: set[str] = field(default_factory=set)
    constant_species: set[str] = field(default_factory=set)
    defaults: list[Binding] = field(default_factory=list)
    observables: list[Binding] = field(default_factory=list)
    odes: list[Binding] = field(default_factory=list)
    factorials: bool = True  # the rate of nX is divided by n!
    has_events: bool = False

    def read(self, statement: JuliaCode, ignore_events: bool) -> None:
        found = OPTION.match(statement.text)
        macro, body = (found[1], statement.part(found.end())) if found else ("", statement)
        keyword = statement.part(0, len(macro) + 1)
        if macro in ("species", "parameters", "variables"):
            for declaration in _declarations(body):
                self._declare(macro, declaration)
        elif macro in ("observables", "equations"):
            for equation in _entries(body):
                (self._observe if macro == "observables" else self._differentiate)(equation)
        elif macro == "combinatoric_ratelaws" and body.text in ("true", "false"):
            self.factorials = body.text == "true"
        elif macro in EVENTS and ignore_events:
            self.has_events = True
        elif macro in EVENTS:
            raise keyword.error("the model has events", option("ignore-events", True) + " analyses it without them")
        elif macro not in WITHOUT_EFFECT:
            fix = "gcrn reads @species, @parameters, @variables, @observables, @equations and @combinatoric_ratelaws"
            raise keyword.error(f"gcrn does not understand this use of @{macro}", fix)

    def _declare(self, kind: str, declaration: JuliaCode) -> None:
        """X(t), k = 1.0 or n::Int64, with any metadata after it in square brackets."""
        metadata = re.search(r"[\s,]\[", declaration.text)
        declared, *default = split_at(declaration.part(0, metadata.start() if metadata else None), "=|,")[::2]
        found = DECLARED.fullmatch(declared.text)
        name = parse_julia(declared.part(*found.span("name"))) if found else None
        if not isinstance(name, Identifier) or any(value.text for value in default[1:]):
            raise declaration.error("expected a name and its default value, as in X(t) = 1.0", "arrays are not read")
        if name.value in (*self.species, *self.variables, *self.parameters):
            raise declared.error(f"{name.value} is declared already")
        if kind == "parameters":
            self.parameters.add(name.value)
        else:
            (self.species if kind == "species" else self.variables)[name.value] = None
        if metadata and CONSTANT_SPECIES.search(declaration.text):
            self.constant_species.add(name.value)
        if default and (default[0].text or "=" in declaration.text[: metadata.start() if metadata else None]):
            self.defaults.append(Binding(name, parse_julia(default[0]), declaration.line))

    def _observe(self, equation: JuliaCode) -> None:
        left, right = _sides(equation)
        if left.text.startswith("(") and "," in left.text:  # (name, [metadata])
            left = left.part(1, left.text.index(","))
        name, formula = parse_julia(left), parse_julia(right)
        if not isinstance(name, Identifier):
            raise equation.error("expected a name, ~ and a formula")
        self.observables.append(Binding(name, formula, equation.line))

    def _differentiate(self, equation: JuliaCode) -> None:
        left, formula = map(parse_julia, _sides(equation))
        is_derivative = isinstance(left, Function) and left.name == "D" and len(left.parts) == 1
        if not isinstance(left, Function) or not is_derivative or not isinstance(left.parts[0], Identifier):
            raise equation.error("gcrn does not read algebraic equations", "an ODE is written D(V) ~ formula")
        self.odes.append(Binding(left.parts[0], formula, equation.line))


def _entries(body: JuliaCode) -> list[JuliaCode]:
    """The statements between begin and end, or else the one that follows the option."""
    if not re.match(r"begin\b", body.text):
        return [body]
    statements, end = block_at(body, len("begin"))
    if body.part(end).text:
        raise body.part(end).error("expected the line to end")
    return statements


def _declarations(body: JuliaCode) -> Iterator[JuliaCode]:
    for entry in _entries(body):
        yield from (piece for piece in split_at(entry, BETWEEN_DECLARATIONS)[::2] if piece.text)


def _sides(equation: JuliaCode) -> tuple[JuliaCode, JuliaCode]:
    sides = split_at(equation, "~")[::2]
    if len(sides) != 2:
        raise equation.error("expected an equation with ~ between its sides")
    return sides[0], sides[1]
