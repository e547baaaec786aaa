"""Equilibria with zeros as JSON. docs/json.md describes every field."""

from __future__ import annotations

from gcrn_cli.questions.boundary.families import Boundary
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.render.evidence import evidence_json
from gcrn_cli.render.json import Json, equilibria_json, network_json, notation_for, vector


def boundary_json(boundary: Boundary) -> Json:
    principal = {family.face.zero for family in boundary.principal}
    return {
        "network": network_json(boundary.structure),
        "exhaustive": boundary.faces.exhaustive,
        "faces": [_family_json(family, family.face.zero not in principal) for family in boundary.families],
        "undefined": list(map(list, boundary.faces.undefined)),
    }


def _family_json(family: Family, is_limit: bool) -> Json:
    network, invasion = family.whole.network, family.invasion.value
    write = notation_for(network, family.equilibria.formulas, invasion.definitions).write
    described: Json = {
        "zero": list(family.face.zero),
        "limit": is_limit,
        "equilibria": equilibria_json(family.equilibria, network, invasion.definitions),
        "invasion": None if invasion.obstacle else [write(invader.number) for invader in invasion.invaders],
        "invaders": [list(invader.species) for invader in invasion.invaders],
        "evidence": evidence_json(family.evidence),
    }
    if invasion.obstacle:
        described["reason"] = str(invasion.obstacle)
    if invasion.exponents:
        described["exponents"] = vector(invasion.exponents)
    return described
