"""`gcrn boundary`."""

from __future__ import annotations

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome


@command()
@options.file
@options.report
@options.reading
def boundary(job: Job) -> Outcome:
    """Find the equilibria with zeros, and invasion numbers such as R0.

    Gives each set of species that can be absent, with formulas for the others.

    \b
    Example:
      gcrn boundary zoo:seir
    """
    from gcrn_cli.api.boundary import boundary

    found = boundary(job.model, **job.options)
    job.begin("render")
    full = job.output.full or job.output.format == "latex"
    return Outcome(job.output.render(lambda: found.report(full), found.json_fields))
