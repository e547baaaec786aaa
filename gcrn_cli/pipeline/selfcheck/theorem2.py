"""The check of the objects of Theorem 2 that `--explain` prints, each by the property that defines it."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import TYPE_CHECKING

from gcrn_cli.algebra.evaluation import BALLS, precision
from gcrn_cli.algebra.linear import combined
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.evidence import tested
from gcrn_cli.ir.graph import Graph
from gcrn_cli.pipeline.selfcheck.residuals import BITS, agree
from gcrn_cli.pipeline.selfcheck.sampling import random_point
from gcrn_cli.pipeline.selfcheck.selfcheck import check_names

if TYPE_CHECKING:
    from gcrn_cli.pipeline.parametrize.working import Working


def check_working(graph: Graph, working: Working) -> Checked[Working]:
    check_names(working.definitions, ())
    if fault := next(_faults(graph, working), None):
        raise SelfCheckError(f"in the working of Theorem 2, {fault}")
    return Checked(working, tested("the identities that define them", points=1))


def _faults(graph: Graph, working: Working) -> Iterator[str]:
    with precision(BITS):
        point = random_point([*working.tree_constants, *(edge.rate for edge in graph.edges)])
        trees, kappa = list(map(point, working.tree_constants)), list(map(point, working.kappa))
        inflow, outflow = [0] * len(trees), [0] * len(trees)
        for edge in graph.edges:
            inflow[edge.head] += (flow := point(edge.rate) * trees[edge.tail])
            outflow[edge.tail] += flow
        if not all(map(agree, inflow, outflow)):
            yield "the tree constants do not balance each vertex"
        if not all(agree(k * trees[tail], trees[head]) for k, (tail, head) in zip(kappa, working.forest, strict=True)):
            yield "κ is not the ratio of the tree constants"
        powers = (prod(BALLS.root(kappa[edge], times) for edge, times in column.items()) for column in working.c)
        if not all(map(agree, powers, map(point, working.conditions))):
            yield "a condition is not κ^C"
    if any(combined(column, working.m) for column in working.c):
        yield "C is not in the kernel of M"
    if any(combined(column, working.b) for column in working.m):
        yield "B is not in the kernel of the transpose of M"
    if any(combined(combined(column, working.h), working.m) != dict(column) for column in working.m):
        yield "H is no generalized inverse of the transpose of M"
