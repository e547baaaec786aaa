"""What two equilibria with the same totals must satisfy, for any rate law."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from random import Random

from gcrn_cli.algebra.expression import Expr, Positive
from gcrn_cli.algebra.linear import Row, first_independent, transposed, triangularize
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.check.conservation import with_volumes
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry
from gcrn_cli.pipeline.check.injectivity import distinct_fluxes
from gcrn_cli.pipeline.check.structure import Structure

Values = Mapping[str, Number]

NUDGE = Fraction(1, 10**6)  # at most, relative to a constant


@dataclass(frozen=True)
class Equations:
    """The balances of a network's distinct fluxes, and the totals that two equilibria must share."""

    structure: Structure
    fluxes: tuple[Expr, ...]
    changes: tuple[Values, ...]  # what each flux does to the species
    balances: Mapping[str, Row]  # the fluxes that change each of some species, whose balances imply the others'
    laws: tuple[Complex, ...]  # all that the ODEs conserve while the held constants keep their values
    held: frozenset[str]  # the constants that the weights of the laws depend on

    @property
    def network(self) -> Network:
        return self.structure.network

    @property
    def constant_weights(self) -> bool:
        """Whether some law has constants among its weights, as X + a Y has."""
        return len(self.laws) > len(self.structure.all_laws)

    @cached_property
    def varied(self) -> list[str]:
        """The constants that a witness may choose."""
        return [name for name in self.network.constants if name not in self.held]

    @cached_property
    def assumed_positive(self) -> list[Expr]:
        """The parts of the rate laws that must be positive for the model to be as it was read."""
        fluxes = [reaction.flux for reaction in self.network.effective]
        return [atom.parts[0] for atom in walk(fluxes) if isinstance(atom, Positive)]

    @cached_property
    def moves(self) -> dict[str, dict[str, Number]]:
        """A basis of the changes that keep the totals. Each is 1 in its own species, and 0 in those of the others."""
        species = self.network.species
        position = {name: i for i, name in enumerate(species)}
        rows = [{position[name]: weight for name, weight in law.items()} for law in self.laws]
        kernel = triangularize(rows).kernel(len(species))
        return {species[free]: {species[i]: entry for i, entry in move.items()} for free, move in kernel.items()}

    def with_same_totals(self, first: Values, near: Values) -> dict[str, Number]:
        """The state with the totals of `first` that agrees with `near` in the species that have a move."""
        state = dict(first)
        for free, move in self.moves.items():
            for name, entry in move.items():
                state[name] += entry * (near[free] - first[free])
        return state


def equations_of(structure: Structure) -> Equations:
    network = structure.network
    held, laws = frozenset(network.volume_constants), structure.all_laws
    if len(_generic_laws(structure, held)) > len(laws):
        held |= _weights_of_laws(structure)
        laws = _generic_laws(structure, held)
    changes = distinct_fluxes(network)
    rows = transposed(changes.values())
    # Each law makes one balance follow from the others. The longest are left out.
    longest_first = sorted(network.species, key=lambda name: -len(rows.get(name, ())))
    columns = transposed(laws)
    implied = {longest_first[i] for i in first_independent([columns.get(name, {}) for name in longest_first])}
    balances = {name: rows.get(name, {}) for name in network.species if name not in implied}
    return Equations(structure, tuple(changes), tuple(changes.values()), balances, laws, held)


def base_constants(network: Network) -> dict[str, Number]:
    """The file's values, and 1 where it has none or 0."""
    return {name: network.values.get(name) or 1 for name in network.constants}


def doubtful_denominators(fluxes: Sequence[Expr]) -> list[Expr]:
    """Those that could be zero."""
    terms = [*fluxes, *(part for atom in walk(fluxes) for part in atom.parts)]
    return list({atom.expr: None for term in terms for atom, e in term.factors if e < 0 and not atom.positive})


def with_only(network: Network, values: Values) -> Network:
    """The network with these values in place of all of the file's."""
    return replace(network, values=values, value_formulas={})


def laws_at(structure: Structure, constants: Values) -> tuple[Complex, ...]:
    """All that the ODEs conserve at these values."""
    network = structure.network
    cancelling = laws_beyond_stoichiometry(network, constants, structure.amount_laws)
    return (*structure.conservation_laws, *(with_volumes(network, law) for law in cancelling))


def _generic_laws(structure: Structure, held: frozenset[str]) -> tuple[Complex, ...]:
    """The laws where the constants that are not held are moved a little, so as to have no special relation."""
    random, constants = Random(0), base_constants(structure.network)
    nudges = {name: 1 + NUDGE * Fraction(random.random()) for name in constants}
    try:
        return laws_at(structure, {n: value if n in held else value * nudges[n] for n, value in constants.items()})
    except NoValueError:  # The model's assumptions fail at these values.
        return structure.all_laws


def _weights_of_laws(structure: Structure) -> set[str]:
    """The constants that change what is conserved."""
    volumes = frozenset(structure.network.volume_constants)
    laws = _generic_laws(structure, volumes)
    return {
        name
        for name in structure.network.constants
        if len(first_independent([*laws, *_generic_laws(structure, volumes | {name})])) > len(laws)
    }
