"""What two equilibria with the same totals must satisfy, for any rate law."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from random import Random

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.linear import Row, first_independent, transposed, triangularize
from gcrn_cli.algebra.rational import Number, dot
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
    dependent: Mapping[int, Row]  # a species for each law, and how it moves when the others do, by their positions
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

    def with_same_totals(self, first: Values, near: Values) -> dict[str, Number]:
        """The state with the totals of `first` that agrees with `near` in the species that are not dependent."""
        species, state = self.network.species, dict(near)
        step = {i: near[name] - first[name] for i, name in enumerate(species)}
        return state | {species[i]: first[species[i]] + dot(step, row) for i, row in self.dependent.items()}


def equations_of(structure: Structure) -> Equations:
    network = structure.network
    held, laws = frozenset(network.volume_constants), structure.all_laws
    if len(_generic_laws(structure, held)) > len(laws):
        held |= _weights_of_laws(structure)
        laws = _generic_laws(structure, held)
    changes = distinct_fluxes(network)
    rows = transposed(changes.values())
    # Each law makes one balance follow from the others. The longest are left out.
    species = network.species
    position = {name: i for i, name in enumerate(species)}
    weights = ({position[name]: weight for name, weight in law.items()} for law in laws)
    dependent = triangularize(weights, lambda i: -len(rows.get(species[i], ()))).solved()
    balances = {name: rows.get(name, {}) for i, name in enumerate(species) if i not in dependent}
    return Equations(structure, tuple(changes), tuple(changes.values()), balances, laws, dependent, held)


def base_constants(network: Network) -> dict[str, Number]:
    """The file's values, and 1 where it has none or 0."""
    return {name: network.values.get(name) or 1 for name in network.constants}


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
