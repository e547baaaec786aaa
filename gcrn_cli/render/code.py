"""The formulas as a function in Python, Julia or MATLAB/Octave."""

from __future__ import annotations

import json
import keyword
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from gcrn_cli.algebra.notation import Notation, natural
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.equilibria import Equilibria, Formulas
from gcrn_cli.ir.names import FUNCTIONS, IDENTIFIER, identifiers, plain
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.spelling import decimal

MATLAB_NAME_LENGTH = 58  # of 63, leaving room for a suffix


class Language(StrEnum):
    PYTHON = "python"
    JULIA = "julia"
    MATLAB = "matlab"


RESERVED = {
    Language.PYTHON: {*keyword.kwlist, "ValueError", "SPECIES", "CONSTANTS", "PARAMETERS", "VALUES"},
    Language.JULIA: set(
        "abstract baremodule begin break catch const continue do else elseif end export false finally for function "
        "global if import in isa let local macro module mutable primitive public quote return struct true try type "
        "using where while error ccall".split()
    ),
    Language.MATLAB: set(
        "arguments break case catch classdef continue do else elseif end end_try_catch end_unwind_protect "
        "endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor "
        "endproperties endspmd endswitch endwhile enumeration events for function global if methods otherwise "
        "parfor persistent properties return spmd switch try until unwind_protect unwind_protect_cleanup while "
        "error nargin nargout ans".split()
    ),
}
OWN_NAMES = {*FUNCTIONS, "inputs", "state", "residuals"}


class CaretNotation(Notation):
    def power(self, base: str, exponent: Number) -> str:
        return super().power(base, exponent).replace("**", "^")

    def raised(self, base: str, exponent: str, one_name: bool) -> str:
        return super().raised(base, exponent, one_name).replace("**", "^")


@dataclass(frozen=True)
class _Function:
    """The pieces that all the languages share, in identifiers that one of them allows."""

    name: str
    about: list[str]
    constants: list[str]
    parameters: list[str]
    values: dict[str, str]
    assignments: list[tuple[str, str]]
    checks: list[str]
    state: dict[str, tuple[str, str]]  # by species: its identifier and its formula
    residuals: list[str]


def can_name(name: str, language: Language) -> bool:
    return bool(IDENTIFIER.fullmatch(name)) and name not in RESERVED[language] | OWN_NAMES and name[0] != "_"


def to_code(network: Network, equilibria: Equilibria, language: Language, name: str = "steady_state") -> str:
    formulas = equilibria.formulas
    assert formulas is not None
    reserved = RESERVED[language] | OWN_NAMES
    if not can_name(name, language):
        raise bad_input(f"{name} cannot be the name of a function in {language}", "choose another with --name")
    names = dict.fromkeys((*network.species, *network.constants, *formulas.parameters, *dict(formulas.definitions)))
    ids = identifiers(names, lambda word: word in reserved or word == name, _spelling(language))
    kind = Notation if language is Language.PYTHON else CaretNotation
    notation, bare = kind(ids.__getitem__, formulas.parameters, formulas.definitions), kind(ids.__getitem__)
    function = _Function(
        name=name,
        about=list(
            _about(network, equilibria, formulas, bare, {own: alias for own, alias in ids.items() if own != alias})
        ),
        constants=[ids[constant] for constant in sorted(network.constants, key=natural)],
        parameters=[ids[parameter] for parameter in formulas.parameters],
        values={
            ids[c]: decimal(network.values[c]) for c in sorted(network.constants, key=natural) if c in network.values
        },
        assignments=[(ids[defined], notation.spelled_out(value)) for defined, value in formulas.definitions],
        checks=list(map(notation.write, formulas.inequalities)),
        state={species: (ids[species], notation.write(value)) for species, value in formulas.species.items()},
        residuals=list(map(notation.spelled_out, formulas.equations)),
    )
    write = {Language.PYTHON: _python, Language.JULIA: _julia, Language.MATLAB: _matlab}[language]
    return "\n".join(write(function)) + "\n"


def _spelling(language: Language) -> Callable[[str], str]:
    def spell(name: str) -> str:
        word = "x" * plain(name).startswith("_") + plain(name)
        return word[:MATLAB_NAME_LENGTH] if language is Language.MATLAB else word

    return spell


