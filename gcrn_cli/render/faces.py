"""Equilibria with zeros as JSON. docs/boundary.md describes every field."""

from __future__ import annotations

from dataclasses import replace

from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.questions.boundary.families import Boundary
from gcrn_cli.questions.boundary.family import Family
from gcrn_cli.render.json import Json, analysis_json, equilibria_json, network_json, notation_for, vector


def zero_json(family: Family) -> Json:
    return {**analysis_json(family.whole), "zero": list(family.face.zero)}


def boundary_json(boundary: Boundary) -> Json:
    principal = {family.face.zero for family in boundary.principal}
    return {
        "network": network_json(boundary.structure),
        "exhaustive": boundary.faces.exhaustive,
        "faces": [_family_json(family, family.face.zero not in principal) for family in boundary.families],
        "undefined": list(map(list, boundary.faces.undefined)),
    }


def _family_json(family: Family, is_limit: bool) -> Json:
    network, invasion = family.structure.network, family.invasion
    formulas = replace(family.equilibria.formulas or Formulas({}, {}), definitions=family.definitions)
    write = notation_for(network, formulas).write
    described: Json = {
        "zero": list(family.face.zero),
        "limit": is_limit,
        "equilibria": equilibria_json(replace(family.equilibria, formulas=formulas), network),
        "invasion": None if invasion.obstacle else [write(invader.number) for invader in invasion.invaders],
        "invaders": [list(invader.species) for invader in invasion.invaders],
    }
    if invasion.obstacle:
        described["reason"] = str(invasion.obstacle)
    if invasion.exponents:
        described["exponents"] = vector(invasion.exponents)
    return described
