"""The words of a report that give its formulas their meaning. Reports print them from here, and `verify` reads them.

All other prose is free to change. Saved reports hold these words too, so a cue that is reworded leaves them unread.
"""

from __future__ import annotations

from enum import StrEnum


class Cue(StrEnum):
    # A family with zeros starts here.
    WITHOUT = "Without"  # the absent species follow
    WITH_ONLY = "With only"  # those that are present follow
    ALL_ZERO = "With every species at zero"
    AT_REST = "comes to rest only with"  # A = B = 0 follows

    # Relations follow, in the same sentence or in the rows below it.
    CONDITIONS = "provided that"
    MEANINGS = "where"
    EQUATIONS = "the roots of"
    INVADES_WHERE = "invades where"
    INVADE_WHERE = "invade where"

    # These are claims by themselves.
    ALWAYS_INVADES = "always invades"
    ALWAYS_INVADE = "always invade"
    CANNOT_INVADE = "cannot invade"
    RISES = "only ever rises"  # said of the total between a colon and these words
    FALLS = "only ever falls"

    WORKING = "Vertices of the V*-directed network"  # no claim follows
    SHORTENED = "This is shortened."
