"""Giving constants and species other numbers. The constants stay in the rates."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, Positive, named, number
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Dependence, symbols_in, walk
from gcrn_cli.errors import NoValueError, bad_input
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.signs import Signs
from gcrn_cli.ir.values import value_of
from gcrn_cli.read.edit.reactions import require, with_signs


def with_values(network: Network, values: Mapping[str, Number | Expr]) -> Network:
    """The network with other numbers for constants or initial concentrations, and for what is worked out from them."""
    known = {*network.species, *other_names(network)}
    for name in values:
        require(name, known, "neither a species nor a constant", network)
    given = {name: value if isinstance(value, Expr) else number(value) for name, value in values.items()}
    for atom in symbols_in(given.values()):
        require(atom.name, known, "neither a species nor a constant", network)
    return with_sound_volumes(revalued(network, given))


def other_names(network: Network) -> set[str]:
    """The names besides the species that can be given a value."""
    observed = (atom.name for atom in symbols_in(network.observables.values()))
    return {*network.constants, *network.values, *observed}.difference(network.species)


def revalued(network: Network, given: Mapping[str, Expr]) -> Network:
    """A name that is given a formula in names without values is left without one, and so is what follows from it."""
    formulas = {name: formula for name, formula in {**network.value_formulas, **given}.items() if formula.factors}
    values = {**network.values, **{name: value.coefficient for name, value in given.items() if not value.factors}}
    stale = set(given)
    for name in in_order(formulas, network):
        needed = [atom.name for atom in symbols_in([formulas[name]])]
        if name in stale or not stale.isdisjoint(needed):
            stale.add(name)
            if all(other in values for other in needed):
                values[name] = _value(name, formulas[name], values, network)
            else:
                values.pop(name, None)
    changed = {name for name in stale if values.get(name) != network.values.get(name)}
    _check_not_worked_in(changed, network)
    result = replace(network, values=values, value_formulas={n: f for n, f in formulas.items() if n in values})
    return with_signs(result) if _signs_change(network, result, changed) else result


def in_order(formulas: Mapping[str, Expr], network: Network) -> list[str]:
    """The names of the formulas, each after those that it uses."""
    needs = {name: [atom.name for atom in symbols_in([formula])] for name, formula in formulas.items()}
    try:
        return [name for name in TopologicalSorter(needs).static_order() if name in formulas]
    except CycleError as error:
        raise bad_input(f"the value of {error.args[1][0]} would depend on itself", file=network.name) from None


def _value(name: str, formula: Expr, values: Mapping[str, Number], network: Network) -> Number:
    try:
        return value_of(formula, values)
    except NoValueError:
        problem = f"these values leave {name} = {written(formula)} undefined"
        raise bad_input(problem, "give it a value too, with " + option("set", {name: 1}), network.name) from None


def _check_not_worked_in(changed: Collection[str], network: Network) -> None:
    if fixed := sorted(network.worked_in.intersection(changed)):
        problem = f"{fixed[0]} cannot change once the model is read, since its number was used in reading it"
        raise bad_input(
            problem, "give it a number as the file is read, with " + option("set", {fixed[0]: 1}), network.name
        )


def _signs_change(before: Network, after: Network, changed: Collection[str]) -> bool:
    """Whether a name, or a difference of constants that was positive, has changed its sign."""
    if any((before.values.get(name, 0) < 0) != (after.values.get(name, 0) < 0) for name in changed):
        return True
    depends = Dependence(map(named, changed))
    rates = dict.fromkeys(reaction.rate for reaction in after.reactions) if changed else {}
    marks = [atom.expr for atom in walk(rates) if isinstance(atom, Positive) and depends(atom)]
    signs = Signs(after.species, after.real, after.values)
    return any((signs.value(mark) or 0) < 0 for mark in marks)


def with_sound_volumes(network: Network) -> Network:
    for name in network.volume_constants:
        if network.values.get(name, 0) <= 0:
            raise bad_input(f"{name} is part of a volume, so it needs a positive value", file=network.name)
    return network
