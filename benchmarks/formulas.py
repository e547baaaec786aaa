"""`gcrn analyze` on mass-action networks, beside Singular's slimgb and sympy.solve."""

import shutil
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from families import family
from peers import singular_program, sympy_program
from timing import Run, files_in, gcrn, measure, print_header, print_row

from gcrn_cli import load, parse
from gcrn_cli.pipeline.translate.lemma1 import without_scheme
from gcrn_cli.render.rxn import write_rxn

CAP = 600
ALWAYS_TRIED = 100  # species; a peer that ran out of time is spared the larger networks of that family
PUBLISHED = ("histidine_kinase", "envz_ompr", "wnt")
SIZES = {"distributive": (10, 20, 100, 1000), "processive": (100, 1000), "cascade": (100, 1000), "random-order": (3, 5)}


def cases() -> Iterator[tuple[str, str, str]]:
    """The family, the name and the text of each network, without any translation."""
    for name in PUBLISHED:
        yield name, name, write_rxn(without_scheme(load(f"zoo:{name}")))
    for name, sizes in SIZES.items():
        yield from ((name, f"{name} {size}", family(name, size)) for size in sizes)


def status_of(run: Run) -> str:
    return str(run.json["equilibria"]["status"]) if run.finished else "no answer"


def compare(folder: Path, unit: float, caps: dict[str, float]) -> None:
    peers = {"Singular": (["Singular", "-q"], singular_program), "sympy.solve": ([sys.executable], sympy_program)}
    print_header("network", "species", "status", "gcrn", "units", "memory", "output", *peers)
    exhausted, faster = set(), []
    for kind, name, text in cases():
        (path := folder / "network.rxn").write_text(text, encoding="utf-8")
        network, own = parse(text), gcrn("analyze", path, cap=CAP, repeats=3)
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
        print_row(cells)
    print(f"\nA peer is faster: {', '.join(faster) or 'nowhere'}.")


def time_corpus(corpus: Path, unit: float) -> None:
    runs = {path.name: gcrn("analyze", path, cap=CAP) for path in files_in(corpus, (".rxn",))}
    slowest = max(runs, key=lambda name: runs[name].seconds)
    print(
        f"\n{len(runs)} files in {corpus.name}, {sum(run.finished for run in runs.values())} answered: "
        f"median {statistics.median(run.seconds for run in runs.values()) / unit:.1f} units, "
        f"slowest {runs[slowest].seconds / unit:.1f} units ({slowest}), "
        f"peak memory {max(run.megabytes for run in runs.values()):.0f} MB."
    )
