"""Models with stored expectations. What is compared is the mathematics, so other parameters are no change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from gcrn_cli.budget import Work
from gcrn_cli.errors import bad_input
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.families import boundary_of
from gcrn_cli.questions.boundary.siphons import find_faces
from gcrn_cli.questions.verify.judge import judge_faces, judge_result
from gcrn_cli.questions.verify.saved import reading_fields
from gcrn_cli.read.decoding import read_text
from gcrn_cli.read.foreign import suffix_of

Fields: TypeAlias = dict[str, Any]  # of a result's JSON

MODEL_SUFFIXES = (".rxn", ".xml", ".sbml", ".ant", ".antimony", ".net", ".omex")  # Each may also be gzipped.
EXPECTATION = ".expected.json"
COMPARED = {
    "network": ("species", "complexes", "linkage_classes", "rank", "deficiency", "weakly_reversible"),
    "translation": ("effective_deficiency", "kinetic_deficiency"),
    "equilibria": ("status", "complete", "acr"),
}
FORMULAS = ("parameters", "definitions", "species", "equations", "inequalities", "certificate")
MOST_SPECIES_NAMED = 10
MOST_FACES_STORED = 12
MOST_REACTIONS_FOR_FACES = 60


def models_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        problem = "this is a file, not a folder" if folder.exists() else "there is no such folder"
        raise bad_input(problem, "name the folder that holds the models", str(folder))
    return sorted(filter(_is_model, folder.iterdir()))


def _is_model(path: Path) -> bool:
    """Of Julia files only those with a Catalyst block, since `export` writes Julia too."""
    suffix = suffix_of(path.name)
    if path.name.startswith(".") or path.is_dir():
        return False
    return "@reaction_network" in read_text(path) if suffix == ".jl" else suffix in MODEL_SUFFIXES


def expectation_path(model: Path) -> Path:
    return model.with_name(model.name.removesuffix(".rxn") + EXPECTATION)


def orphans_in(folder: Path) -> list[Path]:
    """The expectations whose models are gone."""
    return sorted(set(folder.glob(f"*{EXPECTATION}")) - set(map(expectation_path, models_in(folder))))


def expectation_of(result: Fields) -> Fields:
    """The parts of a result that are compared, or that it takes to read its formulas."""
    kept = {"network": ("symbols",), "translation": (), "equilibria": FORMULAS}
    stored: Fields = {
        part: result[part] and {key: result[part][key] for key in (*keys, *kept[part]) if key in result[part]}
        for part, keys in COMPARED.items()
    }
    stored["network"]["constants"] = {
        name: alias for name, alias in result["network"]["constants"].items() if name != alias
    }
    return stored


def has_few_faces(analysis: Analysis) -> bool:
    """Whether the expectation is to have the families with zeros too."""
    network, budget = analysis.network, analysis.budget.part(Work.FACES)
    small = len(network.effective) <= MOST_REACTIONS_FOR_FACES
    return small and find_faces(network, budget, most=MOST_FACES_STORED).exhaustive


def expected_faces(boundary: Fields) -> list[Fields]:
    return [
        {
            "zero": face["zero"],
            "equilibria": {k: v for k, v in face["equilibria"].items() if k in ("status", "complete", *FORMULAS)},
            "invasion": face["invasion"],
        }
        for face in boundary["faces"]
    ]


def changes(analysis: Analysis, current: Fields, stored: Mapping[str, Any], name: str) -> Iterator[str]:
    """How an analysis differs from its expectation. `current` is its JSON."""
    for part, keys in COMPARED.items():
        for key in keys:
            before, now = (_plain(side.get(part), key) for side in (stored, current))
            if before != now:
                yield f"{key.replace('_', ' ')}: was {before}, is {now}"
    before, now = (side["equilibria"].get("equations") for side in (stored, current))
    if isinstance(before, list) and len(before) != len(now):
        yield f"equations left: was {len(before)}, is {len(now)}"
    if stored["equilibria"].get("species") and analysis.equilibria.formulas:
        judgement = judge_result(analysis.structure, stored, name, analysis.budget)
        if judgement.unbalanced:
            unbalanced = ", ".join(judgement.unbalanced[:MOST_SPECIES_NAMED])
            yield f"equilibria: the stored formulas no longer balance {unbalanced}"
        elif judgement.faults:
            yield f"equilibria: the stored formulas no longer hold. {judgement.faults[0]}"
    if "faces" in stored:
        yield from _changed_faces(analysis, stored, name)


def _changed_faces(analysis: Analysis, stored: Mapping[str, Any], name: str) -> Iterator[str]:
    with reading_fields(name):
        before = {", ".join(sorted(face["zero"])) for face in stored["faces"]}
    now = {", ".join(sorted(family.face.zero)) for family in boundary_of(analysis.structure, analysis.budget).families}
    yield from (f"faces: there is no longer an equilibrium without {zero}" for zero in sorted(before - now))
    yield from (f"faces: there is now an equilibrium without {zero}" for zero in sorted(now - before))
    if (
        before
        and before == now
        and not (judgement := judge_faces(analysis.structure, stored, name, analysis.budget)).passed
    ):
        where = f" without {', '.join(judgement.faces[0])}" if judgement.faces else ""
        yield " ".join([f"faces: what is stored for the equilibria{where} no longer holds.", *judgement.faults[:1]])


def _plain(part: object, key: str) -> str:
    value = part.get(key) if isinstance(part, dict) else None
    if isinstance(value, list):
        return ", ".join(sorted(map(str, value))) or "none"
    return "absent" if value is None else str(value).lower()
