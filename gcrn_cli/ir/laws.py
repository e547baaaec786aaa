"""From rate laws and ODEs to reactions: the one step that all the readers share.

Each term of a law is a reaction, which runs backwards if the term is subtracted. Terms of ODEs that are the same
function up to a number are one reaction (Fages, Gay and Soliman 2015).

A reader writes `real(name)` for every name that may not be positive: each variable of an ODE, and whatever has a
negative value. The signs that hold are then written in here.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Factors, Positive, Real, Symbol, monomial, named, number, total
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.notation import natural, written
from gcrn_cli.algebra.rational import Number, absolute, add_multiple, content, divide
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Dependence, Substitution, required_positive, symbols_in, walk
from gcrn_cli.errors import NoValueError, Span
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.ir.signs import Signs, shares
from gcrn_cli.ir.terms import Term, law_terms, ode_terms

LARGEST_RECOVERED_COEFFICIENT = 100
MOST_NAMED = 20
LONGEST_BASE_NAMED = 12  # symbols
SIGNS_TAKEN = "These signs are taken from the file's values"
NEGATIVE = "These constants are negative in the file, and stay so"
BASES = "These stand under a root, a power or a logarithm, so only states at which they are positive count"
EXPONENTS_TAKEN = "These exponents of quantities that may be negative are taken from the file's values"


class Law(NamedTuple):
    """A reaction with its net rate, which may have either sign."""

    left: Complex
    right: Complex
    rate: Expr
    label: str = ""
    span: Span | None = None


class Ode(NamedTuple):
    species: str
    derivative: Expr
    span: Span | None = None


class Kinetics(NamedTuple):
    reactions: tuple[Reaction, ...]
    real: frozenset[str]
    notes: tuple[str, ...]
    worked_in: frozenset[str]  # the constants whose numbers were put into exponents


class LawError(Exception):
    """A law has no real value with the signs that its quantities have."""

    def __init__(self, message: str, span: Span | None) -> None:
        super().__init__(message)
        self.message, self.span = message, span


def reactions_of(
    laws: Sequence[Law],
    odes: Sequence[Ode],
    species: Sequence[str],
    values: Mapping[str, Number],
    real: Collection[str] = (),
) -> Kinetics:
    """The reactions of the laws in order, and then those of the ODEs.

    Besides those given as `real`, a species is real if it starts negative, or has an ODE that can be negative at 0.
    """
    marks = shares([*(law.rate for law in laws), *(ode.derivative for ode in odes)], Signs(species, real, values))
    if marks:
        put = Substitution(marks)
        laws = [law._replace(rate=put(law.rate)) for law in laws]
        odes = [ode._replace(derivative=put(ode.derivative)) for ode in odes]
    signs = Signs(species, _real_species(odes, species, values, real), values)
    position = {name: i for i, name in enumerate(species)}
    reactions = [reaction for law in laws for reaction in _of_law(law, signs, position)]
    reactions += _of_odes(odes, signs, position)
    return Kinetics(
        tuple(reactions), frozenset(signs.real_species), _notes(reactions, signs), frozenset(signs.worked_in)
    )


def resplit(network: Network) -> Network:
    """The network after its values or rates have changed. A rate may have become anything, even zero or negative.

    A reaction whose flux keeps its sign stays as it is, with its translation.
    """
    signs = Signs(network.species, _real_species((), network.species, network.values, network.real), network.values)
    position = {name: i for i, name in enumerate(network.species)}
    reactions = [new for old in network.reactions for new in ([old] if old.phantom else _again(old, signs, position))]
    stale = (SIGNS_TAKEN, NEGATIVE, BASES)
    notes = [*(note for note in network.notes if not note.startswith(stale)), *_notes(reactions, signs)]
    return replace(
        network,
        reactions=tuple(reactions),
        real=frozenset(signs.real_species),
        notes=tuple(dict.fromkeys(notes)),
        worked_in=network.worked_in | signs.worked_in,
    )


def _again(reaction: Reaction, signs: Signs, position: Mapping[str, int]) -> list[Reaction]:
    with _at(reaction.span):
        flux = signs(reaction.flux)
    if flux.sign == 1:
        kinetic = _orders(flux, position)
        kinetic = reaction.kinetic if kinetic == reaction.kinetic else kinetic
        return [replace(reaction, kinetic=kinetic, rate=flux / monomial(kinetic))]
    return _of_law(Law(reaction.source, reaction.target, flux, reaction.label, reaction.span), signs, position)


@contextmanager
def _at(span: Span | None) -> Iterator[None]:
    try:
        yield
    except NoValueError:
        problem = "this rate has no real value: it divides by zero, or takes a root or logarithm of a negative number"
        raise LawError(problem, span) from None


def _of_law(law: Law, signs: Signs, position: Mapping[str, int]) -> list[Reaction]:
    with _at(law.span):
        terms = law_terms(law.rate, signs) if law.left != law.right else []
    reactions = []
    for term in sorted(terms, key=lambda term: _reading_order(term, position)):
        flux = term.constant * term.varying
        source, target = (law.right, law.left) if flux.sign == -1 else (law.left, law.right)
        reactions.append(_reaction(source, target, -flux if flux.sign == -1 else flux, position, law.label, law.span))
    return reactions


def _reading_order(term: Term, position: Mapping[str, int]) -> tuple[bool, list[int]]:
    """What is added comes before what is subtracted, and then the species decide."""
    return term.constant.coefficient < 0, [position[name] for name in _orders(term.varying, position)]


def _orders(flux: Expr, position: Mapping[str, int]) -> Complex:
    """The exponents of the positive species that are factors of a flux."""
    orders = [(atom.name, e) for atom, e in flux.factors if isinstance(atom, Symbol) and atom.name in position]
    return Complex(sorted(orders, key=lambda order: position[order[0]]))


def _reaction(
    source: Complex, target: Complex, flux: Expr, position: Mapping[str, int], label: str, span: Span | None
) -> Reaction:
    kinetic = _orders(flux, position)
    modifiers = kinetic - source  # One of whole order is written on both sides, which keeps mass action.
    if all(order > 0 and order.denominator == 1 for order in modifiers.values()):
        source, target = source + modifiers, target + modifiers
    return Reaction(source, target, kinetic, flux / monomial(kinetic), label=label, span=span)


def _of_odes(odes: Sequence[Ode], signs: Signs, position: Mapping[str, int]) -> Iterator[Reaction]:
    changes: dict[Factors, dict[str, Number]] = {}
    spans: dict[Factors, Span | None] = {}
    for ode in odes:
        with _at(ode.span):
            terms = ode_terms(ode.derivative, signs)
        for constant, varying in sorted(terms, key=lambda term: _reading_order(term, position)):
            flux = constant * varying
            add_multiple(changes.setdefault(flux.factors, {}), [(ode.species, flux.coefficient)])
            spans.setdefault(flux.factors, ode.span)
    for function, change in changes.items():
        if change:
            scale = _scale(change.values())
            source = Complex((name, divide(-count, scale)) for name, count in change.items() if count < 0)
            target = Complex((name, divide(count, scale)) for name, count in change.items() if count > 0)
            yield _reaction(source, target, Expr(scale, function), position, "", spans[function])


def _scale(counts: Collection[Number]) -> Number:
    """The number that goes into the rate. It leaves small whole coefficients if it can, and otherwise one that is 1."""
    sizes = list(map(absolute, counts))
    if max(sizes) <= LARGEST_RECOVERED_COEFFICIENT * content(sizes):
        return content(sizes)
    return 1 if 1 in sizes else max(sizes)


def _real_species(
    odes: Sequence[Ode], species: Sequence[str], values: Mapping[str, Number], given: Collection[str]
) -> set[str]:
    """Each variable that turns out to be real may let others fall below 0, so the test is repeated."""
    real = {*given, *(name for name in species if values.get(name, 0) < 0)}
    while True:
        signs = Signs(species, real, values)
        falling = {ode.species for ode in odes if ode.species not in real and _can_fall_below_zero(ode, signs)}
        if not falling:
            return real
        real |= falling


def _can_fall_below_zero(ode: Ode, signs: Signs) -> bool:
    try:
        fluxes = [constant * varying for constant, varying in ode_terms(ode.derivative, signs)]
    except NoValueError:
        return True
    at_zero = Limit([ode.species])
    limits = [at_zero(flux) for flux in fluxes]
    if any(limit is None and not flux.nonnegative for flux, limit in zip(fluxes, limits, strict=True)):
        return True
    known = [limit for limit in limits if limit is not None]
    return not all(signs(limit).nonnegative for limit in known) and not Factoring()(total(known)).nonnegative


def _notes(reactions: Iterable[Reaction], signs: Signs) -> tuple[str, ...]:
    rates = [reaction.rate for reaction in reactions]
    bases = filter(Dependence(map(named, signs.real_species)).within, required_positive(rates))
    marked = [atom.parts[0] for atom in walk(rates) if isinstance(atom, Positive) and signs.value(atom.expr)]
    marked = [part for part in marked if symbols_in([part])]
    negative = [part for part in marked if isinstance((part * number(-1)).atom, Real)]
    lists = {
        NEGATIVE: [written(-part) for part in negative],
        SIGNS_TAKEN: [f"{written(part)} > 0" for part in marked if part not in negative],
        BASES: [written(base) for base in bases if base.size <= LONGEST_BASE_NAMED],
        EXPONENTS_TAKEN: list(signs.exponents_taken),
    }
    return tuple(listing(claim, items) for claim, items in lists.items() if items)


def listing(claim: str, items: Sequence[str]) -> str:
    """A note that makes one claim of several things."""
    rest = f" and {len(items) - MOST_NAMED} more" if len(items) > MOST_NAMED else ""
    return f"{claim}: {', '.join(sorted(items, key=natural)[:MOST_NAMED])}{rest}."
