"""The formulas as a function in Python, Julia or MATLAB/Octave."""

from __future__ import annotations

import json
import keyword
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from functools import partial

from gcrn_cli.advice import option
from gcrn_cli.algebra.notation import Notation, natural
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FUNCTIONS, IDENTIFIER, identifiers, plain
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import real_names
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.pipeline.present.program import Alternative, Computation, Program

MATLAB_NAME_LENGTH = 58  # of 63, leaving room for a suffix
REFUSAL = "the formulas give no positive equilibrium here: they need"


class Language(StrEnum):
    PYTHON = "python"
    JULIA = "julia"
    MATLAB = "matlab"


RESERVED = {
    Language.PYTHON: {
        *keyword.kwlist,
        "ValueError",
        "SPECIES",
        "CONSTANTS",
        "PARAMETERS",
        "VALUES",
        "SOLVED",
        "FLUXES",
    },
    Language.JULIA: set(
        "abstract baremodule begin break catch const continue do else elseif end export false finally for function "
        "global if import in isa let local macro module mutable primitive public quote return struct true try type "
        "using where while error ccall float".split()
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
    to_the = "^"


class _Function:
    """The pieces that all the languages share, in identifiers that one of them allows."""

    def __init__(self, network: Network, program: Program, complete: bool, language: Language, name: str) -> None:
        formulas = program.formulas
        names = (*network.species, *network.constants, *formulas.parameters, *program.variables, *program.results)
        reserved = RESERVED[language] | OWN_NAMES | {name}
        ids = identifiers(dict.fromkeys(names), reserved.__contains__, partial(_spelled, language=language))
        kind = Notation if language is Language.PYTHON else CaretNotation
        spelling = ids | {key: repr(literal.rounded) for key, literal in program.literals.items()}
        constants = sorted((c for c in network.constants if c not in formulas.constants), key=natural)

        self.name, self.program, self.formulas = name, program, formulas
        self.notation = kind(spelling.__getitem__, formulas.parameters)
        self.about = [*_opening(network, formulas, complete, ids), *_legend(formulas, ids, kind(ids.__getitem__))]
        self.constants = [ids[constant] for constant in constants]
        self.parameters = [ids[parameter] for parameter in formulas.parameters]
        self.inputs = [*self.constants, *self.parameters]
        self.values = {ids[c]: decimal(network.values[c]) for c in constants if c in network.values}
        # For each species, solved constant and flux: its identifier and its formula.
        self.results = {key: (ids[key], self.notation.write(formula)) for key, formula in program.results.items()}
        self.residuals = list(map(self.notation.write, program.residuals))

    def body(self, assignment: str, choice: str, check: str) -> Iterator[str]:
        """The steps of the program, put into a language's templates."""
        for step in self.program.steps:
            if isinstance(step, Computation):
                yield assignment.format(self.notation.spell(step.name), self.notation.write(*step.terms))
            elif isinstance(step, Alternative):
                formula, yes, no = map(self.notation.write, (step.formula, step.if_nonnegative, step.otherwise))
                yield choice.format(name=self.notation.spell(step.name), condition=f"{formula} >= 0", yes=yes, no=no)
            else:
                condition = f"{self.notation.write(step.formula)} {'>' if step.strict else '>='} 0"
                yield check.format(condition, f"{REFUSAL} {condition}")


def can_name(name: str, language: Language) -> bool:
    return bool(IDENTIFIER.fullmatch(name)) and name not in RESERVED[language] | OWN_NAMES and name[0] != "_"


def to_code(network: Network, program: Checked[Program], complete: bool, language: Language, name: str) -> str:
    if not can_name(name, language):
        raise bad_input(
            f"{name} cannot be the name of a function in {language}", "choose another with " + option("name")
        )
    write = {Language.PYTHON: _python, Language.JULIA: _julia, Language.MATLAB: _matlab}[language]
    return "\n".join(write(_Function(network, program.value, complete, language, name))) + "\n"


def _spelled(name: str, language: Language) -> str:
    word = plain(name)
    word = f"x{word}" if word.startswith("_") else word
    return word[:MATLAB_NAME_LENGTH] if language is Language.MATLAB else word


def _opening(network: Network, formulas: Formulas, complete: bool, ids: Mapping[str, str]) -> Iterator[str]:
    """The start of the comment. Whatever the user wrote is quoted in ASCII, so it cannot end the comment."""
    kind = "positive" if complete else "complex-balanced"
    yield f"The {kind} equilibria of {json.dumps(network.name)}, from gcrn."
    if absent := [ids[species] for species, formula in formulas.species.items() if not formula]:
        yield f"These species are 0: {', '.join(absent)}."
    real = real_names(network, formulas)
    signed = ", ".join(ids[name] for name in (*network.constants, *formulas.parameters) if name in real)
    yield f"All inputs are positive, except {signed}." if signed else "All inputs are positive."
    if either_sign := [ids[species] for species in network.species if species in real]:
        yield f"These variables may have either sign: {', '.join(either_sign)}."
    yield from (json.dumps(note)[1:-1] for note in network.notes)


def _legend(formulas: Formulas, ids: Mapping[str, str], notation: Notation) -> Iterator[str]:
    """What the parameters and the results mean."""
    kind = "a parameter" if formulas.equations else "a free parameter"
    for name, meaning in formulas.parameters.items():
        written = notation.write(meaning)
        if name in formulas.totals:
            yield f"{ids[name]} is the conserved total {written}."
        elif written == ids[name]:
            yield f"{written} is {kind}."
        else:
            yield f"{ids[name]} is {kind}, equal to {written} at the equilibrium."
    if formulas.constants:
        solved = ", ".join(ids[name] for name in formulas.constants)
        yield f"The result also has the values that these constants must be given: {solved}."
    if formulas.fluxes:
        yield f"The result also has the steady rates of the reactions: {', '.join(ids[f] for f in formulas.fluxes)}."
    if formulas.equations:
        yield "The state is an equilibrium only where the residuals, the second result, are zero."
    for assumption in formulas.assumptions:
        yield f"The formulas miss any equilibrium at which {notation.write(assumption)} is zero."
    yield from (f"{alias} stands for {json.dumps(own)}." for own, alias in ids.items() if own != alias)


def _listed(items: Iterable[str], depth: int) -> Iterator[str]:
    return (f"{'    ' * depth}{item}," for item in items)


def _python(f: _Function) -> Iterator[str]:
    yield from ['"""Steady states in closed form."""', ""]  # A comment in the first two lines could set the encoding.
    yield from (f"# {line}" for line in f.about)
    yield from ["", "from math import exp, log, sqrt  # noqa: F401", ""]
    yield f"SPECIES = {list(f.formulas.species)!a}"
    yield from [f"CONSTANTS = {f.constants}", f"PARAMETERS = {f.parameters}"]
    if f.formulas.constants:
        yield f"SOLVED = {list(f.formulas.constants)!a}"
    if f.formulas.fluxes:
        yield f"FLUXES = {list(f.formulas.fluxes)!a}"
    yield "VALUES = {" + ", ".join(f"{name!r}: {value}" for name, value in f.values.items()) + "}"
    yield from ["", "", f"def {f.name}(", *_listed(["*", *f.inputs] if f.inputs else [], 1), "):"]
    yield '    """The value of each species, by its name."""'
    yield from f.body(
        assignment="    {} = {}",
        choice="    {name} = {yes} if {condition} else {no}",
        check='    if not {}:\n        raise ValueError("{}")',
    )
    yield from ["    state = {", *_listed((f"{key!a}: {value}" for key, (_, value) in f.results.items()), 2), "    }"]
    yield f"    return state, [{', '.join(f.residuals)}]" if f.residuals else "    return state"


def _julia(f: _Function) -> Iterator[str]:
    yield from (f"# {line}" for line in f.about)
    yield from [f"function {f.name}(;", *_listed(f.inputs, 1), ")"]
    yield from (f"    {name} = float({name})" for name in f.inputs)  # Integers would overflow silently.
    yield from f.body(
        assignment="    {} = {}",
        choice="    {name} = {condition} ? {yes} : {no}",
        check='    {} || error("{}")',
    )
    yield from ["    state = (", *_listed((f"{name} = {value}" for name, value in f.results.values()), 2), "    )"]
    yield f"    return state, [{', '.join(f'({r})' for r in f.residuals)}]" if f.residuals else "    return state"
    yield "end"


def _matlab(f: _Function) -> Iterator[str]:
    yield f"function {'[state, residuals]' if f.residuals else 'state'} = {f.name}(inputs)"
    yield from (f"% {line}" for line in f.about)
    yield "% Takes a struct of constants and parameters, and returns a struct of species."
    yield from (f"  {name} = inputs.{name};" for name in f.inputs)
    yield from f.body(
        assignment="  {} = {};",
        choice="  if {condition}\n    {name} = {yes};\n  else\n    {name} = {no};\n  end",
        check="  if ~({})\n    error('{}');\n  end",
    )
    yield from (f"  state.{name} = {value};" for name, value in f.results.values())
    yield from (f"  residuals({index}, 1) = {residual};" for index, residual in enumerate(f.residuals, 1))
    yield "end"
