"""The blocks of a `.net` file, from `begin NAME` to `end NAME`."""

from __future__ import annotations

import re
from typing import NamedTuple

from gcrn_cli.errors import bad_input
from gcrn_cli.read.source import LineError, Source

READ = ("parameters", "functions", "species", "reactions", "groups")
# What these say is in the other blocks too: volumes are in the rate constants, and rules have become reactions.
SKIPPED = ("molecule types", "observables", "reaction rules", "compartments", "energy patterns", "reactions_text")
DELIMITER = re.compile(r"\s*(begin|end)\s+([a-z_\s]+?)\s*")
HARMLESS_ACTION = re.compile(
    r"\s*(substanceUnits|version|setOption|setModelName|codename)\s*\(.*|\s*(begin|end)\s+model\s*"
)


class BlockEntry(NamedTuple):
    line: int
    code: str
    comment: str


def blocks_of(source: Source) -> dict[str, list[BlockEntry]]:
    """The entries of each block that is read."""
    blocks: dict[str, list[BlockEntry]] = {}
    current, opening = "", 0
    for line, text in enumerate(source.lines, 1):
        code, _, comment = text.lstrip("\ufeff").partition("#")
        if not code or code.isspace() or (not current and HARMLESS_ACTION.fullmatch(code)):
            continue
        if ("begin" in code or "end" in code) and (found := DELIMITER.fullmatch(code)):
            with source.reading(line):
                name = " ".join(found[2].split())
                before, current, opening = current, name if found[1] == "begin" else "", line
                _check_delimiter(found, name, before)
                if name in READ:
                    blocks.setdefault(name, [])
        elif current in blocks:
            blocks[current].append(BlockEntry(line, code, comment))
        elif not current:
            source.refuse(
                line, LineError("this line is in no block", 0, len(code.rstrip()), "make it a comment with #")
            )
    if current:
        problem = f"the file is truncated: it ends inside the block {current}"
        source.refuse(opening, LineError(problem, 0, len(source.lines[opening - 1]), "generate or copy it again"))
    elif "reactions" not in blocks and not source.errors:
        fix = "have generate_network() write it again; if this is the model's BNGL, name it .bngl"
        raise bad_input("this BioNetGen file has no block `begin reactions`", fix, source.name)
    return {name: blocks.get(name, []) for name in READ}


def _check_delimiter(found: re.Match[str], name: str, current: str) -> None:
    if current and (found[1], name) != ("end", current):
        raise LineError(f"expected `end {current}`", *found.span(1))
    if not current and found[1] == "end":
        raise LineError(f"there is no `begin {name}` before this", *found.span(1))
    if not current and name not in (*READ, *SKIPPED):
        raise LineError(f"gcrn does not read the block {name}", *found.span(2), f"it reads {', '.join(READ)}")
