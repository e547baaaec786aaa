"""Many files at once: `analyze` on several, and `zoo` on a folder."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from gcrn_cli import zoo as expectations
from gcrn_cli.cli import stages
from gcrn_cli.cli.output import print_diagnostics, print_result, write_file
from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.request import Request
from gcrn_cli.cli.workers import Exit, Job, Outcome, Task, in_processes
from gcrn_cli.errors import InputError, bad_input
from gcrn_cli.read.decoding import read_text
from gcrn_cli.render.document import Block, Document, Paragraph, Table, counted
from gcrn_cli.render.json import dumps, no_answer_json
from gcrn_cli.render.reports.analysis import SUMMARY_HEADER, summary_of
from gcrn_cli.render.terminal import to_text
from gcrn_cli.resources import resource_folder
from gcrn_cli.verification.claims import parse_result

SEVERITY = [Exit.ANSWERED, Exit.CHECK_FAILED, Exit.NO_ANSWER, Exit.BAD_INPUT]
MISSING = "it has no expectation; --update stores one"
UNCHANGED, STORED = "unchanged", "stored"


def _outcomes(task: Task, request: Request, files: Sequence[str]) -> Iterator[tuple[str, Outcome]]:
    progress = Progress()
    requests = [replace(request, file=file) for file in files]
    try:
        for file, outcome in zip(
            files, in_processes(task, requests, request.jobs or os.cpu_count() or 1, progress), strict=True
        ):
            print_diagnostics(outcome.warnings, "warning")
            print_diagnostics(outcome.errors, "error")
            yield file, outcome
    finally:
        progress.clear()


def _table(request: Request, header: Sequence[str], rows: Sequence[Sequence[str]], *after: str) -> str:
    padded = [[[cell] for cell in (*row, *[""] * (len(header) - len(row)))] for row in rows]
    blocks: list[Block] = [
        Table([[name] for name in header], padded),
        *(Paragraph([text], index > 0) for index, text in enumerate(after)),
    ]
    return to_text(Document([], blocks), request.screen, full=True)


def _failed(outcome: Outcome) -> tuple[str, ...]:
    return ("", "", "", "bad input" if outcome.code is Exit.BAD_INPUT else "no answer")


def _tally(rows: Sequence[Sequence[str]], noun: str) -> str:
    counts = Counter(row[SUMMARY_HEADER.index("status") + 1] for row in rows)
    return f"{counted(len(rows), noun)}: " + ", ".join(f"{count} {status}" for status, count in counts.most_common())


def analyze(request: Request) -> Exit:
    if request.format == "latex":
        raise bad_input("a LaTeX report is on one file", "run the command once for each")
    if request.explain and request.format == "text":
        raise bad_input("a summary table has no room for --explain", "give one file, or add --format json")
    codes, rows, lines = [], [], []
    for file, outcome in _outcomes(stages.analyze, request, request.files):
        codes.append(outcome.code)
        rows.append((file, *(outcome.summary or _failed(outcome))))
        if request.format == "json":
            error = "\n".join(map(str, outcome.errors))
            failure = {"error": error} if outcome.code is Exit.BAD_INPUT else no_answer_json("analyze", error)
            lines.append(str(outcome.output) or dumps({"file": file, **failure}, one_line=True))
            if not request.output:
                print_result(lines.pop())
    text = (
        "".join(lines)
        if request.format == "json"
        else _table(request, ("file", *SUMMARY_HEADER), rows, _tally(rows, "file"))
    )
    if request.output:
        write_file(request.output, text)
    else:
        print_result(text)
    return max(codes, key=SEVERITY.index)


def zoo(request: Request) -> Exit:
    if request.update and request.folder is None:
        raise bad_input("--update needs a folder", "name one: gcrn zoo DIR --update")
    folder = resource_folder("models") if request.folder is None else Path(request.folder)
    models, orphans = expectations.models_in(folder), expectations.orphans_in(folder)
    if not models:
        raise bad_input("this folder has no .rxn or SBML files", file=str(folder))
    if request.listing:
        return _list(request, models)
    codes, rows, notes = [], [], []
    for file, outcome in _outcomes(_compared, request, list(map(str, models))):
        for path, content in outcome.files.items():
            write_file(path, content)
        name, changes = Path(file).name, str(outcome.output).splitlines()
        result = STORED if outcome.files else "changed" if changes else "failed" if outcome.errors else UNCHANGED
        result = "new" if changes == [MISSING] and not outcome.files else result
        codes.append(outcome.code if request.update or not outcome.errors else Exit.CHECK_FAILED)
        rows.append((name, *(*(outcome.summary or _failed(outcome)), "", "")[: len(SUMMARY_HEADER)], result))
        notes += [f"{name}: {change}" for change in changes if change != MISSING or not request.update]
        if request.format == "json":
            print_result(
                dumps(
                    {"file": name, "result": result, "changes": changes + list(map(str, outcome.errors))}, one_line=True
                )
            )
    for orphan in orphans:
        codes.append(Exit.ANSWERED if request.update else Exit.CHECK_FAILED)
        notes.append(f"{orphan.name}: its model is gone; delete this file if that is meant")
        if request.format == "json":
            print_result(dumps({"file": orphan.name, "result": "orphaned", "changes": []}, one_line=True))
    if request.format == "text":
        results = ", ".join(f"{count} {result}" for result, count in Counter(row[-1] for row in rows).most_common())
        print_result(
            _table(request, ("model", *SUMMARY_HEADER, "result"), rows, *notes, f"{_tally(rows, 'model')}; {results}")
        )
    return max(codes, key=SEVERITY.index)


def _compared(job: Job) -> Outcome:
    """The changes as lines of output. An update leaves alone an expectation that still holds."""
    analysis, path = stages.analysis_of(job), expectations.expectation_path(Path(job.request.file))
    job.begin("compare")
    try:
        stored = parse_result(read_text(path), str(path)) if path.exists() else None
        changes = list(expectations.changes(analysis, stored, str(path))) if stored else [MISSING]
    except InputError as error:
        if not job.request.update:
            raise
        changes = [f"the expectation could not be read: {error.diagnostics[0].message}"]
    outcome = Outcome("\n".join(changes), summary=summary_of(analysis))
    if changes and job.request.update:
        return replace(outcome, files={str(path): dumps(expectations.expectation_of(analysis))})
    return replace(outcome, code=Exit.CHECK_FAILED) if changes else outcome


def _list(request: Request, models: Sequence[Path]) -> Exit:
    """Each model with the comment that it starts with."""
    first_lines = (read_text(model).partition("\n")[0].strip() for model in models)
    rows = [
        (model.stem, line.lstrip("# ") * line.startswith("#")) for model, line in zip(models, first_lines, strict=True)
    ]
    if request.format == "json":
        print_result("".join(dumps({"model": name, "about": about}, one_line=True) for name, about in rows))
    else:
        print_result(_table(request, ("model", "about"), rows))
    return Exit.ANSWERED
