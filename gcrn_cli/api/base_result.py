"""The one shape of result. Each kind gives its evidence, its JSON fields and its report, and the rest follows here."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gcrn_cli.ir.evidence import Evidence
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json

SCREEN_LINES = 40
SCREEN_CHARACTERS = 2400


class BaseResult(ABC):
    """What every result offers. `print` gives its report, and a notebook typesets that."""

    @property
    @abstractmethod
    def evidence(self) -> dict[str, Evidence]:
        """For each claim that the result makes, whether it is proved, tested or estimated, and by what."""

    @abstractmethod
    def report(self, *, full: bool = False) -> Document:
        """What the command says. `full` is for a paper, and leaves nothing out."""

    @abstractmethod
    def _fields(self) -> Json:
        """The JSON, apart from its schema and its evidence."""

    def json_fields(self) -> Json:
        from gcrn_cli.render.evidence import evidence_json

        return self._fields() | {"evidence": evidence_json(self.evidence)}

    def to_json(self) -> dict[str, Any]:
        """The result as plain data.

        Returns
        -------
        dict
            What the command prints with ``--format json``.
        """
        from gcrn_cli.render.json import dumps

        return dict(json.loads(dumps(self.json_fields())))

    def to_latex(self, standalone: bool = False) -> str:
        """The report in LaTeX.

        Parameters
        ----------
        standalone : bool
            Gives a whole document, and not a fragment that needs the package amsmath.

        Returns
        -------
        str
        """
        from gcrn_cli.render.latex import to_latex

        return to_latex(self.report(full=True), standalone)

    def _notebook_report(self) -> Document:
        return self.report()

    def _repr_markdown_(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.markdown import to_markdown

        return to_markdown(in_arguments(self._notebook_report()))

    def __str__(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.screen import Screen
        from gcrn_cli.render.terminal import to_text

        return to_text(in_arguments(self.report()), Screen(), full=True).rstrip()

    def __repr__(self) -> str:
        text = str(self)
        if len(text) <= SCREEN_CHARACTERS and text.count("\n") < SCREEN_LINES:
            return text
        lines = text[:SCREEN_CHARACTERS].split("\n")[:-1]
        return "\n".join([*lines[: SCREEN_LINES - 1], "... print() shows the rest."])
