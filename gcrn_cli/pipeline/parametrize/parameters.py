"""Naming the unknowns that a solved system leaves. They are the parameters of the answer."""

from __future__ import annotations

from collections.abc import Container, Mapping
from types import MappingProxyType

from gcrn_cli.algebra.expression import Expr, Real, Symbol, symbol
from gcrn_cli.algebra.traversal import Substitution, enclosed_in, symbols_in
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.solver.system import System


def formulas_of(
    system: System, network: Network, method: Method, given: Mapping[str, Expr] = MappingProxyType({})
) -> Formulas:
    """Each species, and each constant that was solved for, in terms of the parameters.

    The `given` species or totals come first among those, with their meanings. The rates of the network's phantom edges
    are the paper's σ.
    """
    sigmas = [r.rate.atom.name for r in network.reactions if r.phantom and isinstance(r.rate.atom, Symbol)]
    solved = {unknown.name for unknown, _ in system.solved}
    parameters, renaming = _parameters(system, network, method, given, sigmas)
    in_unknowns, rename = system.resolver(), Substitution(renaming)

    def value(name: str) -> Expr:
        return rename(in_unknowns(symbol(name)))

    conditions = system.rewritten(rename)
    return Formulas(
        parameters=parameters,
        species={name: network.variable(name) if name in parameters else value(name) for name in network.species},
        equations=conditions.equations,
        inequalities=conditions.inequalities,
        assumptions=conditions.assumptions,
        fixed={name: value(name) for name in sigmas if name in solved},
        constants={name: value(name) for name in network.constants if name in solved and name not in sigmas},
    )


def _parameters(
    system: System, network: Network, method: Method, given: Mapping[str, Expr], sigmas: list[str]
) -> tuple[dict[str, Expr], dict[Symbol, Expr]]:
    """The parameters with their values at an equilibrium, and the unknowns in terms of the parameters.

    A σ keeps its name. Where the theorems alone gave the answer, the other unknowns become τ, as in the paper.
    Otherwise an unknown such as k X is replaced by that formula, and X is the parameter.
    """
    position = {name: i for i, name in enumerate(dict.fromkeys((*sigmas, *network.species)))}
    species, constants, fresh = set(network.species), set(network.constants), fresh_names(network, given)
    solved_constants = {unknown for unknown, _ in system.solved if unknown.name in constants}
    by_theorem, keep_their_names = method in (Method.THEOREM_2_1, Method.THEOREM_2_2), set(sigmas)
    parameters, renaming = dict(given), dict[Symbol, Expr]()
    for unknown in sorted(system.unknowns, key=lambda unknown: position.get(unknown.name, len(position))):
        meaning = system.unknowns[unknown]
        if unknown.name in keep_their_names:
            parameters[unknown.name] = meaning
        elif unknown.name in constants:
            continue
        elif not by_theorem and (name := _multiple_of(meaning, species, solved_constants)) and name not in parameters:
            parameters[name] = network.variable(name)
            renaming[unknown] = symbol(name) if name in network.real else meaning
        else:
            name = fresh.numbered("ratio" if method is Method.CONSTANTS else "tau")
            parameters[name], renaming[unknown] = meaning, symbol(name)
    return parameters, {unknown: value for unknown, value in renaming.items() if value != unknown.expr}


def _multiple_of(formula: Expr, species: Container[str], solved_constants: set[Symbol]) -> str | None:
    """The species X, if the formula is X times constants that are still free."""
    if isinstance(formula.atom, Real):
        return formula.atom.symbol.name if formula.atom.symbol.name in species else None
    inside = [name for name in symbols_in([formula]) if name.name in species or name in solved_constants]
    if len(inside) == 1 and (inside[0], 1) in formula.factors and inside[0] not in enclosed_in([formula]):
        return inside[0].name if inside[0].name in species else None
    return None
