"""The equations of the equilibria, with the varied value as one more unknown.

A point has the coordinates that `Model` gives the species, followed by the level of the varied value.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.values import value_of
from gcrn_cli.numerics.compiled import Array, Compiled, Logs
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.eigenvalues import (
    BY_EIGENVALUES,
    ON_THE_AXIS,
    UNDECIDED,
    JudgedStability,
    eigenvalues,
    estimated_stability,
    stability_of,
)
from gcrn_cli.numerics.krawczyk import confirmed_at, with_zeros
from gcrn_cli.numerics.matrices import solution
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.newton import newton
from gcrn_cli.numerics.problem import Problem

VALUE = named("\0value")  # The control character keeps it apart from any name in a file.

MOST_SPECIES_IF_SMALL = 100
CORRECTIONS = 8
LARGEST_POLISH = 0.01
WIDEST_LEVEL = 700.0  # Beyond it a value is not a floating-point number.


class Event(StrEnum):
    FOLD = "fold"  # The varied value turns back.
    HOPF = "hopf"  # Two eigenvalues cross the imaginary axis, and oscillations begin or end.
    EXCHANGE = "exchange"  # Another branch crosses this one, or leaves it.


class Node(NamedTuple):
    """A point of a curve, with its unit tangent. The orientation flips only where another curve crosses."""

    point: Array
    tangent: Array
    orientation: int  # the sign of the determinant of the slopes above the tangent
    event: Event | None = None

    @property
    def level(self) -> float:
        return float(self.point[-1])

    @property
    def rise(self) -> float:
        """How fast the level changes along the curve."""
        return float(self.tangent[-1])

    def reversed(self) -> Node:
        return self._replace(tangent=-self.tangent, orientation=-self.orientation)


class Curve:
    """The positive equilibria of a problem in which some `constants`, and the `totals`, are formulas in `VALUE`.

    For a curve on a face, `whole` is the one that has all the species.
    """

    def __init__(
        self, problem: Problem, constants: Mapping[str, Expr], totals: Sequence[Expr], axis: Axis, whole: Curve | None
    ) -> None:
        network = replace(problem.network, value_formulas={})
        varied = [name for name in network.constants if name in constants]
        self.axis, self.whole = axis, whole or self
        self.model = Model.of(replace(problem, network=network), varied)
        self.zero = tuple(name for name in self.whole.model.species if name not in network.species)
        # By their positions among the model's parameters, those that change.
        parameters = [*(constants[name] for name in varied), *totals]
        self._changing = {i: formula for i, formula in enumerate(parameters) if formula.factors}
        formulas = list(self._changing.values())
        self._compiled = Compiled([*formulas, *map(Derivative(VALUE), formulas)], [VALUE]) if formulas else None

    @property
    def large(self) -> bool:
        """Whether the model is of a size at which the curve is sought and followed with fewer points."""
        return len(self.whole.model.species) > MOST_SPECIES_IF_SMALL

    def model_at(self, level: float) -> Model:
        return self._with(self._parameters(level)[0])

    def exact_model_at(self, value: Fraction) -> Model:
        return self._with([value_of(formula, {VALUE.name: value}) for formula in self._changing.values()])

    def _with(self, values: Any) -> Model:
        return self.model.at(dict(zip(self._changing, values, strict=True)))

    def _parameters(self, level: float) -> list[Array]:
        """The values of the parameters that change, and their derivatives by the level."""
        if self._compiled is None:
            return [np.zeros(0), np.zeros(0)]
        with np.errstate(all="ignore"):
            values, slopes = np.split(self._compiled(Logs.of(np.array([self.axis.value(level)]))).values, 2)
            return [values, slopes * self.axis.slope(level)]

    def defined_at(self, level: float) -> bool:
        return abs(level) < WIDEST_LEVEL and bool(np.isfinite(self._parameters(level)).all())

    def linearized(self, point: Array) -> tuple[Array, Array]:
        """The residuals and their derivatives by the point, which are NaN where the model is undefined."""
        count = len(point) - 1
        values, changes = self._parameters(float(np.clip(point[-1], -WIDEST_LEVEL, WIDEST_LEVEL)))
        if not np.isfinite(values).all():
            return np.full(count, np.nan), np.full((count, count + 1), np.nan)
        residual, slopes = self._with(values).extended(point[:-1])
        with np.errstate(all="ignore"):
            by_level = slopes[:, [count + i for i in self._changing]] @ changes
        return residual, np.column_stack([slopes[:, :count], by_level])

    def corrected(self, guess: Array, normal: Array) -> Array | None:
        """The point of the curve on the plane through the guess."""

        def bordered(point: Array) -> tuple[Array, Array]:
            residual, slopes = self.linearized(point)
            return np.append(residual, normal @ (point - guess)), np.vstack([slopes, normal])

        return newton(bordered, guess, CORRECTIONS)

    def node(self, point: Array, along: Array) -> Node | None:
        """The node whose tangent is at an acute angle to `along`. None where the curve has no tangent."""
        bordered = np.vstack([self.linearized(point)[1], along])
        tangent = solution(bordered, np.eye(len(point))[-1])
        if not np.isfinite(tangent).all():
            return None
        return Node(point, tangent / np.linalg.norm(tangent), int(np.linalg.slogdet(bordered)[0]))

    def at_value(self, node: Node, value: Fraction) -> Node:
        """The node moved to the equilibrium at exactly this value, which is its own value, rounded."""
        point = newton(self.exact_model_at(value).linearized, node.point[:-1], CORRECTIONS)
        if point is None or np.abs(point - node.point[:-1]).max() > LARGEST_POLISH:
            return node
        return node._replace(point=np.append(point, node.level))

    def whole_point(self, node: Node) -> Array:
        """The state in the coordinates of all the species, where an absent one has minus infinity."""
        present = dict(zip(self.model.species, node.point, strict=False))
        return np.array([present.get(name, -np.inf) for name in self.whole.model.species])

    def stability(self, node: Node, value: Fraction) -> JudgedStability:
        """Where the error in the node leaves a doubt, it is confirmed and judged in balls."""
        whole = self.whole.exact_model_at(value)
        if whole.problem.network.delayed:
            return UNDECIDED
        if self.has_jacobian and (clear := estimated_stability(whole, self.whole_point(node))):
            return JudgedStability(clear, BY_EIGENVALUES)
        try:
            if state := confirmed_at(self.exact_model_at(value), node.point[:-1]):
                return stability_of(whole, with_zeros(state, whole.species))
        except NoValueError:  # A rate has no value here.
            return UNDECIDED
        return ON_THE_AXIS if self.has_jacobian else UNDECIDED

    @cached_property
    def has_jacobian(self) -> bool:
        """On a face, a slope such as that of S I/(S + I) may have no limit, which floating point would not notice."""
        if not self.zero:
            return True
        limit, slopes = Limit(self.zero), self.whole.model.problem.odes.flux_slopes
        return all(limit(slope) is not None for by_species in slopes for slope in by_species.values())

    def eigenvalues(self, node: Node) -> Any:
        """Those of the Jacobian within the class and the face."""
        return eigenvalues(self.model_at(node.level), node.point[:-1])

    def invasion_rates(self, node: Node) -> Any:
        """The eigenvalues that say whether small amounts of the absent species grow. None are given if undefined."""
        absent = [i for i, name in enumerate(self.whole.model.species) if name in self.zero]
        block = self.whole.model_at(node.level).jacobian(self.whole_point(node))[np.ix_(absent, absent)]
        return np.linalg.eigvals(block) if np.isfinite(block).all() else np.zeros(0)
