"""Graph realization: given sets of edges, find a tree in which each set is a path.

This is Tutte's algorithm (1960) in the form of Bixby and Cunningham (1980). Cutting the tree at one edge leaves
"bridges", the groups of edges that paths not through the cut hold together. Each bridge is realized by itself, the
bridges are sorted onto the two sides of the cut by two-colouring their conflicts, and each is hung where its paths
arrive. It takes polynomial time, and fails only if there is no such tree.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import TypeAlias

from gcrn_cli.algebra.connectivity import components

Path: TypeAlias = frozenset[int]
Edges: TypeAlias = dict[int, tuple[int, int]]  # a tree or a graph, as the two vertices of each edge

UNDECIDED, LEFT, RIGHT = 0, 1, -1  # the sides of a cut; each is the negative of the other


class NotGraphicError(Exception):
    """No graph has these cycles."""


@dataclass
class _Problem:
    """Edges, and the paths that they must form. If it is split, it gets a `cut` edge and `bridges`."""

    edges: list[int]
    paths: list[Path]
    cut: int = field(init=False)
    bridges: list[_Bridge] = field(default_factory=list)
    tree: Edges = field(default_factory=dict)


@dataclass
class _Bridge:
    problem: _Problem
    segments: dict[int, Path]  # for each path through the cut that enters this bridge, its part here
    side: int = UNDECIDED

    def lies_beyond(self, other: _Bridge) -> bool:
        """Whether the paths into this bridge all leave the other at one vertex, so that it can hang there."""
        ends = {other.segments.get(path) for path in self.segments}
        return len(ends) == 1 and None not in ends


def realize(edges: list[int], paths: Iterable[Path]) -> Edges:
    """A tree in which each of the paths is one. The paths must hold all the edges together.

    >>> tree = realize([0, 1, 2], [frozenset({0, 1, 2}), frozenset({0, 2}), frozenset({2, 1})])
    >>> sorted(len(set(tree[2]) & set(tree[other])) for other in (0, 1))
    [1, 1]
    """
    listed = _distinct(paths)
    series = _series_classes(edges, listed)
    problems = [_Problem(list(series), _distinct(path.intersection(series) for path in listed))]
    for problem in problems:
        if any(len(path) > 2 for path in problem.paths):
            _split(problem)
            problems.extend(bridge.problem for bridge in problem.bridges)
    vertices = count()
    for problem in reversed(problems):
        centre = next(vertices)
        if problem.bridges:
            problem.tree = _glue(problem, vertices)
        else:  # No path has more than two edges, so a star serves.
            problem.tree = {edge: (centre, next(vertices)) for edge in problem.edges}
    tree: Edges = {}
    for edge, (first, last) in problems[0].tree.items():
        stops = [first, *(next(vertices) for _ in series[edge][1:]), last]
        tree.update(zip(series[edge], pairwise(stops), strict=True))
    return tree


def path_ends(tree: Edges, path: Iterable[int]) -> list[int]:
    return [vertex for vertex, degree in Counter(v for edge in path for v in tree[edge]).items() if degree == 1]


def _distinct(paths: Iterable[Path]) -> list[Path]:
    """Each path once. A single edge is a path in any tree, so it is left out."""
    return list(dict.fromkeys(path for path in paths if len(path) > 1))


def _series_classes(edges: list[int], paths: list[Path]) -> dict[int, list[int]]:
    """Edges that lie on the same paths can follow each other, so the first stands for them all."""
    through: dict[int, list[int]] = {edge: [] for edge in edges}
    for index, path in enumerate(paths):
        for edge in path:
            through[edge].append(index)
    classes: dict[object, list[int]] = {}
    for edge, indices in through.items():
        classes.setdefault(tuple(indices) or edge, []).append(edge)
    return {members[0]: members for members in classes.values()}


def _split(problem: _Problem) -> None:
    """Of any three edges of a path, the middle one separates the other two. The most even cut is taken."""
    longest = max(map(sorted, problem.paths), key=len)
    options = []
    for cut in (longest[0], longest[len(longest) // 2], longest[-1]):
        groups = components((e for e in problem.edges if e != cut), (p for p in problem.paths if cut not in p))
        if len(groups) > 1:
            options.append((max(map(len, groups)), cut, groups))
    if not options:
        raise NotGraphicError
    _, problem.cut, groups = min(options)
    problem.bridges = [_Bridge(_Problem([*group, problem.cut], []), {}) for group in groups]
    home = {edge: i for i, group in enumerate(groups) for edge in group}
    for index, path in enumerate(problem.paths):
        pieces: dict[int, list[int]] = {}
        for edge in sorted(path - {problem.cut}):
            pieces.setdefault(home[edge], []).append(edge)
        for i, piece in pieces.items():
            if problem.cut in path:
                problem.bridges[i].segments[index] = frozenset(piece)
                piece.append(problem.cut)
            problem.bridges[i].problem.paths.append(frozenset(piece))
    for bridge in problem.bridges:
        bridge.problem.paths = _distinct(bridge.problem.paths)
    _choose_sides(problem.bridges)


def _choose_sides(bridges: list[_Bridge]) -> None:
    """Two bridges conflict if they share a path and neither can hang beyond the other."""
    sharing: dict[int, list[int]] = {}
    for i, bridge in enumerate(bridges):
        for path in bridge.segments:
            sharing.setdefault(path, []).append(i)
    for start in bridges:
        if start.side != UNDECIDED:
            continue
        start.side, pending = LEFT, [start]
        for bridge in pending:
            for other in (bridges[i] for i in dict.fromkeys(i for path in bridge.segments for i in sharing[path])):
                if other is bridge or other.side == -bridge.side:
                    continue
                if other.lies_beyond(bridge) or bridge.lies_beyond(other):
                    continue
                if other.side == bridge.side:
                    raise NotGraphicError
                other.side = -bridge.side
                pending.append(other)


def _glue(problem: _Problem, vertices: Iterator[int]) -> Edges:
    """In a bridge's own tree the cut edge is a leaf. The bridge hangs by the other end of that edge."""
    cut_end = {LEFT: next(vertices), RIGHT: next(vertices)}
    tree = {problem.cut: (cut_end[LEFT], cut_end[RIGHT])}
    reached: dict[tuple[int, int], int] = {}  # by side and path: the vertex that the path has come to so far
    # A bridge comes after those that it lies beyond, which hold more paths, or the same paths in fewer ways.
    for bridge in sorted(problem.bridges, key=lambda b: (-len(b.segments), len(set(b.segments.values())))):
        own, bridge.problem.tree = bridge.problem.tree, {}
        cut_ends = own.pop(problem.cut)
        root = next(vertex for ends in own.values() for vertex in ends if vertex in cut_ends)
        hook = cut_end[bridge.side]
        if bridge.segments:  # Its paths all arrive at one vertex, so any of them shows where.
            hook = reached.get((bridge.side, next(iter(bridge.segments))), hook)
        tree.update((edge, (hook if a == root else a, hook if b == root else b)) for edge, (a, b) in own.items())
        for path, segment in bridge.segments.items():
            reached[bridge.side, path] = next(end for end in path_ends(own, segment) if end != root)
    return tree
