"""`gcrn verify`."""

from __future__ import annotations

from pathlib import Path

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Exit, Job, Outcome


@command()
@options.file
@click.argument("formulas", type=options.INPUT)
@options.report
@options.reading
def verify(job: Job, formulas: str) -> Outcome:
    """Check someone's formulas against a model.

    FORMULAS has lines such as X = k4/sigma, or is a result saved as JSON. Exits 1 if they fail.

    \b
    Example:
      gcrn analyze zoo:wnt --format json | gcrn verify zoo:wnt -
    """
    from gcrn_cli.api.verify import verify

    found = verify(job.model, job.source(formulas) if formulas == "-" else Path(formulas), **job.options)
    output = job.output.render(found.report, found.json_fields)
    return Outcome(output, Exit.ANSWERED if found.passed else Exit.CHECK_FAILED)
