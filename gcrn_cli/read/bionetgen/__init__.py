"""Reading a `.net` file, which holds the network that BioNetGen generates from its rules.

Its rate constants include the statistical factors, so a rate multiplies the plain monomial.
A large network repeats a few rates and many complexes, so each of those is worked out once.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from gcrn_cli.algebra.expression import ONE, Expr, monomial, symbol
from gcrn_cli.errors import NoValueError, bad_input
from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.read.arithmetic import UndefinedError
from gcrn_cli.read.assembly import assemble
from gcrn_cli.read.bionetgen.blocks import BlockEntry, blocks_of
from gcrn_cli.read.bionetgen.built_in import FUNCTIONS, LAWS
from gcrn_cli.read.formulas import Formula, Identifier, Operation, literal_at, names_in
from gcrn_cli.read.input_limits import LONGEST_NAME, check_reaction_count
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.scope import Binding, Scope, Vocabulary, mathematical_constants
from gcrn_cli.read.source import LineError, Source, span_between
from gcrn_cli.read.syntax import parse_formula

PARAMETER = re.compile(r"\s*(?:[0-9]+\s+)?(?P<name>\w+)(?:\s*=\s*|\s+)(?P<formula>\S.*)")
FUNCTION = re.compile(r"\s*(?:[0-9]+\s+)?(?P<name>\w+)(?:\((?P<arguments>[^)]*)\))?(?:\s*=\s*|\s+)(?P<formula>\S.*)")
SPECIES = re.compile(r"\s*(?P<index>[0-9]+)\s+(?P<name>\S+)\s+(?P<formula>\S.*)")
REACTION = re.compile(r"\s*[0-9]+\s+(?P<source>[0-9,]+)\s+(?P<target>[0-9,]+)\s+(?P<formula>\S.*?)\s*")
GROUP = re.compile(r"\s*[0-9]+\s+(?P<name>\w+)(?:\s+(?P<members>\S.*?))?\s*")
MEMBER = re.compile(r"\s*(?:(?P<weight>[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\*)?(?P<index>[0-9]+)\s*")
BUILT_IN_LAW = re.compile(r"(?:(?P<factor>\S+)\*)?(?P<law>Sat|MM|Hill)\s+(?P<constants>[\w.].*)")
GENERATED = re.compile(r"_?(rateLaw|InitialConc)[0-9]")  # BioNetGen's own names for formulas that had none
NOTHING = "0"  # the index that stands for no species
TIME = "time"


class _NetSide(NamedTuple):
    variable: Complex
    fixed: Expr  # the product of the fixed species


def read(text: str, name: str, options: ReadOptions) -> Network:
    """The network in the text of a `.net` file. Raises `InputError` with every mistake in it."""
    return _NetReader(Source(text, name), options).network()


class _NetReader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.blocks = source, blocks_of(source)
        source.stop_on_errors()
        check_reaction_count(len(self.blocks["reactions"]), source.name)
        self.names: dict[str, str] = {}  # of the species, by index
        self.fixed: dict[str, None] = {}
        self.assignments: list[Binding] = []
        self.definitions: list[Binding] = []
        self._declare()
        source.stop_on_errors()
        self.species = dict.fromkeys(name for name in self.names.values() if name not in self.fixed)
        self.known = {binding.name.value for binding in (*self.assignments, *self.definitions)}
        self._check_names()
        time = [] if TIME in self.known else [TIME]
        self.scope = Scope(
            source, Vocabulary(self.species, self.assignments, self.definitions, (), time, FUNCTIONS), options
        )
        self._sides: dict[str, _NetSide] = {}
        self._rates: dict[str, Expr] = {}

    def _declare(self) -> None:
        readers = {
            "parameters": self._parameter,
            "species": self._species,
            "groups": self._group,
            "functions": self._function,
        }
        for block, read in readers.items():
            for entry in self.blocks[block]:
                with self.source.reading(entry.line):
                    read(entry)
            self.source.stop_on_errors()
        self.definitions += mathematical_constants(pi=["_pi"], e="_e")

    def _parameter(self, entry: BlockEntry) -> None:
        binding = _binding(_fields(PARAMETER, entry, "a number, a name and a value"), entry)
        is_inlined = GENERATED.match(binding.name.value) and names_in(binding.formula)
        (self.definitions if is_inlined else self.assignments).append(binding)

    def _function(self, entry: BlockEntry) -> None:
        """A function with arguments belongs to the rules. In reactions it has been worked out for each species."""
        found = _fields(FUNCTION, entry, "a number, a name with () and a formula")
        if not found["arguments"]:
            self.definitions.append(_binding(found, entry))

    def _species(self, entry: BlockEntry) -> None:
        found = _fields(SPECIES, entry, "a number, a species and its initial value")
        binding = _binding(found, entry)
        name = binding.name._replace(value=found["name"].replace("$", "", 1))
        if found["index"] in self.names or not found["index"].strip("0"):
            raise LineError("each species needs a number of its own, from 1 up", *found.span("index"))
        if not name.value.isprintable() or not 0 < len(name.value) <= LONGEST_NAME:
            raise LineError(f"a name must have from 1 to {LONGEST_NAME} printable characters", name.start, name.end)
        self.names[found["index"]] = name.value
        if "$" in found["name"]:
            self.fixed[name.value] = None
        self.assignments.append(binding._replace(name=name))

    def _group(self, entry: BlockEntry) -> None:
        found = _fields(GROUP, entry, "a number, a name and a list of species")
        place = found.span("members") if found["members"] else found.span("name")
        terms = tuple(self._member(text, place) for text in (found["members"] or "").split(",") if found["members"])
        if terms != (Identifier(found["name"], *place),):  # A group may be named after its one species.
            formula = Operation(True, terms, (1,) * len(terms), *place)
            self.definitions.append(Binding(Identifier(found["name"], *found.span("name")), formula, entry.line))

    def _member(self, text: str, place: tuple[int, int]) -> Formula:
        found = MEMBER.fullmatch(text)
        if found is None:
            raise LineError("expected the numbers of species with their weights, as in 1,2*3", *place)
        name = Identifier(self._species_name(found["index"], place), *place)
        if not found["weight"]:
            return name
        return Operation(False, (literal_at(found["weight"], *place), name), (1, 1), *place)

    def _species_name(self, index: str, place: tuple[int, int]) -> str:
        if index not in self.names:
            raise LineError(f"there is no species number {index}" if index else "a number is missing here", *place)
        return self.names[index]

    def _check_names(self) -> None:
        seen: set[str] = set()
        for name, formula, line in sorted([*self.assignments, *self.definitions], key=lambda binding: binding.line):
            with self.source.reading(line):
                if name.value in seen:
                    raise LineError(f"the name {name.value} is in use already", name.start, name.end, "rename one")
                seen.add(name.value)
                self._check_defined(formula)
        self.source.stop_on_errors()

    def _check_defined(self, formula: Formula) -> None:
        for node in names_in(formula):
            if node.value not in self.known and node.value != TIME:
                problem = f"{node.value} is not a parameter, a function or a group of this file"
                raise LineError(problem, node.start, node.end, suggest(node.value, self.known))

    def network(self) -> Network:
        reactions = []
        for entry in self.blocks["reactions"]:
            try:
                reaction = self._reaction(entry)
            except LineError as error:
                self.source.refuse(entry.line, error)
                continue
            if reaction.rate and reaction.source != reaction.target:
                reactions.append(reaction)
        self.source.stop_on_errors()
        if not self.species:
            raise bad_input("the network has no species that can change", file=self.source.name)
        draft = Network(tuple(self.species), tuple(reactions))
        held = [listing("These species are held constant", list(self.fixed))] if self.fixed else []
        return assemble(self.source, self.scope, draft, mentioned=self.known, notes=held)

    def _reaction(self, entry: BlockEntry) -> Reaction:
        found = _fields(REACTION, entry, "a number, the reactants, the products and a rate")
        source, fixed = self._side(found, "source")
        target, _ = self._side(found, "target")
        if law := BUILT_IN_LAW.fullmatch(entry.code, *found.span("formula")):
            rate = self._built_in(law, found["source"], entry) / monomial(source)
        else:
            rate = self._rate(entry, *found.span("formula"))
            rate = rate if fixed is ONE else rate * fixed
        label = rule[0] if (rule := entry.comment.split()) and rule[0].isidentifier() else ""
        span = span_between(entry.line, found.start("source"), found.end("target"))
        return Reaction(source, target, source, rate, label=label, span=span)

    def _side(self, found: re.Match[str], side: str) -> _NetSide:
        text = found[side]
        if text not in self._sides:
            place = found.span(side)
            counts = Counter(self._species_name(index, place) for index in text.split(",") if index != NOTHING)
            fixed = {name: counts.pop(name) for name in list(counts) if name in self.fixed}
            self._sides[text] = _NetSide(Complex(counts), monomial(fixed) if fixed else ONE)
        return self._sides[text]

    def _rate(self, entry: BlockEntry, start: int, end: int) -> Expr:
        text = entry.code[start:end]
        if text not in self._rates:
            formula = _formula(entry, start, end)
            self._check_defined(formula)
            self._rates[text] = self.scope.value(formula)
        return self._rates[text]

    def _built_in(self, found: re.Match[str], indices: str, entry: BlockEntry) -> Expr:
        """The whole rate of a reaction with one of the built-in laws."""
        reactants = [symbol(self.names[index]) for index in indices.split(",") if index != NOTHING]
        words = re.compile(r"\S+").finditer(entry.code, *found.span("constants"))
        constants = [self._rate(entry, *word.span()) for word in words]
        factor = self._rate(entry, *found.span("factor")) if found["factor"] else ONE
        try:
            return factor * LAWS[found["law"]](reactants, constants)
        except (UndefinedError, NoValueError) as error:
            raise LineError(str(error), *found.span()) from None


def _fields(pattern: re.Pattern[str], entry: BlockEntry, expected: str) -> re.Match[str]:
    found = pattern.fullmatch(entry.code)
    if found is None:
        raise LineError(f"expected {expected}", len(entry.code) - len(entry.code.lstrip()), len(entry.code.rstrip()))
    return found


def _binding(found: re.Match[str], entry: BlockEntry) -> Binding:
    return Binding(Identifier(found["name"], *found.span("name")), _formula(entry, *found.span("formula")), entry.line)


def _formula(entry: BlockEntry, start: int, end: int) -> Formula:
    """A function is called as f() or as f, and either way it is a name for its formula."""
    return parse_formula(" " * start + re.sub(r"(?<=\w)\(\)", "  ", entry.code[start:end]))
