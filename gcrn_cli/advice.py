"""Messages that name options. The options are kept as data, so that each interface can word them in its own way.

>>> fix = "give each a value, as in " + option("set", {"k1": 1})
>>> print(fix)
give each a value, as in --set k1=1
>>> fix.parts[-1]
Option(name='set', value={'k1': 1})
"""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from typing import NamedTuple


class Option(NamedTuple):
    """An option by the name of its flag. The value is True for a switch, and None where the option is only named."""

    name: str
    value: object

    @property
    def flag(self) -> str:
        """As it is typed on the command line."""
        name, value = self
        if value is None or value is True:
            return f"--{name}"
        if isinstance(value, Mapping):
            return " ".join(f"--{name} {shlex.quote(f'{key}={entry}')}" for key, entry in value.items())
        return f"--{name} {shlex.quote(','.join(value) if isinstance(value, list) else str(value))}"


class Advice(str):
    """A text in the words of the command line. Join it to others with `+`, since an f-string drops its `parts`."""

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> Advice:
        advice = super().__new__(cls, "".join(part.flag if isinstance(part, Option) else part for part in parts))
        advice.parts = tuple(inner for part in parts for inner in getattr(part, "parts", (part,)))
        return advice

    def __add__(self, other: str) -> str:
        return Advice(self, other)

    def __radd__(self, other: str) -> str:
        return Advice(other, self)


def option(name: str, value: object = None) -> str:
    """An option within a message. Its value may be True, a word, a number, a list of names, or a mapping."""
    return Advice(Option(name, value))
