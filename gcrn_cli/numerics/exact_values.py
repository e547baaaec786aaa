"""The values of a network's constants, put into its rates exactly. An irrational value stays a formula."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point
from gcrn_cli.algebra.expression import Expr, Symbol, named, number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Substitution, by_name
from gcrn_cli.ir.network import Network
from gcrn_cli.read.edit.values import in_order


def exact_values(network: Network, kept: Collection[str] = ()) -> dict[str, Expr]:
    """Each value as a formula in numbers and in the `kept` constants, which have none here."""
    formulas = {name: formula for name, formula in network.value_formulas.items() if name not in kept}
    values = {n: number(value) for n, value in network.values.items() if n not in kept and n not in formulas}
    put = by_name(values)
    for name in in_order(formulas, network):
        values[name] = put(formulas[name])
        put.define(named(name), values[name])
    return values


def ball_values(network: Network) -> dict[str, arb]:
    """Each value at the working precision."""
    return {name: Point(BALLS, {})(value) for name, value in exact_values(network).items()}


def constant_values(network: Network, kept: Collection[str] = ()) -> Substitution:
    """Puts in the value of every name but the species and the `kept` constants."""
    species = set(network.species)
    values: dict[Symbol, Expr] = {named(n): v for n, v in exact_values(network, kept).items() if n not in species}
    return Substitution(values)


def evaluated(network: Network, kept: Collection[str] = ()) -> Network:
    """The network with values for all but the `kept` constants. Raises `NoValueError` if a rate then has none."""
    if not network.constants and len(network.effective) == len(network.reactions):
        return network
    put = cache(constant_values(network, kept))
    reactions = tuple(replace(reaction, rate=rate) for reaction in network.effective if (rate := put(reaction.rate)))
    return replace(network, reactions=reactions, volumes={name: put(size) for name, size in network.volumes.items()})


def at_values(network: Network, values: Mapping[str, Number]) -> Network:
    """The same reactions at other values. `exact_values` brings those that are worked out from them up to date."""
    formulas = {name: formula for name, formula in network.value_formulas.items() if name not in values}
    return replace(network, values={**network.values, **values}, value_formulas=formulas)
