"""The functions that a Catalyst rate may call: Catalyst's own, and those that the file defines in one line."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.read.arithmetic import UndefinedError, add, apply, logarithm, multiply, raise_to
from gcrn_cli.read.catalyst.julia import JuliaCode, parse_julia
from gcrn_cli.read.formulas import Evaluator
from gcrn_cli.read.source import LineError

ONE_LINE_DEFINITION = re.compile(r"^(?P<name>\w+)\((?P<arguments>[\w ,]*)\)[ \t]*=(?!=)(?P<body>.+)$", re.MULTILINE)
LONG_DEFINITION = re.compile(r"\bfunction[ \t]+(\w+)\(")


def _saturating(most: Expr, above: Expr, order: Expr | None, *others: Expr) -> Expr:
    """most * above^n / (above^n + the other terms, each to the n)."""
    powers = [term if order is None else raise_to(term, order) for term in (above, *others)]
    return multiply([(most, 1), (powers[0], 1), (add(powers), -1)])


def _logarithm(first: Expr, second: Expr | None = None) -> Expr:
    """In Julia the base comes first."""
    return apply("log", first) if second is None else logarithm(first, second)


BUILT_IN: dict[str, Callable[..., Expr]] = {
    "mm": lambda x, v, k: _saturating(v, x, None, k),
    "mmr": lambda x, v, k: _saturating(v, k, None, x),
    "hill": lambda x, v, k, n: _saturating(v, x, n, k),
    "hillr": lambda x, v, k, n: _saturating(v, k, n, x),
    "hillar": lambda x, y, v, k, n: _saturating(v, x, n, y, k),
    "log": _logarithm,
    "inv": lambda x: multiply([(x, -1)]),
}


def functions_of(text: str) -> dict[str, Callable[..., Expr]]:
    """A definition is parsed only if a rate calls it, since the rest of the file may be any Julia."""
    definitions: dict[str, list[re.Match[str]]] = {}
    for found in ONE_LINE_DEFINITION.finditer(text):
        definitions.setdefault(found["name"], []).append(found)
    short = {name: _defined(name, found) for name, found in definitions.items()}
    return BUILT_IN | short | {name: _unread(name) for name in LONG_DEFINITION.findall(text)}


def _unread(name: str) -> Callable[..., Expr]:
    def call(*_: Expr) -> Expr:
        raise UndefinedError(f"{name} is a Julia function, and gcrn reads only one that is written {name}(x) = formula")

    return call


def _defined(name: str, definitions: Sequence[re.Match[str]]) -> Callable[..., Expr]:
    def call(*values: Expr) -> Expr:
        found = definitions[0]
        names = [argument.strip() for argument in found["arguments"].split(",") if argument.strip()]
        if len(definitions) > 1:
            raise UndefinedError(f"the file defines {name} more than once")
        if len(names) != len(values):
            raise TypeError(name)
        try:
            body = parse_julia(JuliaCode(found["body"].rstrip("; "), 1, 0))
            return Evaluator(dict(zip(names, values, strict=True)).__getitem__, BUILT_IN).value(body)
        except LineError as error:
            raise UndefinedError(f"the definition of {name} cannot be read: {error.message}") from None
        except KeyError as error:
            raise UndefinedError(f"the definition of {name} uses {error.args[0]}, which is no argument of it") from None

    return call
