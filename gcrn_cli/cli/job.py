"""What a command works with, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

from gcrn_cli.api.calling import FileText, ModelOptions, Observer
from gcrn_cli.cli.output import Output, print_diagnostics, write_file
from gcrn_cli.errors import Diagnostic


class Exit(IntEnum):
    ANSWERED = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    NO_ANSWER = 3
    INTERRUPTED = 130


@dataclass(frozen=True)
class Outcome:
    output: str | bytes = ""
    code: Exit = Exit.ANSWERED
    errors: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    files: Mapping[str, str | bytes] = field(default_factory=dict)  # to be written besides, by path
    summary: tuple[str, ...] = ()  # for a table of several files

    def emit(self) -> None:
        """Print the warnings and errors, and write the files. The output is left to the command."""
        print_diagnostics(self.warnings, "warning")
        print_diagnostics(self.errors, "error")
        for path, content in self.files.items():
            write_file(path, content)


@dataclass
class Job(Observer):
    """One command at work on one file. It passes each stage on to `on_stage`, and collects the warnings."""

    command: str
    file: str
    reading: ModelOptions
    output: Output
    timeout: float | None
    piped: FileText | None  # standard input, if a path is -
    on_stage: Callable[[str], None] | None = None
    warnings: tuple[Diagnostic, ...] = ()

    knows_flags = True

    @property
    def model(self) -> FileText | str:
        return self.source(self.file)

    @property
    def options(self) -> ModelOptions:
        """The arguments that every function of `api/` takes."""
        return {**self.reading, "observer": self}

    def source(self, path: str) -> FileText | str:
        return self.piped if self.piped and path == "-" else path

    def begin(self, stage: str) -> None:
        if self.on_stage:
            self.on_stage(stage)

    def warn(self, doubt: Diagnostic) -> None:
        self.warnings += (doubt,)


Task: TypeAlias = Callable[[Job], Outcome]
