"""What every public function shares: its options, who hears of its progress, and the wording of its errors."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeAlias, TypedDict, TypeVar

from gcrn_cli.errors import Diagnostic, GcrnError

if TYPE_CHECKING:
    from gcrn_cli.ir.network import Network

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

Name: TypeAlias = Any  # a string or a SymPy symbol
Names: TypeAlias = str | Iterable[Name]  # a string may hold several, with commas between them
Value: TypeAlias = float | Fraction | str  # a float counts as the decimal that it prints as; a string is a formula
Values: TypeAlias = Mapping[Name, Value]


class FileText(NamedTuple):
    """The content of a file that has been read already, such as standard input."""

    content: str
    name: str


Model: TypeAlias = "Network | FileText | str | Path"


class Observer:
    """Hears how a call is going. This one serves a Python program; the command line has its own."""

    knows_flags = False  # whether advice may name flags rather than arguments

    def begin(self, stage: str) -> None:
        """A stage of the work has started."""

    def warn(self, doubt: Diagnostic) -> None:
        """Something is doubtful, and the work goes on."""
        from gcrn_cli.api.advice import in_arguments

        modules = (caller.frame.f_globals.get("__name__", "") for caller in inspect.stack(context=0))
        outermost = max(level for level, name in enumerate(modules, 1) if name.partition(".")[0] == "gcrn_cli")
        warnings.warn(str(in_arguments(doubt)), stacklevel=outermost + 1)  # at the line that called gcrn


class OptionsBesideValues(TypedDict, total=False):
    """How to read a model and change it. `load` describes them."""

    fix: Names
    drop_inert: bool
    mass_action: bool
    ignore_events: bool
    at_time: Value | None
    observer: Observer


class ModelOptions(OptionsBesideValues, total=False):
    values: Values | None


def observer_of(options: Mapping[str, Any]) -> Observer:
    return options.get("observer") or Observer()


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Marks a function of the interface. Its errors advise arguments, unless the command line called it."""

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Returned:
        try:
            return function(*arguments, **options)
        except GcrnError as error:
            if not observer_of(options).knows_flags:
                from gcrn_cli.api.advice import reword

                reword(error)
            raise

    return call
