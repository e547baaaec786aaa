"""Finding the branches of a curve: seeds at several values, each followed unless it lies on a branch that is known."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoValueError
from gcrn_cli.numerics.compiled import LOG_OF_ZERO, Array
from gcrn_cli.numerics.continuation.arclength import Path, lies_on, path_through
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.continuation.curve import Curve
from gcrn_cli.numerics.continuation.events import with_events
from gcrn_cli.numerics.krawczyk import confirmed_at
from gcrn_cli.numerics.multistart import positive_points

SEEDS, FEWER_SEEDS = 9, 3  # spread over the range; fewer on a face, and for a large model
STARTS, STEPS = 30, 600  # at each: of Newton's method, and of a course of the ODEs
MOST_SPECIES_CONFIRMED = 100
WIDE_RANGE = 3.0  # in levels: a linear range as wide as this is seeded on a logarithmic scale too
BESIDE = 0.002  # of the axis: how far from an event or a loose end further seeds are sought
CROSSINGS_REVISITED = 12
BRANCHES_FOLLOWED = 40


class Tracer:
    """Collects the branches of one curve in `paths`."""

    def __init__(self, curve: Curve, budget: Budget, hopf: bool) -> None:
        self.curve, self._budget, self._hopf = curve, budget, hopf
        self.paths: list[Path] = []
        self.sizes = np.full(len(curve.model.species), LOG_OF_ZERO)  # the logarithms of the largest values at seeds

    def trace_all(self, known: Iterable[Array], others: Iterable[Path]) -> None:
        """`known` are points of the curve. A branch may also begin where another is crossed or was lost."""
        curve, axis = self.curve, self.curve.axis
        searched = self._seeds_at(_seed_levels(axis, FEWER_SEEDS if curve.zero or curve.large else SEEDS))
        self._trace_from([*searched, *known])
        levels = [level for path in (*self.paths, *others) for level in (*path.lost_at, *path.crossed_at)]
        beside = [axis.share(level) + side for level in levels[:CROSSINGS_REVISITED] for side in (-BESIDE, BESIDE)]
        self._trace_from(self._seeds_at(axis.level_at(share) for share in beside if 0 < share < 1))

    def _seeds_at(self, levels: Iterable[float]) -> list[Array]:
        curve = self.curve
        return [
            np.append(point, level)
            for level in levels
            if curve.defined_at(level)
            for point in positive_points(curve.model_at(level), self._budget, STARTS, (), STEPS)
        ]

    def _trace_from(self, seeds: list[Array]) -> None:
        curve = self.curve
        self.sizes = np.max([self.sizes, *(curve.model.state(seed[:-1]).logs for seed in seeds)], axis=0)
        for seed in seeds:
            known = any(lies_on(curve, path.nodes, seed) for path in self.paths)
            node = None if known or len(self.paths) == BRANCHES_FOLLOWED else curve.node(seed, np.eye(len(seed))[-1])
            if node and self._is_equilibrium(seed):
                path = path_through(curve, node, self.sizes)
                self.paths.append(path._replace(nodes=with_events(curve, path.nodes, self._hopf)))

    def _is_equilibrium(self, seed: Array) -> bool:
        """Rounding errors can pass for an equilibrium, so Krawczyk's test confirms the start of each branch."""
        model = self.curve.model_at(seed[-1])
        if len(model.species) > MOST_SPECIES_CONFIRMED:
            return True
        try:
            return confirmed_at(model, seed[:-1]) is not None
        except NoValueError:  # A rate has no value here.
            return False


def _seed_levels(axis: Axis, count: int) -> list[float]:
    first, last = axis.levels
    shares = (np.arange(count) + 0.5) / count
    levels = [axis.level_at(share) for share in shares]
    if not axis.logarithmic and last - first > WIDE_RANGE:
        levels += list(first + shares * (last - first))
    own = [] if axis.own_level is None else [axis.own_level]
    return [*own, *levels, first, last]
