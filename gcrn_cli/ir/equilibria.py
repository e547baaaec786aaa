"""The answer: formulas for the positive equilibria, the proof that there are none, or why gcrn could not tell."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from gcrn_cli.algebra.expression import Expr, number, symbol, total
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Complex, Reaction


class Status(StrEnum):
    EXPLICIT = "explicit"
    CONDITIONAL = "conditional"
    NONE = "none"
    UNKNOWN = "unknown"


class Method(StrEnum):
    """What was needed to reach the formulas."""

    THEOREM_2_1 = "theorem 2, statement 1"
    THEOREM_2_2 = "theorem 2, statement 2"
    MIXED = "translation and elimination"
    ELIMINATION = "elimination"
    CONSTANTS = "solving for constants"


@dataclass(frozen=True)
class Flux:
    """The steady rate of a reaction as it is written: the net rate of its parts, in the direction of the first."""

    reactions: tuple[Reaction, ...]
    rate: Expr

    @property
    def reversible(self) -> bool:
        return any(reaction.change != self.reactions[0].change for reaction in self.reactions)

    @property
    def law(self) -> Expr:
        """The net rate at any state."""
        return total(r.flux if r.change == self.reactions[0].change else -r.flux for r in self.reactions)


@dataclass(frozen=True)
class Formulas:
    """The states given by positive constants and parameters at which the equations and inequalities hold.

    Every formula is complete in itself. `definitions` gives names to parts of them, inner parts first, for printing.
    """

    parameters: Mapping[str, Expr]  # the value of each at an equilibrium, in species and constants
    species: Mapping[str, Expr]
    equations: tuple[Expr, ...] = ()  # each is zero
    inequalities: tuple[Expr, ...] = ()  # each is positive
    assumptions: tuple[Expr, ...] = ()  # an equilibrium at which one of these is zero may be missed
    fixed: Mapping[str, Expr] = field(default_factory=dict)  # the labels of phantom edges that are not free
    definitions: tuple[tuple[str, Expr], ...] = ()
    constants: Mapping[str, Expr] = field(default_factory=dict)  # solved for, and so in no formula but `parameters`
    totals: tuple[str, ...] = ()  # the parameters that are conserved totals
    fluxes: Mapping[str, Flux] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, Expr]:
        """The species and the solved constants."""
        return {**self.species, **self.constants}

    @property
    def exprs(self) -> list[Expr]:
        conditions = (*self.equations, *self.inequalities, *self.assumptions)
        rates = (flux.rate for flux in self.fluxes.values())
        return [*self.species.values(), *self.constants.values(), *conditions, *self.fixed.values(), *rates]

    @property
    def unknowns(self) -> list[str]:
        """The parameters that the equations hold, other than the totals."""
        held = {name.name for name in symbols_in(self.equations)}
        return [name for name in self.parameters if name in held and name not in self.totals]

    def upper_bounds(self, species: str) -> list[Expr]:
        """What a species stays below, since it is part of a total of positive terms."""
        laws = ((name, self.parameters[name].terms) for name in self.totals if name != species)
        return [
            symbol(name) / number(term.coefficient)
            for name, terms in laws
            if all(term.sign == 1 for term in terms)
            for term in terms
            if term.factors == symbol(species).factors
        ]

    def rewritten(self, rewrite: Callable[[Expr], Expr]) -> Formulas:
        """These with each of `exprs` rewritten. Their parts change, so they have no names."""
        return replace(
            self,
            species={name: rewrite(value) for name, value in self.species.items()},
            constants={name: rewrite(value) for name, value in self.constants.items()},
            equations=tuple(map(rewrite, self.equations)),
            inequalities=tuple(map(rewrite, self.inequalities)),
            assumptions=tuple(map(rewrite, self.assumptions)),
            fixed={name: rewrite(value) for name, value in self.fixed.items()},
            fluxes={name: Flux(flux.reactions, rewrite(flux.rate)) for name, flux in self.fluxes.items()},
            definitions=(),
        )

    @property
    def status(self) -> Status:
        return Status.CONDITIONAL if self.equations or self.inequalities else Status.EXPLICIT


@dataclass(frozen=True)
class RootBound:
    """An equation in one unknown has from `least` to `most` positive roots."""

    equation: int
    unknown: str
    least: int
    most: int
    may_vanish: bool = False  # the bound fails where all the coefficients are zero
    threshold: Expr | None = None  # if given, there is one root where this is positive, and none elsewhere
    monotone: bool = False  # the reason is that one side only rises against the other, and not Descartes' rule


@dataclass(frozen=True)
class Robustness:
    """What the rate constants fix by themselves, whatever the conserved totals are."""

    acr: Mapping[str, Expr] = field(default_factory=dict)  # species with one value, and that value
    finitely_many: tuple[str, ...] = ()  # species with finitely many values, for generic constants
    special_constants: bool = False  # generic constants give no equilibrium
    root_bounds: tuple[RootBound, ...] = ()


@dataclass(frozen=True)
class Obstruction:
    """The weighted total `certificate` only ever rises, through the reactions `raising`."""

    certificate: Complex
    raising: tuple[Reaction, ...]
    inert: tuple[str, ...]  # species that no rate depends on, where they are the only obstacle


@dataclass(frozen=True)
class Equilibria:
    status: Status
    formulas: Formulas | None = None
    method: Method | None = None
    complete: bool = True  # False where the formulas give only the complex-balanced equilibria
    robustness: Robustness = Robustness()
    obstruction: Obstruction | None = None
    reason: str = ""  # why the status is `unknown`, or is `none` without a certificate
    culprits: tuple[Reaction, ...] = ()  # the reactions at fault where a hypothesis fails
    checked: bool = True  # False where no point that meets the conditions was found, at which to try the formulas
