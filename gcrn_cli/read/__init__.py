"""From files to networks."""

from __future__ import annotations

import re
from pathlib import Path

from gcrn_cli.ir.network import Network
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.read.rxn import parse_rxn

MARKUP = re.compile(r"[\s\ufeff]*<[?!A-Za-z]")


def parse(text: str, name: str = "<text>", *, mass_action: bool = False, ignore_events: bool = False) -> Network:
    """The network in some `.rxn` or SBML text. The two options concern SBML alone."""
    if MARKUP.match(text):
        from gcrn_cli.read.sbml.reader import parse_sbml

        return parse_sbml(text, name, mass_action=mass_action, ignore_events=ignore_events)
    return parse_rxn(text, name)


def load(path: str | Path, *, mass_action: bool = False, ignore_events: bool = False) -> Network:
    """The network in a `.rxn` or SBML file, told apart by content. `-` is standard input."""
    return parse(read_text(path), file_name(path), mass_action=mass_action, ignore_events=ignore_events)
