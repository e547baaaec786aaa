"""`gcrn solve`."""

from __future__ import annotations

from typing import Any

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome


@command()
@options.file
@options.report
@options.totals
@options.reading
def solve(job: Job, **own: Any) -> Outcome:
    """Give the positive equilibria in numbers, with their stability.

    Constants and initial values come from the file and from --set.

    \b
    Example:
      gcrn solve zoo:schlogl --set k1=6 --set k2=11 --set k3=6 --set k4=1
    """
    from gcrn_cli.api.solve import solve
    from gcrn_cli.render.reports.switches import solutions_json, solutions_report

    found = solve(job.model, **own, **job.options)
    problem = found.problem
    return Outcome(job.output.render(lambda: solutions_report(problem, found), lambda: solutions_json(problem, found)))
