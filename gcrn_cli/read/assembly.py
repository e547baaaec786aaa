"""The last step of every text reader: from its reactions, laws and ODEs to a network."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, Positive, Real
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.errors import InputError, NoValueError, Span
from gcrn_cli.ir.laws import Law, LawError, Ode, listing, reactions_of, resplit
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.signs import Signs
from gcrn_cli.ir.spelling import UNREPORTED
from gcrn_cli.read.notes import notes_on_time, notes_on_values, rounded
from gcrn_cli.read.scope import Scope
from gcrn_cli.read.source import LineError, Source


def assemble(
    source: Source,
    scope: Scope,
    draft: Network,
    laws: Sequence[Law] = (),
    odes: Sequence[Ode] = (),
    mentioned: Collection[str] = (),
    notes: Iterable[str] = (),
) -> Network:
    """The `draft` has the species, and the reactions whose rates multiply a monomial. Those rates may be any formulas.

    Values are kept for the names that the network uses, and for the others that are `mentioned` in the file.
    `notes` say what the reader has assumed, and come before those that all readers share.
    """
    source.stop_on_errors()
    if scope.infinite:
        draft, laws, odes = _at_infinity(scope, draft, laws, odes)
    species = set(draft.species)
    reported = ((name, found) for name, found in scope.definitions.items() if not name.startswith(UNREPORTED))
    observed = {name: found for name, found in reported if _holds(species, found[0])}
    worked_in = scope.uses.worked_in.union(*(uses.worked_in for _, uses in observed.values()))
    rates = [*dict.fromkeys(reaction.rate for reaction in draft.reactions), *draft.volumes.values()]
    known = {*species, *mentioned, *(atom.name for atom in symbols_in(rates))}
    infinite = scope.infinite.keys() & known
    network = replace(
        draft,
        values={name: value for name, value in scope.values.items() if name in known},
        value_formulas={name: formula for name, formula in scope.value_formulas.items() if name in known},
        observables={name: scope.finite(formula) for name, (formula, _) in observed.items()},
        delayed=draft.delayed or scope.uses.delay,
        worked_in=frozenset(worked_in | infinite),
        by_ode=frozenset(ode.species for ode in odes),
        name=source.name,
        warnings=source.sorted_warnings(),
    )
    has_signs = draft.real or any(scope.values.get(name, 0) < 0 for name in species)
    is_plain = all(rate.sign == 1 for rate in rates) and not any(isinstance(atom, Real) for atom in walk(rates))
    if laws or odes or has_signs or not is_plain or _holds(species, *rates):
        network = _with_laws(source, network, laws, odes)
    return replace(network, notes=(*notes, *_notes(network, scope, infinite), *network.notes))


def _at_infinity(
    scope: Scope, draft: Network, laws: Sequence[Law], odes: Sequence[Ode]
) -> tuple[Network, list[Law], list[Ode]]:
    reactions = (replace(reaction, rate=scope.finite(reaction.rate)) for reaction in draft.reactions)
    return (
        replace(draft, reactions=tuple(reaction for reaction in reactions if reaction.rate)),
        [law._replace(rate=scope.finite(law.rate)) for law in laws],
        [ode._replace(derivative=scope.finite(ode.derivative)) for ode in odes],
    )


def _holds(species: Collection[str], *formulas: Expr) -> bool:
    return any(atom.name in species for atom in symbols_in(formulas))


def _with_laws(source: Source, network: Network, laws: Sequence[Law], odes: Sequence[Ode]) -> Network:
    try:
        kinetics = reactions_of(laws, odes, network.species, network.values, network.real)
        reactions = sorted([*network.reactions, *kinetics.reactions], key=lambda reaction: reaction.line)
        changed = replace(
            network,
            reactions=tuple(reactions),
            real=kinetics.real,
            notes=network.notes + kinetics.notes,
            worked_in=network.worked_in | kinetics.worked_in,
        )
        changed = resplit(changed) if network.reactions else changed
    except LawError as error:
        span = error.span or Span(1)
        raise InputError(source.diagnostic(span.line, LineError.at(span, error.message))) from None
    signs = Signs(changed.species, changed.real, changed.values)
    return replace(changed, observables={name: _observable(f, signs) for name, f in changed.observables.items()})


def _observable(formula: Expr, signs: Signs) -> Expr:
    """With the signs that its names have turned out to have, as in the rates."""
    try:
        return signs.of_names(formula)
    except NoValueError:
        return formula


def _notes(network: Network, scope: Scope, infinite: Collection[str]) -> Iterator[str]:
    yield from notes_on_time(scope.at_time if scope.uses.time else None, network.delayed)
    if scope.options.mass_action and not network.power_law:
        yield "The rate laws are kept: mass action is put in their place only in SBML and Antimony."
    if taken := [f"{name} = {rounded(scope.values[name])}" for name in scope.uses.worked_in]:
        yield listing("These values decide conditions, or are put into functions", taken)
    yield from notes_on_values(network.constants, network.values, infinite, scope.options)
    rates = dict.fromkeys(reaction.rate for reaction in network.reactions)
    marked = dict.fromkeys(atom for rate in rates for atom, _ in rate.factors if isinstance(atom, Positive))
    for atom in marked:
        text = written(atom.parts[0])
        is_noted = any(f" {text} > 0" in note for note in network.notes) or isinstance((-atom.parts[0]).atom, Real)
        if symbols_in([atom.expr]) and not is_noted and not _holds(network.species, atom.expr):
            yield f"{text} is taken to be positive."
