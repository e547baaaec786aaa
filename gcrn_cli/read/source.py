"""A text file as numbered lines, with the mistakes and doubts that a reader finds in them."""

from __future__ import annotations

import unicodedata
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

from gcrn_cli.errors import Diagnostic, InputError, Span
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.input_limits import MOST_MISTAKES

T = TypeVar("T")


class Located(NamedTuple, Generic[T]):
    """A value, and the offsets in a line between which it is written."""

    value: T
    start: int
    end: int


class LineError(Exception):
    """A mistake between two offsets of a line. `syntactic` tells that the line did not fit the grammar."""

    def __init__(self, message: str, start: int, end: int, help: str = "", syntactic: bool = False) -> None:
        super().__init__(message)
        self.message, self.start, self.end, self.help, self.syntactic = message, start, end, help, syntactic
        self.line: int | None = None  # set where the mistake is on another line than the one being read

    @staticmethod
    def at(span: Span, message: str, help: str = "") -> LineError:
        return LineError(message, span.column - 1, span.end - 1, help)

    def on_line(self, line: int) -> LineError:
        self.line = self.line or line
        return self


class Source:
    """Collects every mistake, so that all are reported in one run. Lines count from 1."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.lines = split_lines(unicodedata.normalize("NFC", text))
        self.errors: dict[tuple[Span | None, str], Diagnostic] = {}  # each once, by its place and message
        self.warnings: dict[Diagnostic, None] = {}

    def diagnostic(self, line: int, error: LineError) -> Diagnostic:
        """Offsets past the end of the line go on into the next, since a statement may have several lines."""
        line, start = error.line or line, error.start
        while start > len(self.lines[line - 1]) and line < len(self.lines):
            line, start = line + 1, start - len(self.lines[line - 1]) - 1
        span = Span(
            line, start + 1, min(start + error.end - error.start, max(len(self.lines[line - 1]), start + 1)) + 1
        )
        return Diagnostic(error.message, self.name, span, self.lines[line - 1], error.help)

    def refuse(self, line: int, error: LineError) -> None:
        found = self.diagnostic(line, error)
        self.errors.setdefault((found.span, found.message), found)
        if len(self.errors) == MOST_MISTAKES:
            stop = LineError(f"reading stopped here, after {MOST_MISTAKES} mistakes", 0, 1, "is this a model's file?")
            raise InputError(*self.errors.values(), self.diagnostic(line, stop))

    def advise(self, line: int, fix: str) -> None:
        """Give the mistakes on a line a better help."""
        self.errors = {key: replace(e, help=fix) if _line_of(e) == line else e for key, e in self.errors.items()}

    def warn(self, line: int, doubt: LineError) -> None:
        self.warnings[self.diagnostic(line, doubt)] = None

    @contextmanager
    def reading(self, line: int) -> Iterator[None]:
        """Record a mistake that is raised while this line is read, and go on."""
        try:
            yield
        except LineError as error:
            self.refuse(line, error)

    def stop_on_errors(self) -> None:
        if self.errors:
            raise InputError(*in_order_with_each_help_once(self.errors.values()))

    def sorted_warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(in_order_with_each_help_once(self.warnings))


def locator(text: str) -> Callable[[int], tuple[int, int]]:
    """For an offset in the text, gives its line and its offset in that line."""
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    return lambda offset: (line := bisect(starts, offset), offset - starts[line - 1])


def span_between(line: int, start: int, end: int) -> Span:
    """The place between two offsets of a line."""
    return Span(line, start + 1, end + 1)


def in_order_with_each_help_once(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """A help stays with the first that has it."""
    ordered = sorted(dict.fromkeys(diagnostics), key=_line_of)
    first_with = {found.help: found for found in reversed(ordered)}
    return [found if first_with[found.help] is found else replace(found, help="") for found in ordered]


def _line_of(diagnostic: Diagnostic) -> int:
    return diagnostic.span.line if diagnostic.span else 0
