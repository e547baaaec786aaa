"""Checking someone's formulas against a model."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from gcrn_cli.api.calling import FileText, Model, ModelOptions, observer_of, public
from gcrn_cli.api.result import Result
from gcrn_cli.api.stages import check_network
from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.judge import judge_text
from gcrn_cli.questions.verify.trials import Judgement
from gcrn_cli.read.decoding import file_name, read_text

Supplied: TypeAlias = Result | FileText | str | Path | Mapping[Any, Any]


@dataclass(frozen=True)
class Verification:
    network: Network = field(repr=False)
    judgement: Judgement

    @property
    def passed(self) -> bool:
        return self.judgement.passed

    @property
    def unbalanced(self) -> tuple[str, ...]:
        """The species whose equations fail."""
        return self.judgement.unbalanced

    @property
    def faults(self) -> tuple[str, ...]:
        """Whatever else is wrong, in sentences."""
        return self.judgement.faults

    @property
    def positive(self) -> bool:
        """False if the formulas put some species at zero."""
        return not self.judgement.faces

    def __bool__(self) -> bool:
        return self.passed


@public
def verify(model: Model, formulas: Supplied, **options: Unpack[ModelOptions]) -> Verification:
    """Whether the formulas are equilibria of the model.

    They are a file, lines such as "X = k4/sigma", a mapping from names to formulas, or a `Result` or its JSON.
    """
    structure = check_network(model, **options)
    text = _text_of(formulas)
    observer_of(options).begin("verify")
    return Verification(structure.network, judge_text(structure, text.content, text.name))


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
