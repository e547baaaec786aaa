"""The one representation of a reaction network. A classical network is a generalized one whose complexes agree."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType

from gcrn_cli.algebra.expression import ONE, Expr, monomial, named, number, real, symbol, total
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Dependence, required_positive, symbols_in
from gcrn_cli.algebra.vector import Vector
from gcrn_cli.errors import Diagnostic, Span


class Complex(Vector):
    """A vector of species, such as one side of a reaction or the change that it makes."""

    __slots__ = ()


EMPTY = Complex()


def lift_to_nonnegative(complexes: Iterable[Complex]) -> Complex:
    """The least complex whose addition leaves none of these with a negative coefficient."""
    lift: dict[str, Number] = {}
    for complex_ in complexes:
        lift.update((species, -count) for species, count in complex_.items() if count < -lift.get(species, 0))
    return Complex(lift)


@dataclass(frozen=True)
class Reaction:
    """One edge. It runs at `rate` times the monomial of `kinetic`, and changes the state by `target - source`.

    The rate is any formula. Under mass action it is a constant; for V S/(K + S) it is V/(K + S), with `kinetic` S.
    """

    source: Complex
    target: Complex
    kinetic: Complex
    rate: Expr
    target_kinetic: Complex | None = None  # names the vertex entered, where several have the target's complex
    shift: Complex | None = None  # a translation that is written down and not yet applied
    phantom: bool = False
    untranslated: bool = False  # belongs to a block that is left to elimination
    label: str = field(default="", compare=False)
    span: Span | None = field(default=None, compare=False)

    @cached_property
    def change(self) -> Complex:
        return self.target - self.source

    @cached_property
    def flux(self) -> Expr:
        """The whole rate law."""
        return self.rate * monomial(self.kinetic)

    @property
    def line(self) -> int:
        """In its file, or 0 if it has no place there."""
        return self.span.line if self.span else 0

    @property
    def signed(self) -> bool:
        """Whether the flux has no evident sign. Any other flux is positive wherever the positive species are."""
        return self.rate.sign is None


@dataclass(frozen=True)
class Network:
    """Species and reactions, with what the file says besides. `load` and `parse` make one.

    Attributes
    ----------
    species : tuple of str
    reactions : tuple of Reaction
        Each is irreversible, and has a `source`, a `target`, a `kinetic` complex and a `rate`.
    values : mapping of str to int or Fraction
        The constants and initial concentrations that the file gives.
    observables : mapping
        Named formulas in the species.
    volume_constants : tuple of str
        The constants that stand in volumes.
    translated : bool
        Whether the file gives a translation.
    name : str
        That of the file.
    notes : tuple of str
        What was assumed in reading or editing it.
    warnings : tuple of Diagnostic
        The lines that may not mean what they seem to.
    """

    species: tuple[str, ...]
    reactions: tuple[Reaction, ...]
    values: Mapping[str, Number] = field(default_factory=dict)  # constants, and initial concentrations
    volumes: Mapping[str, Expr] = field(default_factory=dict)  # each divides its species' derivative
    translated: bool = False  # the graph is the author's choice, to be analysed as it stands
    real: frozenset[str] = frozenset()  # species of either sign, such as a voltage
    delayed: bool = False  # a delay was read as its argument, which keeps the equilibria and not their stability
    value_formulas: Mapping[str, Expr] = field(default_factory=dict)  # for the values that are worked out from others
    observables: Mapping[str, Expr] = field(default_factory=dict)  # formulas in the species, reported beside them
    worked_in: frozenset[str] = field(default=frozenset(), compare=False)  # names whose values the reader had to use
    by_ode: frozenset[str] = field(default=frozenset(), compare=False)  # species that were given an ODE, not reactions
    reserved: tuple[str, ...] = field(default=(), compare=False)  # names of a larger network that this is part of
    name: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)  # what was assumed in reading or editing it
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)
    comments: tuple[tuple[int, str], ...] = field(default=(), compare=False)  # by line

    def __post_init__(self) -> None:
        for name in ("values", "volumes", "value_formulas", "observables"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    @cached_property
    def effective(self) -> tuple[Reaction, ...]:
        """The reactions that are not phantom edges."""
        return tuple(reaction for reaction in self.reactions if not reaction.phantom)

    @cached_property
    def constants(self) -> tuple[str, ...]:
        """The names in the rates and volumes that are not species."""
        species = set(self.species)
        return tuple(name for name in self._names_in_rates if name not in species)

    @cached_property
    def _names_in_rates(self) -> tuple[str, ...]:
        return tuple(atom.name for atom in symbols_in([*(r.rate for r in self.effective), *self.volumes.values()]))

    @cached_property
    def varies(self) -> Dependence:
        """Tells whether a part of a formula holds a species."""
        return Dependence(map(named, self.species))

    @property
    def inert(self) -> tuple[str, ...]:
        """The species that no rate depends on."""
        active = {species for reaction in self.effective for species in reaction.kinetic}
        active.update(atom.name for atom in symbols_in(reaction.rate for reaction in self.effective))
        return tuple(species for species in self.species if species not in active)

    @cached_property
    def power_law(self) -> bool:
        """Whether every flux is a positive constant times a monomial in positive species, as the theorems ask."""
        constant_rates = len(self.constants) == len(self._names_in_rates)
        return constant_rates and not self.real and not any(reaction.signed for reaction in self.effective)

    @cached_property
    def domain(self) -> tuple[Expr, ...]:
        """What must be positive for the rates to be real, and to have the signs that they show."""
        return tuple(required_positive(reaction.rate for reaction in self.effective))

    @cached_property
    def volume_constants(self) -> tuple[str, ...]:
        return tuple(atom.name for atom in symbols_in(self.volumes.values()))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every name in use: species, constants, the labels of phantom edges, and the reserved ones."""
        phantoms = symbols_in(reaction.rate for reaction in self.reactions if reaction.phantom)
        return tuple(dict.fromkeys((*self.species, *self.constants, *(atom.name for atom in phantoms), *self.reserved)))

    @cached_property
    def classical(self) -> bool:
        """Whether this is mass action: a power law in which each kinetic complex is the stoichiometric one."""
        return self.power_law and all(
            r.kinetic == r.source and r.target_kinetic in (None, r.target) and not r.phantom for r in self.reactions
        )

    def variable(self, species: str) -> Expr:
        """A species as it stands in formulas."""
        return real(species) if species in self.real else symbol(species)

    def sum_of(self, law: Complex) -> Expr:
        return total(number(weight) * self.variable(name) for name, weight in law.items())

    def volume(self, species: str) -> Expr:
        return self.volumes.get(species, ONE)
