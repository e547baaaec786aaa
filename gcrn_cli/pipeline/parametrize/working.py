"""The objects of Theorem 2, written out as the paper has them, for a reader who wants to follow the working."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from gcrn_cli.algebra.expression import Atom, Expr, Symbol, product, symbol
from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.rational import Number, add_multiple, primitive
from gcrn_cli.algebra.simplify import Tidying
from gcrn_cli.budget import Budget, Work
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Complex
from gcrn_cli.pipeline.parametrize.theorem1 import Translation, kinetic_step, phantom_meanings
from gcrn_cli.pipeline.parametrize.theorem2 import solve_binomials
from gcrn_cli.pipeline.parametrize.tree_constants import spanning_forest, tree_constants
from gcrn_cli.pipeline.present.tidying import name_parts
from gcrn_cli.solver.system import Scratch


@dataclass(frozen=True)
class Working:
    """With these, x = κ^H τ^B wherever κ^C = 1. Entries of κ and columns of M and H go by the edges of the forest."""

    forest: tuple[tuple[int, int], ...]
    tree_constants: tuple[Expr, ...]
    kappa: tuple[Expr, ...]
    m: tuple[Complex, ...]  # by column
    h: Mapping[str, Row]  # by species
    b: Mapping[str, Row]
    c: tuple[Row, ...]  # by column
    taus: tuple[Expr, ...]  # what each column of B stands for
    conditions: tuple[Expr, ...]  # κ^C
    definitions: tuple[tuple[str, Expr], ...]  # names for long parts, beyond those of the answer


def working_of(translation: Translation, answer: Formulas, budget: Budget) -> Working:
    """The working that leads to an answer."""
    graph, network, scratch = translation.graph, translation.network, Scratch()
    forest = spanning_forest(graph, budget)
    edges = [(forest.parent[vertex], vertex) for vertex in sorted(forest.parent)]
    entries = [scratch() for _ in edges]
    system = solve_binomials(network, graph, forest, [entry.expr for entry in entries], scratch)
    resolve, tidy = system.resolver(), Tidying(phantom_meanings(graph), budget=budget.reserve(Work.TIDYING))
    solution = {name: resolve(symbol(name)) for name in network.species}
    kappa = tuple(tidy(forest.kappa[vertex]) for _, vertex in edges)
    c = tuple(primitive(_exponents(condition, entries)) for condition in system.conditions)
    constants = tuple(map(tidy, tree_constants(graph, forest)))
    conditions = tuple(product((kappa[edge], exponent) for edge, exponent in column.items()) for column in c)
    fresh = fresh_names(network, dict(answer.definitions))
    named_already = [value.factors[0][0] for _, value in answer.definitions]
    return Working(
        forest=tuple(edges),
        tree_constants=constants,
        kappa=kappa,
        m=tuple(kinetic_step(graph, *edge) for edge in edges),
        h={name: _exponents(value, entries) for name, value in solution.items()},
        b={name: _exponents(value, list(system.unknowns)) for name, value in solution.items()},
        c=c,
        taus=tuple(system.unknowns.values()),
        conditions=conditions,
        definitions=name_parts([*constants, *kappa, *conditions], fresh, named_already),
    )


def _exponents(monomial: Expr, symbols: list[Symbol]) -> Row:
    """The exponents of some symbols in a product, whose factors may be bundled."""
    powers: dict[Atom, Number] = dict(monomial.factors)
    while bundles := [atom for atom in powers if atom.parts]:
        add_multiple(powers, bundles[0].parts[0].factors, powers.pop(bundles[0]))
    return {position: powers[name] for position, name in enumerate(symbols) if name in powers}
