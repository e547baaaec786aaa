"""Reading SBML. The rate laws decide the network: each monomial term of a law is one generalized reaction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import ONE, Expr, assume_positive, number, product, symbol
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.rational import absolute
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.ir.network import Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.ir.values import value_of
from gcrn_cli.read.arithmetic import UndefinedError
from gcrn_cli.read.limits import LARGEST_EXPONENT, MOST_REACTIONS
from gcrn_cli.read.sbml.document import read_document
from gcrn_cli.read.sbml.laws import UnsupportedError
from gcrn_cli.read.sbml.mathml import refused_in
from gcrn_cli.read.sbml.scope import Scope

MASS_ACTION = "--mass-action ignores the rate laws, and analyses the stoichiometry under mass action"
MOST_NAMED = 20


def parse_sbml(text: str, name: str, *, mass_action: bool = False, ignore_events: bool = False) -> Network:
    """The network of an SBML model. Raises `InputError` with every feature of it that is refused."""
    document = read_document(text, name)
    model = document.getModel()
    if not model.getNumReactions():
        rules = "; its dynamics are in rules, which gcrn does not read" * bool(model.getNumRules())
        raise bad_input(f"the model has no reactions{rules}", file=name)
    if model.getNumReactions() > MOST_REACTIONS:
        raise bad_input(f"the model is past the limit of {MOST_REACTIONS:,} reactions", file=name)
    return _Reader(model, name, mass_action).network(ignore_events)


class _Reader:
    def __init__(self, model: Any, name: str, mass_action: bool) -> None:
        self.model, self.name, self.mass_action = model, name, mass_action
        self.scope = Scope(model)
        self.variables = set(self.scope.variables)
        self.errors: list[Diagnostic] = []
        self.notes: list[str] = []

    def network(self, ignore_events: bool) -> Network:
        self._check_features(ignore_events)
        if self.mass_action:
            self.notes.append(
                "Mass action is assumed: rate laws and modifiers are ignored, and the reversible flags are trusted."
            )
        reactions = [found for reaction in self.model.getListOfReactions() for found in self._reactions(reaction)]
        used = {
            name
            for reaction in reactions
            for part in (reaction.source, reaction.target, reaction.kinetic)
            for name in part
        }
        species = [name for name in self.scope.variables if name in used or not used]
        volumes = {}
        for name in species:
            with self._refusing(f"the species {name}", self.scope.species[name]):
                self.scope.initial(name)
                volumes[name] = self.scope.volume(name)
        if self.errors:
            raise InputError(
                *sorted(dict.fromkeys(self.errors), key=lambda error: error.span.line if error.span else 0)
            )
        if not species:
            raise bad_input(
                "no species can change: each is a boundary species, is constant or has a rule", file=self.name
            )
        network = _with_volumes(Network(tuple(species), tuple(reactions), name=self.name), volumes, self.mass_action)
        values = {name: self.scope.values[name] for name in (*network.constants, *species) if name in self.scope.values}
        self._list(
            "These species take no part in any reaction, and are left out",
            [s for s in self.scope.variables if s not in volumes],
        )
        for role, facts in self.scope.evaluator.taken.items():
            self._list(f"These {role} are taken from the file's values", list(facts))
        self._list("These compartments have no size, and are given the size 1", self.scope.sizeless)
        self._list(
            "These species are held constant", [name for name in network.constants if name in self.scope.species]
        )
        self._list(
            "Formulas take constants as positive, but these are zero",
            [c for c in network.constants if values.get(c) == 0],
        )
        self._list(
            "Formulas take constants as positive, but these are negative",
            [c for c in network.constants if values.get(c, 0) < 0],
        )
        return replace(network, values=values, notes=tuple(self.notes))

    def _list(self, claim: str, names: list[str]) -> None:
        if names:
            rest = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
            self.notes.append(f"{claim}: {', '.join(sorted(names, key=natural)[:MOST_NAMED])}{rest}.")

    def _refuse(self, message: str, element: Any, fix: str = "") -> None:
        self.errors.append(Diagnostic(message, self.name, Span(element.getLine()), help=fix))

    @contextmanager
    def _refusing(self, subject: str, element: Any, fix: str = "") -> Iterator[None]:
        self.scope.restart()
        try:
            yield
        except UnsupportedError as error:
            self._refuse(f"{subject} {error}", element, fix)
        except (UndefinedError, ArithmeticError, ValueError) as error:
            self._refuse(f"{subject} cannot be worked out: {error or 'it divides by zero'}", element, fix)
        except RecursionError:
            self._refuse(f"{subject} is nested too deeply, or calls a function that calls itself", element)

    def _check_features(self, ignore_events: bool) -> None:
        model = self.model
        lists = (
            model.getListOfSpecies(),
            model.getListOfParameters(),
            model.getListOfCompartments(),
            model.getListOfReactions(),
        )
        seen: Counter[str] = Counter()
        for element in (element for listed in lists for element in listed):
            seen[element.getId()] += 1
            if seen[element.getId()] == 2:
                self._refuse(f"the id {element.getId()} is used twice", element)
        if count := model.getNumEvents():
            if ignore_events:
                self.notes.append(f"The model's {f'{count} events are' if count > 1 else 'event is'} ignored.")
            else:
                fix = "--ignore-events analyses the model as it is before any event"
                self._refuse(f"the model has {f'{count} events' if count > 1 else 'an event'}", model.getEvent(0), fix)
        for rule in model.getListOfRules():
            target = rule.getVariable()
            kind = (
                "the compartment "
                if target in self.scope.compartments
                else "the stoichiometry " * (target in self.scope.references)
            )
            if rule.isRate():
                self._refuse(f"a rate rule changes {kind}{target}, and gcrn reads only reactions", rule)
            elif rule.isAlgebraic():
                self._refuse("the model has an algebraic rule, and gcrn reads only reactions", rule)
            elif rule.isSetMath() and not self.mass_action and (what := refused_in(rule.getMath())):
                self._refuse(f"the assignment rule for {kind}{target} {what}", rule)

    def _reactions(self, reaction: Any) -> list[Reaction]:
        label, found = reaction.getId(), []
        if reaction.isSetFast() and reaction.getFast():
            self._refuse(f"the reaction {label} is marked fast, so its rate law does not give its rate", reaction)
        left = right = Complex()
        with self._refusing(f"the stoichiometry of the reaction {label}", reaction):
            left, right = self._complex(reaction.getListOfReactants()), self._complex(reaction.getListOfProducts())
            lift = lift_to_nonnegative((left, right))
            left, right = left + lift, right + lift
        with self._refusing(f"the rate law of the reaction {label}", reaction, MASS_ACTION):
            for kinetic, rate in self._terms(reaction, left, right) if left != right else ():
                source, target = (left, right) if rate.coefficient > 0 else (right, left)
                extra = kinetic - source  # A modifier of whole order is written on both sides, which keeps mass action.
                if all(order > 0 and order.denominator == 1 for order in extra.values()):
                    source, target = source + extra, target + extra
                positive = rate if rate.coefficient > 0 else -rate
                found.append(Reaction(source, target, kinetic, positive, label=label, span=Span(reaction.getLine())))
        return found

    def _complex(self, references: Any) -> Complex:
        terms = [(reference.getSpecies(), self.scope.stoichiometry(reference)) for reference in references]
        for name, count in terms:
            if name not in self.scope.species:
                raise UnsupportedError(f"has the species {name}, which the file does not define")
            if absolute(count) > LARGEST_EXPONENT:
                raise UnsupportedError(f"is past the limit of {LARGEST_EXPONENT:,}")
        return Complex(term for term in terms if term[0] in self.variables)

    def _terms(self, reaction: Any, left: Complex, right: Complex) -> Iterator[tuple[Complex, Expr]]:
        """Each term of the law, with a coefficient of evident sign."""
        if self.mass_action:
            yield left, symbol(self.scope.fresh.like(f"k_{reaction.getId()}"))
            if reaction.getReversible():
                yield right, -symbol(self.scope.fresh.like(f"kr_{reaction.getId()}"))
            return
        for kinetic, coefficient in self.scope.meaning(reaction.getId()).items():
            yield from ((kinetic, part) for part in self._signed(coefficient))

    def _signed(self, coefficient: Expr) -> list[Expr]:
        """A difference gets the sign that the file's values give it. Where they give none, it is two terms."""
        for atom, exponent in coefficient.factors:
            if atom.positive:
                continue
            known = all(name.name in self.scope.values for name in symbols_in([atom.expr]))
            value = value_of(atom.expr, self.scope.values) if known else 0
            rest = coefficient / atom.expr**exponent
            if value:
                sign = number(1 if value > 0 else -1)
                self.scope.evaluator.take("signs", f"{sign * atom.expr!r} > 0")
                return self._signed(product([(rest, 1), (sign * assume_positive(sign * atom.expr), exponent)]))
            if exponent != 1 or len(atom.parts) < 2:
                raise UnsupportedError(f"has the factor {atom.expr!r}, to which the file's values give no sign")
            return [part for term in atom.parts for part in self._signed(rest * term)]
        return [coefficient]


def _with_volumes(network: Network, volumes: dict[str, Expr], mass_action: bool) -> Network:
    """Where the species that exchange matter have one volume, it goes into their rates, and usually cancels there."""
    common: dict[str, Expr] = {}
    for members in components(network.species, (reaction.change for reaction in network.reactions)):
        if len({volumes[name] for name in members}) == 1:
            common |= {name: volumes[name] for name in members}
    reactions = (
        r if mass_action else replace(r, rate=r.rate / common.get(next(iter(r.change)), ONE)) for r in network.reactions
    )
    kept = {name: volume for name, volume in volumes.items() if name not in common and volume != ONE}
    return replace(network, reactions=tuple(reactions), volumes=kept)
