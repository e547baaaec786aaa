"""Changes that a user makes to a network without touching its file. Each leaves a note of itself in the result."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from gcrn_cli.algebra.expression import ZERO, Expr, assume_positive, monomial, named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.check.consistency import inert_species
from gcrn_cli.errors import Diagnostic, InputError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Complex, Network, Reaction


def with_values(network: Network, values: Mapping[str, Number]) -> Network:
    """The network with other numbers for constants or initial concentrations."""
    for name in values:
        _require(name, (*network.species, *network.constants), "neither a species nor a constant", network)
    return _with_sound_volumes(replace(network, values={**network.values, **values}))


def substituted(network: Network, settings: Mapping[str, Expr]) -> Network:
    """The network with constants replaced. A zero switches reactions off, and may be given for a label too."""
    labels = tuple(dict.fromkeys(reaction.label for reaction in network.reactions if reaction.label))
    for name, value in settings.items():
        if name in network.species:
            raise bad_input(
                f"{name} is a species, not a constant", f"to hold it constant use --fix {name}", network.name
            )
        _require(name, (*network.constants, *(() if value else labels)), "not a rate constant", network)
        for other in (s.name for s in symbols_in([value]) if s.name in network.species or s.name in settings):
            raise bad_input(f"the value of {name} uses {other}, which is a species or is itself set", file=network.name)
    put = Substitution({named(name): value for name, value in settings.items()})
    off = {name for name, value in settings.items() if not value and name not in network.constants}
    rates = [ZERO if r.label in off else _rate(r.rate, put, r, network) for r in network.reactions]
    kept = tuple(replace(r, rate=rate) for r, rate in zip(network.reactions, rates, strict=True) if rate)
    volumes = {species: _rate(volume, put, None, network) for species, volume in network.volumes.items()}
    _with_sound_volumes(replace(network, volumes=volumes))
    note = "Set " + ", ".join(f"{name} = {value!r}" for name, value in settings.items())
    if len(kept) == len(rates):
        return replace(network, reactions=kept, volumes=volumes, notes=(*network.notes, f"{note}."))
    count = len(rates) - len(kept)
    note += f", which switches off {count} reaction{'s' * (count > 1)}."
    idle = _reacting(network.reactions) - _reacting(kept)
    return _without_species(replace(network, reactions=kept, volumes=volumes), idle, note)


def with_fixed(network: Network, species: Collection[str]) -> Network:
    """The network in which some species are constants: they become part of the rates."""
    for name in species:
        _require(name, network.species, "not a species", network)
    reactions = (
        replace(r, rate=r.rate * monomial({s: order for s, order in r.kinetic.items() if s in species}))
        for r in network.effective
    )
    return _without_species(
        replace(network, reactions=tuple(reactions)), species, f"Held constant: {', '.join(species)}."
    )


def without_inert(network: Network) -> Network:
    inert = inert_species(network)
    note = f"Left out, since no rate depends on them: {', '.join(inert)}."
    return _without_species(network, inert, note) if inert else network


def _with_sound_volumes(network: Network) -> Network:
    for name in network.volume_constants:
        if network.values.get(name, 0) <= 0:
            raise bad_input(f"{name} is part of a volume, so it needs a positive value", file=network.name)
    return network


def _require(name: str, known: tuple[str, ...], otherwise: str, network: Network) -> None:
    if name not in known:
        raise bad_input(f"{name} is {otherwise} of this network", suggest(name, known), network.name)


def _rate(rate: Expr, put: Substitution, reaction: Reaction | None, network: Network) -> Expr:
    """The new rate of a reaction, which may be zero, or the new value of a volume, which may not."""
    try:
        value = put(rate)
        value = value if value.sign is not None else Factoring()(value)
        return ZERO if reaction and not value else assume_positive(value)
    except ArithmeticError:
        problem = f"these values make {'the rate' if reaction else 'the volume'} {rate!r} negative or undefined"
        raise InputError(Diagnostic(problem, network.name, reaction.span if reaction else None)) from None


def _reacting(reactions: Iterable[Reaction]) -> set[str]:
    return {species for r in reactions if not r.phantom for part in (r.source, r.target, r.kinetic) for species in part}


def _without_species(network: Network, gone: Collection[str], note: str) -> Network:
    """The author's translation was for another network, so it is kept only for one who asks for it."""

    def rest(complex_: Complex) -> Complex:
        return Complex(item for item in complex_.items() if item[0] not in gone)

    reactions = (
        replace(
            r,
            source=rest(r.source),
            target=rest(r.target),
            kinetic=rest(r.kinetic),
            target_kinetic=None,
            shift=None if r.shift is None else rest(r.shift),
            untranslated=False,
        )
        for r in network.effective
    )
    species = tuple(name for name in network.species if name not in gone)
    if not species:
        raise bad_input("no species is left", file=network.name)
    return replace(
        network,
        species=species,
        reactions=tuple(reaction for reaction in reactions if reaction.change),
        volumes={name: volume for name, volume in network.volumes.items() if name not in gone},
        translated=False,
        notes=(*network.notes, note),
    )
