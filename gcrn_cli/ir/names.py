"""Names that gcrn makes up, and plain identifiers for the user's names."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from functools import cache

from gcrn_cli.ir.network import Network

IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
FUNCTIONS = ("sqrt", "exp", "log")
MOST_COMPARED = 5000  # names, in the search for one like a misspelt name
MOST_LISTED = 8
SPELLED_OUT = {"*": "_star", "'": "_prime", "′": "_prime", "+": "_plus"}


class FreshNames:
    """Hands out k1, k2, ... for any stem, skipping the names that are taken."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._counts: dict[str, int] = {}

    def numbered(self, stem: str) -> str:
        while True:
            self._counts[stem] = self._counts.get(stem, 0) + 1
            name = f"{stem}{self._counts[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return name

    def like(self, name: str) -> str:
        """The name itself if it is free, and otherwise the name with a number."""
        if name in self._taken:
            return self.numbered(f"{name}_")
        self._taken.add(name)
        return name


@cache
def greek_name(character: str) -> str | None:
    """The English name of a Greek letter, with a capital for a capital."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?([A-Z]+)", unicodedata.name(character, ""))
    if not found:
        return None
    name = found[2].lower().replace("lamda", "lambda")
    return name if found[1] == "SMALL" else name.capitalize()


def plain(name: str) -> str:
    """An ASCII identifier that recalls the name.

    >>> [plain(name) for name in ("IκB", "S₁", "Xp*", "E:S", "2-PG")]
    ['IkappaB', 'S1', 'Xp_star', 'E_S', 'x2_PG']
    """
    if IDENTIFIER.fullmatch(name):
        return name
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    text = re.sub(r"[^A-Za-z0-9_]+", "_", "".join(greek_name(c) or SPELLED_OUT.get(c, c) for c in letters))
    return text if text[:1].isalpha() else f"x{text}"


def identifiers(
    names: Iterable[str], reserved: Callable[[str], bool], spell: Callable[[str], str] = plain
) -> dict[str, str]:
    """A different identifier for each name. A name that can serve as it is keeps its spelling."""
    listed = list(names)
    kept = {name for name in listed if spell(name) == name and not reserved(name)}
    fresh = FreshNames(kept)

    def changed(name: str) -> str:
        word = spell(name)
        return fresh.like(f"{word}_" if reserved(name) or reserved(word) else word)

    return {name: name if name in kept else changed(name) for name in listed}


def symbols_of(network: Network) -> dict[str, str]:
    """The identifier of each of a network's names in the expressions of the JSON."""
    species = set(network.species)
    return identifiers(network.names, lambda name: name in species and (keyword.iskeyword(name) or name in FUNCTIONS))


def fresh_names(network: Network, taken: Iterable[str] = ()) -> FreshNames:
    return FreshNames([*taken, *network.names, *symbols_of(network).values()])


def suggest(name: str, known: Collection[str]) -> str:
    """A fix for a name that is not among the known ones."""
    from difflib import get_close_matches

    candidates = sorted(known)[:MOST_COMPARED]
    close = [other for other in candidates if other.casefold() == name.casefold()]
    close += get_close_matches(name, candidates, 1)
    if close:
        return f"did you mean {close[0]}?"
    return f"the names are {', '.join(candidates[:MOST_LISTED])}" + (", ..." if len(known) > MOST_LISTED else "")
