"""Which kind of output a command writes: the one that `--format` names, or the one that the suffix of `-o` implies."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

from gcrn_cli.errors import bad_input

PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}
NOT_TEXT = (*PICTURES, ".csv", ".xml", ".sbml", ".html", ".docx", ".xlsx")


class Formats(NamedTuple):
    default: str
    by_suffix: Mapping[str, str]
    any_suffix: bool = False  # whether the default goes into a file with an unknown suffix too

    @property
    def tex(self) -> str:
        """The format that `--standalone` is for."""
        return self.by_suffix.get(".tex", "latex")

    def choose(self, command: str, asked: str | None, path: str | None, standalone: bool) -> str:
        suffix = os.path.splitext(path or "")[1].lower()
        if asked or suffix in self.by_suffix:
            return asked or self.by_suffix[suffix]
        if suffix and (suffix in NOT_TEXT or not self.any_suffix):
            raise bad_input(f"{command} does not write {suffix} files", f"use one of {', '.join(self.by_suffix)}")
        return self.tex if standalone else self.default


REPORT = Formats("text", {".txt": "text", ".json": "json", ".tex": "latex"}, any_suffix=True)
