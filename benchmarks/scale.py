"""`check`, `analyze` and `solve` on large networks, and the start-up that is most of the time of a small one."""

from pathlib import Path

from timing import SBML_SUFFIXES, Run, files_in, gcrn, print_header, print_row

SUFFIXES = (".net", ".rxn", ".ant", ".jl", *SBML_SUFFIXES)


def measure_scale(folder: Path, unit: float, cap: float) -> None:
    paths = sorted(files_in(folder, SUFFIXES), key=lambda path: path.stat().st_size)
    print(f"gcrn analyze zoo:wnt takes {cost(gcrn('analyze', 'zoo:wnt', cap=cap, repeats=9), unit, decimals=2)}.")
    print_header("network", "species", "reactions", "check", "analyze", "solve")
    for path in paths:
        checked, analyzed, solved = (gcrn(command, path, cap=cap) for command in ("check", "analyze", "solve"))
        network = checked.json["network"] if checked.finished else None
        sizes = [len(network["species"]), network["reactions"]] if network else ["", ""]
        outcomes = {
            checked: "" if checked.finished else checked.failure,
            analyzed: analyzed.json["equilibria"]["status"] if analyzed.finished else analyzed.failure,
            solved: states_of(solved) if solved.finished else solved.failure,
        }
        print_row([path.stem, *sizes, *(cost(run, unit) + f": {end}" * bool(end) for run, end in outcomes.items())])


def cost(run: Run, unit: float, decimals: int = 1) -> str:
    return f"{run.seconds / unit:.{decimals}f} units, {run.megabytes:.0f} MB"


def states_of(run: Run) -> str:
    found = run.json
    kinds = {"states": "positive", "boundary": "with zeros", "continua": "not isolated"}
    return ", ".join(f"{len(found[key])} {kind}" for key, kind in kinds.items() if found[key]) or "no state"
