"""The equilibria in numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from gcrn_cli.api.arguments import totals_in
from gcrn_cli.api.calling import Model, OptionsBesideValues, Values, observer_of, public
from gcrn_cli.api.models import network_with_values
from gcrn_cli.numeric import solve as solving
from gcrn_cli.numeric.problem import Problem, problem_of


@dataclass(frozen=True)
class Solved(solving.Solutions):
    """The solutions, with the problem that they solve."""

    problem: Problem = field(kw_only=True, repr=False)


@public
def solve(
    model: Model,
    values: Values | None = None,
    totals: Values | None = None,
    *,
    zero_rest: bool = False,
    **options: Unpack[OptionsBesideValues],
) -> Solved:
    """The equilibria in numbers. `values` are for constants and initial concentrations, besides the file's own.

    Each of `totals` is named by its sum, such as "X + Xp", or by a species that is in no other.
    """
    network = network_with_values(model, {**options, "values": values})
    problem = problem_of(network, totals_in(totals, network), zero_rest)
    observer_of(options).begin("solve")
    return Solved(**vars(solving.solve(problem)), problem=problem)
