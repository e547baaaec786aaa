"""From files to networks. `formats.py` has the table of readers."""

from __future__ import annotations

from pathlib import Path

from gcrn_cli.errors import bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.read.formats import read_string
from gcrn_cli.read.options import DEFAULT_OPTIONS, ReadOptions
from gcrn_cli.resources import resource_folder

__all__ = ["ReadOptions", "read_file", "read_string"]

ZOO = "zoo:"


def read_file(path: str | Path, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """The network in a file. `-` is standard input, and zoo:NAME is a model that comes with gcrn."""
    if str(path).startswith(ZOO) and not Path(path).exists():
        model = _zoo_model(str(path).removeprefix(ZOO).removesuffix(".rxn"))
        return read_string(read_text(model), model.name, options)
    return read_string(read_text(path), file_name(path), options)


def _zoo_model(name: str) -> Path:
    models = {model.stem: model for model in resource_folder("models").glob("*.rxn")}
    if name not in models:
        raise bad_input(f"the zoo has no model {name}", f"{suggest(name, set(models))} (gcrn zoo --list has all)")
    return models[name]
