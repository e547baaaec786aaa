"""Time gcrn as a whole process, and print the tables of docs/performance.md.

With no benchmark named, `analyze` is compared with Singular's slimgb and sympy.solve on mass-action networks.
"""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from formulas import compare, time_corpus
from published import measure_coverage
from scale import measure_scale
from simulator import compare_with_copasi
from timing import GCRN, measure

from gcrn_cli.resources import resource_folder

ON_A_FOLDER = {
    "scale": ("check, analyze and solve on each network in a folder, and the start-up time", 600),
    "coverage": ("what analyze reaches on each SBML file in a folder", 30),
    "copasi": ("solve beside COPASI on each SBML file in a folder; needs python-copasi", 30),
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singular-cap", type=float, default=120, metavar="SECONDS", help="0 leaves Singular out")
    parser.add_argument("--sympy-cap", type=float, default=20, metavar="SECONDS", help="0 leaves SymPy out")
    parser.add_argument("--corpus", type=Path, action="append", metavar="DIR", help="time each .rxn file in it too")
    benchmarks = parser.add_subparsers(dest="benchmark")
    for name, (summary, cap) in ON_A_FOLDER.items():
        own = benchmarks.add_parser(name, help=summary, description=summary)
        own.add_argument("folder", type=Path, metavar="DIR")
        own.add_argument("--cap", type=float, default=cap, metavar="SECONDS", help=f"for each run; {cap} by default")
    benchmarks.choices["copasi"].add_argument("--python", default=sys.executable, help="an interpreter that has COPASI")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    unit = measure([sys.executable, "-c", "import sympy, networkx"], 600, repeats=7).seconds
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    print(f"One unit is {unit:.2f} s. gcrn --help takes {measure([*GCRN, '--help'], 600, 5).seconds:.2f} s.")
    if options.benchmark == "scale":
        measure_scale(options.folder, unit, options.cap)
    elif options.benchmark == "coverage":
        measure_coverage(options.folder, unit, options.cap)
    elif options.benchmark == "copasi":
        compare_with_copasi(options.folder, unit, options.cap, options.python)
    else:
        with tempfile.TemporaryDirectory() as folder:
            compare(Path(folder), unit, {"Singular": options.singular_cap, "sympy.solve": options.sympy_cap})
        for corpus in [resource_folder("models"), *(options.corpus or ())]:
            time_corpus(corpus, unit)


if __name__ == "__main__":
    main()
