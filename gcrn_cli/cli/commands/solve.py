"""`gcrn solve`."""

from __future__ import annotations

from typing import Any

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Exit, Job, Outcome
from gcrn_cli.cli.output import PICTURES, REPORT
from gcrn_cli.errors import Diagnostic, bad_input


@command(REPORT._replace(by_suffix={**REPORT.by_suffix, **PICTURES}))
@options.file
@click.option(
    "--sensitivity", is_flag=True, help="Add d log X / d log k for each constant and total. -o can plot them."
)
@options.report
@options.totals
@options.reading
def solve(job: Job, sensitivity: bool, **own: Any) -> Outcome:
    """Give the equilibria in numbers, with their stability.

    Constants and initial values come from the file and from --set.

    \b
    Examples:
      gcrn solve zoo:schlogl --set k1=6 --set k2=11 --set k3=6 --set k4=1
      gcrn solve zoo:markevich_mapk --sensitivity -o sensitivities.png
    """
    from gcrn_cli.api.solve import solve

    plotted = job.output.format in PICTURES.values()
    if plotted and not sensitivity:
        raise bad_input("the only picture that solve draws is of the sensitivities", "add --sensitivity")
    found = solve(job.model, sensitivity=sensitivity, **own, **job.options)
    if plotted:
        return Outcome(found.to_picture(job.output.format))
    output = job.output.render(found.report, found.json_fields)
    if not found.states and any(not continuum.zero for continuum in found.continua):
        job.warn(
            Diagnostic("the positive equilibria are not isolated, so they cannot be listed", found.problem.network.name)
        )
        return Outcome(output, Exit.NO_ANSWER)
    return Outcome(output)
