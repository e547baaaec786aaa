"""Changes that a user makes to a network without touching its file. Each leaves a note of itself in the result."""

from gcrn_cli.read.edit.settings import substituted
from gcrn_cli.read.edit.species import with_fixed, without_inert
from gcrn_cli.read.edit.values import with_values

__all__ = ["substituted", "with_fixed", "with_values", "without_inert"]
