"""`gcrn zoo`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import batch_command
from gcrn_cli.cli.job import Exit, Job, Outcome
from gcrn_cli.cli.output import print_result
from gcrn_cli.errors import bad_input
from gcrn_cli.resources import resource_folder

ORPHANED = "its model is gone; delete this file if that is meant"


@batch_command()
@click.argument("folder", required=False, type=click.Path(readable=False), metavar="[DIR]")
@click.option("--update", is_flag=True, help="Store the present results as the expectations.")
@click.option("--list", "listing", is_flag=True, help="List the models and their sources.")
@click.option("--format", type=click.Choice(["text", "json"]), help="The kind of output.  [default: text]")
@options.jobs
@options.timeout
@options.reader
def zoo(job: Job, folder: str | None, update: bool, listing: bool, jobs: int | None) -> Exit:
    """Compare a folder of models with their stored expectations.

    Without DIR, the models that come with gcrn. Exits 1 if anything changed.

    \b
    Example:
      gcrn zoo --list
    """
    from gcrn_cli.questions.zoo import models_in, orphans_in

    if update and folder is None:
        raise bad_input("--update needs a folder", "name one: gcrn zoo DIR --update")
    place = resource_folder("models") if folder is None else Path(folder)
    models = models_in(place)
    if not models:
        raise bad_input("this folder has no models", file=str(place))
    if listing:
        return _list(job, models)
    return _compare_all(job, models, orphans_in(place), update, jobs)


def _compare(job: Job, update: bool) -> Outcome:
    """The changes as lines of output. An update leaves alone an expectation that still holds."""
    from gcrn_cli.api.zoo import compare_with_expectation
    from gcrn_cli.render.reports.analysis import summary_of

    found = compare_with_expectation(job.file, allow_damaged=update, **job.options)
    outcome = Outcome("\n".join(found.changes), summary=summary_of(found.analysis))
    if found.changes and update:
        return replace(outcome, files={str(found.path): found.expectation()})
    return replace(outcome, code=Exit.CHECK_FAILED) if found.changes else outcome


def _compare_all(job: Job, models: Sequence[Path], orphans: Sequence[Path], update: bool, count: int | None) -> Exit:
    from gcrn_cli.cli.batches import run_each, worst

    outcomes = {}
    compared = run_each(partial(_compare, update=update), job, list(map(str, models)), count)
    for model, outcome in zip(models, compared, strict=True):
        outcomes[model.name] = outcome
        if job.output.format == "json":
            changes = [*str(outcome.output).splitlines(), *map(str, outcome.errors)]
            _print_line(file=model.name, result=_result(outcome), changes=changes)
    if job.output.format == "json":
        for orphan in orphans:
            _print_line(file=orphan.name, result="orphaned", changes=[])
    else:
        print_result(_table(job, outcomes, orphans, update))
    if update:
        return worst(outcome.code for outcome in outcomes.values())
    unchanged = all(outcome.code is Exit.ANSWERED for outcome in outcomes.values())
    return Exit.ANSWERED if unchanged and not orphans else Exit.CHECK_FAILED


def _result(outcome: Outcome) -> str:
    from gcrn_cli.api.zoo import MISSING

    if outcome.files:
        return "stored"
    if outcome.output:
        return "new" if outcome.output == MISSING else "changed"
    return "failed" if outcome.errors else "unchanged"


def _table(job: Job, outcomes: dict[str, Outcome], orphans: Sequence[Path], update: bool) -> str:
    from gcrn_cli.api.zoo import MISSING
    from gcrn_cli.cli.batches import status_tally, summary_row, table, tally
    from gcrn_cli.render.reports.analysis import SUMMARY_HEADER

    rows, notes = [], []
    for name, outcome in outcomes.items():
        rows.append((name, *summary_row(outcome), _result(outcome)))
        notes += [f"{name}: {line}" for line in str(outcome.output).splitlines() if line != MISSING or not update]
    notes += [f"{orphan.name}: {ORPHANED}" for orphan in orphans]
    notes.append(f"{status_tally(list(outcomes.values()), 'model')}; {tally(map(_result, outcomes.values()))}")
    return table(job.output, ("model", *SUMMARY_HEADER, "result"), rows, notes)


def _list(job: Job, models: Sequence[Path]) -> Exit:
    """Each model with the comment that it starts with."""
    from gcrn_cli.cli.batches import table
    from gcrn_cli.read.decoding import read_text

    rows = []
    for model in models:
        first_line = read_text(model).partition("\n")[0].strip()
        rows.append((model.stem, first_line.lstrip("# ") if first_line.startswith("#") else ""))
    if job.output.format == "json":
        for name, about in rows:
            _print_line(model=name, about=about)
    else:
        print_result(table(job.output, ("model", "about"), rows))
    return Exit.ANSWERED


def _print_line(**fields: object) -> None:
    from gcrn_cli.render.json import dumps

    print_result(dumps(fields, one_line=True))
