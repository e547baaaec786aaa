"""Formulas that someone else supplies, as a claim about a model."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, Real, named, real, symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.errors import Diagnostic, InputError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.invasion import UNBOUNDED
from gcrn_cli.ir.names import symbols_of
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.signs import Signs
from gcrn_cli.questions.verify.pasted import Section
from gcrn_cli.questions.verify.statements import Lexicon, Role, StatedRelation, StatedSide, Statement, relations_of
from gcrn_cli.read.formulas import Evaluator, Identifier, names_in
from gcrn_cli.read.source import LineError

NO_MEANING = Expr(0)


@dataclass(frozen=True)
class Claim:
    """That some formulas give equilibria. A parameter whose value at an equilibrium is not known has `NO_MEANING`."""

    formulas: Formulas
    measured: Mapping[str, tuple[Expr, Expr]] = field(default_factory=dict)  # a formula in species, and its value
    invasion: tuple[Expr, ...] | None = None
    positive: bool = False  # that the species are positive wherever the conditions hold
    complete: bool = False  # that no equilibrium is missed
    has_fluxes: bool = False  # steady rates are given too, which are not checked


def signed_names(network: Network) -> Callable[[str], Expr]:
    """Each name as it stands in the model's rates: a real variable may have either sign, and a constant its own."""
    signs = Signs(network.species, network.real, network.values)
    return lambda name: signs.of_names(symbol(name))


def totals_among(meanings: Mapping[str, Expr], network: Network) -> dict[str, tuple[Expr, Expr]]:
    """The parameters that stand for sums of species. The formulas must add up to them."""
    species = set(network.species)
    sums = {name: meaning for name, meaning in meanings.items() if len(meaning.terms) > 1}
    linear = (name for name, meaning in sums.items() if all(_is_multiple(t, species) for t in meaning.terms))
    return {name: (sums[name], symbol(name)) for name in linear}


def _is_multiple(term: Expr, species: Collection[str]) -> bool:
    names = symbols_in([term])
    return len(names) == 1 and names[0].name in species and term.factors[0][1] == term.size == 1


def claims_of(sections: Sequence[Section], file: str, network: Network, lexicon: Lexicon) -> list[Claim]:
    """Statements `name = formula`, with conditions `a > b` and `a == b`. Any other name is a free parameter."""
    errors: list[Diagnostic] = []
    claims = []
    for section in sections:
        relations: list[StatedRelation] = []
        for statement in section.statements:
            try:
                relations += relations_of(statement, lexicon)
            except InputError as error:
                errors += error.diagnostics
        if (relations or section.zero) and not errors:
            claims.append(_ClaimReader(network, file, section).read(relations))
    if errors:
        raise InputError(*errors)
    return claims


def no_formulas(network: Network, file: str) -> InputError:
    fix = f"write lines such as {network.species[0]} = k1/k2"
    return bad_input("no species of the model has a formula here", fix, file)


