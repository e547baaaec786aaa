"""Networks of any size, as `.rxn` text with no translation. `python benchmarks/families.py cascade 50` prints one."""

import sys
from collections.abc import Callable, Iterator
from itertools import product


def _catalysed(enzyme: str, substrate: str, result: str, stages: int = 1) -> str:
    bound = " <-> ".join(f"{enzyme}_{substrate}_{result}" + f"_{i}" * (stages > 1) for i in range(stages))
    return f"{enzyme} + {substrate} <-> {bound} -> {enzyme} + {result}"


def distributive(sites: int) -> Iterator[str]:
    """A kinase and a phosphatase that change one site for each binding, in a fixed order."""
    for count in range(sites):
        yield _catalysed("Kin", f"P{count}", f"P{count + 1}")
        yield _catalysed("Pho", f"P{count + 1}", f"P{count}")


def processive(sites: int) -> Iterator[str]:
    """Each enzyme changes all the sites in one binding."""
    yield _catalysed("Kin", "Bare", "Full", sites)
    yield _catalysed("Pho", "Full", "Bare", sites)


def cascade(layers: int) -> Iterator[str]:
    """Futile cycles, each driven by the active form of the one before."""
    for layer in range(1, layers + 1):
        yield _catalysed(f"On{layer - 1}", f"Off{layer}", f"On{layer}")
        yield _catalysed(f"Pho{layer}", f"On{layer}", f"Off{layer}")


def random_order(sites: int) -> Iterator[str]:
    """As distributive, but in any order, so the forms of the substrate are the corners of a cube."""
    for form in map("".join, product("up", repeat=sites)):
        for site in (site for site in range(sites) if form[site] == "u"):
            more = f"{form[:site]}p{form[site + 1 :]}"
            yield _catalysed("Kin", form, more)
            yield _catalysed("Pho", more, form)


FAMILIES: dict[str, Callable[[int], Iterator[str]]] = {
    "distributive": distributive,
    "processive": processive,
    "cascade": cascade,
    "random-order": random_order,
}


def family(name: str, size: int) -> str:
    return "".join(f"{line}\n" for line in FAMILIES[name](size))


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in FAMILIES or not sys.argv[2].isdigit():
        sys.exit(f"usage: families.py {'|'.join(FAMILIES)} SIZE")
    sys.stdout.write(family(sys.argv[1], int(sys.argv[2])))
