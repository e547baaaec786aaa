"""The network on a face: what is left of the reactions where some species are zero."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gcrn_cli.algebra.expression import ZERO, Expr, monomial, number, total
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.laws import LawError, resplit
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction

LIMITS_REMEMBERED = 4096


class UndefinedRateError(NoValueError):
    """The rate of a reaction has no finite limit on a face."""

    def __init__(self, reaction: Reaction) -> None:
        super().__init__(reaction)
        self.reaction = reaction


class Face(NamedTuple):
    """The states at which exactly the species `zero` are 0. Its equilibria are the positive ones of `network`.

    An absent species that running reactions still change is `balanced`. It stays in `network`, where no rate depends
    on it, so that its ODE is one more condition. Its value there means nothing.
    """

    zero: tuple[str, ...]
    network: Network
    balanced: tuple[str, ...] = ()

    @property
    def invariant(self) -> bool:
        """Whether species that are absent stay absent."""
        return not self.balanced

    @property
    def present(self) -> tuple[str, ...]:
        return tuple(name for name in self.network.species if name not in self.balanced)


def face_of(network: Network, zero: Collection[str]) -> Face:
    """The face on which these species are 0. It may have no equilibrium. Raises `UndefinedRateError`."""
    absent, limit = set(zero), Limit(zero)
    limits = [(reaction, _defined_flux(reaction, absent)) for reaction in network.effective]
    running = [(reaction, flux) for reaction, flux in limits if flux]
    altered = any(flux != reaction.flux for reaction, flux in running)
    running = _without_opposites(running) if altered else running
    changed = {name for reaction, _ in running for name in reaction.change if name in absent}
    balanced = {name for name in changed if not _terms_cancel(name, running)}
    gone = absent - balanced
    reactions = (_restricted(reaction, flux, absent, gone) for reaction, flux in running)
    rest = replace(
        network,
        species=tuple(name for name in network.species if name not in gone),
        reactions=tuple(reaction for reaction in reactions if reaction.change),
        volumes={name: volume for name, volume in network.volumes.items() if name not in gone},
        translated=False,
        real=network.real - gone,
        observables={
            name: value for name, formula in network.observables.items() if (value := limit(formula)) is not None
        },
        reserved=network.names,
    )
    try:
        rest = resplit(rest) if altered else rest
    except LawError as error:
        raise UndefinedRateError(next(r for r in network.effective if r.span == error.span)) from None
    return Face(in_order(network, absent), rest, in_order(network, balanced))


def in_order(network: Network, names: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in network.species if name in names)


def flux_without(reaction: Reaction, names: Collection[str]) -> Expr | None:
    """The limit of a flux as these names go to zero, or None if it has none."""
    orders = [order for name, order in reaction.kinetic.items() if name in names]
    if min(orders, default=1) > 0 and not any(name in names for name in names_held(reaction.rate)):
        return ZERO if orders else reaction.flux
    return _limit(reaction.flux, frozenset(name for name in names_held(reaction.flux) if name in names))


@lru_cache(LIMITS_REMEMBERED)
def names_held(formula: Expr) -> tuple[str, ...]:
    return tuple(name.name for name in symbols_in([formula]))


@lru_cache(LIMITS_REMEMBERED)
def _limit(flux: Expr, names: frozenset[str]) -> Expr | None:
    """A law holds few species, so most faces ask for the same limits."""
    return Limit(sorted(names))(flux)


def _defined_flux(reaction: Reaction, absent: Collection[str]) -> Expr:
    flux = flux_without(reaction, absent)
    if flux is None:
        raise UndefinedRateError(reaction)
    return flux


def _without_opposites(running: Sequence[tuple[Reaction, Expr]]) -> list[tuple[Reaction, Expr]]:
    """The reactions, but for pairs that undo each other on this face."""
    unmatched: dict[tuple[Complex, Expr], list[int]] = {}
    for j, (reaction, flux) in enumerate(running):
        if opposites := unmatched.get((EMPTY - reaction.change, flux)):
            opposites.pop()
        else:
            unmatched.setdefault((reaction.change, flux), []).append(j)
    return [running[j] for j in sorted(j for kept in unmatched.values() for j in kept)]


def _terms_cancel(species: str, running: Iterable[tuple[Reaction, Expr]]) -> bool:
    """Whether the terms of a derivative add up to zero on the whole face, as those of V - V K/(K + X) do at X = 0."""
    derivative = total(flux * number(reaction.change.get(species, 0)) for reaction, flux in running)
    return proved_sign(derivative) == 0


def _restricted(reaction: Reaction, flux: Expr, absent: Collection[str], gone: Collection[str]) -> Reaction:
    kinetic = reaction.kinetic.without(absent)
    return replace(
        reaction,
        source=reaction.source.without(gone),
        target=reaction.target.without(gone),
        kinetic=kinetic,
        rate=reaction.rate if flux == reaction.flux and kinetic == reaction.kinetic else flux / monomial(kinetic),
        target_kinetic=None,
        shift=None,
        untranslated=False,
    )
