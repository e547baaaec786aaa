"""Reading a `.rxn` file. Every line is read, so that all the mistakes are reported in one run."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from gcrn_cli.algebra.expression import Expr, Positive
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import Diagnostic, InputError, Span
from gcrn_cli.ir.names import FreshNames, suggest
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.read.chains import positive_constant, reactions_of
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.doubts import doubts
from gcrn_cli.read.hints import explain
from gcrn_cli.read.limits import MOST_REACTIONS
from gcrn_cli.read.syntax import Assignment, Chain, Declaration, Line, LineError, Located, parse_line, split_comment

MOST_ERRORS = 1000
BLANK = re.compile(r"[\s\u200b\u2060\ufeff]*")


def parse_rxn(text: str, name: str = "<text>") -> Network:
    """The network that the text describes. Raises `InputError` with every mistake in it.

    >>> parse_rxn("A + B <-> C").constants
    ('k1', 'k2')
    """
    return _Reader(text, name).network()


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.lines = split_lines(unicodedata.normalize("NFC", text))
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        split = {number: split_comment(line) for number, line in enumerate(self.lines, 1) if line}
        self.comments = tuple((number, comment) for number, (_, comment) in split.items() if comment)
        self.code = {number: code for number, (code, _) in split.items() if not BLANK.fullmatch(code)}
        self._check_size()
        self.parsed: dict[int, Line] = dict(self._parse())
        self.complete = not self.errors  # With a line unread, a name that seems unknown may be in it.
        self.chains = {number: line for number, line in self.parsed.items() if isinstance(line, Chain)}
        self.species = Counter(found.value for line in self.parsed.values() for found in _species_in(line))

    def network(self) -> Network:
        self._check_labels()
        reactions = self._reactions()
        declared = {
            found.value for line in self.parsed.values() if isinstance(line, Declaration) for found in line.species
        }
        used = declared.union(*(c for r in reactions if not r.phantom for c in (r.source, r.target, r.kinetic)))
        species = tuple(name for name in self.species if name in used)
        volumes = self._volumes()
        constants = [atom.name for atom in symbols_in([*(r.rate for r in reactions), *volumes.values()])]
        if not self.errors:
            self._check_references(used, reactions)
        values = self._values({*species, *constants})
        doubted = [self._at(line, doubt) for line, doubt in doubts(self.chains, self.code)]
        if not species and not self.errors:
            problem = "no reaction changes anything" if self.chains else "the file has no reactions"
            fix = doubted[0].help if doubted else "write one to a line, as in A + B <-> C"
            self.errors.append(self._at(1, LineError(problem, 0, 1, fix)))
        if self.errors:
            raise InputError(*sorted(self.errors, key=lambda error: error.span.line if error.span else 0))
        self.warnings += doubted
        return Network(
            species=species,
            reactions=tuple(reactions),
            values=values,
            volumes=volumes,
            translated=any(chain.shifts or chain.tags for chain in self.chains.values()),
            name=self.name,
            notes=tuple(_sign_notes(reactions)),
            warnings=tuple(self.warnings),
            comments=self.comments,
        )

    def _at(self, line: int, error: LineError) -> Diagnostic:
        span = Span(line, error.start + 1, error.end + 1)
        return Diagnostic(error.message, self.name, span, self.lines[line - 1], error.help)

    def _check_size(self) -> None:
        count = 0
        for line, code in self.code.items():
            count += sum(code.count(head) for head in "<>→⟶←") + 2 * sum(code.count(both) for both in "↔⇌⇄") or 1
            if count > MOST_REACTIONS:
                raise InputError(
                    self._at(line, LineError(f"this is past the limit of {MOST_REACTIONS:,} reactions", 0, 1))
                )

    def _parse(self) -> Iterator[tuple[int, Line]]:
        for line, code in self.code.items():
            try:
                yield line, parse_line(code)
            except LineError as error:
                self.errors.append(self._at(line, explain(code, error) if error.syntactic else error))
            if len(self.errors) == MOST_ERRORS:
                stop = LineError(
                    f"reading stopped here, after {MOST_ERRORS} mistakes", 0, 1, "is this a reaction file?"
                )
                raise InputError(*self.errors, self._at(line, stop))

    def _check_labels(self) -> None:
        """`r1:A -> B` has either a label or a species with a colon. Unless the rest of the file tells, ask."""
        for line, chain in self.chains.items():
            first = chain.sides[0].terms[0].species if chain.sides[0].terms and not chain.label else None
            if first is None or ":" not in first.value or self.code[line][: first.end].strip() != first.value:
                continue
            label, _, rest = first.value.partition(":")
            likely = label[-1].isdigit() or rest.lstrip("0123456789*") in self.species or rest[0].isdigit()
            if likely and self.species[first.value] == 1 and label not in self.species:
                after = self.code[line][first.end :].rstrip()
                fix = f'for a label write {label}: {rest}{after} and for a species write "{first.value}"{after}'
                problem = f"{first.value} could be one species, or the label {label} before {rest}"
                self.errors.append(self._at(line, LineError(problem, first.start, first.end, fix)))

    def _reactions(self) -> list[Reaction]:
        given = [rate.value for chain in self.chains.values() for rate in chain.rates or ()]
        given += [line.volume.value for line in self.parsed.values() if isinstance(line, Declaration) and line.volume]
        fresh = FreshNames([*self.species, *(atom.name for atom in symbols_in(given))])
        kept = []
        for line, chain in self.chains.items():
            try:
                reactions = reactions_of(chain, self.code[line], line, self.species, fresh.numbered)
            except LineError as error:
                self.errors.append(self._at(line, error))
                continue
            kept += [reaction for reaction in reactions if reaction.change or reaction.phantom]
            for span in dict.fromkeys(r.span for r in reactions if not r.change and not r.phantom):
                fix = "remove it, or mark it [phantom] if it is a phantom edge"
                problem = "this reaction changes nothing, and is left out"
                self.warnings.append(Diagnostic(problem, self.name, span, self.lines[line - 1], fix))
        return kept

    def _check_references(self, species: set[str], reactions: list[Reaction]) -> None:
        """Translations and phantom edges may mention only species that react, and phantom labels are their own."""
        lines = dict.fromkeys(reaction.span.line for reaction in reactions if reaction.span)
        for line in lines:
            chain = self.chains[line]
            phantom = any(tag.value == "phantom" for tag in chain.tags)
            terms = [term for shift in chain.shifts for term in shift.value]
            terms += [
                t for side in chain.sides for t in (*(side.kinetic or ()), *(side.terms or () if phantom else ()))
            ]
            for found in [term.species for term in terms if term.species.value not in species][:1]:
                problem = f"{found.value} is not a species of any reaction"
                fix = f"a rate constant goes after @, as in @ {found.value}"
                if chain.rates or not found.value.lower().startswith("k"):
                    fix = suggest(found.value, species)
                self.errors.append(self._at(line, LineError(problem, found.start, found.end, fix)))
        phantoms = [reaction for reaction in reactions if reaction.phantom]
        taken = set(symbols_in(r.rate for r in reactions if not r.phantom)) if phantoms else set()
        for reaction in phantoms:
            (label,) = symbols_in([reaction.rate])
            if label in taken and (span := reaction.span):
                problem = f"{label.name} labels another edge too, but each phantom edge needs a parameter of its own"
                self.errors.append(self._at(span.line, LineError(problem, span.column - 1, span.end - 1, "rename it")))
            taken.add(label)

    def _volumes(self) -> dict[str, Expr]:
        volumes: dict[str, Expr] = {}
        for line, parsed in self.parsed.items():
            if isinstance(parsed, Declaration) and parsed.volume:
                try:
                    volume = positive_constant(parsed.volume, self.code[line], self.species, "a volume")
                    for found in parsed.species:
                        if volumes.setdefault(found.value, volume) != volume:
                            raise LineError(f"{found.value} has another volume already", found.start, found.end)
                    self._check_valued(parsed.volume)
                except LineError as error:
                    self.errors.append(self._at(line, error))
        return volumes

    def _check_valued(self, volume: Located[Expr]) -> None:
        given = {p.name.value: p.value.value for p in self.parsed.values() if isinstance(p, Assignment)}
        for atom in symbols_in([volume.value]):
            if atom.name not in given or given[atom.name].sign != 1:
                problem = f"{atom.name} needs a positive value, since conservation laws carry the volumes"
                raise LineError(problem, volume.start, volume.end, f"add a line such as {atom.name} = 1")

    def _values(self, known: set[str]) -> dict[str, Number]:
        values: dict[str, Number] = {}
        for line, parsed in self.parsed.items():
            if not isinstance(parsed, Assignment):
                continue
            (name, start, end), value = parsed.name, parsed.value
            if value.value.factors:
                fix = "give a decimal or a fraction with no unit, as in k1 = 0.5"
                if name in self.species or name not in known:
                    fix = (
                        f"for a reversible reaction write {' '.join(self.code[line].replace('=', ' <-> ', 1).split())}"
                    )
                self.errors.append(self._at(line, LineError("a value must be a number", value.start, value.end, fix)))
            elif values.setdefault(name, value.value.coefficient) != value.value.coefficient:
                self.errors.append(
                    self._at(line, LineError(f"{name} has another value already", start, end, "keep one"))
                )
            elif name not in known and self.complete:
                problem = f"{name} is neither a species nor a rate constant, so its value is not used"
                self.warnings.append(self._at(line, LineError(problem, start, end, suggest(name, known))))
        return {name: value for name, value in values.items() if name in known}


def _species_in(line: Line) -> Iterator[Located[str]]:
    if isinstance(line, Declaration):
        yield from line.species
    elif isinstance(line, Chain):
        yield from (term.species for side in line.sides for term in (*(side.terms or ()), *(side.kinetic or ())))


def _sign_notes(reactions: list[Reaction]) -> Iterator[str]:
    assumed = (atom for r in reactions for atom, _ in r.rate.factors if isinstance(atom, Positive))
    for atom in dict.fromkeys(assumed):
        yield f"{written(atom.parts[0])} is taken to be positive."
