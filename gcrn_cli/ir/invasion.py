"""Invasion numbers: small amounts of the absent species grow where one exceeds 1, and do not where all are below 1."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from gcrn_cli.algebra.expression import ONE, Expr, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Reaction
from gcrn_cli.ir.values import value_of

UNBOUNDED = number(2)  # stands for the infinite gain of what multiplies and is never lost


class Obstacle(StrEnum):
    """Why a face has no invasion numbers."""

    NOT_LINEARIZABLE = "the rates cannot be linearized there"
    NOT_INVARIANT = "reactions make and use the absent species even while they are absent"
    MIXED_SIGNS = "an absent species may lower the growth of another"
    DELAYED = "the model has delays"


class Invader(NamedTuple):
    """Absent species that grow together where `number` exceeds `threshold`."""

    species: tuple[str, ...]
    number: Expr
    never_lost: bool = False  # They always grow, and `number` is `UNBOUNDED`.
    threshold: Expr = ONE  # For a reader, 1 + r > 1 becomes r > 0.
    value: Number | None = None  # of `number` at the file's values, for a reader
    initial: tuple[str, ...] = ()  # the species whose initial values that takes

    @property
    def verdict(self) -> bool | None:
        """Whether they grow, where that depends on nothing."""
        return None if symbols_in([self.number]) else bool(value_of(self.number - self.threshold, {}) > 0)


@dataclass(frozen=True)
class Invasion:
    """With no obstacle and no invaders, the absent species never grow."""

    invaders: tuple[Invader, ...] = ()
    obstacle: Obstacle | None = None
    culprit: Reaction | None = None  # the reaction whose rate has no derivative
    exponents: Mapping[str, Number] = field(default_factory=dict)  # the values for which this holds
    definitions: tuple[tuple[str, Expr], ...] = ()  # names for parts, inner ones first
