"""What a command works with, and what it gives back."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gcrn_cli.api.calling import FileText, ModelOptions, Observer
from gcrn_cli.errors import Diagnostic

if TYPE_CHECKING:
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json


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


class Output(NamedTuple):
    """Where the result goes, and in what form."""

    format: str
    path: str | None  # None for standard output
    standalone: bool
    full: bool

    def render(self, document: Callable[[], Document], data: Callable[[], Json]) -> str:
        """A report as text, LaTeX or JSON. Only the form that is wanted is made, and only its renderer is imported."""
        if self.format == "json":
            from gcrn_cli.render.json import dumps

            return dumps(data())
        if self.format == "latex":
            from gcrn_cli.render.latex import to_latex

            return to_latex(document(), self.standalone)
        return self.as_text(document())

    def as_text(self, document: Document) -> str:
        from gcrn_cli.render.screen import Screen
        from gcrn_cli.render.terminal import to_text

        return to_text(document, Screen() if self.path else Screen.of(sys.stdout), self.full)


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
