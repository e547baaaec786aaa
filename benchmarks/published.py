"""How far `gcrn analyze` gets on a folder of SBML files."""

from collections import defaultdict
from pathlib import Path

from timing import SBML_SUFFIXES, Run, files_in, gcrn, median_cost, print_header, print_row, share

FLAGS = ("--ignore-events", "--at-time", "0")
FORMULAS = ("formulas, no equation left", "1 equation left", "2 equations left", "3 or more equations left")
NONE = "no positive equilibrium"


def measure_coverage(folder: Path, unit: float, cap: float) -> None:
    runs = {path.name: gcrn("analyze", path, *FLAGS, cap=cap) for path in files_in(folder, SBML_SUFFIXES)}
    names = defaultdict(list)
    for name, run in runs.items():
        names[outcome_of(run)].append(name)
    failures = sorted(names.keys() - {*FORMULAS, NONE})
    print(f"gcrn analyze {' '.join(FLAGS)}, for at most {cap:g} s on each of {len(runs)} files.")
    print_header("outcome", "models", "median")
    for outcome in (outcome for outcome in (*FORMULAS, NONE, *failures) if outcome in names):
        own = [runs[name] for name in names[outcome]]
        print_row([outcome, share(len(own), len(runs)), median_cost(own, unit)])
    print_row(["all", len(runs), median_cost(runs.values(), unit)])
    slowest = max(runs, key=lambda name: runs[name].seconds)
    print(f"\nThe slowest takes {runs[slowest].seconds / unit:.1f} units ({slowest}).", end=" ")
    print(f"The peak memory is {max(run.megabytes for run in runs.values()):.0f} MB.")
    for failure in failures:
        print(f"\n{failure.capitalize()}: {', '.join(names[failure])}.")


def outcome_of(run: Run) -> str:
    if not run.finished:
        return run.failure
    equilibria = run.json["equilibria"]
    return NONE if equilibria["status"] == "none" else FORMULAS[min(len(equilibria["equations"]), len(FORMULAS) - 1)]