class _ClaimReader:
    def __init__(self, network: Network, file: str, section: Section) -> None:
        self._network, self._file, self._section = network, file, section
        self._own = {alias: own for own, alias in symbols_of(network).items()}
        self._signed = signed_names(network)
        self._values: dict[str, Expr] = dict.fromkeys(section.zero, ZERO)
        self._real: set[str] = set()

    def read(self, relations: Sequence[StatedRelation]) -> Claim:
        network = self._network
        by_role = {role: [r for r in relations if r.left.statement.role is role] for role in Role}
        definitions = [relation for relation in by_role[Role.CLAIM] if self._defined_by(relation)]
        meanings = {name: self._meaning(r.right) for r in by_role[Role.MEANING] if (name := self._name(r.left))}
        self._real = {name for name, meaning in meanings.items() if isinstance(meaning.atom, Real)}
        self._real.update(self._name(r.right) for r in definitions if self._name(r.left) in network.real)
        self._define(definitions)
        species = {name: self._value_of(name) for name in network.species}
        constants = {name: value for name, value in self._values.items() if name in network.constants}
        if self._values.keys().isdisjoint(network.species) and not any(map(self._is_on_species, relations)):
            raise no_formulas(network, self._file)
        conditions = [*by_role[Role.EQUATION], *(r for r in by_role[Role.CLAIM] if not self._defined_by(r))]
        equations, inequalities = self._conditions(conditions, constants)
        exprs = [*species.values(), *constants.values(), *equations, *inequalities]
        formulas = Formulas(
            self._parameters(exprs, species, meanings), species, equations, inequalities, constants=constants
        )
        observed = {
            name: (formula, self._values[name]) for name, formula in network.observables.items() if name in self._values
        }
        totals = {name: (sum_, self._value_of(name)) for name, (sum_, _) in totals_among(meanings, network).items()}
        invasion = self._invasion(by_role[Role.INVASION])
        return Claim(formulas, totals | observed, invasion, has_fluxes=self._section.has_fluxes)

    def _name(self, side: StatedSide) -> str:
        """The name that a side is, if it is no more than that."""
        return self._own.get(side.tree.value, side.tree.value) if isinstance(side.tree, Identifier) else ""

    def _uses(self, side: StatedSide) -> set[str]:
        return {self._own.get(name.value, name.value) for name in names_in(side.tree)}

    def _is_on_species(self, relation: StatedRelation) -> bool:
        return not (self._uses(relation.left) | self._uses(relation.right)).isdisjoint(self._network.species)

    def _defined_by(self, relation: StatedRelation) -> str:
        """The name to which a relation gives a formula. `X = X`, and `k = 1 - k` for a constant, are conditions."""
        name = self._name(relation.left) if relation.sign == "=" else ""
        is_circular = name in self._network.constants and name in self._uses(relation.right)
        return "" if is_circular or name == self._name(relation.right) else name

    def _define(self, definitions: Sequence[StatedRelation]) -> None:
        """Formulas may use each other in any order."""
        given: dict[str, list[StatedRelation]] = {}
        for relation in definitions:
            given.setdefault(self._name(relation.left), []).append(relation)
        uses = {
            name: sorted(given.keys() & {n for r in found for n in self._uses(r.right)})
            for name, found in given.items()
        }
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            raise bad_input(f"{error.args[1][0]} is defined in terms of itself", file=self._file) from None
        for relation in (relation for name in order for relation in given[name]):
            name, value = self._name(relation.left), self._value(relation.right)
            if self._values.setdefault(name, value) != value:
                raise relation.left.statement.mistake(
                    f"{name} has another formula already", *relation.left.extent, "keep one"
                )

    def _value_of(self, name: str) -> Expr:
        name = self._own.get(name, name)
        if name in self._values:
            return self._values[name]
        if name in self._network.observables:
            formula = self._network.observables[name]
            return Substitution({named(s): self._value_of(s) for s in self._network.species})(formula)
        return real(name) if name in self._real and name not in self._network.names else self._signed(name)

    def _value(self, side: StatedSide) -> Expr:
        with side.placed():
            return Evaluator(self._value_of).value(side.tree)

    def _meaning(self, side: StatedSide) -> Expr:
        if not self._uses(side) <= set(self._network.names):
            return NO_MEANING
        with side.placed():
            return Evaluator(lambda name: self._signed(self._own.get(name, name))).value(side.tree)

    def _conditions(
        self, relations: Iterable[StatedRelation], constants: Mapping[str, Expr]
    ) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        """The equations and the inequalities. A constant that is given a formula keeps its sign."""
        differences = [(r.sign, self._value(r.left) - self._value(r.right)) for r in relations]
        equations = (difference for sign, difference in differences if "=" in sign)
        inequalities = [difference if sign == ">" else -difference for sign, difference in differences if sign in "<>"]
        signed = (value if self._signed(name).sign == 1 else -value for name, value in constants.items())
        inequalities += [value for value in signed if value.sign != 1]
        return tuple(filter(None, equations)), tuple(filter(None, inequalities))

    def _parameters(
        self, exprs: Sequence[Expr], species: Mapping[str, Expr], meanings: Mapping[str, Expr]
    ) -> dict[str, Expr]:
        """A parameter's meaning is known where it is stated, or where some species equals it."""
        constants = set(self._network.constants)
        equal = {value: self._signed(name) for name, value in species.items()}
        free = [s.name for s in symbols_in(exprs) if s.name not in constants]
        return {name: meanings.get(name) or equal.get(self._value_of(name), NO_MEANING) for name in free}

    def _invasion(self, relations: Iterable[StatedRelation]) -> tuple[Expr, ...] | None:
        numbers = [self._value(relation.left) + (ONE - self._value(relation.right)) for relation in relations]
        return (*numbers, *[UNBOUNDED] * self._section.always_invaded) if self._section.has_invasion else None


def rising_total(statement: Statement, network: Network, lexicon: Lexicon) -> dict[str, Number]:
    """The weights of a total that is said only ever to rise."""
    relation, *_ = relations_of(statement, lexicon)
    with relation.left.placed():
        terms = Evaluator(symbol).value(relation.left.tree).terms
        if not all(_is_multiple(term, network.species) for term in terms):
            raise LineError("expected a sum of the model's species", 0, len(relation.left.text), "is this its report?")
    return {symbols_in([term])[0].name: term.coefficient * (1 if relation.sign == ">" else -1) for term in terms}
