"""What release 0.1.0 offered keeps working. The files in released/ were written by it, and are never regenerated."""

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
INTERFACE = json.loads((FILES / "interface.json").read_text())


def fields(value, prefix=""):
    """The path of every key, with the items of a list under the list's own path."""
    if isinstance(value, list):
        return {path for item in value for path in fields(item, prefix)}
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in (prefix + key, *fields(item, f"{prefix}{key}."))}
    return set()


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_every_flag_and_choice_is_still_there(command):
    offered = set()
    for option in main.commands[command].params:
        offered.update(option.opts)
        offered.update(f"{option.opts[0]}={choice}" for choice in getattr(option.type, "choices", ()))
    assert set(INTERFACE["flags"][command].split()) - offered == set()


@pytest.mark.parametrize("line", INTERFACE["fields"])
def test_every_json_field_is_still_there(gcrn, tmp_path, line):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    out = gcrn(*line.split(), "--format", "json").out
    results = list(map(json.loads, out.splitlines())) if out.startswith('{"') else json.loads(out)
    assert set(INTERFACE["fields"][line].split()) - fields(results) == set()


def test_every_python_name_is_still_there():
    assert set(INTERFACE["python"].split()) <= set(gcrn_cli.__all__)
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


def test_stored_expectations_still_hold(gcrn):
    run = gcrn("zoo", FILES, "--format", "json")
    assert (run.code, [json.loads(line)["result"] for line in run.out.splitlines()]) == (0, ["unchanged"] * 4)
