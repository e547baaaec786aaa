"""Parsers whose tables are kept in the user's cache folder, since building them takes longer than a small analysis."""

from __future__ import annotations

import os
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import lark

from gcrn_cli.resources import resource_folder

WRITABLE_BY_OTHERS = 0o022


def lalr_parser(grammar_file: str, start: str, transformer: lark.Transformer[Any, Any]) -> lark.Lark:
    """Without a cache folder, the tables are built each time. Lark itself rebuilds any that are stale or damaged."""
    grammar = (resource_folder("grammar") / grammar_file).read_text(encoding="utf-8")

    def parser(cache: Path | None) -> lark.Lark:
        return lark.Lark(grammar, parser="lalr", start=start, transformer=transformer, cache=cache and str(cache))

    folder = _cache_folder()
    if folder is None:
        return parser(None)
    version = zlib.crc32(f"{grammar} {lark.__version__} {sys.version_info[:2]}".encode())
    tables = folder / f"{start}-{version:08x}.tables"
    if tables.exists():
        return parser(tables)
    draft = tables.with_suffix(f".{os.getpid()}")  # so that no other process reads half a file
    built = parser(draft)
    with suppress(OSError):
        draft.replace(tables)
    return built


def _cache_folder() -> Path | None:
    """The tables are pickles, which can run code. So the folder must be one that only this user can write to."""
    try:
        base = Path(os.environ.get("XDG_CACHE_HOME", ""))
        folder = (base if base.is_absolute() else Path.home() / ".cache") / "gcrn"
        folder.parent.mkdir(exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    private = os.name == "nt" or (status.st_uid == os.getuid() and not status.st_mode & WRITABLE_BY_OTHERS)
    return folder if private and os.access(folder, os.W_OK) else None
