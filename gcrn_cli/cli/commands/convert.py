"""`gcrn convert`."""

from __future__ import annotations

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome
from gcrn_cli.cli.output import Formats


@command(Formats("text", {".rxn": "text", ".txt": "text"}))
@options.file
@options.output
@options.reading
def convert(job: Job) -> Outcome:
    """Write an SBML model, or any other, as an editable .rxn file.

    \b
    Example:
      gcrn convert zoo:schlogl -o schlogl.rxn
    """
    from gcrn_cli.api.convert import convert

    return Outcome(convert(job.model, **job.options))
