"""What a user may tell a reader."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from gcrn_cli.algebra.rational import Number


@dataclass(frozen=True)
class ReadOptions:
    """Each reader uses the options that apply to its format, and ignores the rest.

    `values` are the numbers given by `--set`. A reader takes them in place of the file's own, before it decides signs
    or works out other values. It keeps those whose names it knows in `Network.values`, and ignores the others.
    """

    mass_action: bool = False  # ignore the rate laws, and take the stoichiometry under mass action
    ignore_events: bool = False
    at_time: Number | None = None  # hold time at this value in every rate and rule
    values: Mapping[str, Number] = field(default_factory=dict)


DEFAULT_OPTIONS = ReadOptions()
