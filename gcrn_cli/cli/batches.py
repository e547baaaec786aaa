"""Many files at once: running a task on each, and the table that sums them up."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gcrn_cli.cli.job import Exit, Job, Outcome, Task
from gcrn_cli.cli.output import Output
from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.workers import in_processes
from gcrn_cli.render.document import Block, Document, Paragraph, Table, counted
from gcrn_cli.render.reports.analysis import SUMMARY_HEADER

SEVERITY = [Exit.ANSWERED, Exit.CHECK_FAILED, Exit.NO_ANSWER, Exit.BAD_INPUT]
STATUS_COLUMN = SUMMARY_HEADER.index("status")


def run_each(task: Task, job: Job, files: Sequence[str], count: int | None) -> Iterator[Outcome]:
    """The outcome for each file in order, `count` at a time. Each is emitted as it comes."""
    jobs = [replace(job, file=file) for file in files]
    for outcome in in_processes(task, jobs, count or os.cpu_count() or 1, Progress()):
        outcome.emit()
        yield outcome


def worst(codes: Iterable[Exit]) -> Exit:
    return max(codes, key=SEVERITY.index)


def summary_row(outcome: Outcome) -> list[str]:
    """The cells under `SUMMARY_HEADER`."""
    if outcome.summary:
        return list(outcome.summary)
    row = [""] * len(SUMMARY_HEADER)
    row[STATUS_COLUMN] = "bad input" if outcome.code is Exit.BAD_INPUT else "no answer"
    return row


def tally(words: Iterable[str]) -> str:
    """
    >>> tally(["explicit", "none", "explicit"])
    '2 explicit, 1 none'
    """
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())


def status_tally(outcomes: Sequence[Outcome], noun: str) -> str:
    return f"{counted(len(outcomes), noun)}: {tally(summary_row(outcome)[STATUS_COLUMN] for outcome in outcomes)}"


def table(output: Output, header: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str] = ()) -> str:
    blocks: list[Block] = [Table([[name] for name in header], [[[cell] for cell in row] for row in rows])]
    blocks += [Paragraph([note], continues=index > 0) for index, note in enumerate(notes)]
    return output._replace(full=True).as_text(Document([], blocks))
