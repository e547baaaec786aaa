"""The equilibria as one constant or total varies."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from gcrn_cli import edit
from gcrn_cli.api.arguments import complex_in, names_in, totals_in
from gcrn_cli.api.calling import Model, ModelOptions, Name, Names, Values, observer_of, public
from gcrn_cli.api.models import network_with_values
from gcrn_cli.api.stages import no_equilibrium_warning
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.numeric import scan as scanning
from gcrn_cli.numeric.problem import Problem, Total, problem_of
from gcrn_cli.render.plot import to_csv, to_picture


@dataclass(frozen=True)
class Scan:
    """Each branch is a list of samples, which have a `value`, a `state`, and whether they are `stable` or a `fold`."""

    branches: list[list[scanning.Sample]]
    label: str  # of what varies
    varied: scanning.Range
    species: tuple[str, ...]
    shown: tuple[str, ...]  # the species that were asked for, if any

    def to_csv(self) -> str:
        return to_csv(self.branches, self.label, self.shown or self.species)

    def to_picture(self, format: str = "png") -> bytes:
        """A plot as png, svg or pdf."""
        default = scanning.most_responsive(self.branches) if self.branches else self.species[0]
        return to_picture(self.branches, self.label, self.shown or [default], self.varied, format)


@public
def scan(
    model: Model,
    vary: Name,
    low: float,
    high: float,
    *,
    logarithmic: bool = False,
    show: Names = (),
    totals: Values | None = None,
    zero_rest: bool = False,
    **options: Unpack[ModelOptions],
) -> Scan:
    """The branches of equilibria as a constant, or a total named as for `solve`, goes from `low` to `high`."""
    if not 0 <= low < high < math.inf or (logarithmic and not low):
        raise bad_input("the range must have 0 <= --from < --to, and with --log it must start above 0")
    network, vary, observer = network_with_values(model, options), str(vary), observer_of(options)
    varied = scanning.Range(vary if vary in network.constants else None, low, high, logarithmic)
    problem = _problem_midway(network, vary, varied, totals_in(totals, network), zero_rest)
    network = problem.network
    shown = names_in(show, network.species)
    if unknown := [name for name in shown if name not in network.species]:
        fix = suggest(unknown[0], network.species)
        raise bad_input(f"{unknown[0]} is not a species of this network", fix, network.name)
    observer.begin("scan")
    if found := obstruction(network, problem.structure.blocks):
        observer.warn(no_equilibrium_warning(found, network))
    branches = [] if found else scanning.scan(problem, varied)
    label = varied.constant or (f"total {vary}" if vary in network.species else combination(problem.totals[0][0], str))
    return Scan(branches, label, varied, network.species, tuple(shown))


def _problem_midway(
    network: Network, vary: str, varied: scanning.Range, totals: Sequence[Total], zero_rest: bool
) -> Problem:
    middle = (Fraction(varied.low) + Fraction(varied.high)) / 2
    if vary in network.volume_constants:
        raise bad_input(f"{vary} is part of a volume, which cannot be varied, since the totals depend on it")
    if varied.constant:
        return problem_of(edit.with_values(network, {vary: middle}), totals, zero_rest)
    law = complex_in(vary, network, "--vary")
    if not set(law) <= set(network.species):
        fix = suggest(vary, (*network.species, *network.constants))
        raise bad_input(f"{vary} is neither a constant nor a total of this network", fix, network.name)
    return problem_of(network, [(law, middle), *(total for total in totals if total[0] != law)], zero_rest)
