"""What can go wrong, with one exception for each thing that a caller would do about it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Span:
    """A place in a file. Lines and columns count from 1; `end` is the column after the last."""

    line: int
    column: int = 1
    end: int = 0


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One mistake or doubt, with its place and its fix.

    Attributes
    ----------
    message : str
        What is wrong.
    file : str
        The name of the file, or "".
    span : Span or None
        The `line`, `column` and `end` of the place in it.
    excerpt : str
        The text of that line.
    help : str
        What to do about it, or "".
    """

    message: str
    file: str = ""
    span: Span | None = None
    excerpt: str = ""
    help: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.span.line}:{self.span.column}" if self.span else self.file

    def __str__(self) -> str:
        return (f"{self.place}: " if self.place else "") + self.message + (f" ({self.help})" if self.help else "")


class GcrnError(Exception):
    """The base of the errors that gcrn raises on purpose."""


class InputError(GcrnError):
    """The input is wrong.

    Attributes
    ----------
    diagnostics : tuple of Diagnostic
        Every mistake found.
    """

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class NoAnswerError(GcrnError):
    """No method applies. This says nothing about whether equilibria exist."""


class OverBudgetError(NoAnswerError):
    """A computation would pass its budget of work or of size."""


class NoValueError(Exception):
    """A formula has no real value: it divides by zero, or takes a root or a logarithm of what is not positive."""


class SelfCheckError(GcrnError):
    """An answer failed its check against the ODEs, which is a bug in gcrn."""


def bad_input(message: str, help: str = "", file: str = "") -> InputError:
    """An error that belongs to no line."""
    return InputError(Diagnostic(message, file, help=help))
