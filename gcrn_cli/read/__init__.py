"""From files to networks."""

from __future__ import annotations

import re
from pathlib import Path

from gcrn_cli.errors import bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.read.rxn import parse_rxn
from gcrn_cli.resources import resource_folder

ZOO = "zoo:"
MARKUP = re.compile(r"[\s\ufeff]*<[?!A-Za-z]")


def parse(text: str, name: str = "<text>", *, mass_action: bool = False, ignore_events: bool = False) -> Network:
    """The network in some `.rxn` or SBML text. The two options concern SBML alone."""
    if MARKUP.match(text):
        from gcrn_cli.read.sbml.reader import parse_sbml

        return parse_sbml(text, name, mass_action=mass_action, ignore_events=ignore_events)
    return parse_rxn(text, name)


def load(path: str | Path, *, mass_action: bool = False, ignore_events: bool = False) -> Network:
    """The network in a `.rxn` or SBML file, told apart by content. `-` is standard input, and zoo:NAME is a
    model that comes with gcrn."""
    if str(path).startswith(ZOO) and not Path(path).exists():
        models = {model.stem: model for model in resource_folder("models").glob("*.rxn")}
        model = models.get(name := str(path).removeprefix(ZOO).removesuffix(".rxn"))
        if model is None:
            raise bad_input(f"the zoo has no model {name}", f"{suggest(name, set(models))} (gcrn zoo --list has all)")
        return parse_rxn(read_text(model), model.name)
    return parse(read_text(path), file_name(path), mass_action=mass_action, ignore_events=ignore_events)
