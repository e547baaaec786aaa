"""Holding species constant, and leaving them out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, monomial
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.read.edit.reactions import require, with_signs, without_translation


def with_fixed(network: Network, species: Collection[str]) -> Network:
    """The network in which some species are constants: they become part of the rates."""
    for name in species:
        require(name, network.species, "not a species", network)
    reactions = (
        replace(r, rate=r.rate * monomial({s: order for s, order in r.kinetic.items() if s in species}))
        for r in network.effective
    )
    fixed = without_species(
        replace(network, reactions=tuple(reactions)), species, f"Held constant: {', '.join(species)}."
    )
    return fixed if network.power_law else with_signs(fixed)


def without_inert(network: Network) -> Network:
    """The network without the species that no rate depends on, and without what is observed of them."""
    inert = network.inert
    if not inert:
        return network
    observables = {name: value for name, value in network.observables.items() if _names(value).isdisjoint(inert)}
    note = f"Left out, since no rate depends on them: {', '.join(inert)}."
    return without_species(replace(network, observables=observables), inert, note)


def without_species(network: Network, gone: Collection[str], note: str) -> Network:
    """In an observable, a species that is gone keeps its initial value."""
    gone = set(gone)

    def rest(complex_: Complex) -> Complex:
        return complex_ if gone.isdisjoint(complex_) else Complex(t for t in complex_.items() if t[0] not in gone)

    reactions = (
        replace(
            r,
            source=rest(r.source),
            target=rest(r.target),
            kinetic=rest(r.kinetic),
            shift=None if r.shift is None else rest(r.shift),
        )
        for r in without_translation(network).reactions
    )
    species = tuple(name for name in network.species if name not in gone)
    if not species:
        raise bad_input("no species is left", file=network.name)
    unvalued = gone.difference(network.values)
    return replace(
        network,
        species=species,
        reactions=tuple(reaction for reaction in reactions if reaction.change),
        volumes={name: volume for name, volume in network.volumes.items() if name not in gone},
        translated=False,
        real=network.real - gone,
        by_ode=network.by_ode - gone,
        observables={name: value for name, value in network.observables.items() if _names(value).isdisjoint(unvalued)},
        notes=(*network.notes, note),
    )


def _names(formula: Expr) -> set[str]:
    return {atom.name for atom in symbols_in([formula])}
