"""The equilibria in numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.api.arguments import totals_in
from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import Model, OptionsBesideValues, Values, observer_of, public
from gcrn_cli.api.models import network_with_values
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.questions.states import solve as solving
from gcrn_cli.questions.states.in_numbers import with_totals_at_fixed_species
from gcrn_cli.questions.states.solutions import Solutions

if TYPE_CHECKING:
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json


@dataclass(frozen=True, repr=False)
class SolveResult(Solutions, BaseResult):
    """The equilibria at given values.

    Attributes
    ----------
    states, boundary : tuple of State
        The isolated equilibria without zeros, and those with zeros.
    limits : tuple of State
        States with zeros at which a rate has only a limit, other than where the initial values lead.
    continua : tuple of Continuum
    exhaustive, boundary_exhaustive : bool
        Whether it is proved that there are no others, without zeros and with zeros.
    proof : {"roots", "injectivity", "structure", "totals"} or None
        Why there are no other `states`.
    unbounded : tuple of str
        The species that seem to grow without bound from the initial values.
    sensitivity : bool
        Whether sensitivities were asked for.
    """

    sensitivity: bool = field(kw_only=True)

    def report(self, full: bool = False) -> Document:
        from gcrn_cli.render.reports.solutions import solutions_report

        return solutions_report(self, self.sensitivity)

    def _fields(self) -> Json:
        from gcrn_cli.render.reports.solutions import solutions_json

        return solutions_json(self, self.sensitivity)

    def to_picture(self, format: str = "png") -> bytes:
        """The sensitivities as a heat map.

        Parameters
        ----------
        format : {"png", "svg", "pdf"}

        Returns
        -------
        bytes

        Raises
        ------
        NoAnswerError
            If no state has sensitivities.
        """
        from gcrn_cli.render.heatmap import sensitivity_picture
        from gcrn_cli.render.reports.solutions import labelled_sensitivities

        states = labelled_sensitivities(self)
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
) -> SolveResult:
    """The equilibria in numbers, with their stability.

    Parameters
    ----------
    model : Network, str or Path
    values : mapping, optional
        Constants and initial concentrations, besides the file's own.
    totals : mapping, optional
        Conserved totals. Each is named by its sum, such as "X + Xp", or by a species that is in no other.
    zero_rest : bool
        Species with no initial value count as 0 in the totals.
    sensitivity : bool
        Adds d log X / d log k for each constant and total.
    **options
        How to read the model, as for `load`.

    Returns
    -------
    SolveResult

    Raises
    ------
    InputError
        If a value is missing or out of range.
    NoAnswerError
        If no equilibrium is found, and it is not proved that there is none.
    """
    observer = observer_of(options)
    network = network_with_values(model, {**options, "values": values})
    observer.begin("solve: conservation laws")
    problem = with_totals_at_fixed_species(problem_of(network, totals_in(totals, network), zero_rest), zero_rest)
    for doubt in problem.warnings:
        observer.warn(doubt)
    found = solving.solve(problem, Budget(), sensitivity=sensitivity, begin=observer.begin)
    return SolveResult(**vars(found), sensitivity=sensitivity)
