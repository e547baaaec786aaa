"""Reading a model, and setting, fixing and dropping parts of it."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.api.arguments import formula_in, name_in, names_in, number_in
from gcrn_cli.api.calling import FileText, Model, ModelOptions, Observer, observer_of, public
from gcrn_cli.errors import Diagnostic, NoValueError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import value_of
from gcrn_cli.read import ReadOptions, edit, read_file, read_string
from gcrn_cli.read.infinity import infinite_value


class _Silent(Observer):
    def warn(self, doubt: Diagnostic) -> None:
        """The caller finds the doubts in `Network.warnings`."""


@public
def load(path: str | Path, **options: Unpack[ModelOptions]) -> Network:
    """The network in a file of any format that gcrn reads.

    Parameters
    ----------
    path : str or Path
        The file, or "zoo:NAME" for a model that comes with gcrn.
    **options
        How to read and change the model. Every function that takes a model takes these.

        values : dict
            Numbers, or formulas as strings, by the name of a constant or a species. 0 switches a constant's reactions
            off. The functions that give formulas put these in place of the constants.
        fix : str or list of str
            Species to hold constant.
        drop_inert : bool
            Leaves out the species that no rate depends on.
        at_time : number
            Holds time at this value in every rate and rule.
        ignore_events : bool
            Reads the model without its events.
        mass_action : bool
            For SBML and Antimony: ignores the rate laws, and assumes mass action.

    Returns
    -------
    Network
        Its `warnings` name the lines that may not mean what they seem to.

    Raises
    ------
    InputError
        With every mistake in the file, or if an option does not fit the model.
    """
    options.setdefault("observer", _Silent())
    return network_with_values(path, options)


@public
def parse(text: str, name: str = "<text>", **options: Unpack[ModelOptions]) -> Network:
    """The network in a text of any format that gcrn reads.

    Parameters
    ----------
    text : str
        What a model's file would hold.
    name : str
        Stands for the text in messages. Its suffix picks the format where the content does not.
    **options
        How to read and change the model, as for `load`.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        With every mistake in the text, or if an option does not fit the model.
    """
    options.setdefault("observer", _Silent())
    return network_with_values(FileText(text, name), options)


def network_for_formulas(model: Model, options: ModelOptions) -> Network:
    """The model with `values` put into its rates, so that the constants they name are gone."""
    return _network(model, options, keep_constants=False)


def network_with_values(model: Model, options: ModelOptions) -> Network:
    """The model with the numbers among `values` as values of its constants and species, as if the file gave them."""
    return _network(model, options, keep_constants=True)


def _network(model: Model, options: ModelOptions, keep_constants: bool) -> Network:
    if unknown := sorted(set(options) - set(ModelOptions.__annotations__)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {
        name: formula_in(value, option("set", {name: value})) for name, value in (options.get("values") or {}).items()
    }
    network = _read(model, options, {name_in(name): value for name, value in given.items()})
    settings = {name_in(name, network.names): value for name, value in given.items()}
    settings = _without_infinite(settings, network)
    if fixed := names_in(options.get("fix") or (), network.species):
        network = edit.with_fixed(network, fixed)
    if keep_constants:
        # A zero for any other name may be for a label, and then it switches that reaction off.
        known = {*network.species, *network.constants, *network.values}
        numbers = {name: value for name, value in settings.items() if not value.factors and (value or name in known)}
        values = numbers | {name: value for name, value in settings.items() if name in network.species}
        network = edit.with_values(network, values) if values else network
        settings = {name: value for name, value in settings.items() if name not in values}
    if settings:
        network = edit.substituted(network, settings)
    return edit.without_inert(network) if options.get("drop_inert") else network


def _without_infinite(settings: dict[str, Expr], network: Network) -> dict[str, Expr]:
    """The reader has taken the limit for each name that is set to INF."""
    for name in (name for name, value in settings.items() if infinite_value(value)):
        if name in network.species or name in network.constants:
            problem = f"{name} cannot be INF: that is for a constant whose rates have a limit, as a file is read"
            raise bad_input(problem, "give a large number", network.name)
        if name not in network.worked_in or name in network.values:
            raise bad_input(f"{name} is not a constant of a rate", suggest(name, network.constants), network.name)
    return {name: value for name, value in settings.items() if not infinite_value(value)}


def _number(name: str, value: Expr) -> Number | None:
    """What a reader takes for a setting, unless that is a formula in other names."""
    try:
        return infinite_value(value) if symbols_in([value]) else value_of(value, {})
    except NoValueError:
        raise bad_input(f"the value of {name} is not a real number of usable size") from None


def _read(model: Model, options: ModelOptions, settings: dict[str, Expr]) -> Network:
    time = options.get("at_time")
    reading = ReadOptions(
        mass_action=options.get("mass_action", False),
        ignore_events=options.get("ignore_events", False),
        at_time=None if time is None else number_in(time, option("at-time", time)),
    )
    if isinstance(model, Network):
        if reading != ReadOptions():
            problem = "mass_action, ignore_events and at_time concern reading, and this network has been read"
            raise bad_input(problem, "pass them to load or parse")
        return model
    if not isinstance(model, str | os.PathLike | FileText):
        raise TypeError(f"a model is a path, or a network from load or parse, and this is {type(model).__name__}")
    if isinstance(model, str) and any(mark in model for mark in ("->", "=", "\n")) and not os.path.exists(model):
        raise bad_input("a string is taken as the path of a file", "for reactions as text, pass parse(text)")
    numbers = {name: number for name, value in settings.items() if (number := _number(name, value)) is not None}
    formulas = {name: value for name, value in settings.items() if name not in numbers}
    reading = replace(reading, values=numbers, given_formulas=formulas)
    network = (
        read_string(model.content, model.name, reading) if isinstance(model, FileText) else read_file(model, reading)
    )
    for doubt in network.warnings:
        observer_of(options).warn(doubt)
    return network
