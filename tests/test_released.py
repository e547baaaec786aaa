"""What each release offered keeps working. The files that it wrote are kept, and are never regenerated.

Those directly in released/ are from commit 92d5915, and each later release has a folder named after its commit.
"""

import inspect
import json
import shutil
from pathlib import Path

import oracle
import pytest
import sympy

import gcrn_cli
from gcrn_cli.cli import main

FILES = Path(__file__).parent / "released"
SECOND = FILES / "1c8789e"
INTERFACES = {folder: json.loads((folder / "interface.json").read_text()) for folder in (FILES, SECOND)}
INTERFACE = INTERFACES[FILES]
SAVED = sorted(path.name for path in SECOND.iterdir() if path.suffix in (".json", ".txt"))


def each(part):
    """Each entry of one part of the interfaces, with the folder of its release."""
    return [
        pytest.param(folder, key, names, id=f"{folder.name} {key}")
        for folder, interface in INTERFACES.items()
        for key, names in interface.get(part, {}).items()
    ]


def fields(value, prefix=""):
    """The path of every key, with the items of a list under the list's own path."""
    if isinstance(value, list):
        return {path for item in value for path in fields(item, prefix)}
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in (prefix + key, *fields(item, f"{prefix}{key}."))}
    return set()


@pytest.mark.parametrize(("folder", "command", "flags"), each("flags"))
def test_every_flag_and_choice_is_still_there(folder, command, flags):
    offered = set()
    for option in main.commands[command].params:
        offered.update(option.opts)
        offered.update(f"{option.opts[0]}={choice}" for choice in getattr(option.type, "choices", ()))
    assert set(flags.split()) - offered == set()


@pytest.mark.parametrize(("folder", "line", "paths"), each("fields"))
def test_every_json_field_is_still_there(gcrn, tmp_path, folder, line, paths):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    out = gcrn(*line.split(), "--format", "json").out
    results = list(map(json.loads, out.splitlines())) if out.startswith('{"') else json.loads(out)
    assert set(paths.split()) - fields(results) == set()


def test_every_python_name_is_still_there():
    assert {name for found in INTERFACES.values() for name in found["python"].split()} <= set(gcrn_cli.__all__)
    assert all(hasattr(gcrn_cli.Result, name) for name in INTERFACE["Result"].split())
    assert list(inspect.signature(gcrn_cli.solve).parameters)[:3] == ["model", "values", "totals"]
    network = gcrn_cli.parse("A <-> B", "name", mass_action=False, ignore_events=False)
    assert gcrn_cli.analyze(model=network, translation="auto", free=["B"]).species["B"] == sympy.Symbol(
        "B", positive=True
    )
    found = gcrn_cli.solve(network, {"k1": 1, "k2": 1}, {"A": 4})
    assert (found.states[0].values, found.states[0].stability, found.exhaustive) == ({"A": 2, "B": 2}, "stable", True)
    verdict = gcrn_cli.decide_multistationarity("zoo:schlogl")
    assert (verdict.answer, len(verdict.witness.states), len(verdict.witness.constants)) == ("yes", 2, 4)


@pytest.mark.parametrize(("folder", "function", "names"), each("arguments"))
def test_every_argument_is_still_there_in_its_place(folder, function, names):
    assert list(inspect.signature(getattr(gcrn_cli, function)).parameters)[: len(names.split())] == names.split()


