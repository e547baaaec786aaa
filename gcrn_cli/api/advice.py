"""Advice in Python's words: each option that a message names is written as an argument."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

from gcrn_cli.advice import Advice, Option
from gcrn_cli.errors import Diagnostic, GcrnError, InputError
from gcrn_cli.render.document import Document

Worded = TypeVar("Worded")

# The arguments whose names differ from their flags'.
RENAMED = {
    "from": "low",
    "log": "logarithmic",
    "representative": "representatives",
    "set": "values",
    "to": "high",
    "total": "totals",
}
METHODS = {"full": "to_latex()"}  # for the flags that are no arguments


def in_arguments(value: Worded) -> Worded:
    """A message, a diagnostic or a report, with each option in it written as an argument.

    >>> from gcrn_cli.advice import option
    >>> in_arguments("use " + option("set", {"k1": 1}) + ", " + option("fix", ["A"]) + " or " + option("log", True))
    'use values={"k1": 1}, fix=["A"] or logarithmic=True'
    """
    found: Any = value
    if isinstance(value, Advice):
        found = "".join(argument(part) if isinstance(part, Option) else part for part in value.parts)
    elif isinstance(value, Diagnostic | Document) and is_dataclass(value):
        found = replace(value, **{field.name: in_arguments(getattr(value, field.name)) for field in fields(value)})
    elif isinstance(value, list | tuple):
        found = getattr(type(value), "_make", type(value))(map(in_arguments, value))
    worded: Worded = found
    return worded


def reword(error: GcrnError) -> None:
    """Make the error advise arguments."""
    error.args = in_arguments(error.args)
    if isinstance(error, InputError):
        error.diagnostics = error.args


def argument(option: Option) -> str:
    if option.name in METHODS:
        return METHODS[option.name]
    return f"{RENAMED.get(option.name, option.name.replace('-', '_'))}={_literal(option.value)}"


def _literal(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(str(key))}: {_literal(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, str | list | Fraction):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "..." if value is None else str(value)
