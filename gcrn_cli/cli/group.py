"""The `gcrn` program, and the decorators that add a command to it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar

import click

from gcrn_cli import __version__
from gcrn_cli.cli.job import Exit, Job, Outcome
from gcrn_cli.cli.output import print_diagnostics
from gcrn_cli.cli.output_formats import REPORT, Formats
from gcrn_cli.cli.session import job_from, run_once
from gcrn_cli.errors import InputError

Single = TypeVar("Single", bound=Callable[..., Outcome])
Batch = TypeVar("Batch", bound=Callable[..., Exit])

HELP_WIDTH = 100


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": HELP_WIDTH})
@click.version_option(__version__, prog_name="gcrn")
def main() -> None:
    """Exact formulas for all positive steady states of a reaction network.

    FILE is a .rxn, SBML, Antimony, BioNetGen or Catalyst file, - for standard input, or zoo:NAME for a model that comes
    with gcrn. Start with analyze for formulas, or solve for numbers.

    \b
    Example:
      gcrn analyze zoo:histidine_kinase
    """


def command(formats: Formats = REPORT) -> Callable[[Single], Single]:
    """Makes a command of a function that takes a `Job` and its own options, and gives an `Outcome`.

    The function runs under `--timeout`, perhaps in another process, so it prints and writes nothing itself.
    """

    def add(task: Single) -> Single:
        @wraps(task)
        def drive(job: Job, **own: Any) -> Exit:
            return run_once(partial(task, **own), job)

        batch_command(formats)(drive)
        return task

    return add


def batch_command(formats: Formats = REPORT) -> Callable[[Batch], Batch]:
    """Makes a command of a function that takes a `Job` and its own options, and runs tasks on files itself."""

    def add(drive: Batch) -> Batch:
        @main.command(drive.__name__, short_help=(drive.__doc__ or "").partition("\n")[0])  # whole, not cut to fit
        @wraps(drive)
        def run(**given: Any) -> None:
            try:
                job, own = job_from(click.get_current_context().command, formats, given)
                code = drive(job, **own)
            except InputError as error:
                print_diagnostics(error.diagnostics, "error")
                code = Exit.BAD_INPUT
            except KeyboardInterrupt:
                click.echo("interrupted", err=True)
                code = Exit.INTERRUPTED
            raise SystemExit(int(code))

        return drive

    return add