def _about(
    network: Network, equilibria: Equilibria, formulas: Formulas, notation: Notation, renamed: dict[str, str]
) -> Iterator[str]:
    """The lines of the opening comment. Whatever the user wrote is quoted in ASCII, so it cannot end the comment."""
    kind = "positive" if equilibria.complete else "complex-balanced"
    yield f"The {kind} equilibria of {json.dumps(network.name)}, from gcrn. All inputs are positive."
    yield from (json.dumps(note)[1:-1] for note in network.notes)
    for name, meaning in formulas.parameters.items():
        written = notation.write(meaning)
        yield (
            f"{notation.spell(name)} is a free parameter"
            + f", equal to {written} at the equilibrium" * (written != notation.spell(name))
            + "."
        )
    if formulas.equations:
        yield "The state is an equilibrium only where the residuals, the second result, are zero."
    yield from (
        f"The formulas miss any equilibrium at which {notation.write(a)} is zero." for a in formulas.assumptions
    )
    yield from (f"{alias} stands for {json.dumps(own)}." for own, alias in renamed.items())


def _listed(items: Sequence[str], indent: str = "    ") -> Iterator[str]:
    return (f"{indent}{item}," for item in items)


def _python(f: _Function) -> Iterator[str]:
    yield from ['"""Steady states in closed form."""', ""]  # A comment in the first two lines could set the encoding.
    yield from (f"# {line}" for line in f.about)
    yield from ["", "from math import exp, log, sqrt  # noqa: F401", ""]
    yield f"SPECIES = {list(f.state)!a}"
    yield from [f"CONSTANTS = {f.constants}", f"PARAMETERS = {f.parameters}"]
    yield "VALUES = {" + ", ".join(f"{name!r}: {value}" for name, value in f.values.items()) + "}"
    inputs = [*f.constants, *f.parameters]
    yield from ["", "", f"def {f.name}(", *_listed(["*", *inputs] if inputs else []), "):"]
    yield '    """The value of each species, by its name."""'
    yield from _in_order(
        f,
        "    {} = {}",
        '    if not {0} > 0:\n        raise ValueError("no positive equilibrium here: it needs {0} > 0")',
    )
    yield from [
        "    state = {",
        *_listed([f"{name!a}: {value}" for name, (_, value) in f.state.items()], " " * 8),
        "    }",
    ]
    yield f"    return state, [{', '.join(f.residuals)}]" if f.residuals else "    return state"


def _julia(f: _Function) -> Iterator[str]:
    yield from (f"# {line}" for line in f.about)
    yield from [f"function {f.name}(;", *_listed([*f.constants, *f.parameters]), ")"]
    yield from (f"    {name} = float({name})" for name in (*f.constants, *f.parameters))
    yield from _in_order(f, "    {} = {}", '    {0} > 0 || error("no positive equilibrium here: it needs {0} > 0")')
    yield from ["    state = (", *_listed([f"{name} = {value}" for name, value in f.state.values()], " " * 8), "    )"]
    yield f"    return state, [{', '.join(f'({r})' for r in f.residuals)}]" if f.residuals else "    return state"
    yield "end"


def _matlab(f: _Function) -> Iterator[str]:
    yield f"function {'[state, residuals]' if f.residuals else 'state'} = {f.name}(inputs)"
    yield from (
        f"% {line}"
        for line in (*f.about, "Takes a struct of constants and parameters, and returns a struct of species.")
    )
    yield from (f"  {name} = inputs.{name};" for name in (*f.constants, *f.parameters))
    yield from _in_order(
        f, "  {} = {};", "  if ~({0} > 0)\n    error('no positive equilibrium here: it needs {0} > 0');\n  end"
    )
    yield from (f"  state.{name} = {value};" for name, value in f.state.values())
    yield from (f"  residuals({index}, 1) = {residual};" for index, residual in enumerate(f.residuals, 1))
    yield "end"


def _in_order(f: _Function, assignment: str, check: str) -> Iterator[str]:
    """The definitions, with each inequality checked as soon as it can be, before any root of a negative number."""
    position = {name: index + 1 for index, (name, _) in enumerate(f.assignments)}
    ready = {c: max((position.get(word, 0) for word in IDENTIFIER.findall(c)), default=0) for c in f.checks}
    for index in range(len(f.assignments) + 1):
        yield from [assignment.format(*f.assignments[index - 1])] if index else []
        yield from (check.format(condition) for condition in f.checks if ready[condition] == index)
