"""Naming the unknowns that a solved system leaves. They are the parameters of the answer."""

from __future__ import annotations

from collections.abc import Container, Sequence

from gcrn_cli.algebra.expression import Expr, Symbol, symbol
from gcrn_cli.algebra.traversal import Substitution, enclosed_in, symbols_in
from gcrn_cli.ir.equilibria import Formulas, Method
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.solver.system import System


def formulas_of(system: System, network: Network, method: Method) -> Formulas:
    """Each species in terms of the parameters. The rates of the network's phantom edges are the paper's σ."""
    sigmas = [r.rate.atom for r in network.reactions if r.phantom and isinstance(r.rate.atom, Symbol)]
    by_theorem = method in (Method.THEOREM_2_1, Method.THEOREM_2_2)
    parameters, renaming = _parameters(system, network, [sigma.name for sigma in sigmas], by_theorem)
    in_unknowns, rename = system.resolver(), Substitution(renaming)

    def value(name: str) -> Expr:
        return rename(in_unknowns(symbol(name)))

    solved = {unknown for unknown, _ in system.solved}
    conditions = system.rewritten(rename)
    return Formulas(
        parameters=parameters,
        species={name: network.variable(name) if name in parameters else value(name) for name in network.species},
        equations=conditions.equations,
        inequalities=conditions.inequalities,
        assumptions=conditions.assumptions,
        fixed={sigma.name: value(sigma.name) for sigma in sigmas if sigma in solved},
    )


def _parameters(
    system: System, network: Network, sigmas: Sequence[str], by_theorem: bool
) -> tuple[dict[str, Expr], dict[Symbol, Expr]]:
    """The parameters with their values at an equilibrium, and the unknowns in terms of the parameters.

    A σ and a real species keep their names. Where the theorems alone gave the answer, the other unknowns become τ, as
    in the paper. After elimination, an unknown such as k X is replaced by that formula, and X is the parameter.
    """
    position = {name: i for i, name in enumerate(dict.fromkeys((*sigmas, *network.species)))}
    species, fresh, keep_their_names = set(network.species), fresh_names(network), {*sigmas, *network.real}
    parameters: dict[str, Expr] = {}
    renaming: dict[Symbol, Expr] = {}
    for unknown in sorted(system.unknowns, key=lambda unknown: position.get(unknown.name, len(position))):
        meaning = system.unknowns[unknown]
        if unknown.name in keep_their_names:
            parameters[unknown.name] = meaning
        elif not by_theorem and (name := multiple_of(meaning, species)) and name not in parameters:
            parameters[name], renaming[unknown] = symbol(name), meaning
        else:
            name = fresh.numbered("tau")
            parameters[name], renaming[unknown] = meaning, symbol(name)
    return parameters, {unknown: value for unknown, value in renaming.items() if value != unknown.expr}


def multiple_of(formula: Expr, species: Container[str]) -> str | None:
    """The species X, if the formula is X times something that holds no species."""
    inside = [name for name in symbols_in([formula]) if name.name in species]
    if len(inside) == 1 and (inside[0], 1) in formula.factors and inside[0] not in enclosed_in([formula]):
        return inside[0].name
    return None
