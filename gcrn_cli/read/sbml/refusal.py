"""How the SBML reader refuses something: by its name and line, with a way round where there is one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from gcrn_cli.errors import Diagnostic, InputError, NoValueError, Span
from gcrn_cli.read.arithmetic import UndefinedError
from gcrn_cli.read.input_limits import PAST_THE_STACK
from gcrn_cli.read.source import LineError, in_order_with_each_help_once

Element: TypeAlias = Any  # a libSBML object, such as a species or a rule


class UnsupportedError(Exception):
    """Some mathematics is outside what gcrn analyses. `problem` completes words such as "the rate law ..."."""

    def __init__(self, problem: str, help: str = "") -> None:
        super().__init__(problem)
        self.problem, self.help = problem, help


class RefusedError(Exception):
    """An element of the model is refused."""

    def __init__(self, message: str, element: Element, help: str = "") -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(message, span=span_of(element), help=help)


def span_of(element: Element) -> Span | None:
    return Span(element.getLine()) if element.getLine() else None


@contextmanager
def blaming(subject: str, element: Element) -> Iterator[None]:
    """Turn a failure to work something out into the refusal of an element. The innermost element gets the blame."""
    try:
        yield
    except UnsupportedError as error:
        raise RefusedError(f"{subject} {error.problem}", element, error.help) from None
    except (LineError, UndefinedError, NoValueError, RecursionError) as error:
        if isinstance(error, RecursionError) or str(error) == PAST_THE_STACK:
            message = f"{subject} is nested too deeply, or calls a function that calls itself"
            raise RefusedError(message, element) from None
        raise RefusedError(f"{subject} cannot be worked out: {error}", element) from None


def input_error(diagnostics: Iterable[Diagnostic], file: str) -> InputError:
    return InputError(*in_order_with_each_help_once(replace(found, file=file) for found in diagnostics))
