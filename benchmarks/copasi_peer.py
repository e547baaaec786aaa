"""Prints a state of an SBML model as COPASI finds it: `copasi_peer.py steady FILE` or `copasi_peer.py settled FILE`.

`steady` is the steady-state task with its defaults. `settled` is where a time course from the initial values comes to
rest. Events are removed. The output is JSON: each SBML id with its concentration and its amount. Exit 3 means no state.
"""

import gzip
import json
import math
import sys
from pathlib import Path

import COPASI

State = dict[str, list[float]]

ENDS = (1e3, 1e5, 1e7, 1e9)  # of the time courses; a state is at rest if two in a row give it
UNCHANGED, NOTHING = 1e-6, 1e-12  # relative to a variable, and to the largest


def loaded(path: Path) -> COPASI.CDataModel:
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    document = COPASI.CRootContainer.addDatamodel()
    if not document.importSBMLFromString(content.decode("utf-8", "replace")):
        sys.exit(2)
    model = document.getModel()
    while model.getNumEvents():
        model.removeEvent(model.getEvent(0).getKey())
    model.compileIfNecessary()
    return document


def state_of(model: COPASI.CModel) -> State:
    per_particle = model.getNumber2QuantityFactor()
    species = {s.getSBMLId(): [s.getConcentration(), s.getValue() * per_particle] for s in model.getMetabolites()}
    ruled = (value for value in model.getModelValues() if value.getStatus() == COPASI.CModelEntity.Status_ODE)
    return species | {value.getSBMLId(): [value.getValue()] * 2 for value in ruled}


def steady(document: COPASI.CDataModel) -> State | None:
    task = document.getTask("Steady-State")
    task.process(True)
    found = task.getResult() in (COPASI.CSteadyStateMethod.found, COPASI.CSteadyStateMethod.foundEquilibrium)
    return state_of(document.getModel()) if found else None


def settled(document: COPASI.CDataModel) -> State | None:
    task, before = document.getTask("Time-Course"), None
    task.getProblem().setStepNumber(1)
    task.getProblem().setTimeSeriesRequested(False)
    task.getMethod().getParameter("Relative Tolerance").setDblValue(1e-9)
    for end in ENDS:
        task.getProblem().setDuration(end)
        if not task.processWithOutputFlags(True, COPASI.CCopasiTask.NO_OUTPUT):
            return None
        state = state_of(document.getModel())
        floor = NOTHING * max((abs(value) for value, _ in state.values()), default=0)
        if before and all(math.isclose(state[s][0], before[s][0], rel_tol=UNCHANGED, abs_tol=floor) for s in state):
            return state
        before = state
    return None


if __name__ == "__main__":
    result = {"steady": steady, "settled": settled}[sys.argv[1]](loaded(Path(sys.argv[2])))
    if result is None or not all(math.isfinite(value) for values in result.values() for value in values):
        sys.exit(3)
    print(json.dumps(result))
