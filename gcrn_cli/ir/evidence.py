"""How a claim is known. A claim cannot be made without saying so, and where gcrn cannot tell it makes none.

>>> weakest(proved("Theorem 1"), tested("substitution in the ODEs", points=2))
Evidence(kind=<Kind.TESTED: 'tested'>, by='Theorem 1; substitution in the ODEs', points=2)
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    """From the weakest to the strongest."""

    ESTIMATED = "estimated"  # in floating point
    TESTED = "tested"  # at random points, in exact or ball arithmetic
    PROVED = "proved"  # by a theorem, a certificate, or a derivation in exact or ball arithmetic


@dataclass(frozen=True)
class Evidence:
    """How a claim is known. Make one with `proved`, `tested` or `estimated`.

    Attributes
    ----------
    kind : Kind
        Equal to one of the strings "proved", "tested" and "estimated".
    by : str
        The theorem, certificate or method, in words that can follow "by".
    points : int or None
        At how many points a tested claim was tried.
    is_proof : bool
    """

    kind: Kind
    by: str
    points: int | None

    @property
    def is_proof(self) -> bool:
        return self.kind is Kind.PROVED


def proved(by: str) -> Evidence:
    return Evidence(Kind.PROVED, by, None)


def tested(by: str, points: int) -> Evidence:
    return Evidence(Kind.TESTED, by, points)


def estimated(by: str) -> Evidence:
    return Evidence(Kind.ESTIMATED, by, None)


def weakest(first: Evidence, *others: Evidence) -> Evidence:
    """The evidence for a conclusion that rests on all of these steps."""
    steps = (first, *others)
    kind = min((step.kind for step in steps), key=list(Kind).index)
    counts = [step.points for step in steps if step.points is not None]
    by = "; ".join(dict.fromkeys(by for step in steps for by in step.by.split("; ")))
    return Evidence(kind, by, min(counts) if kind is Kind.TESTED else None)
