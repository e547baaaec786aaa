"""One run of a command: settle the options, do the task, write what comes of it, and give the exit code."""

from __future__ import annotations

import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from gcrn_cli.cli.output import check_target, print_diagnostics, print_result, write_file
from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.request import Request
from gcrn_cli.cli.workers import Exit, Task, attempt, in_processes
from gcrn_cli.errors import InputError, bad_input
from gcrn_cli.read.decoding import read_text
from gcrn_cli.render.json import dumps, no_answer_json
from gcrn_cli.render.screen import Screen

# Tasks are grouped by what they must import.
MODULES = {
    "stages": ("analyze", "check", "translate", "redirect", "parametrize", "convert"),
    "questions": ("multistationarity", "solve", "scan"),
    "artifacts": ("draw", "export", "verify"),
}
PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}
NOT_TEXT = (*PICTURES, ".csv", ".xml", ".sbml", ".html", ".docx", ".xlsx")
# The default format of each command, and the suffixes of -o that choose another.
FORMATS = {
    "convert": ("text", {".rxn": "text", ".txt": "text"}),
    "scan": ("csv", PICTURES | {".csv": "csv"}),
    "draw": ("dot", PICTURES | {".tex": "tikz", ".tikz": "tikz", ".dot": "dot", ".gv": "dot"}),
    "export": ("python", {".py": "python", ".jl": "julia", ".m": "matlab"}),
}


def run(command: str, given: dict[str, Any]) -> Exit:
    try:
        request = _request(command, given)
        if command == "zoo" or request.batch:
            from gcrn_cli.cli import batches

            return batches.zoo(request) if command == "zoo" else batches.analyze(request)
        return _single(command, request)
    except InputError as error:
        print_diagnostics(error.diagnostics, "error")
        return Exit.BAD_INPUT


def _request(command: str, given: dict[str, Any]) -> Request:
    given["output"] = None if given.get("output") == "-" else given.get("output")
    given["format"] = _format(command, given)
    request = Request(**given)
    if request.standalone and request.format not in ("latex", "tikz"):
        raise bad_input("--standalone is for LaTeX", f"add --format {'tikz' if command == 'draw' else 'latex'}")
    if request.format in ("png", "pdf") and not request.output and sys.stdout.isatty():
        raise bad_input(f"a {request.format.upper()} cannot be shown on a terminal", f"add -o picture.{request.format}")
    for index, target in enumerate(targets := [path for path in (request.output, request.witness) if path is not None]):
        check_target(target, [*request.inputs(), *map(Path, targets[:index])])
    piped = [request.file, request.formulas, *request.files].count("-")
    if piped > 1:
        raise bad_input("standard input can be read only once", "give - for just one file")
    return replace(
        request,
        file=request.files[0] if request.files else request.file,
        piped=read_text("-") if piped else "",
        screen=Screen() if request.output else Screen.of(sys.stdout),
    )


def _format(command: str, given: dict[str, Any]) -> str:
    default, suffixes = FORMATS.get(command, ("text", {".txt": "text", ".json": "json", ".tex": "latex"}))
    suffix = Path(given["output"] or "").suffix.lower()
    if suffix and suffix not in suffixes and (command in FORMATS or suffix in NOT_TEXT) and not given.get("format"):
        raise bad_input(f"{command} does not write {suffix} files", f"use one of {', '.join(suffixes)}")
    if given.get("standalone") and not given.get("format") and suffix not in suffixes:
        return "tikz" if command == "draw" else "latex"
    return str(given.get("format") or suffixes.get(suffix, default))


def _single(command: str, request: Request) -> Exit:
    module = next(name for name, commands in MODULES.items() if command in commands)
    task: Task = getattr(import_module(f"gcrn_cli.cli.{module}"), command)
    progress = Progress()
    if request.timeout:
        try:
            (outcome,) = in_processes(task, [request], 1, progress)
        finally:
            progress.clear()
    else:
        with progress.in_background():
            outcome = attempt(task, request, progress.begin)
    print_diagnostics(outcome.warnings, "warning")
    print_diagnostics(outcome.errors, "error")
    for path, content in outcome.files.items():
        write_file(path, content)
    if outcome.output and request.output:
        write_file(request.output, outcome.output)
    elif outcome.output:
        print_result(outcome.output)
    elif outcome.code is Exit.NO_ANSWER and request.format == "json" and not request.output:
        print_result(dumps(no_answer_json(command, outcome.errors[0].message)))
    return outcome.code
