"""`gcrn solve` beside COPASI's steady-state task, on a folder of SBML files.

The reference is the state at which a time course by COPASI comes to rest. Models whose rates depend on time are left
out, with the others that gcrn does not read.
"""

import math
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import libsbml
from timing import SBML_SUFFIXES, Run, files_in, gcrn, measure, median_cost, print_header, print_row, share

Values = Mapping[str, float]

PEER = str(Path(__file__).with_name("copasi_peer.py"))
SAME, NOTHING = 1e-3, 1e-9  # relative to a variable, and to the largest


class Model(NamedTuple):
    name: str
    solved: Run
    task: Run
    steady: Values | None  # what the task returned
    settled: Values | None

    def listed(self, *kinds: str) -> list[Any]:
        found = self.solved.json
        return [state for kind in kinds for state in found[kind]] if found else []

    def lists(self, state: Values | None) -> bool:
        return any(same(own["values"], state) for own in self.listed("states", "boundary", "continua"))

    @property
    def stable(self) -> list[Values]:
        return [state["values"] for state in self.listed("states", "boundary") if state["stable"]]


def compare_with_copasi(folder: Path, unit: float, cap: float, python: str) -> None:
    paths = files_in(folder, SBML_SUFFIXES)
    version = subprocess.run([python, "-c", "import COPASI; print(COPASI.__version__)"], capture_output=True, text=True)
    if version.returncode:
        sys.exit(f"COPASI is missing. Install it with: {python} -m pip install python-copasi")
    models = [model for path in paths if (model := measured(path, cap, python))]
    print(f"COPASI {version.stdout.strip()}, at most {cap:g} s a run. gcrn reads {len(models)} of {len(paths)} files.")
    if models:
        print_counts(models, unit)
        print_differences(models)


def measured(path: Path, cap: float, python: str) -> Model | None:
    solved = gcrn("solve", path, "--ignore-events", cap=cap)
    if solved.code == 2:
        return None
    sbml = (document := libsbml.readSBMLFromFile(str(path))).getModel()  # The model lives as long as the document.
    amounts = {species.getId() for species in sbml.getListOfSpecies() if species.getHasOnlySubstanceUnits()}
    name = f"{path.name.split('.')[0]} ({document.getModel().getName() or sbml.getId()})"
    task, course = (measure([python, PEER, job, str(path)], cap) for job in ("steady", "settled"))
    steady, settled = (run.json and {s: both[s in amounts] for s, both in run.json.items()} for run in (task, course))
    return Model(name, solved, task, steady, settled)


def same(state: Values | None, other: Values | None) -> bool:
    if not state or not other:
        return False
    shared = state.keys() & other.keys()
    floor = NOTHING * max(map(abs, other.values()))
    return bool(shared) and all(math.isclose(float(state[s]), other[s], rel_tol=SAME, abs_tol=floor) for s in shared)


def print_counts(models: Sequence[Model], unit: float) -> None:
    settling = [model for model in models if model.settled]
    print_header("", "models", "gcrn solve", "COPASI")
    print_count("gives a state", models, lambda m: m.listed("states", "boundary", "continua"), lambda m: m.steady)
    print_count("gives the state of rest", settling, lambda m: m.lists(m.settled), lambda m: same(m.steady, m.settled))
    print_count("gives several states", models, lambda m: m.listed("states", "boundary")[1:], lambda _: False)
    print_count("proves the positive ones complete", models, is_exhaustive, lambda _: False)
    print_count("is stopped, or crashes", models, lambda m: m.solved.code < 0, lambda m: m.task.code < 0)
    costs = (median_cost(runs, unit) for runs in ([m.solved for m in models], [m.task for m in models]))
    print_row(["median, as a whole process", len(models), *costs])


def print_count(title: str, models: Sequence[Model], *tests: Callable[[Model], object]) -> None:
    print_row([title, len(models), *(share(sum(bool(test(m)) for m in models), len(models)) for test in tests)])


def is_exhaustive(model: Model) -> bool:
    return model.solved.finished and bool(model.solved.json["exhaustive"])


def print_differences(models: Sequence[Model]) -> None:
    print("\ngcrn lists COPASI's state as stable, and another stable state that COPASI does not report:")
    for model in models:
        if model.stable[1:] and any(same(state, model.steady) for state in model.stable):
            print(f"- {model.name}: {len(model.stable)} stable states")
    print("\ngcrn does not list the state of rest:")
    for model in models:
        if model.settled and not model.lists(model.settled):
            print(f"- {model.name}")
