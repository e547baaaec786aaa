"""Reading SBML, through libSBML. The rate laws and the rate rules decide the network."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import groupby

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import ONE, Expr, monomial, symbol
from gcrn_cli.algebra.rational import absolute
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import Diagnostic, bad_input
from gcrn_cli.ir.laws import Law, LawError, Ode, listing, reactions_of
from gcrn_cli.ir.network import Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.read.input_limits import LARGEST_EXPONENT, check_reaction_count
from gcrn_cli.read.notes import notes_on_time, notes_on_values
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml.features import refused_algebraic_rules, refused_features
from gcrn_cli.read.sbml.index import Index
from gcrn_cli.read.sbml.loading import read_document
from gcrn_cli.read.sbml.order import as_written
from gcrn_cli.read.sbml.quantities import Values
from gcrn_cli.read.sbml.refusal import Element, RefusedError, UnsupportedError, blaming, input_error, span_of
from gcrn_cli.read.sbml.running import RunningScope
from gcrn_cli.read.sbml.start import StartScope

MASS_ACTION = "Mass action is assumed: rate laws and modifiers are ignored, and the reversible flags are trusted."


def read(text: str, name: str, options: ReadOptions) -> Network:
    """The network of an SBML model. Raises `InputError` with every feature of it that is refused."""
    document = read_document(text, name)
    return SbmlReader(document.getModel(), name, options).network()


class SbmlReader:
    def __init__(self, model: Element, name: str, options: ReadOptions) -> None:
        check_reaction_count(model.getNumReactions(), name)
        self.name, self.options = name, options
        self.index, self.values = Index(model), Values(options)
        self.start = StartScope(self.index, self.values)
        self.scope = RunningScope(self.start, options.at_time)
        self.errors: list[Diagnostic] = []
        self.unread_rules: list[str] = []
        self.places: dict[str, dict[Expr, int]] = {}  # of the monomials in each reaction's law

    def network(self) -> Network:
        if not self.index.reactions and not self.index.rate_rules and not self.index.algebraic_rules:
            raise bad_input("the model has no reactions and no rate rules", file=self.name)
        self.errors += (error.diagnostic for error in refused_features(self.index, self.options.ignore_events))
        laws = [law for reaction in self.index.reactions.values() for law in self._laws(reaction)]
        odes = self._odes(laws)
        changed = {name for law in laws for name in (*law.left, *law.right)}
        read = {atom.name for atom in symbols_in([*(law.rate for law in laws), *(ode.derivative for ode in odes)])}
        used = changed | read | {ode.species for ode in odes}
        species = [name for name in self.index.variables if name in used or not used & self.index.variables.keys()]
        volumes = self._volumes(species, changed)
        read |= self.values.worked_in | {atom.name for atom in symbols_in(volumes.values())}
        self.errors += (error.diagnostic for error in refused_algebraic_rules(self.index, read))
        if self.errors:
            raise input_error(self.errors, self.name)
        if not species:
            message = "no species can change: each is a boundary species, is constant or has an assignment rule"
            raise bad_input(message, file=self.name)
        laws, volumes = _with_common_volumes(laws, volumes, divide=not self.options.mass_action)
        network = self._assembled(species, laws, odes, volumes)
        notes = (*self._assumptions(network), *network.notes)
        return self._with_values(replace(network, notes=notes, observables=self._observables(species)))

    @contextmanager
    def _collecting(self, subject: str, element: Element) -> Iterator[None]:
        """Keep a refusal and go on, so that all are reported in one run."""
        try:
            with blaming(subject, element):
                yield
        except RefusedError as error:
            self.errors.append(error.diagnostic)

    def _laws(self, reaction: Element) -> list[Law]:
        label, span = reaction.getId(), span_of(reaction)
        left = right = Complex()
        with self._collecting(f"the stoichiometry of the reaction {label}", reaction):
            left, right = self._complex(reaction.getListOfReactants()), self._complex(reaction.getListOfProducts())
        if left == right:
            return []
        lift = lift_to_nonnegative((left, right))
        left, right = left + lift, right + lift
        if self.options.mass_action:
            directions = [("k", left, right), ("kr", right, left)] if reaction.getReversible() else [("k", left, right)]
            return [
                Law(source, target, self._new_constant(f"{stem}_{label}") * monomial(source), label, span)
                for stem, source, target in directions
            ]
        with self._collecting(f"the rate law of the reaction {label}", reaction):
            if rate := self.values.finite(self.scope.meaning(label)):
                self.places[label] = self.scope.order.places(self.scope.meaning(label))
                return [Law(left, right, rate, label, span)]
        return []

    def _new_constant(self, name: str) -> Expr:
        return symbol(self.index.fresh.like(name))

    def _complex(self, references: Element) -> Complex:
        terms = []
        for reference in references:
            name = reference.getSpecies()
            if name not in self.index.species:
                raise UnsupportedError(f"has the species {name}, which the file does not define")
            if name in self.index.reacting:
                terms.append((name, self.scope.stoichiometry(reference)))
        if any(absolute(count) > LARGEST_EXPONENT for _, count in terms):
            raise UnsupportedError(f"is past the limit of {LARGEST_EXPONENT:,}")
        return Complex(terms)

    def _odes(self, laws: Sequence[Law]) -> list[Ode]:
        """The rate rules. One for a parameter that no rate reads is left out if it would be refused."""
        odes, refused = [], {}
        for name, rule in self.index.rate_rules.items():
            try:
                with blaming(f"the rate rule for {name}", rule):
                    odes.append(Ode(name, self.values.finite(self.scope.derivative(name)), span_of(rule)))
            except RefusedError as error:
                refused[name] = error.diagnostic
        rates = [*(law.rate for law in laws), *(ode.derivative for ode in odes)]
        read = {atom.name for atom in symbols_in(rates)} if refused else set()
        if rates and not self.errors and refused.keys() <= self.index.parameters.keys() - read:
            self.unread_rules = list(refused)
        else:
            self.errors += refused.values()
        return odes

    def _volumes(self, species: Sequence[str], changed: set[str]) -> dict[str, Expr]:
        volumes = {}
        for name in species:
            with self._collecting(f"the species {name}", self.index.variables[name]):
                self.scope.meaning(name)
                if name in changed:
                    volumes[name] = self.scope.volume(name)
        return volumes

    def _assembled(
        self, species: Sequence[str], laws: Sequence[Law], odes: Sequence[Ode], volumes: Mapping[str, Expr]
    ) -> Network:
        try:
            kinetics = reactions_of(laws, odes, species, self.values.numbers)
        except LawError as error:
            raise input_error([Diagnostic(error.message, span=error.span)], self.name) from None
        self.values.worked_in |= kinetics.worked_in
        return Network(
            tuple(species),
            self._as_written(kinetics.reactions),
            volumes=volumes,
            real=kinetics.real,
            delayed=self.scope.has_delay,
            by_ode=frozenset(ode.species for ode in odes),
            name=self.name,
            notes=kinetics.notes,
        )

    def _with_values(self, network: Network) -> Network:
        """The values of the network's names, and of the names that those were worked out from."""
        numbers, formulas = self.values.numbers, self.values.formulas
        for name in self.index.quantities.keys() & self.options.names_in_formulas:
            with suppress(RefusedError, UnsupportedError):
                self.start.meaning(name)  # which records its value
        given = [name for name in (*self.options.values, *self.options.names_in_formulas) if name in numbers]
        observed = [atom.name for atom in symbols_in(network.observables.values())]
        names = dict.fromkeys([*network.constants, *network.species, *observed, *sorted(self.values.worked_in), *given])
        for name in reversed(formulas):  # Each was recorded after those that it uses.
            if name in names:
                names.update((atom.name, None) for atom in symbols_in([formulas[name]]))
        return replace(
            network,
            values={name: numbers[name] for name in names if name in numbers},
            value_formulas={name: formula for name, formula in formulas.items() if name in names},
            worked_in=frozenset({*self.values.worked_in, *self.values.infinite}),
        )

    def _observables(self, species: Sequence[str]) -> dict[str, Expr]:
        """The assignment rules that are formulas in the species. One that no rate reads may be anything."""
        known, found = set(species), {}
        for name in filter(self.scope.has_rule, self.index.assignment_rules):
            with suppress(RefusedError, UnsupportedError):
                formula = self.values.finite(self.scope.meaning(name))
                varying = self.scope.variables_in(formula)
                if varying and known.issuperset(varying):
                    found[name] = formula
        return found

    def _assumptions(self, network: Network) -> Iterator[str]:
        index, values, constants = self.index, self.values, set(network.constants)
        if count := index.model.getNumEvents():
            yield f"The model's {f'{count} events are' if count > 1 else 'event is'} ignored."
        if self.options.mass_action:
            yield MASS_ACTION
        yield from notes_on_time(self.options.at_time if self.scope.reads_time else None, network.delayed)
        replaced = index.assignment_rules.keys() & values.replaced
        lists: dict[str, Collection[str]] = {
            "These species take no part in any reaction, and are left out": index.reacting.keys() - network.species,
            "No rate reads these parameters, and their rate rules are left out": self.unread_rules,
            "These assignment rules are replaced by the values given": replaced,
            "These numbers are taken from the file's values": values.facts,
            "These compartments have no size, and are given the size 1": self.start.sizeless,
            "These species are held constant": index.species.keys() & constants,
        }
        yield from (listing(claim, list(names)) for claim, names in lists.items() if names)
        yield from notes_on_values(constants, values.numbers, values.infinite, self.options)
        yield from (f"{name} has no value, since {error}." for name, error in self.start.failures.items())

    def _as_written(self, reactions: Sequence[Reaction]) -> tuple[Reaction, ...]:
        by_law = groupby(reactions, key=lambda reaction: reaction.label)
        return tuple(term for label, terms in by_law for term in as_written(terms, self.places.get(label, {})))


def _with_common_volumes(
    laws: Sequence[Law], volumes: Mapping[str, Expr], divide: bool
) -> tuple[list[Law], dict[str, Expr]]:
    """Where the species that exchange matter have one volume, it goes into their rates, and usually cancels there."""
    changes = [law.right - law.left for law in laws]
    common: dict[str, Expr] = {}
    for members in components(volumes, changes):
        if len({volumes[name] for name in members}) == 1:
            common |= {name: volumes[name] for name in members}
    divided = [
        law._replace(rate=law.rate / common.get(next(iter(change)), ONE)) if divide else law
        for law, change in zip(laws, changes, strict=True)
    ]
    return divided, {name: volume for name, volume in volumes.items() if name not in common and volume != ONE}
