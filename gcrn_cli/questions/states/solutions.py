"""What `solve` finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from sys import float_info
from typing import TypeAlias

from flint import arb

from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.numerics.eigenvalues import Stability

Real: TypeAlias = float | Decimal  # a Decimal only where floating point would overflow or underflow
Sensitivities: TypeAlias = Mapping[str, Mapping[str, float]]  # d log X / d log k, by X and then by k


class Proof(StrEnum):
    """Why there are no other positive equilibria."""

    ROOTS = "roots"  # they were all isolated
    INJECTIVITY = "injectivity"  # there is at most one, whatever the constants
    STRUCTURE = "structure"  # no positive fluxes balance all the species
    TOTALS = "totals"  # no positive state has these totals


@dataclass(frozen=True)
class State:
    """An isolated equilibrium."""

    values: Mapping[str, Real]
    stability: Stability
    oscillatory: bool = False  # it is unstable, and deviations spiral outwards
    confirmed: bool = True  # it is proved that an equilibrium lies here
    observables: Mapping[str, Real] = field(default_factory=dict)
    sensitivities: Sensitivities | None = None


@dataclass(frozen=True)
class Continuum:
    """Equilibria that are not isolated. All lack the species `zero`, and they differ only in the species `varying`."""

    zero: tuple[str, ...]
    dimension: int
    varying: tuple[str, ...]
    values: Mapping[str, Real]  # of one of them
    reached: bool = False  # that one is where the initial values lead
    observables: Mapping[str, Real] = field(default_factory=dict)
    roughly_reached: bool = False  # long steps led there, and the ODEs could not be integrated accurately


@dataclass(frozen=True)
class Solutions:
    """The equilibria of one problem, and what is proved about them."""

    states: tuple[State, ...]  # those with no zeros
    exhaustive: bool  # it is proved that there are no others with no zeros
    obstruction: Obstruction | None = None
    boundary: tuple[State, ...] = ()  # those with zeros
    continua: tuple[Continuum, ...] = ()
    boundary_exhaustive: bool = False  # any other equilibrium with zeros has those of one of the continua, or more
    proof: Proof | None = None  # that `states` is exhaustive
    limits: tuple[State, ...] = ()  # with zeros at which a rate has only a limit, other than where the start leads
    unbounded: tuple[str, ...] = ()  # the species that seem to pile up for ever from the initial values


def real_of(ball: arb) -> Real:
    """The middle of a ball, or 0 if it may be that."""
    if ball.contains(0):
        return 0.0
    return (
        float(ball)
        if float_info.min < abs(ball) < float_info.max
        else Decimal(ball.mid().str(float_info.dig + 2, radius=False))
    )
