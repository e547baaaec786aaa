"""Lines that can be read, and that may not mean what their writer thinks. Each doubt becomes a warning."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.read.syntax import Chain, LineError, Located

Doubt: TypeAlias = tuple[int, LineError]

ZEROS = ("null", "nil", "none", "nothing", "emptyset")
TOUCHING = re.compile(r"[^\W\d]\w*\(\w+\)")


def doubts(chains: Mapping[int, Chain], code: Mapping[int, str]) -> list[Doubt]:
    species = [
        (line, t.species) for line, c in chains.items() for s in c.sides for t in (*(s.terms or ()), *(s.kinetic or ()))
    ]
    constants = [
        (line, Located(name.name, rate.start, rate.end))
        for line, chain in chains.items()
        for rate in chain.rates or ()
        for name in symbols_in([rate.value])
    ]
    found = [
        *_alike(species, "species"),
        *_alike(constants, "constants"),
        *_zeros(species),
        *_leading_digits(species, code),
        *_bracketed_names(chains, code),
    ]
    return sorted(found, key=lambda doubt: doubt[0])


def _alike(mentions: Iterable[tuple[int, Located[str]]], kind: str) -> Iterator[Doubt]:
    spellings: dict[str, list[str]] = {}
    for line, (name, start, end) in mentions:
        alike = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold(), [])
        if name not in alike:
            alike.append(name)
            if len(alike) > 1:
                how = "in letter case" if name.casefold() == alike[0].casefold() else "in how a character is typed"
                problem = f"{name} and {alike[0]} differ only {how}, and are taken as different {kind}"
                yield line, LineError(problem, start, end, "if they are one, spell them alike")


def _zeros(mentions: list[tuple[int, Located[str]]]) -> Iterator[Doubt]:
    first = {found.value: (line, found) for line, found in reversed(mentions) if found.value.lower() in ZEROS}
    for line, (name, start, end) in first.values():
        yield line, LineError(f"{name} is taken as a species", start, end, "for the zero complex write 0")


def _leading_digits(mentions: list[tuple[int, Located[str]]], code: Mapping[int, str]) -> Iterator[Doubt]:
    """In 3PG <-> 2PG the digits are probably part of the names."""
    digits: dict[str, set[str]] = {}
    for line, (name, start, _) in mentions:
        digits.setdefault(name, set()).add(code[line][start - 1 : start] if start else "")
    for line, (name, start, end) in mentions:
        if len(name) > 1 and len(before := digits.pop(name, set())) > 1 and all(map(str.isdigit, before)):
            typed = code[line][start - 1 : end]
            fix = f'if it is a name, write "{typed}"'
            yield line, LineError(f"{typed} is taken as a multiple of the species {name}", start - 1, end, fix)


def _bracketed_names(chains: Mapping[int, Chain], code: Mapping[int, str]) -> Iterator[Doubt]:
    seen = set()
    for line, chain in chains.items():
        end = chain.rates[0].start if chain.rates else len(code[line])
        starts = {term.species.start for side in chain.sides for term in side.kinetic or ()}
        for found in TOUCHING.finditer(code[line], 0, end) if starts else ():
            if found[0] not in seen and code[line].index("(", found.start()) + 1 in starts:
                seen.add(found[0])
                problem = f"the brackets in {found[0]} are taken to hold a kinetic complex"
                yield (
                    line,
                    LineError(problem, *found.span(), f'if it is one name, write "{found[0]}"; if not, add a space'),
                )