def _attributes():
    chemostat, epidemic, kinase = (SECOND / f"{name}.rxn" for name in ("chemostat", "epidemic", "kinase"))
    formulas = "species parameters constants fluxes equations inequalities assumptions acr odes symbols certificate"
    yield gcrn_cli.analyze(chemostat), f"status complete reason zero conservation_laws evaluate graph {formulas}"
    yield (faces := gcrn_cli.boundary(epidemic)), "faces exhaustive to_json to_latex"
    yield faces.faces[0], "zero equilibria invasion invaders limit"
    found = gcrn_cli.solve(chemostat, sensitivity=True)
    yield found, "states boundary limits continua exhaustive boundary_exhaustive proof unbounded to_picture"
    yield found.states[0], "values observables stability oscillatory confirmed sensitivities"
    outbreak = gcrn_cli.solve(SECOND / "outbreak.rxn", {"b": 1, "g": 1, "S": 3, "I": 1, "R": 0})
    yield outbreak.continua[0], "zero dimension varying values observables reached"
    yield (
        (scan := gcrn_cli.scan(SECOND / "toggle.rxn", "a", 1, 5)),
        "branches label species shown to_csv to_picture draw",
    )
    yield scan.branches[0][0], "value state stability stable event fold hopf zero"
    decision = gcrn_cli.decide_multistationarity("zoo:hybrid_histidine_kinase")
    yield decision, "answer reason witness witness_model critical"
    yield decision.witness, "constants states exact"
    yield decision.critical, "formula necessary sufficient"
    yield gcrn_cli.verify(kinase, SECOND / "kinase.json"), "passed unbalanced faults positive"
    yield gcrn_cli.check_network(kinase), "rank deficiencies conservation_laws blocks"
    yield gcrn_cli.translate_network(kinase), "network scheme"
    yield gcrn_cli.compare_with_expectation(kinase), "changes expectation path"
    yield gcrn_cli.load(chemostat), "species reactions constants values observables warnings notes"


def test_every_attribute_of_a_result_is_still_there():
    assert [name for result, names in _attributes() for name in names.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize("model", sorted(path.stem for path in SECOND.glob("*.rxn") if "_" not in path.stem))
def test_a_file_with_laws_and_declarations_opens_whole(gcrn, model):
    before = json.loads((SECOND / f"{model}.json").read_text())["network"]
    now = gcrn("check", SECOND / f"{model}.rxn", "--format", "json").json["network"]
    kept = ("species", "real", "values", "initial", "conservation_laws")
    assert [now[key] for key in kept] == [before[key] for key in kept]
    assert now["odes"] == before["odes"]


@pytest.mark.parametrize("saved", [name for name in SAVED if "expected" not in name and "interface" not in name])
def test_a_saved_result_or_report_in_any_form_is_verified(gcrn, saved):
    assert gcrn("verify", SECOND / f"{saved.partition('.')[0]}.rxn", SECOND / saved).code == 0


def test_a_converted_file_has_the_odes_and_values_that_it_had(gcrn):
    before = json.loads((FILES / "shuttle.json").read_text())["network"]
    now = gcrn("check", FILES / "shuttle.rxn", "--format", "json").json["network"]
    assert [now[key] for key in ("species", "values", "initial")] == [
        before[key] for key in ("species", "values", "initial")
    ]
    assert all(oracle.same(oracle.symbolic(now["odes"][name]), ode) for name, ode in before["odes"].items())


@pytest.mark.parametrize("model", ["shuttle.rxn", "shuttle.xml", "shuttle_redirected.rxn"])
def test_a_saved_result_is_verified(gcrn, model):
    assert gcrn("verify", FILES / model, FILES / "shuttle.json").code == 0


@pytest.mark.parametrize(("folder", "count"), [(FILES, 4), (SECOND, 9)])
def test_stored_expectations_still_hold(gcrn, folder, count):
    run = gcrn("zoo", folder, "--format", "json")
    assert (run.code, [json.loads(line)["result"] for line in run.out.splitlines()]) == (0, ["unchanged"] * count)


def test_the_undocumented_parts_of_exported_results_keep_their_released_names():
    result = gcrn_cli.analyze("zoo:histidine_kinase", explain=True)
    assert len(result.working.tree_constants) == 4
    assert gcrn_cli.analyze("zoo:histidine_kinase").working is None
    assert result.report(False, True) == result.report(stages=False, for_paper=True) != result.report()
    births = gcrn_cli.check_network(gcrn_cli.parse("A -> 2 A @ k\nA -> 0 @ k\nA + B -> A @ m\n0 -> B @ n"))
    assert list(births.hidden_laws) == list(births.hidden_amount_laws) == [{"A": 1}]
