"""Writing results. A file is replaced whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from gcrn_cli.errors import Diagnostic, bad_input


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
