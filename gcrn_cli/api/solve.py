"""The equilibria in numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from gcrn_cli.api.arguments import totals_in
from gcrn_cli.api.calling import Model, OptionsBesideValues, Values, observer_of, public
from gcrn_cli.api.models import network_with_values
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.numerics.problem import Problem, problem_of
from gcrn_cli.questions.states import solve as solving
from gcrn_cli.questions.states.in_numbers import with_totals_at_fixed_species
from gcrn_cli.questions.states.solutions import Solutions


@dataclass(frozen=True)
class Solved(Solutions):
    """The solutions, with the problem that they solve."""

    problem: Problem = field(kw_only=True, repr=False)

    def to_picture(self, format: str = "png") -> bytes:
        """The sensitivities as a heat map, in png, svg or pdf."""
        from gcrn_cli.render.heatmap import sensitivity_picture
        from gcrn_cli.render.reports.solutions import labelled_sensitivities

        states = labelled_sensitivities(self.problem, self)
        if not any(row for _, state in states for row in state.values()):
            raise NoAnswerError("there is nothing to plot: no state has sensitivities")
        return sensitivity_picture(states, format)


@public
def solve(
    model: Model,
    values: Values | None = None,
    totals: Values | None = None,
    *,
    zero_rest: bool = False,
    sensitivity: bool = False,
    **options: Unpack[OptionsBesideValues],
) -> Solved:
    """The equilibria in numbers. `values` are for constants and initial concentrations, besides the file's own.

    Each of `totals` is named by its sum, such as "X + Xp", or by a species that is in no other.
    """
    observer = observer_of(options)
    network = network_with_values(model, {**options, "values": values})
    observer.begin("solve: conservation laws")
    problem = with_totals_at_fixed_species(problem_of(network, totals_in(totals, network), zero_rest), zero_rest)
    for doubt in problem.warnings:
        observer.warn(doubt)
    return Solved(**vars(solving.solve(problem, sensitivity=sensitivity, begin=observer.begin)), problem=problem)
