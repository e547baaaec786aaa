"""Formulas as SymPy expressions, and networks as NetworkX graphs that draw themselves in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import networkx as nx
import sympy

from gcrn_cli.algebra.expression import Atom, Call, Expr, Power, Radicand, Symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.errors import GcrnError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.graph import Graph
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import real_names
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.render.drawing import through_graphviz, to_dot


class SympyWriter:
    """Builds expressions part by part, so no text is ever parsed, and shared parts stay shared."""

    def __init__(self, analysis: Analysis) -> None:
        self._real = real_names(analysis.network, analysis.equilibria.formulas or Formulas({}, {}))
        self._built: dict[Atom, sympy.Expr] = {}

    def symbol(self, name: str) -> sympy.Symbol:
        return sympy.Symbol(name, real=True) if name in self._real else sympy.Symbol(name, positive=True)

    def __call__(self, expr: Expr) -> sympy.Expr:
        for atom in walk([expr], self._built):
            self._built[atom] = self._atom(atom)
        return self._product(expr)

    def _product(self, term: Expr) -> sympy.Expr:
        return sympy.Mul(_rational(term.coefficient), *(self._built[atom] ** _rational(e) for atom, e in term.factors))

    def _atom(self, atom: Atom) -> sympy.Expr:
        if isinstance(atom, Symbol):
            return self.symbol(atom.name)
        if isinstance(atom, Radicand):
            return sympy.Integer(atom.value)
        parts = list(map(self._product, atom.parts))
        if isinstance(atom, Call):
            return {"exp": sympy.exp, "log": sympy.log}[atom.function](*parts)
        return sympy.Pow(*parts) if isinstance(atom, Power) else sympy.Add(*parts)

    def total(self, terms: Iterable[Expr]) -> sympy.Expr:
        return sympy.Add(*map(self, terms))

    def combination(self, terms: Mapping[str, Number]) -> sympy.Expr:
        return sympy.Add(*(_rational(count) * self.symbol(name) for name, count in terms.items()))


def _rational(value: Number) -> sympy.Expr:
    return sympy.Rational(value.numerator, value.denominator)


class NetworkGraph(nx.DiGraph):  # type: ignore[misc]
    """Nodes are numbers with the attributes `complex` and `kinetic`. Edges have `rate` and `phantom`."""

    dot = ""  # Only the graph as gcrn made it has a picture; copies and subgraphs have none.

    def _repr_svg_(self) -> str | None:
        try:
            return through_graphviz(self.dot, "svg").decode() if self.dot else None
        except GcrnError:
            return None


def networkx_graph(network: Network, graph: Graph, write: SympyWriter) -> NetworkGraph:
    result = NetworkGraph()
    for index, (complex_, kinetic) in enumerate(graph.vertices):
        result.add_node(
            index, complex=write.combination(complex_), kinetic=None if kinetic is None else write.combination(kinetic)
        )
    for edge in graph.edges:
        result.add_edge(edge.tail, edge.head, rate=write(edge.rate), phantom=edge.phantom)
    result.dot = to_dot(graph, network)
    return result
