"""The range of the varied value, and the coordinate in which it is followed."""

from __future__ import annotations

import math
from dataclasses import dataclass

from gcrn_cli.advice import option
from gcrn_cli.errors import bad_input

NEAREST_TO_ZERO = 1e-4  # of the upper end, for a range that starts at 0
LINEAR_SHARE = 0.02  # of a range with negative values: within this of 0, the level is nearly proportional to the value


@dataclass(frozen=True)
class Axis:
    """A value's level is its logarithm, or an inverse hyperbolic sine where the range has negative values."""

    low: float
    high: float
    logarithmic: bool = False
    own: float | None = None  # the model's own value

    def __post_init__(self) -> None:
        if not 0 < self.high - self.low < math.inf:
            raise bad_input("the range must be finite, with " + option("from") + " below " + option("to"))
        if self.logarithmic and self.low <= 0:
            raise bad_input("with " + option("log", True) + " the range must start above 0")

    @property
    def start(self) -> float:
        """The least value that is followed. At 0 itself reactions stop, which makes another network."""
        if self.low:
            return self.low
        return NEAREST_TO_ZERO * (min(self.own, self.high) if self.own and self.own > 0 else self.high)

    @property
    def levels(self) -> tuple[float, float]:
        return self.level(self.start), self.level(self.high)

    @property
    def own_level(self) -> float | None:
        """That of the model's own value, if it is inside the range."""
        return self.level(self.own) if self.own is not None and self.start < self.own < self.high else None

    @property
    def _unit(self) -> float:
        return LINEAR_SHARE * (self.high - self.low)

    def level(self, value: float) -> float:
        return math.asinh(value / self._unit) if self.low < 0 else math.log(value)

    def value(self, level: float) -> float:
        return self._unit * math.sinh(level) if self.low < 0 else math.exp(level)

    def slope(self, level: float) -> float:
        """The derivative of the value by the level."""
        return self._unit * math.cosh(level) if self.low < 0 else math.exp(level)

    def share(self, level: float) -> float:
        """How far along the plotted axis a level lies, from 0 to 1."""
        if self.logarithmic:
            first, last = self.levels
            return (level - first) / (last - first)
        return (self.value(level) - self.low) / (self.high - self.low)

    def level_at(self, share: float) -> float:
        first, last = self.levels
        if self.logarithmic:
            return first + share * (last - first)
        return self.level(max(self.start, self.low + share * (self.high - self.low)))

    def pace(self, level: float) -> float:
        """The derivative of the share by the level."""
        first, last = self.levels
        return 1 / (last - first) if self.logarithmic else self.slope(level) / (self.high - self.low)
