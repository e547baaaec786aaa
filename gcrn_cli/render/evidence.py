"""The words for how a claim is known. Reports take them from here, so that no estimate is printed as a proof."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gcrn_cli.ir.equilibria import IN_THE_ODES
from gcrn_cli.ir.evidence import Evidence, Kind

UNCHECKED = (
    "No values were found that meet the conditions, so the formulas could not be tried in the ODEs, and there may be "
    "no equilibrium."
)


def how_known(evidence: Evidence) -> str:
    """A sentence to follow a claim."""
    if evidence.kind is Kind.PROVED:
        return f"Proved by {evidence.by}."
    if evidence.kind is Kind.TESTED:
        return f"Tested at {_points(evidence)}, by {evidence.by}."
    return f"This is an estimate, by {evidence.by}."


def how_checked(evidence: Evidence | None) -> str:
    """The sentence that follows formulas, which have no evidence if they could not be tried."""
    if evidence is None:
        return UNCHECKED
    if (evidence.kind, evidence.by) == (IN_THE_ODES.kind, IN_THE_ODES.by):
        return f"Checked against the ODEs, by a test at {_points(evidence)}."
    return how_known(evidence)


def _points(evidence: Evidence) -> str:
    return "a random point" if evidence.points == 1 else f"{evidence.points} random points"


def qualified(claim: str, evidence: Evidence) -> str:
    """A word or a phrase, such as "stable", which stands alone only if it is proved."""
    return claim if evidence.is_proof else f"{claim} ({evidence.kind})"


def evidence_json(claims: Mapping[str, Evidence]) -> dict[str, Any]:
    return {
        claim: {"kind": str(found.kind), "by": found.by} | ({} if found.points is None else {"points": found.points})
        for claim, found in claims.items()
    }
