"""The `gcrn` program, and one run of a command: settle the shared options, do the task, and give the exit code."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from gcrn_cli import __version__
from gcrn_cli.api.calling import FileText, ModelOptions
from gcrn_cli.cli.job import Exit, Job, Outcome, Task
from gcrn_cli.cli.options import INPUT, OUTPUT
from gcrn_cli.cli.output import REPORT, Formats, check_target, print_diagnostics, print_result
from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.workers import attempt, in_processes
from gcrn_cli.errors import InputError, bad_input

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
                job, own = _job_from(click.get_current_context().command, formats, given)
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


def _job_from(command: click.Command, formats: Formats, given: dict[str, Any]) -> tuple[Job, dict[str, Any]]:
    """The job that the shared options describe, and the options that are left for the command itself."""
    own = {**given, "output": None if given.get("output") == "-" else given.get("output")}
    inputs, targets = _paths(command, INPUT, own), _paths(command, OUTPUT, own)
    output = formats.output(str(command.name), own)
    for index, target in enumerate(targets):
        check_target(target, [Path(path) for path in (*inputs, *targets[:index]) if path != "-"])
    reading = cast(ModelOptions, {name: own.pop(name) for name in ModelOptions.__annotations__ if name in own})
    job = Job(str(command.name), own.pop("file", ""), reading, output, own.pop("timeout"), _standard_input(inputs))
    return job, own


def run_once(task: Task, job: Job) -> Exit:
    progress = Progress()
    if job.timeout:
        (outcome,) = in_processes(task, [job], 1, progress)
    else:
        with progress.in_background():
            outcome = attempt(task, job, progress.begin)
    outcome.emit()
    if outcome.output:
        job.output.deliver(outcome.output)
    elif outcome.code is Exit.NO_ANSWER and job.output.format == "json" and not job.output.path:
        from gcrn_cli.render.json import dumps, no_answer_json

        print_result(dumps(no_answer_json(job.command, outcome.errors[0].message)))
    return outcome.code


def _paths(command: click.Command, kind: click.Path, given: dict[str, Any]) -> list[str]:
    """The values of all the options and arguments of one kind."""
    paths: list[str] = []
    for parameter in command.params:
        value = given.get(str(parameter.name))
        if parameter.type is kind and value is not None:
            paths += [value] if isinstance(value, str) else value
    return paths


def _standard_input(inputs: list[str]) -> FileText | None:
    """It is read here, since the process that does the task cannot read it."""
    if inputs.count("-") > 1:
        raise bad_input("standard input can be read only once", "give - for just one file")
    if "-" not in inputs:
        return None
    from gcrn_cli.read.decoding import STANDARD_INPUT, read_text

    return FileText(read_text("-"), STANDARD_INPUT)
