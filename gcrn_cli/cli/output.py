"""Writing results, in the form that `--format` names or the suffix of `-o` implies. A file is replaced whole."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from gcrn_cli.errors import Diagnostic, bad_input

if TYPE_CHECKING:
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json

PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}
NOT_TEXT = (*PICTURES, ".csv", ".xml", ".sbml", ".html", ".docx", ".xlsx")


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

    def deliver(self, content: str | bytes) -> None:
        if self.path:
            write_file(self.path, content)
        else:
            print_result(content)


class Formats(NamedTuple):
    default: str
    by_suffix: Mapping[str, str]
    any_suffix: bool = False  # whether the default goes into a file with an unknown suffix too

    @property
    def tex(self) -> str:
        """The format that `--standalone` is for."""
        return self.by_suffix.get(".tex", "latex")

    def output(self, command: str, options: dict[str, Any]) -> Output:
        """Takes the options of the output out of `options`."""
        path, standalone = options.pop("output"), options.pop("standalone", False)
        chosen = self._choose(command, options.pop("format", None), path, standalone)
        if standalone and chosen != self.tex:
            raise bad_input("--standalone is for LaTeX", f"add --format {self.tex}")
        if chosen in ("png", "pdf") and not path and sys.stdout.isatty():
            raise bad_input(f"a {chosen.upper()} cannot be shown on a terminal", f"add -o picture.{chosen}")
        return Output(chosen, path, standalone, options.pop("full", False))

    def _choose(self, command: str, asked: str | None, path: str | None, standalone: bool) -> str:
        suffix = os.path.splitext(path or "")[1].lower()
        if asked or suffix in self.by_suffix:
            return asked or self.by_suffix[suffix]
        if suffix and (suffix in NOT_TEXT or not self.any_suffix):
            raise bad_input(f"{command} does not write {suffix} files", f"use one of {', '.join(self.by_suffix)}")
        return self.tex if standalone else self.default


REPORT = Formats("text", {".txt": "text", ".json": "json", ".tex": "latex"}, any_suffix=True)


def _encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode("utf-8", "backslashreplace")


def print_result(content: str | bytes) -> None:
    """To standard output. A reader that has gone away, as `head` does, is no error."""
    try:
        sys.stdout.buffer.write(_encoded(content))
        sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise bad_input(f"the output cannot be written: {error.strerror}") from None


def print_diagnostics(diagnostics: Sequence[Diagnostic], level: str) -> None:
    if diagnostics:
        from gcrn_cli.render.screen import Screen, diagnostics_text

        try:
            sys.stderr.write(diagnostics_text(diagnostics, Screen.of(sys.stderr), level))
            sys.stderr.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def check_target(path: str, others: Iterable[Path]) -> None:
    """Refuse, before any work, a path that cannot be written or that would replace an input."""
    if os.path.isdir(path):
        raise bad_input("this is a folder, so it cannot be written to", "name a file", path)
    if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise bad_input("the folder of this file does not exist", file=path)
    for other in others:
        if os.path.realpath(path) == os.path.realpath(other) or (
            os.path.isfile(path) and os.path.isfile(other) and other.samefile(path)
        ):
            raise bad_input(
                "this file is in use by the same command, and would be overwritten", "write to another", path
            )


def write_file(path: str, content: str | bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".gcrn-{os.getpid()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
            Path(path).write_bytes(_encoded(content))
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise bad_input("the file is read-only", file=path)
        try:
            with open(draft, "xb") as stream:
                stream.write(_encoded(content))
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise bad_input(f"the file cannot be written: {error.strerror}", file=path) from None
