"""A misspelt species, as the cause of a network's having no positive equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.pipeline.check.stoichiometry import blocks_of

SHORTEST_WITH_A_SLIP = 4  # letters; shorter names often differ by one on purpose, as ATP and AMP do
MOST_TRIED = 10
LOOK_ALIKES = str.maketrans("01", "ol")


class Typo(NamedTuple):
    written: str
    meant: str
    reaction: Reaction


def likely_typo(network: Network) -> Typo | None:
    """A name that stands on one line and is like another, where the network is consistent if the two are one."""
    for typo in islice(_suspects(network), MOST_TRIED):
        changes = [
            Complex((typo.meant if name == typo.written else name, count) for name, count in reaction.change.items())
            for reaction in network.effective
        ]
        if all(changes) and all(block.positive_flux for block in blocks_of(changes)):
            return typo
    return None


def _suspects(network: Network) -> Iterator[Typo]:
    mentions: dict[str, list[Reaction]] = {name: [] for name in network.species}
    for reaction in network.effective:
        for name in {*reaction.source, *reaction.target}:
            mentions[name].append(reaction)
    lines = {name: {r.span.line if r.span else id(r) for r in found} for name, found in mentions.items()}
    for written in reversed(network.species):
        for meant in network.species if len(lines[written]) == 1 else ():
            if lines[written].isdisjoint(lines[meant]) and _alike(written, meant):
                yield Typo(written, meant, mentions[written][0])


def _alike(first: str, second: str) -> bool:
    """Whether two names differ in case, by a swap of neighbours, or by one letter inside a long name.

    A first or last letter is usually meant, as in pERK, or in Ca_c and Ca_m.

    >>> _alike("XP", "Xp"), _alike("mRAN", "mRNA"), _alike("Glcose", "Glucose"), _alike("Cyclin1", "Cyclin2")
    (True, True, True, False)
    """
    a, b = (name.casefold().translate(LOOK_ALIKES).replace("_", "") for name in (first, second))
    swaps = (a[:i] + a[i + 1] + a[i] + a[i + 2 :] for i in range(len(a) - 1) if a[i : i + 2].isalpha())
    if a == b or b in swaps:
        return True
    edits = [
        (first[i:j], second[k:m])
        for tag, i, j, k, m in SequenceMatcher(None, first, second).get_opcodes()
        if tag != "equal"
    ]
    one_letter = len(edits) == 1 and max(map(len, edits[0])) == 1 and "".join(edits[0]).isalpha()
    same_ends = (first[0], first[-1]) == (second[0], second[-1])
    return one_letter and same_ends and min(len(first), len(second)) >= SHORTEST_WITH_A_SLIP
