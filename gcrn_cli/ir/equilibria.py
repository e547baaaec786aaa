"""The answer: formulas for the positive equilibria, the proof that there are none, or why gcrn could not tell."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, number, symbol, total
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.evidence import Evidence, proved, tested, weakest
from gcrn_cli.ir.network import EMPTY, Complex, Reaction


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


class Flux(NamedTuple):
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
    def results(self) -> dict[str, Expr]:
        """Those, and the steady rates."""
        return self.values | {name: flux.rate for name, flux in self.fluxes.items()}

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


IN_THE_ODES = tested("substitution in the ODEs", points=1)
DESCARTES = proved("Descartes' rule of signs")
MONOTONICITY = proved("monotonicity")  # One side of the equation only rises against the other.


class RootBound(NamedTuple):
    """An equation in one unknown has from `least` to `most` positive roots."""

    equation: int
    unknown: str
    least: int
    most: int
    evidence: Evidence
    may_vanish: bool = False  # the bound fails where all the coefficients are zero
    threshold: Expr | None = None  # if given, there is one root where this is positive, and none elsewhere

    @property
    def monotone(self) -> bool:
        return self.evidence.by.startswith(MONOTONICITY.by)


class Robustness(NamedTuple):
    """What the rate constants fix by themselves, whatever the conserved totals are.

    `evidence` has an entry for each of "acr", "finitely_many" and "special_constants" that is claimed.
    """

    evidence: Mapping[str, Evidence]
    acr: Mapping[str, Expr] = {}  # species with one value, and that value
    finitely_many: tuple[str, ...] = ()  # species with finitely many values, for generic constants
    root_bounds: tuple[RootBound, ...] = ()

    @property
    def special_constants(self) -> bool:
        """Whether generic constants give no equilibrium."""
        return "special_constants" in self.evidence

    def bounds_all_roots(self, equations: int) -> bool:
        """Whether each of so many equations has a bound, in an unknown of its own."""
        certain = {bound.unknown for bound in self.root_bounds if not bound.may_vanish}
        return equations == len(certain) or equations == len(self.root_bounds) == 1


class Parametrization(NamedTuple):
    """Formulas, with what can be read off them."""

    formulas: Formulas
    robustness: Robustness = Robustness({})


class Obstruction(NamedTuple):
    """The weighted total `certificate` only ever rises, through the reactions `raising`."""

    certificate: Complex
    raising: tuple[Reaction, ...]
    inert: tuple[str, ...]  # species that no rate depends on, where they are the only obstacle

    @property
    def trend(self) -> tuple[Complex, str]:
        """The total to speak of, and whether it "rises" or "falls"."""
        falls = all(weight < 0 for weight in self.certificate.values())
        return (EMPTY - self.certificate, "falls") if falls else (self.certificate, "rises")


class Equilibria(NamedTuple):
    """Some equilibria, and the evidence that there are no others. With neither, gcrn could not tell.

    Formulas lack that evidence where they give only the complex-balanced equilibria.
    """

    parametrization: Checked[Parametrization] | None
    no_others: Evidence | None
    method: Method | None = None
    obstruction: Obstruction | None = None
    reason: str = ""  # why the status is `unknown`, or is `none` without a certificate
    culprits: tuple[Reaction, ...] = ()  # the reactions at fault where a hypothesis fails

    @property
    def formulas(self) -> Formulas | None:
        return self.parametrization.value.formulas if self.parametrization else None

    @property
    def robustness(self) -> Robustness:
        return self.parametrization.value.robustness if self.parametrization else Robustness({})

    @property
    def status(self) -> Status:
        if self.formulas:
            return self.formulas.status
        return Status.NONE if self.no_others else Status.UNKNOWN

    @property
    def complete(self) -> bool:
        """False only for formulas that may miss some equilibria."""
        return self.parametrization is None or self.no_others is not None

    @property
    def checked(self) -> bool:
        """False only for formulas that could not be tried, since no point that meets their conditions was found."""
        return self.parametrization is None or self.parametrization.evidence is not None

    @property
    def evidence(self) -> dict[str, Evidence]:
        """For each claim that is made, how it is known."""
        if self.parametrization is None:
            return {"no_equilibrium": self.no_others} if self.no_others else {}
        bounds = [bound.evidence for bound in self.robustness.root_bounds]
        claims = {
            "formulas": self.parametrization.evidence,
            "complete": self.no_others,
            **self.robustness.evidence,
            "root_bounds": weakest(*bounds) if bounds else None,
        }
        return {claim: found for claim, found in claims.items() if found}
