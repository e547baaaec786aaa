"""One run of a command: settle the shared options, do the task, write what comes of it, and give the exit code."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any, cast

import click

from gcrn_cli.api.calling import FileText, ModelOptions
from gcrn_cli.cli.job import Exit, Job, Output, Task
from gcrn_cli.cli.options import INPUT, OUTPUT
from gcrn_cli.cli.output import check_target, print_diagnostics, print_result, write_file
from gcrn_cli.cli.output_formats import Formats
from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.workers import attempt, in_processes
from gcrn_cli.errors import bad_input


def job_from(command: click.Command, formats: Formats, given: dict[str, Any]) -> tuple[Job, dict[str, Any]]:
    """The job that the shared options describe, and the options that are left for the command itself."""
    own = {**given, "output": None if given.get("output") == "-" else given.get("output")}
    inputs, targets = _paths(command, INPUT, own), _paths(command, OUTPUT, own)
    output = _output(str(command.name), formats, own)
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
    print_diagnostics(outcome.warnings, "warning")
    print_diagnostics(outcome.errors, "error")
    for path, content in outcome.files.items():
        write_file(path, content)
    if outcome.output:
        deliver(outcome.output, job.output)
    elif outcome.code is Exit.NO_ANSWER and job.output.format == "json" and not job.output.path:
        from gcrn_cli.render.json import dumps, no_answer_json

        print_result(dumps(no_answer_json(job.command, outcome.errors[0].message)))
    return outcome.code


def deliver(content: str | bytes, output: Output) -> None:
    if output.path:
        write_file(output.path, content)
    else:
        print_result(content)


def _paths(command: click.Command, kind: click.Path, given: dict[str, Any]) -> list[str]:
    """The values of all the options and arguments of one kind."""
    paths: list[str] = []
    for parameter in command.params:
        value = given.get(str(parameter.name))
        if parameter.type is kind and value is not None:
            paths += [value] if isinstance(value, str) else value
    return paths


def _output(command: str, formats: Formats, own: dict[str, Any]) -> Output:
    """Takes the options of the output out of `own`."""
    path, standalone = own.pop("output"), own.pop("standalone", False)
    chosen = formats.choose(command, own.pop("format", None), path, standalone)
    if standalone and chosen != formats.tex:
        raise bad_input("--standalone is for LaTeX", f"add --format {formats.tex}")
    if chosen in ("png", "pdf") and not path and sys.stdout.isatty():
        raise bad_input(f"a {chosen.upper()} cannot be shown on a terminal", f"add -o picture.{chosen}")
    return Output(chosen, path, standalone, own.pop("full", False))


def _standard_input(inputs: list[str]) -> FileText | None:
    """It is read here, since the process that does the task cannot read it."""
    if inputs.count("-") > 1:
        raise bad_input("standard input can be read only once", "give - for just one file")
    if "-" not in inputs:
        return None
    from gcrn_cli.read.decoding import STANDARD_INPUT, read_text

    return FileText(read_text("-"), STANDARD_INPUT)
