"""Timing whole processes, and printing tables in Markdown."""

import json
import statistics
import subprocess
import sys
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

GCRN = [sys.executable, "-m", "gcrn_cli"]
STOPWATCH = [sys.executable, "-S", str(Path(__file__).with_name("stopwatch.py"))]
SBML_SUFFIXES = (".xml", ".sbml", ".xml.gz", ".sbml.gz")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes
    code: int  # negative if a signal ended it, as one does at the cap

    @property
    def finished(self) -> bool:
        return self.code == 0

    @property
    def json(self) -> Any:
        """None if the process printed no JSON, or only part of it."""
        try:
            return json.loads(self.output)
        except ValueError:
            return None

    @property
    def failure(self) -> str:
        return "stopped" if self.code < 0 else "refused" if self.code == 2 else f"exit {self.code}"


def measure(command: Sequence[str], cap: float, repeats: int = 1) -> Run:
    """The run with the median time."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run([*STOPWATCH, str(cap), *command], input=b"", capture_output=True, check=True)
        seconds, megabytes, code = map(float, done.stderr.split())
        runs.append(Run(seconds, megabytes, done.stdout, int(code)))
    return sorted(runs)[len(runs) // 2]


def gcrn(command: str, model: Path | str, *flags: str, cap: float, repeats: int = 1) -> Run:
    return measure([*GCRN, command, str(model), "--format", "json", *flags], cap, repeats)


def files_in(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    found = sorted(path for path in folder.glob("*") if path.name.lower().endswith(suffixes))
    if not found:
        sys.exit(f"{folder} has no file whose name ends in {', '.join(suffixes)}")
    return found


def median_cost(runs: Collection[Run], unit: float) -> str:
    seconds, megabytes = (statistics.median(values) for values in zip(*(run[:2] for run in runs), strict=True))
    return f"{seconds / unit:.1f} units, {megabytes:.0f} MB"


def share(count: int, of: int) -> str:
    return f"{count} ({100 * count / of:.0f} %)" if of else "0"


def print_header(*titles: str) -> None:
    print()
    print_row(titles)
    print_row(["---", *["---:"] * (len(titles) - 1)])


def print_row(cells: Iterable[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
