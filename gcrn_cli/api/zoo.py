"""Comparing a model with its stored expectation."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

from gcrn_cli.api.analyze import analyze
from gcrn_cli.api.calling import ModelOptions, observer_of, public
from gcrn_cli.errors import InputError
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions import zoo
from gcrn_cli.questions.verify.saved import parse_result
from gcrn_cli.read.decoding import read_text
from gcrn_cli.render.json import dumps

MISSING = "it has no expectation; --update stores one"


@dataclass(frozen=True)
class Comparison:
    analysis: Analysis
    changes: tuple[str, ...]  # none if the expectation holds
    path: Path  # of the expectation

    def expectation(self) -> str:
        """What the file at `path` would hold if it were stored now."""
        return dumps(zoo.expectation_of(self.analysis) | zoo.expected_faces(self.analysis))


@public
def compare_with_expectation(
    path: str | Path, *, allow_damaged: bool = False, **options: Unpack[ModelOptions]
) -> Comparison:
    """How the model at a path differs from the expectation beside it. One that is damaged is an error, or a change."""
    analysis, stored_at = analyze(path, **options).analysis, zoo.expectation_path(Path(path))
    observer_of(options).begin("compare")
    if not stored_at.exists():
        return Comparison(analysis, (MISSING,), stored_at)
    try:
        changes = tuple(zoo.changes(analysis, parse_result(read_text(stored_at), str(stored_at)), str(stored_at)))
    except InputError as error:
        if not allow_damaged:
            raise
        changes = (f"the expectation could not be read: {error.diagnostics[0].message}",)
    return Comparison(analysis, changes, stored_at)
