"""What a user may tell a reader."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in


@dataclass(frozen=True)
class ReadOptions:
    """Each reader uses the options that apply to its format, and ignores the rest.

    `values` are the numbers that the user sets. A reader takes them in place of the file's own, before it decides signs
    or works out other values. It keeps those whose names it knows in `Network.values`, and ignores the others.
    `given_formulas` are the other settings, which are put in later. Their names stay names, whatever rules they have.
    """

    mass_action: bool = False  # ignore the rate laws, and take the stoichiometry under mass action
    ignore_events: bool = False
    at_time: Number | None = None  # hold time at this value in every rate and rule
    values: Mapping[str, Number] = field(default_factory=dict)
    given_formulas: Mapping[str, Expr] = field(default_factory=dict)

    @property
    def names_in_formulas(self) -> list[str]:
        """A reader keeps the values of these, even if the model does not use them."""
        return [atom.name for atom in symbols_in(self.given_formulas.values())]


DEFAULT_OPTIONS = ReadOptions()
