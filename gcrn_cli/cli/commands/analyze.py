"""`gcrn analyze` and `gcrn parametrize`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import batch_command, command, run_once
from gcrn_cli.cli.job import Exit, Job, Outcome, Task
from gcrn_cli.cli.output import print_result
from gcrn_cli.errors import bad_input

if TYPE_CHECKING:
    from gcrn_cli.api.result import Result
    from gcrn_cli.render.document import Document


@batch_command()
@click.argument("files", nargs=-1, required=True, type=options.INPUT, metavar="FILE...")
@options.report
@options.explain
@options.form
@options.answer
@options.reading
@options.jobs
def analyze(job: Job, files: Sequence[str], jobs: int | None, **own: Any) -> Exit:
    """Find all positive equilibria, and say why those are all.

    Runs check, translate, redirect and parametrize. Several files, or --jobs, give a summary table or JSON Lines.

    \b
    Examples:
      gcrn analyze zoo:envz_ompr
      gcrn analyze zoo:wnt --format latex --standalone
      gcrn analyze zoo:wnt zoo:mapk --jobs 2
    """
    if len(files) == 1 and jobs is None:
        return run_once(partial(_report, stages=True, **own), replace(job, file=files[0]))
    if job.output.format == "latex":
        raise bad_input("a LaTeX report is on one file", "run the command once for each")
    if job.output.format == "json":
        return _json_lines(partial(_json_line, **own), job, files, jobs)
    if own["explain"]:
        raise bad_input("a summary table has no room for --explain", "give one file, or add --format json")
    return _table(partial(_summary, **own), job, files, jobs)


@command()
@options.file
@options.report
@options.explain
@options.form
@options.answer
@options.reading
def parametrize(job: Job, **own: Any) -> Outcome:
    """Print just the positive equilibria (Theorems 1 and 2).

    \b
    Example:
      gcrn parametrize zoo:histidine_kinase --free X,Y
    """
    return _report(job, stages=False, **own)


def _analyzed(job: Job, own: dict[str, Any]) -> tuple[Result, Exit]:
    from gcrn_cli.api.analyze import analyze

    result = analyze(job.model, **own, **job.options)
    job.begin("render")
    return result, Exit.NO_ANSWER if result.status == "unknown" else Exit.ANSWERED


def _report(job: Job, stages: bool, **own: Any) -> Outcome:
    result, code = _analyzed(job, own)

    def report() -> Document:
        from gcrn_cli.render.reports.equilibria import for_file

        document = result.report(stages, full=job.output.format == "latex" or job.output.full)
        return document if job.file == "-" else for_file(document, job.file)

    return Outcome(job.output.render(report, result.json_fields), code)


def _summary(job: Job, **own: Any) -> Outcome:
    from gcrn_cli.render.reports.analysis import summary_of

    result, code = _analyzed(job, own)
    return Outcome(code=code, summary=summary_of(result.analysis))


def _json_line(job: Job, **own: Any) -> Outcome:
    from gcrn_cli.render.json import dumps

    result, code = _analyzed(job, own)
    return Outcome(dumps({"file": job.file, **result.json_fields()}, one_line=True), code)


def _table(task: Task, job: Job, files: Sequence[str], count: int | None) -> Exit:
    from gcrn_cli.cli.batches import run_each, status_tally, summary_row, table, worst
    from gcrn_cli.render.reports.analysis import SUMMARY_HEADER

    outcomes = list(run_each(task, job, files, count))
    rows = [(file, *summary_row(outcome)) for file, outcome in zip(files, outcomes, strict=True)]
    job.output.deliver(table(job.output, ("file", *SUMMARY_HEADER), rows, [status_tally(outcomes, "file")]))
    return worst(outcome.code for outcome in outcomes)


def _json_lines(task: Task, job: Job, files: Sequence[str], count: int | None) -> Exit:
    """Standard output gets each line as it comes, and a file gets them all at the end."""
    from gcrn_cli.cli.batches import run_each, worst
    from gcrn_cli.render.json import dumps, no_answer_json

    codes, lines = [], []
    for file, outcome in zip(files, run_each(task, job, files, count), strict=True):
        error = "\n".join(map(str, outcome.errors))
        failure = {"error": error} if outcome.code is Exit.BAD_INPUT else no_answer_json("analyze", error)
        line = str(outcome.output) or dumps({"file": file, **failure}, one_line=True)
        codes.append(outcome.code)
        if job.output.path:
            lines.append(line)
        else:
            print_result(line)
    job.output.deliver("".join(lines))
    return worst(codes)
