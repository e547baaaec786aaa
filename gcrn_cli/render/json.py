"""Results as JSON. docs/json.md describes every field."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.equilibria import Equilibria, Flux, Formulas, RootBound
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.names import symbols_of
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.theorem1 import Translation
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.pipeline.translate.automatic import Scheme
from gcrn_cli.render.evidence import evidence_json

if TYPE_CHECKING:
    from gcrn_cli.questions.boundary.families import Boundary
    from gcrn_cli.questions.boundary.family import Family

Json: TypeAlias = dict[str, Any]
Definitions: TypeAlias = Sequence[tuple[str, Expr]]

SCHEMA = 1
EXPANDED_LEVELS = 3
WIDEST_ON_ONE_LINE = 75  # characters of a list or mapping
MOST_ON_ONE_LINE = 32  # items


def dumps(document: Json, one_line: bool = False) -> str:
    """The text, with a line for each field and each formula, or all on one line."""
    whole = {"schema": SCHEMA, **document}
    return (json.dumps(whole) if one_line else _indented(whole, 0)) + "\n"


def _indented(value: object, level: int) -> str:
    if not isinstance(value, dict | list) or level >= EXPANDED_LEVELS:
        return json.dumps(value)
    if len(value) <= MOST_ON_ONE_LINE and level and len(flat := json.dumps(value)) <= WIDEST_ON_ONE_LINE:
        return flat
    if isinstance(value, dict):
        items, ends = [f"{json.dumps(key)}: {_indented(item, level + 1)}" for key, item in value.items()], "{}"
    else:
        items, ends = [_indented(item, level + 1) for item in value], "[]"
    margin = "\n" + "  " * level
    return f"{ends[0]}{margin}  " + f",{margin}  ".join(items) + margin + ends[1]


def vector(entries: Mapping[str, Number]) -> dict[str, str]:
    return {name: str(value) for name, value in entries.items()}


def notation_for(network: Network, formulas: Formulas | None = None, definitions: Definitions = ()) -> Notation:
    """`definitions` take the place of those of the formulas, if given."""
    symbols = symbols_of(network)
    last = [*network.species, *(formulas.parameters if formulas else ())]
    return Notation(
        lambda name: symbols.get(name, name), last, definitions or (formulas.definitions if formulas else ())
    )


def places(reactions: Iterable[Reaction]) -> list[int]:
    return sorted({reaction.span.line for reaction in reactions if reaction.span})


def network_json(structure: Structure) -> Json:
    network, graph = structure.network, structure.graph
    notation, constants = notation_for(network), set(network.constants)
    described = {
        "species": list(network.species),
        "symbols": {name: notation.spell(name) for name in network.species},
        "constants": {name: notation.spell(name) for name in network.constants},
        "reactions": len(network.effective),
        "complexes": len(graph.vertices),
        "linkage_classes": len(graph.linkage_classes),
        "strong_linkage_classes": len(graph.strong_linkage_classes),
        "rank": structure.rank,
        "deficiency": structure.deficiencies.stoichiometric,
        "class_deficiencies": list(structure.class_deficiencies),
        "weakly_reversible": graph.weakly_reversible,
        "blocks": [{"reactions": list(block.reactions), "rank": block.rank} for block in structure.blocks],
        "conservation_laws": list(map(vector, structure.conservation_laws)),
        "hidden_laws": list(map(vector, structure.further_laws)),
        "real": [name for name in network.species if name in network.real],
        "odes": {name: notation.write_terms(terms) or "0" for name, terms in structure.odes.items()},
        "values": {notation.spell(name): str(value) for name, value in network.values.items() if name in constants},
        "initial": {name: str(network.values[name]) for name in network.species if name in network.values},
        "notes": list(network.notes),
    }
    if not network.classical:
        described["generalized"] = {
            **graph_json(graph, notation),
            "effective_deficiency": structure.deficiencies.effective,
            "kinetic_deficiency": structure.deficiencies.kinetic,
            "directed": structure.directed,
            "condensed": graph_json(graph.condensed, notation),
        }
    return described


def graph_json(graph: Graph, notation: Notation) -> Json:
    return {
        "vertices": [
            {"complex": vector(v.complex), "kinetic": None if v.kinetic is None else vector(v.kinetic)}
            for v in graph.vertices
        ],
        "edges": [
            {"from": e.tail, "to": e.head, "rate": notation.write(e.rate), "phantom": e.phantom} for e in graph.edges
        ],
    }


def translation_json(translation: Translation) -> Json:
    return {
        **graph_json(translation.graph, notation_for(translation.network)),
        "deficiency": translation.deficiencies.stoichiometric,
        "effective_deficiency": translation.deficiencies.effective,
        "kinetic_deficiency": translation.deficiencies.kinetic,
        "weakly_reversible": translation.graph.weakly_reversible,
    }


def scheme_json(scheme: Scheme) -> Json:
    """The translation of each reaction, and what became of each block if it was found automatically."""
    shifts = [None if r.untranslated else vector(r.shift or {}) for r in scheme.network.effective]
    return {"automatic": bool(scheme.outcomes), "shifts": shifts, "blocks": list(map(str, scheme.outcomes))}


def equilibria_json(equilibria: Equilibria, network: Network, definitions: Definitions = ()) -> Json:
    formulas, robust = equilibria.formulas or Formulas({}, {}), equilibria.robustness
    notation = notation_for(network, formulas, definitions)
    write, spell = notation.write, notation.spell
    meaning = notation_for(network).write
    ranges = {name: formulas.upper_bounds(name) for name in formulas.unknowns}
    described: Json = {
        "status": str(equilibria.status),
        "complete": equilibria.complete,
        "checked": equilibria.checked,
        "method": equilibria.method and str(equilibria.method),
        "parameters": {spell(name): meaning(value) for name, value in formulas.parameters.items()},
        "definitions": [[name, notation.spelled_out(value)] for name, value in definitions or formulas.definitions],
        "species": {name: write(value) for name, value in formulas.species.items()},
        "equations": list(map(notation.spelled_out, formulas.equations)),
        "inequalities": list(map(write, formulas.inequalities)),
        "assumptions": list(map(write, formulas.assumptions)),
        "fixed": {spell(name): write(value) for name, value in formulas.fixed.items()},
        "constants": {spell(name): write(value) for name, value in formulas.constants.items()},
        "totals": list(map(spell, formulas.totals)),
        "ranges": {spell(name): list(map(write, bounds)) for name, bounds in ranges.items() if bounds},
        "fluxes": {name: _flux_json(flux, notation) for name, flux in formulas.fluxes.items()},
        "acr": list(robust.acr),
        "finitely_many": list(robust.finitely_many),
        "special_constants": robust.special_constants,
        "root_bounds": [_bound_json(bound, notation) for bound in robust.root_bounds],
        "lines": places(equilibria.culprits),
    }
    if found := equilibria.obstruction:
        described |= {
            "certificate": vector(found.certificate),
            "lines": places(found.raising),
            "inert": list(found.inert),
        }
    elif equilibria.reason:
        described |= {"certificate": None, "reason": equilibria.reason}
    return described


def _bound_json(bound: RootBound, notation: Notation) -> Json:
    return {
        "equation": bound.equation,
        "unknown": notation.spell(bound.unknown),
        "least": bound.least,
        "most": bound.most,
        "may_vanish": bound.may_vanish,
        "threshold": bound.threshold and notation.write(bound.threshold),
        "monotone": bound.monotone,
    }


def _flux_json(flux: Flux, notation: Notation) -> Json:
    first = flux.reactions[0]
    return {
        "from": vector(first.source),
        "to": vector(first.target),
        "reversible": flux.reversible,
        "lines": places(flux.reactions),
        "rate": notation.write(flux.rate),
    }


def working_json(analysis: Analysis) -> Json:
    working, formulas = analysis.working.value, analysis.equilibria.formulas or Formulas({}, {})
    notation = notation_for(analysis.translated, formulas, (*formulas.definitions, *working.definitions))

    def dense(row: Mapping[int, Number], length: int) -> list[str]:
        return [str(row.get(i, 0)) for i in range(length)]

    return {
        "definitions": [[name, notation.spelled_out(value)] for name, value in working.definitions],
        "tree_constants": list(map(notation.write, working.tree_constants)),
        "forest": list(map(list, working.forest)),
        "kappa": list(map(notation.write, working.kappa)),
        "M": list(map(vector, working.m)),
        "H": {name: dense(row, len(working.forest)) for name, row in working.h.items()},
        "B": {name: dense(row, len(working.taus)) for name, row in working.b.items()},
        "C": [dense(column, len(working.forest)) for column in working.c],
        "conditions": list(map(notation.write, working.conditions)),
    }


def no_answer_json(command: str, reason: str) -> Json:
    """What a command says when it stops before it has anything else to say."""
    if command in ("analyze", "parametrize"):
        return {"equilibria": {"status": "unknown", "reason": reason}}
    return {"verdict": "unknown", "reason": reason} if command == "multistationarity" else {"reason": reason}


def analysis_json(analysis: Analysis) -> Json:
    translation = analysis.translation
    return {
        "network": network_json(analysis.structure),
        "scheme": analysis.scheme and scheme_json(analysis.scheme),
        "translation": translation_json(translation) if translation and translation.whole else None,
        "equilibria": equilibria_json(analysis.equilibria, analysis.translated),
    }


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
