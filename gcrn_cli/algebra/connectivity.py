"""Connectivity of graphs. NetworkX has all this, but importing it takes longer than most analyses do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)


class Partition(Generic[Node]):
    """Disjoint sets under union."""

    def __init__(self) -> None:
        self._parent: dict[Node, Node] = {}

    def find(self, node: Node) -> Node:
        root, parent = node, self._parent
        while root in parent:
            root = parent[root]
        while node != root:
            parent[node], node = root, parent[node]
        return root

    def join(self, nodes: Iterable[Node]) -> None:
        roots = list(dict.fromkeys(map(self.find, nodes)))
        for root in roots[1:]:
            self._parent[root] = roots[0]


def components(nodes: Iterable[Node], links: Iterable[Iterable[Node]]) -> list[list[Node]]:
    """The classes of nodes that the links connect, in the order given. A link may join any number of nodes.

    >>> components(range(4), [(3, 0)])
    [[0, 3], [1], [2]]
    """
    partition: Partition[Node] = Partition()
    for link in links:
        partition.join(link)
    classes: dict[Node, list[Node]] = {}
    for node in nodes:
        classes.setdefault(partition.find(node), []).append(node)
    return list(classes.values())


def strong_components(count: int, edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The strongly connected components of a directed graph on `range(count)` (Kosaraju)."""
    forward: list[list[int]] = [[] for _ in range(count)]
    backward: list[list[int]] = [[] for _ in range(count)]
    for tail, head in edges:
        forward[tail].append(head)
        backward[head].append(tail)
    seen: set[int] = set()
    finished = [node for start in range(count) for node in _postorder(start, forward, seen)]
    seen = set()
    found = [sorted(_postorder(start, backward, seen)) for start in reversed(finished)]
    return sorted(component for component in found if component)


def _postorder(start: int, successors: Sequence[Sequence[int]], seen: set[int]) -> Iterator[int]:
    stack = [] if start in seen else [(start, iter(successors[start]))]
    seen.add(start)
    while stack:
        following = next((node for node in stack[-1][1] if node not in seen), None)
        if following is None:
            yield stack.pop()[0]
        else:
            seen.add(following)
            stack.append((following, iter(successors[following])))


def largest_matching(choices: Sequence[Sequence[Node]]) -> int:
    """How many of the lists can each be given a node of their own, by augmenting paths.

    >>> largest_matching([["a", "b"], ["a"], ["a"]])
    2
    """
    holder: dict[Node, int] = {}
    for start in range(len(choices)):
        reached_from: dict[Node, Node | None] = dict.fromkeys(choices[start])
        for node in (queue := list(reached_from)):
            if node not in holder:
                while (previous := reached_from[node]) is not None:
                    holder[node], node = holder[previous], previous
                holder[node] = start
                break
            further = [other for other in choices[holder[node]] if other not in reached_from]
            reached_from.update(dict.fromkeys(further, node))
            queue += further
    return len(holder)


def cut_vertex(neighbours: Mapping[int, Iterable[int]], without: int) -> int | None:
    """A vertex that disconnects a graph once `without` is gone too, if any does (Hopcroft and Tarjan)."""
    root = next(node for node in neighbours if node != without)
    number, low = {root: 0}, {root: 0}
    stack = [(root, iter(neighbours[root]))]
    while len(stack) > 1 or len(number) == 1:
        node, remaining = stack[-1]
        for other in remaining:
            if other in number:
                low[node] = min(low[node], number[other])
            elif other != without:
                number[other] = low[other] = len(number)
                stack.append((other, iter(neighbours[other])))
                break
        else:
            stack.pop()
            parent = stack[-1][0]
            if parent != root and low[node] >= number[parent]:
                return parent
            low[parent] = min(low[parent], low[node])
    return root if len(number) < len(neighbours) - 1 else None
