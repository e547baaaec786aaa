"""Reading the one `@reaction_network` block of a Julia file, which is Catalyst's. Nothing in it is executed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, monomial, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import Span, bad_input
from gcrn_cli.ir.laws import Law, Ode
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.read.assembly import assemble
from gcrn_cli.read.catalyst.arrows import ReactionStep, SpeciesTerm, steps_of
from gcrn_cli.read.catalyst.julia import SAME_LETTERS, JuliaCode, block_at, without_comments
from gcrn_cli.read.catalyst.macros import Macros
from gcrn_cli.read.catalyst.rate_functions import functions_of
from gcrn_cli.read.formulas import names_in
from gcrn_cli.read.input_limits import LARGEST_EXPONENT, LARGEST_FACTORIAL, check_reaction_count
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.scope import Binding, Scope, Vocabulary, mathematical_constants
from gcrn_cli.read.source import LineError, Source, span_between

MACRO = re.compile(r"@(?:reaction_network|network_component)\b(?P<opening>[ \t]+(?:\$?\w+[ \t]+)?begin\b)?")
OUTSIDE = {
    r":\w+[ \t]*=>": (
        "values outside the block are not read",
        "give them with " + option("set") + ", or in @parameters and @species",
    ),
    r"combinatoric_ratelaws": ("an option outside the block is not read", "put @combinatoric_ratelaws in the block"),
}
TIME = "t"
CONSTANTS = {binding.name.value: binding for binding in mathematical_constants(pi=["pi", "π"], e="ℯ")}


def read(text: str, name: str, options: ReadOptions) -> Network:
    """The network of the block, which may stand anywhere in a Julia file. Raises `InputError` with every mistake."""
    source = Source(text, name)
    code = JuliaCode(without_comments("\n".join(source.lines)).translate(SAME_LETTERS), 1, 0)
    statements = []
    with source.reading(1):
        statements = _statements(code, source)
    declared, steps = Macros(), []
    for statement in statements:
        with source.reading(statement.line):
            if statement.text.startswith("@"):
                declared.read(statement, options.ignore_events)
            else:
                steps += steps_of(statement)
        check_reaction_count(len(steps), name)
    source.stop_on_errors()
    return _CatalystReader(source, code, declared, steps, options).network()


def _statements(code: JuliaCode, source: Source) -> list[JuliaCode]:
    macros = list(MACRO.finditer(code.text))
    if not macros:
        fix = "paste the block itself into a file, or write the model as SBML"
        raise bad_input("this Julia file has no @reaction_network block", fix, source.name)
    if len(macros) > 1:
        raise code.part(*macros[1].span()).error("this is a second network", "put each in a file of its own")
    if not macros[0]["opening"]:
        raise code.part(*macros[0].span()).error("expected `begin` after this, and then the reactions")
    statements, end = block_at(code, macros[0].end())
    for pattern, (doubt, fix) in OUTSIDE.items():
        outside = (found for found in re.finditer(pattern, code.text) if not macros[0].start() < found.start() < end)
        if found := next(outside, None):
            source.warn(1, code.part(*found.span()).error(doubt, fix))
    return statements


class _CatalystReader:
    def __init__(
        self, source: Source, code: JuliaCode, declared: Macros, steps: list[ReactionStep], options: ReadOptions
    ) -> None:
        self.source, self.declared, self.steps = source, declared, steps
        reacting = [term.species.value for step in steps for term in (*step.substrates, *step.products)]
        self.variables = [*declared.variables, *(ode.name.value for ode in declared.odes)]
        listed = [*declared.species, *(name for name in reacting if name not in declared.parameters), *self.variables]
        observed = {binding.name.value for binding in declared.observables}.difference(reacting)
        self.species = dict.fromkeys(name for name in listed if name not in observed)
        definitions = [*declared.observables, *CONSTANTS.values()]
        defaults = _computable(declared.defaults, options.values)
        vocabulary = Vocabulary(self.species, defaults, definitions, self.variables, [TIME], functions_of(code.text))
        self.scope = Scope(source, vocabulary, options)
        self.has_factorials = False

    def network(self) -> Network:
        made: list[Reaction | Law] = []
        for step in self.steps:
            with self.source.reading(step.span.line):
                made.append(self._reaction(step))
        reactions = tuple(r for r in made if isinstance(r, Reaction) and r.change and r.rate)
        laws = [law for law in made if isinstance(law, Law)]
        odes = list(self._odes({name for r in made for name in _change(r)}))
        self.source.stop_on_errors()
        if not self.species:
            raise bad_input("the network has no species", file=self.source.name)
        bound = (*self.declared.defaults, *self.declared.observables, *self.declared.odes)
        formulas = [*(step.rate for step in self.steps), *(binding.formula for binding in bound)]
        mentioned = (
            self.declared.parameters | self.scope.uses.worked_in | {n.value for f in formulas for n in names_in(f)}
        )
        draft = Network(tuple(self.species), reactions)
        return assemble(self.source, self.scope, draft, laws, odes, mentioned, self._notes())

    def _notes(self) -> Iterator[str]:
        if self.has_factorials:
            yield "As in Catalyst, a rate is divided by n! for each substrate of which it takes n."
        if self.declared.has_events:
            yield "The model's events are ignored."

    def _reaction(self, step: ReactionStep) -> Reaction | Law:
        substrates, products = self._complex(step.substrates), self._complex(step.products)
        rate = self.scope.value(step.rate)
        source, target = (Complex(t for t in side.items() if t[0] in self.species) for side in (substrates, products))
        if step.is_whole_rate:
            return Law(source, target, rate, span=step.span)
        rate *= monomial(substrates - source) / self._factorials(substrates, step.span)
        return Reaction(source, target, source, rate, span=step.span)

    def _complex(self, terms: Sequence[SpeciesTerm]) -> Complex:
        counts = []
        for (name, start, end, _), multipliers in terms:
            if name in (TIME, "nothing", *CONSTANTS):
                raise LineError(f"{name} cannot be a species in Catalyst", start, end, "rename it, or write 0 for none")
            if name in self.declared.parameters and name not in self.declared.constant_species:
                fix = f"for a species that is held constant write @parameters {name} [isconstantspecies=true]"
                raise LineError(f"{name} is declared as a parameter, and is used as a species", start, end, fix)
            count: Number = math.prod(self.scope.number_of(multiplier, "a coefficient") for multiplier in multipliers)
            if not 0 <= count <= LARGEST_EXPONENT:
                raise LineError(f"a coefficient must be from 0 to {LARGEST_EXPONENT:,}", multipliers[0].start, end)
            counts.append((name, count))
        return Complex(counts)

    def _factorials(self, substrates: Complex, span: Span) -> Expr:
        counts = list(substrates.values()) if self.declared.factorials else []
        if any(count.denominator != 1 or count > LARGEST_FACTORIAL for count in counts):
            problem = (
                f"Catalyst divides this rate by factorials, which need whole coefficients up to {LARGEST_FACTORIAL}"
            )
            raise LineError.at(span, problem, "add the line @combinatoric_ratelaws false")
        self.has_factorials |= any(count > 1 for count in counts)
        return number(math.prod(math.factorial(int(count)) for count in counts))

    def _odes(self, changed: set[str]) -> Iterator[Ode]:
        for (name, start, end, _), formula, line in self.declared.odes:
            with self.source.reading(line):
                if name in changed or name in self.declared.parameters:
                    raise LineError(f"{name} is a parameter, or has a reaction or another ODE too", start, end)
                changed.add(name)
                yield Ode(name, self.scope.value(formula), span_between(line, start, end))


def _change(reaction: Reaction | Law) -> Complex:
    return reaction.change if isinstance(reaction, Reaction) else reaction.right - reaction.left


def _computable(defaults: list[Binding], given: Mapping[str, Number]) -> list[Binding]:
    """A default such as X(t) = X0 gives X a value only if X0 has one."""
    while True:
        valued = {*given, *CONSTANTS, *(binding.name.value for binding in defaults)}
        kept = [binding for binding in defaults if all(name.value in valued for name in names_in(binding.formula))]
        if len(kept) == len(defaults):
            return kept
        defaults = kept
