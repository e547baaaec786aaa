"""The words for how a claim is known. Reports take them from here, so that no estimate is printed as a proof."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gcrn_cli.ir.evidence import Evidence, Kind


def how_known(evidence: Evidence) -> str:
    """A sentence to follow a claim."""
    if evidence.kind is Kind.PROVED:
        return f"Proved by {evidence.by}."
    if evidence.kind is Kind.TESTED:
        points = "a random point" if evidence.points == 1 else f"{evidence.points} random points"
        return f"Tested at {points}, by {evidence.by}."
    return f"This is an estimate, by {evidence.by}."


def qualified(claim: str, evidence: Evidence) -> str:
    """A word or a phrase, such as "stable", which stands alone only if it is proved."""
    return claim if evidence.is_proof else f"{claim} ({evidence.kind})"


def evidence_json(claims: Mapping[str, Evidence]) -> dict[str, Any]:
    return {
        claim: {"kind": str(found.kind), "by": found.by} | ({} if found.points is None else {"points": found.points})
        for claim, found in claims.items()
    }
