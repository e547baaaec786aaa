"""What `solve` finds, and how each part of it is known."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from math import nan
from sys import float_info
from typing import TypeAlias

from flint import arb

from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.evidence import Evidence, estimated, proved, weakest
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.numerics.problem import Problem, Total

Real: TypeAlias = float | Decimal  # a Decimal only where floating point would overflow or underflow
Sensitivities: TypeAlias = Mapping[str, Mapping[str, float]]  # d log X / d log k, by X and then by k


class Proof(StrEnum):
    """Why there are no other positive equilibria."""

    ROOTS = "roots"
    INJECTIVITY = "injectivity"
    STRUCTURE = "structure"
    TOTALS = "totals"


PROOFS = {
    Proof.ROOTS: proved("isolating the roots exactly"),
    Proof.INJECTIVITY: proved("the injectivity of the network, which allows at most one for these totals"),
    Proof.STRUCTURE: proved("the stoichiometry: with these constants, no positive rates balance all the species"),
    Proof.TOTALS: proved("the totals, which rule out such a state"),
}
BY_INTEGRATION = estimated("integrating the ODEs")
BY_LONG_STEPS = estimated("a coarse integration of the ODEs")
BY_COMPLEX_EIGENVALUES = estimated("eigenvalues in floating point")
BY_LINEARIZATION = estimated("solving the linearized equations in floating point")


@dataclass(frozen=True)
class State:
    """An isolated equilibrium.

    Attributes
    ----------
    values, observables : mapping of str to float
        A number beyond the range of floating point is a `Decimal`.
    existence : Evidence
        That an equilibrium lies at these values.
    stability : {"stable", "unstable", "marginal", "unknown"}
    stability_evidence : Evidence or None
        None if the stability is unknown.
    oscillatory : bool
        It is unstable, and deviations spiral outwards.
    sensitivities : mapping or None
        d log X / d log k, by species and then by constant or total.
    """

    values: Mapping[str, Real]
    observables: Mapping[str, Real]
    existence: Evidence
    stability: Stability
    stability_evidence: Evidence | None
    oscillatory: bool
    sensitivities: Sensitivities | None

    @property
    def confirmed(self) -> bool:
        """Whether it is proved that an equilibrium lies here."""
        return self.existence.is_proof

    @property
    def evidence(self) -> dict[str, Evidence]:
        """How each claim on this state is known."""
        return weakest_of(
            existence=[self.existence],
            stability=[self.stability_evidence],
            oscillatory=[BY_COMPLEX_EIGENVALUES] if self.oscillatory else [],
            sensitivities=[BY_LINEARIZATION] if self.sensitivities else [],
        )


@dataclass(frozen=True)
class Continuum:
    """Equilibria that are not isolated.

    Attributes
    ----------
    zero, varying : tuple of str
        The species that all of them lack, and those in which they differ.
    dimension : int
    totals : tuple
        The conserved sums that bind the varying species, each with its value.
    values, observables : mapping of str to float
        Those of one member.
    existence : Evidence
    arrival : Evidence or None
        That the initial values lead to that member. None if that is not claimed.
    """

    zero: tuple[str, ...]
    varying: tuple[str, ...]
    dimension: int
    totals: tuple[Total, ...]
    values: Mapping[str, Real]
    observables: Mapping[str, Real]
    existence: Evidence
    arrival: Evidence | None

    @property
    def reached(self) -> bool:
        """Whether the initial values lead to this member."""
        return self.arrival == BY_INTEGRATION

    @property
    def roughly_reached(self) -> bool:
        """Whether long steps led to this member, and the ODEs could not be integrated accurately."""
        return self.arrival == BY_LONG_STEPS

    @property
    def evidence(self) -> dict[str, Evidence]:
        """How each claim on this continuum is known."""
        return weakest_of(continua=[self.existence], reached=[self.arrival])


@dataclass(frozen=True, repr=False)
class Solutions:
    """The equilibria of one problem. `api.solve.SolveResult` describes the attributes."""

    problem: Problem
    proof: Proof | None
    boundary_completeness: Evidence | None
    states: tuple[State, ...] = ()
    boundary: tuple[State, ...] = ()
    limits: tuple[State, ...] = ()
    continua: tuple[Continuum, ...] = ()
    unbounded: tuple[str, ...] = ()
    obstruction: Obstruction | None = None

    @property
    def completeness(self) -> Evidence | None:
        """How it is known that there are no other `states`. None if there may be."""
        return PROOFS[self.proof] if self.proof else None

    @property
    def exhaustive(self) -> bool:
        """Whether it is proved that there are no other equilibria without zeros."""
        return self.completeness is not None

    @property
    def boundary_exhaustive(self) -> bool:
        """Whether it is proved that any other equilibrium with zeros has those of one of the continua, or more."""
        return self.boundary_completeness is not None

    @property
    def evidence(self) -> dict[str, Evidence]:
        """How each claim is known. One that is made of several states has the weakest evidence among them."""
        parts = [part.evidence for part in (*self.states, *self.boundary, *self.limits)]
        parts += [continuum.evidence for continuum in self.continua]
        return weakest_of(
            exhaustive=[self.completeness],
            boundary_exhaustive=[self.boundary_completeness],
            **{claim: [other.get(claim) for other in parts] for part in parts for claim in part},
            unbounded=[BY_LONG_STEPS] if self.unbounded else [],
        )


def weakest_of(**claims: Iterable[Evidence | None]) -> dict[str, Evidence]:
    """The weakest evidence for each claim. One that has none is not made."""
    return {claim: weakest(*steps) for claim, found in claims.items() if (steps := list(filter(None, found)))}


def real_of(ball: arb) -> Real:
    """The middle of a ball, or 0 if it may be that. It is NaN where a formula had no value."""
    if not ball.is_finite():
        return nan
    if ball.contains(0):
        return 0.0
    if float_info.min < abs(ball) < float_info.max:
        return float(ball)
    return Decimal(ball.mid().str(float_info.dig + 2, radius=False))
