"""Comparing a model with its stored expectation."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Unpack

from gcrn_cli.api.analyze import analyze
from gcrn_cli.api.calling import ModelOptions, observer_of, public
from gcrn_cli.errors import InputError
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions import zoo
from gcrn_cli.questions.boundary.families import boundary_of
from gcrn_cli.questions.verify.saved import parse_result
from gcrn_cli.read.decoding import read_text
from gcrn_cli.render.json import analysis_json, boundary_json, dumps

MISSING = "it has no expectation; gcrn zoo DIR --update stores one"


@dataclass(frozen=True)
class Comparison:
    """A model beside its stored expectation.

    Attributes
    ----------
    changes : tuple of str
        A sentence on each difference. There are none if the expectation holds.
    path : Path
        Where the expectation is stored.
    """

    analysis: Analysis = field(repr=False)
    changes: tuple[str, ...]
    path: Path

    def expectation(self) -> str:
        """What the file at `path` would hold if it were stored now.

        Returns
        -------
        str
        """
        analysis, stored = self.analysis, zoo.expectation_of(analysis_json(self.analysis))
        if zoo.has_few_faces(analysis):
            stored["faces"] = zoo.expected_faces(boundary_json(boundary_of(analysis.structure, analysis.budget)))
        return dumps(stored)


@public
def compare_with_expectation(
    path: str | Path, *, allow_damaged: bool = False, **options: Unpack[ModelOptions]
) -> Comparison:
    """How a model differs from the expectation that is stored beside it.

    Parameters
    ----------
    path : str or Path
        The model's file.
    allow_damaged : bool
        Counts an expectation that cannot be read as a change, and not as an error.
    **options
        How to read and change the model, as for `load`.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If the model or its expectation cannot be read.
    """
    analysis, stored_at = analyze(path, **options).analysis, zoo.expectation_path(Path(path))
    observer_of(options).begin("compare")
    if not stored_at.exists():
        return Comparison(analysis, (MISSING,), stored_at)
    try:
        stored = parse_result(read_text(stored_at), str(stored_at))
        changes = tuple(zoo.changes(analysis, analysis_json(analysis), stored, str(stored_at)))
    except InputError as error:
        if not allow_damaged:
            raise
        changes = (f"the expectation could not be read: {error.diagnostics[0].message}",)
    return Comparison(analysis, changes, stored_at)
