"""Reading a `.rxn` file. Every line is read, so that all the mistakes are reported in one run."""

from __future__ import annotations

from dataclasses import replace

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.laws import Law, Ode
from gcrn_cli.ir.names import FreshNames, suggest
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.read.assembly import assemble
from gcrn_cli.read.formulas import Formula, names_in
from gcrn_cli.read.options import DEFAULT_OPTIONS, ReadOptions
from gcrn_cli.read.rxn.chains import law_of, positive_constant, reactions_of
from gcrn_cli.read.rxn.doubts import doubts
from gcrn_cli.read.rxn.lines import Statements
from gcrn_cli.read.scope import NO_NUMBER, Scope
from gcrn_cli.read.source import LineError, Source, span_between


def read(text: str, name: str = "<text>", options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """The network that the text describes. Raises `InputError` with every mistake in it.

    >>> read("A + B <-> C").constants
    ('k1', 'k2')
    """
    return _RxnReader(Source(text, name), options).network()


class _RxnReader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source = source
        self.statements = Statements(source, options)
        self.code, self.chains, self.species = self.statements.code, self.statements.chains, self.statements.species
        self.scope = Scope(source, self.statements.vocabulary, options)
        in_values = (name.value for binding in self.statements.assignments for name in names_in(binding.formula))
        self.mentioned = {*self.statements.names_in_rates, *in_values, *options.names_in_formulas}

    def network(self) -> Network:
        self._check_labels()
        if self.scope.mistakes:
            self._explain_values()
        reactions, laws = self._reactions()
        odes, volumes = self._odes(reactions, laws), self._volumes()
        species = self._species_in_use(reactions, laws)
        if not self.source.errors:
            self._check_references(set(species), reactions, laws)
            self._check_phantom_labels(reactions)
        if not self.source.errors:
            self._check_meaning(species, reactions)
        declarations = self.statements.declarations.values()
        draft = Network(
            species=species,
            reactions=tuple(reactions),
            volumes=volumes,
            translated=any(chain.shifts or chain.tags for chain in self.chains.values()),
            real=self.statements.real,
            delayed=any(line.delayed for line in declarations),
            comments=self.statements.comments,
        )
        network = assemble(self.source, self.scope, draft, laws, odes, self.mentioned)
        return replace(network, reactions=tuple(map(self._marked, network.reactions))) if draft.translated else network

    def _marked(self, reaction: Reaction) -> Reaction:
        """Each reaction, and each term of a law, has the translation and the tag of its line."""
        chain = self.chains.get(reaction.line)
        if chain is None:
            return reaction
        return replace(reaction, shift=chain.shift, untranslated=chain.has_tag("untranslated"))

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
                self.source.refuse(line, LineError(problem, first.start, first.end, fix))

    def _explain_values(self) -> None:
        """A line with = whose value could not be worked out may have been meant as something else."""
        from gcrn_cli.read.rxn.hints import explain_value

        for name, _, line in self.statements.assignments:
            mistake = self.scope.mistakes.get(name.value)
            is_constant = name.value in self.mentioned and name.value not in self.species
            if (
                mistake
                and mistake.line == line
                and mistake.message.startswith(NO_NUMBER)
                and (fix := explain_value(self.code[line], is_constant))
            ):
                self.source.advise(line, fix)

    def _reactions(self) -> tuple[list[Reaction], list[Law]]:
        defined = (binding.name.value for binding in self.statements.definitions)
        fresh = FreshNames([*self.species, *self.statements.names_in_rates, *defined])
        reactions: list[Reaction] = []
        laws: list[Law] = []
        for line, chain in self.chains.items():
            with self.source.reading(line):
                if chain.law:
                    laws.append(law_of(chain, chain.law, self.code[line], line, self.scope))
                else:
                    reactions += reactions_of(chain, self.code[line], line, self.scope, fresh.numbered)
        idle = [r.span for r in reactions if not r.change and not r.phantom]
        for span in filter(None, [*idle, *(law.span for law in laws if law.left == law.right)]):
            fix = "remove it, or mark it [phantom] if it is a phantom edge"
            problem = "this reaction changes nothing, and is left out"
            self.source.warn(span.line, LineError.at(span, problem, fix))
        return [r for r in reactions if r.change or r.phantom], [law for law in laws if law.left != law.right]

    def _odes(self, reactions: list[Reaction], laws: list[Law]) -> list[Ode]:
        changes = [*(reaction.change for reaction in reactions), *(law.right - law.left for law in laws)]
        changed = {name for change in changes for name in change} if self.statements.odes else set()
        odes: dict[str, Ode] = {}
        for (name, start, end, _), formula, line in self.statements.odes:
            with self.source.reading(line):
                if name in odes:
                    raise LineError(f"{name} has an ODE already", start, end, "keep one")
                if name in changed:
                    fix = f"to add a term to its ODE, write a reaction: 0 -> {name}; TERM"
                    raise LineError(f"{name} has an ODE, and a reaction changes it too", start, end, fix)
                odes[name] = Ode(name, self.scope.value(formula), span_between(line, start, end))
        return list(odes.values())

    def _species_in_use(self, reactions: list[Reaction], laws: list[Law]) -> tuple[str, ...]:
        used = self.mentioned | {ode.name.value for ode in self.statements.odes}
        used.update(name.value for line in self.statements.declarations.values() for name in line.species)
        used.update(name for r in reactions if not r.phantom for name in (*r.source, *r.target, *r.kinetic))
        used.update(name for law in laws for name in (*law.left, *law.right))
        return tuple(name for name in self.species if name in used)

    def _check_references(self, species: set[str], reactions: list[Reaction], laws: list[Law]) -> None:
        """Translations and phantom edges may mention only species that react."""
        lines = dict.fromkeys(span.line for span in (*(r.span for r in reactions), *(law.span for law in laws)) if span)
        for line in lines:
            chain = self.chains[line]
            phantom = chain.has_tag("phantom")
            terms = [term for shift in chain.shifts for term in shift.value]
            terms += [
                t for side in chain.sides for t in (*(side.kinetic or ()), *(side.terms or () if phantom else ()))
            ]
            if found := next((term.species for term in terms if term.species.value not in species), None):
                problem = f"{found.value} is not a species of any reaction"
                fix = f"a rate constant goes after @, as in @ {found.value}"
                if chain.rates or not found.value.lower().startswith("k"):
                    fix = suggest(found.value, species)
                self.source.refuse(line, LineError(problem, found.start, found.end, fix))

    def _check_phantom_labels(self, reactions: list[Reaction]) -> None:
        phantoms = [reaction for reaction in reactions if reaction.phantom]
        taken = set(symbols_in(r.rate for r in reactions if not r.phantom)) if phantoms else set()
        for reaction in phantoms:
            (label,) = symbols_in([reaction.rate])
            if (label in taken or label.name in self.species) and (span := reaction.span):
                problem = f"{label.name} labels another edge too, but each phantom edge needs a parameter of its own"
                self.source.refuse(span.line, LineError.at(span, problem, "rename it"))
            taken.add(label)

    def _volumes(self) -> dict[str, Expr]:
        volumes: dict[str, Expr] = {}
        for line, declaration in self.statements.declarations.items():
            if declaration.volume:
                with self.source.reading(line):
                    volume = self._volume(declaration.volume)
                    for name, start, end in declaration.species:
                        if volumes.setdefault(name, volume) != volume:
                            raise LineError(f"{name} has another volume already", start, end)
        return volumes

    def _volume(self, formula: Formula) -> Expr:
        volume = self.scope.value(formula)
        for name in (atom.name for atom in symbols_in([volume])):
            if name in self.species:
                raise LineError(f"{name} is a species, and a volume must be constant", formula.start, formula.end)
            if self.scope.values.get(name, 0) <= 0:
                problem = f"{name} needs a positive value, since conservation laws carry the volumes"
                raise LineError(problem, formula.start, formula.end, f"add a line such as {name} = 1")
        return positive_constant(volume, formula, "a volume")

    def _check_meaning(self, species: tuple[str, ...], reactions: list[Reaction]) -> None:
        """Warn of what is read and may not be meant, and refuse a file that leaves no network."""
        doubted = doubts(self.statements, self.scope)
        for line, doubt in doubted:
            self.source.warn(line, doubt)
        if not species:
            problem = "no reaction changes anything" if self.chains else "the file has no reactions or ODEs"
            fix = doubted[0][1].help if doubted else "write one to a line, as in A + B <-> C or dX/dt = a - b*X"
            self.source.refuse(1, LineError(problem, 0, 1, fix))
        known = {*species, *self.mentioned, *(atom.name for atom in symbols_in(r.rate for r in reactions))}
        for (name, start, end, _), _, line in self.statements.assignments:
            if name not in known:
                problem = f"{name} is neither a species nor a rate constant, so its value is not used"
                fix = f"for an ODE write d{name[:-1]}/dt" if name.endswith("'") else suggest(name, known)
                self.source.warn(line, LineError(problem, start, end, fix))
        for name, mistake in self.scope.mistakes.items():
            problem = f"no rate uses {name}, and it is left out: {mistake.message}"
            self.source.warn(mistake.line or 1, LineError(problem, mistake.start, mistake.end))
