"""Time gcrn, as a whole process, beside Singular's slimgb and sympy.solve. Prints the tables of docs/performance.md."""

import argparse
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from families import family
from peers import singular_program, sympy_program

from gcrn_cli import load, parse
from gcrn_cli.render.rxn import write_rxn
from gcrn_cli.resources import resource_folder
from gcrn_cli.translate.lemma1 import without_scheme

GCRN = [str(Path(sys.executable).with_name("gcrn")), "analyze", "--format", "json"]
STOPWATCH = [sys.executable, "-S", str(Path(__file__).with_name("stopwatch.py"))]
ALWAYS_TRIED = 100  # species; a peer that ran out of time is spared the larger networks of that family
PUBLISHED = ("histidine_kinase", "envz_ompr", "wnt")
SIZES = {"distributive": (10, 20, 100, 1000), "processive": (100, 1000), "cascade": (100, 1000), "random-order": (3, 5)}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes
    finished: bool


def measure(command: Sequence[str], cap: float, repeats: int = 1) -> Run:
    """The run with the median time."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run([*STOPWATCH, str(cap), *command], input=b"", capture_output=True, check=True)
        seconds, megabytes, status = map(float, done.stderr.split())
        runs.append(Run(seconds, megabytes, done.stdout, status == 0))
    return sorted(runs)[len(runs) // 2]


def cases() -> Iterator[tuple[str, str, str]]:
    """The family, the name and the text of each network, without any translation."""
    for name in PUBLISHED:
        yield name, name, write_rxn(without_scheme(load(f"zoo:{name}")))
    for name, sizes in SIZES.items():
        yield from ((name, f"{name} {size}", family(name, size)) for size in sizes)


def status_of(run: Run) -> str:
    return str(json.loads(run.output)["equilibria"]["status"]) if run.finished else "no answer"


def compare(folder: Path, unit: float, caps: dict[str, float]) -> None:
    peers = {"Singular": (["Singular", "-q"], singular_program), "sympy.solve": ([sys.executable], sympy_program)}
    print("| network | species | status | gcrn | units | memory | output | Singular | sympy.solve |")
    print("| --- |" + " ---: |" * 8)
    exhausted, faster = set(), []
    for kind, name, text in cases():
        (path := folder / "network.rxn").write_text(text, encoding="utf-8")
        network, own = parse(text), measure([*GCRN, str(path)], 600, repeats=3)
        cells = [name, str(len(network.species)), status_of(own), f"{own.seconds:.2f} s", f"{own.seconds / unit:.1f}"]
        cells += [f"{own.megabytes:.0f} MB", f"{len(own.output) / 1000:.0f} kB"]
        for peer, (command, program) in peers.items():
            spared = (peer, kind) in exhausted and len(network.species) > ALWAYS_TRIED
            if not caps[peer] or not shutil.which(command[0]) or spared:
                cells.append("not run")
                continue
            (path := folder / "program").write_text(program(network))
            run = measure([*command, str(path)], caps[peer])
            stopped = f"> {caps[peer]:g} s" if run.seconds >= caps[peer] else "failed"
            ending = f"{run.seconds:.2f} s" if run.finished else stopped
            cells.append(f"{ending}, {run.megabytes:.0f} MB")
            exhausted |= set() if run.finished else {(peer, kind)}
            faster += [f"{peer} on {name}"] * (run.finished and run.seconds < own.seconds)
        print(f"| {' | '.join(cells)} |", flush=True)
    print(f"\nA peer is faster: {', '.join(faster) or 'nowhere'}.")


def survey(corpus: Path, unit: float) -> None:
    runs = {path.name: measure([*GCRN, str(path)], 600) for path in sorted(corpus.glob("*.rxn"))}
    slowest = max(runs, key=lambda name: runs[name].seconds)
    print(
        f"\n{len(runs)} files in {corpus.name}, {sum(run.finished for run in runs.values())} answered: "
        f"median {statistics.median(run.seconds for run in runs.values()) / unit:.1f} units, "
        f"slowest {runs[slowest].seconds / unit:.1f} units ({slowest}), "
        f"peak memory {max(run.megabytes for run in runs.values()):.0f} MB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singular-cap", type=float, default=120, metavar="SECONDS", help="0 leaves Singular out")
    parser.add_argument("--sympy-cap", type=float, default=20, metavar="SECONDS", help="0 leaves SymPy out")
    parser.add_argument("--corpus", type=Path, action="append", metavar="DIR", help="time each .rxn file in it too")
    options = parser.parse_args()
    unit = measure([sys.executable, "-c", "import sympy, networkx"], 600, repeats=7).seconds
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    print(f"One unit is {unit:.2f} s. gcrn --help takes {measure([GCRN[0], '--help'], 600, 5).seconds:.2f} s.\n")
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(folder), unit, {"Singular": options.singular_cap, "sympy.solve": options.sympy_cap})
    for corpus in [resource_folder("models"), *(options.corpus or ())]:
        survey(corpus, unit)


if __name__ == "__main__":
    main()
