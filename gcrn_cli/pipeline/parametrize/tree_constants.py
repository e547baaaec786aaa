"""Tree constants by state reduction (Grassmann, Taksar and Heyman).

The tree constant K of a vertex sums over the spanning trees that lead to it, and there are exponentially many. Taking
out one vertex at a time, and passing its flow on to its neighbours, gives the ratios of tree constants in polynomial
size and without a subtraction. Vertices go in order of least fill. Among equals the least disturbed goes first, which
halves a long chain in each pass and keeps the formulas shallow.
"""

from __future__ import annotations

from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from gcrn_cli.algebra.expression import ONE, Expr, bundled, product, total
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.graph import Graph

LARGEST_SMALL_GRAPH = 50  # vertices
LONGEST_PRODUCT_IF_SMALL, LONGEST_PRODUCT_IF_LARGE = 32, 6  # factors
JOINS_OF_A_CHAIN = 4  # for each vertex, of an edge into it with an edge out of it. They are always allowed.


@dataclass(frozen=True)
class Forest:
    """A spanning tree of each linkage class. Vertices are listed as they were taken out, so before their parents."""

    parent: dict[int, int]
    kappa: dict[int, Expr]  # the tree constant of a vertex over that of its parent
    exit_rate: dict[int, Expr]  # at the time when the vertex was taken out


def spanning_forest(graph: Graph, budget: Budget) -> Forest:
    """The forest of a weakly reversible graph. Raises `OverBudgetError` if its constants would be too long."""
    entering, exit_rate = _reduce(graph, budget.reserve(Work.TREE_CONSTANTS + JOINS_OF_A_CHAIN * len(graph.vertices)))
    position = {vertex: i for i, vertex in enumerate(entering)}
    parent: dict[int, int] = {}
    kappa: dict[int, Expr] = {}
    ratios: dict[tuple[int, int], Expr] = {}

    def when(vertex: int) -> int:
        return position.get(vertex, len(position))

    def ratio(a: int, b: int) -> Expr:
        """K_a / K_b, along the path between them, as far as a pair whose ratio is known."""
        ends, path = (a, b), []
        while a != b and (a, b) not in ratios:
            if when(a) < when(b):
                path.append((kappa[a], 1))
                a = parent[a]
            else:
                path.append((kappa[b], -1))
                b = parent[b]
        ratios[ends] = _short(product([*path, (ratios.get((a, b), ONE), 1)]), graph)
        return ratios[ends]

    for vertex, sources in reversed(entering.items()):
        parent[vertex] = min(sources, key=when)
        inflow = total(rate * ratio(source, parent[vertex]) for source, rate in sources.items())
        kappa[vertex] = inflow / exit_rate[vertex]
    return Forest({vertex: parent[vertex] for vertex in entering}, kappa, exit_rate)


def _reduce(graph: Graph, budget: Budget) -> tuple[dict[int, dict[int, Expr]], dict[int, Expr]]:
    """The rates into each vertex, and its total rate out, when it is taken out. Ends of phantom edges go first."""
    out: list[dict[int, list[Expr]]] = [{} for _ in graph.vertices]
    into: list[dict[int, None]] = [{} for _ in graph.vertices]
    for edge in graph.edges:
        out[edge.tail][edge.head], into[edge.head][edge.tail] = [edge.rate], None
    early = {edge.head for edge in graph.edges if edge.phantom}
    disturbed = [0] * len(out)

    def cost(vertex: int) -> tuple[bool, int, int, int]:
        return vertex not in early, len(into[vertex]) * len(out[vertex]), disturbed[vertex], -vertex

    queue = list(map(cost, range(len(out))))
    heapify(queue)
    entering: dict[int, dict[int, Expr]] = {}
    exit_rate: dict[int, Expr] = {}
    while queue:
        entry = heappop(queue)
        vertex = -entry[-1]
        if vertex in entering or not out[vertex] or entry != cost(vertex):
            continue
        entering[vertex] = {tail: total(out[tail].pop(vertex)) for tail in into[vertex]}
        budget.spend(len(into[vertex]) * len(out[vertex]))
        if budget.exhausted:
            raise OverBudgetError(f"its tree constants would have more than {Work.TREE_CONSTANTS:,} terms")
        leaving = {head: total(rates) for head, rates in out[vertex].items()}
        exit_rate[vertex] = total(leaving.values())
        for head, rate in leaving.items():
            del into[head][vertex]
            share = rate / exit_rate[vertex]
            for tail, inflow in entering[vertex].items():
                if tail != head:
                    out[tail].setdefault(head, []).append(_short(inflow * share, graph))
                    into[head][tail] = None
        for neighbour in {*leaving, *entering[vertex]}:
            disturbed[neighbour] = max(disturbed[neighbour], disturbed[vertex] + 1)
            heappush(queue, cost(neighbour))
    return entering, exit_rate


def _short(value: Expr, graph: Graph) -> Expr:
    """Bundles hide factors that might cancel, so a small graph, whose formulas will be factored, has few of them."""
    small = len(graph.vertices) <= LARGEST_SMALL_GRAPH
    return bundled(value, lambda _: False, LONGEST_PRODUCT_IF_SMALL if small else LONGEST_PRODUCT_IF_LARGE)


def tree_constants(graph: Graph, forest: Forest) -> list[Expr]:
    """K for each vertex. A root's is the product of the exit rates in its class, as a determinant is of pivots."""
    constants = [ONE] * len(graph.vertices)
    for members in graph.linkage_classes:
        (root,) = (vertex for vertex in members if vertex not in forest.parent)
        constants[root] = product((forest.exit_rate[vertex], 1) for vertex in members if vertex != root)
    for vertex, parent in reversed(forest.parent.items()):
        constants[vertex] = _short(constants[parent] * forest.kappa[vertex], graph)
    return constants
