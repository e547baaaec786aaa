"""Theorem 2: the complex-balanced equilibria of a weakly reversible network.

They are the x with x^M = κ, where each edge i -> j of a spanning forest gives M the column ỹ(j) - ỹ(i), and κ the entry
K_j / K_i. (Section 3.2 of the paper prints the inverse ratio; its examples use this one.)

1. With kinetic deficiency zero, the solutions are x = κ^H τ^B for all σ, τ > 0.
2. Otherwise the same holds wherever κ^C = 1, where the columns of C span the kernel of M.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, monomial
from gcrn_cli.budget import Budget
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.conservation import bound_species
from gcrn_cli.pipeline.parametrize.theorem1 import kinetic_step, phantom_meanings
from gcrn_cli.pipeline.parametrize.tree_constants import Forest, spanning_forest
from gcrn_cli.solver.loglinear import solve_log_linear
from gcrn_cli.solver.system import Scratch, System, unconstrained


def complex_balanced(network: Network, graph: Graph, budget: Budget, scratch: Scratch) -> System:
    """The species solved in terms of σ and of those that stay free, with the conditions κ^C = 1."""
    forest = spanning_forest(graph, budget)
    system = solve_binomials(network, graph, forest, [forest.kappa[v] for v in sorted(forest.parent)], scratch)
    return replace(system, unknowns={**phantom_meanings(graph), **system.unknowns})


def solve_binomials(network: Network, graph: Graph, forest: Forest, kappa: Sequence[Expr], scratch: Scratch) -> System:
    """Solve x^M = κ. The species left free are those a reader would pick: not bound, and in many reactions."""
    bound = bound_species(network)
    uses = Counter(name for vertex in graph.vertices for name in vertex.kinetic or () if name not in bound)
    columns = [kinetic_step(graph, forest.parent[vertex], vertex) for vertex in sorted(forest.parent)]
    binomials = [entry / monomial(column) for column, entry in zip(columns, kappa, strict=True)]
    system = unconstrained(network.species)
    return solve_log_linear(system, binomials, list(system.unknowns), scratch, lambda species: uses[species.name])
