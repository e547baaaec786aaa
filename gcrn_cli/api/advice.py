"""Advice in Python's words. Messages are written once, with flags, and here the flags become arguments."""

from __future__ import annotations

import re
from dataclasses import replace

from gcrn_cli.errors import GcrnError, InputError

# The flags, by the kind of value that they take, and the arguments whose names differ from their flags'.
SWITCHES = "boundary drop-inert explain fluxes hopf ignore-events log mass-action sensitivity totals zero-rest".split()
MAPPINGS = ("set", "total")
LISTS = ("fix", "free", "keep", "representative", "show", "solve-for", "zero")
NUMBERS = ("at-time", "from", "to")
STRINGS = ("format", "name", "translation", "vary")
RENAMED = {
    "from": "low",
    "log": "logarithmic",
    "representative": "representatives",
    "set": "values",
    "to": "high",
    "total": "totals",
}

# A word after a flag is its value, unless it reads as English: a word in lower case that the sentence goes on from.
ADVICE = re.compile(
    r"""(?P<command> \bgcrn\ [a-z]+ (?:\ [^\s;]*[^\s;.,])*?\ --[^;]* )  # a whole command stays as it is
      | (?<![^\s(`]) --(?P<flag> [a-z]+(?:-[a-z]+)* )
        (?:\ (?P<value> '[^']*' | auto\b | author\b
                      | (?![a-z]+\ [^=] | [a-z]+-) [\w"] (?:[^\s`;]*[^\s`;:,.)])? ))?""",
    re.VERBOSE,
)


def in_arguments(text: str) -> str:
    """The text with each flag, and its value, written as an argument.

    >>> in_arguments("give each as in --set k1=1, or use --fix A; --zero-rest starts the rest at 0")
    'give each as in values={"k1": 1}, or use fix=["A"]; zero_rest=True starts the rest at 0'
    """
    return ADVICE.sub(_argument, text)


def reword(error: GcrnError) -> None:
    """Make the error advise arguments."""
    if isinstance(error, InputError):
        error.args = error.diagnostics = tuple(
            replace(found, message=in_arguments(found.message), help=in_arguments(found.help))
            for found in error.diagnostics
        )
    else:
        error.args = tuple(in_arguments(part) if isinstance(part, str) else part for part in error.args)


def _argument(found: re.Match[str]) -> str:
    flag, value = found["flag"], (found["value"] or "").strip("'")
    if flag not in (*SWITCHES, *MAPPINGS, *LISTS, *NUMBERS, *STRINGS):
        return found[0]
    name, rest = RENAMED.get(flag, flag.replace("-", "_")), found[0].removeprefix(f"--{flag}")
    if flag in SWITCHES:
        return f"{name}=True{rest}"
    if not value or (flag in MAPPINGS and "=" not in value):
        return f"{name}=...{rest}"
    return f"{name}={_literal(flag, value)}"


def _literal(flag: str, value: str) -> str:
    if flag in MAPPINGS:
        key, _, entry = value.rpartition("=")
        return f'{{"{key}": {entry}}}' if re.fullmatch(r"[-+\d.e/]+", entry) else f'{{"{key}": "{entry}"}}'
    if flag in LISTS and value != "auto":
        return "[" + ", ".join(f'"{item}"' for item in value.split(",")) + "]"
    return value if flag in NUMBERS else f'"{value}"'
