"""Checking someone's formulas against a model."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import FileText, Model, ModelOptions, observer_of, public
from gcrn_cli.api.result import Result
from gcrn_cli.api.stages import check_network
from gcrn_cli.budget import Budget
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.judge import judge_text
from gcrn_cli.questions.verify.judgement import Judgement
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.render.document import Document
from gcrn_cli.render.json import Json
from gcrn_cli.render.reports.judgement import judgement_json, judgement_report

Supplied: TypeAlias = Result | FileText | str | Path | Mapping[Any, Any]


@dataclass(frozen=True, repr=False)
class Verification(BaseResult):
    """Whether supplied formulas are equilibria of a model. It is true if they pass.

    Attributes
    ----------
    passed : bool
    unbalanced : tuple of str
        The species whose equations fail.
    faults : tuple of str
        Whatever else is wrong, in sentences.
    positive : bool
        False if the formulas put some species at zero.
    """

    network: Network
    judgement: Judgement

    @property
    def passed(self) -> bool:
        return self.judgement.passed

    @property
    def unbalanced(self) -> tuple[str, ...]:
        return self.judgement.unbalanced

    @property
    def faults(self) -> tuple[str, ...]:
        return self.judgement.faults

    @property
    def positive(self) -> bool:
        return not self.judgement.faces

    @property
    def evidence(self) -> dict[str, Evidence]:
        """For "passed", whichever value that has."""
        return {"passed": self.judgement.evidence}

    def report(self, full: bool = False) -> Document:
        return judgement_report(self.network, self.judgement)

    def _fields(self) -> Json:
        return judgement_json(self.judgement)

    def __bool__(self) -> bool:
        return self.passed


@public
def verify(model: Model, formulas: Supplied, **options: Unpack[ModelOptions]) -> Verification:
    """Check whether some formulas are equilibria of a model.

    Parameters
    ----------
    model : Network, str or Path
        A network, a file, or a name such as "zoo:wnt".
    formulas : str, Path, mapping or Result
        A file, lines such as "X = k4/sigma", the text of a report, a mapping from names to formulas, or a result of
        `analyze` or its JSON.
    **options
        How to read the model and change it, as for `load`.

    Returns
    -------
    Verification

    Raises
    ------
    InputError
        If the model or the formulas cannot be read.
    NoAnswerError
        If there is nothing to check, or no point is found at which the conditions hold.
    """
    structure = check_network(model, **options)
    text = _text_of(formulas)
    observer_of(options).begin("verify")
    return Verification(structure.network, judge_text(structure, text.content, text.name, Budget()))


def _text_of(formulas: Supplied) -> FileText:
    if isinstance(formulas, Result):
        formulas = formulas.to_json()
    if isinstance(formulas, FileText):
        return formulas
    if isinstance(formulas, Mapping):
        saved = isinstance(formulas.get("network"), Mapping)
        lines = (f'"{name}" = {formula}' for name, formula in formulas.items())
        return FileText(json.dumps(formulas) if saved else "\n".join(lines), "<formulas>")
    if isinstance(formulas, str) and any(sign in formulas for sign in "=<>{\n") and not os.path.exists(formulas):
        return FileText(formulas, "<formulas>")
    return FileText(read_text(formulas), file_name(formulas))
