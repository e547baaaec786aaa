"""From a block to a directed graph whose cycles are its balanced fluxes, with the factor that each reaction needs."""

from __future__ import annotations

from collections import Counter

from gcrn_cli.algebra.linear import Row, transposed
from gcrn_cli.algebra.rational import Number, absolute, divide
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.translate.realization import Edges, NotGraphicError, path_ends, realize


def directed_graph(block: Block) -> tuple[Edges, dict[int, Number]]:
    """Each reaction's tail and head, and the c > 0 such that the edge carries c times the reaction's vector.

    The zero pattern of the echelon form fixes the graph's cycles. A graphic matroid has only one representation up to
    scaling, so if no scaling turns the entries into the graph's, the block is not graphic.
    """
    basic = list(block.basic)
    cycles = {j: {basic[i]: entry for i, entry in row.items()} for j, row in transposed(block.basic.values()).items()}
    tree = realize(basic, map(frozenset, cycles.values()))
    edges, ratios = dict(tree), {}
    for reaction, cycle in cycles.items():
        edges[reaction], directions = _close(tree, cycle)
        ratios[reaction] = {edge: entry * directions[edge] for edge, entry in cycle.items()}
    factors = _factors(ratios, basic[0])
    # Only the ratios of the factors matter. The commonest becomes 1, so that few reactions are rescaled.
    counts = Counter(absolute(factors[j]) for j in block.reactions)
    usual = max(counts, key=lambda factor: (counts[factor], factor))
    oriented = {j: edges[j] if factors[j] > 0 else (edges[j][1], edges[j][0]) for j in block.reactions}
    return oriented, {j: divide(absolute(factors[j]), usual) for j in block.reactions}


def _close(tree: Edges, path: Row) -> tuple[tuple[int, int], dict[int, int]]:
    """An edge that closes a path of the tree into a cycle, and whether each edge of the path runs with that cycle."""
    at: dict[int, list[int]] = {}
    for edge in path:
        for vertex in tree[edge]:
            at.setdefault(vertex, []).append(edge)
    tail, head = path_ends(tree, path)
    directions: dict[int, int] = {}
    vertex = head
    while vertex != tail:
        edge = next(edge for edge in at[vertex] if edge not in directions)
        start, finish = tree[edge]
        directions[edge], vertex = (1, finish) if start == vertex else (-1, start)
    return (tail, head), directions


def _factors(ratios: dict[int, Row], start: int) -> dict[int, Number]:
    """Factors c with c[edge] = ratio * c[reaction] for every entry, spread from one reaction."""
    links: dict[int, Row] = {start: {}} | {reaction: dict(row) for reaction, row in ratios.items()}
    for reaction, row in ratios.items():
        for edge, ratio in row.items():
            links.setdefault(edge, {})[reaction] = divide(1, ratio)
    factors: dict[int, Number] = {start: 1}
    pending = [start]
    for known in pending:
        for other, ratio in links[known].items():
            if other not in factors:
                factors[other] = factors[known] * ratio
                pending.append(other)
            elif factors[other] != factors[known] * ratio:
                raise NotGraphicError
    return factors
