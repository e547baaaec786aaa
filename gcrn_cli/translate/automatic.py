"""Finding a translation of effective deficiency zero.

There is one exactly when the balanced fluxes of each block are the cycles of a directed graph with the reactions as
edges. So each block is realized as a graph, rearranged to keep reactions with one kinetic complex at one vertex, and
given complexes by walking along its edges.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.ir.canonical import canonical_order
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.translate.orientation import directed_graph
from gcrn_cli.translate.realization import NotGraphicError, Tree
from gcrn_cli.translate.whitney import HEAD, TAIL, End, Rearrangement

GROUPS_TRIED = 12


class Outcome(StrEnum):
    AS_WRITTEN = "as written"
    TRANSLATED = "translated"
    RESCALED = "translated and rescaled"
    NOT_GRAPHIC = "not graphic"


@dataclass(frozen=True)
class Scheme:
    """The network with a translation on each reaction, and what became of each block."""

    network: Network
    outcomes: tuple[Outcome, ...]


def find_scheme(network: Network, blocks: Sequence[Block]) -> Scheme:
    """Translate every block that can be. The reactions of the others are marked `untranslated`."""
    reactions, outcomes = list(network.effective), []
    ranks = cache(lambda: {j: rank for rank, j in enumerate(canonical_order(network)[1])})
    for block in blocks:
        if _has_deficiency_zero([reactions[j] for j in block.reactions], block.rank):
            outcomes.append(Outcome.AS_WRITTEN)
            continue
        try:
            graph, factors = directed_graph(block)
        except NotGraphicError:
            outcomes.append(Outcome.NOT_GRAPHIC)
            for j in block.reactions:
                reactions[j] = replace(reactions[j], untranslated=True)
            continue
        outcomes.append(Outcome.TRANSLATED if set(factors.values()) == {1} else Outcome.RESCALED)
        for j in block.reactions:
            reactions[j] = _rescaled(reactions[j], factors[j])
        graph = _rearranged(graph, {j: reactions[j] for j in sorted(block.reactions, key=ranks().__getitem__)})
        for j, source in _sources(graph, reactions):
            reactions[j] = replace(reactions[j], shift=source - reactions[j].source)
    _separate(reactions, blocks, outcomes)
    return Scheme(replace(network, reactions=tuple(reactions), translated=True), tuple(outcomes))


def _has_deficiency_zero(reactions: list[Reaction], rank: int) -> bool:
    """Whether a block is fine as it is written: deficiency zero, with one kinetic complex at each complex."""
    complexes = dict.fromkeys(c for r in reactions for c in (r.source, r.target))
    if len({(r.source, r.kinetic) for r in reactions}) > len({r.source for r in reactions}):
        return False
    return len(complexes) - len(components(complexes, ((r.source, r.target) for r in reactions))) == rank


def _rescaled(reaction: Reaction, factor: Number) -> Reaction:
    """The same term of the ODEs, from a longer or shorter step."""
    if factor == 1:
        return replace(reaction, target_kinetic=None) if reaction.target_kinetic is not None else reaction
    source, target = EMPTY.plus(reaction.source, factor), EMPTY.plus(reaction.target, factor)
    return replace(reaction, source=source, target=target, rate=reaction.rate / number(factor), target_kinetic=None)


def _rearranged(graph: Tree, reactions: dict[int, Reaction]) -> Tree:
    """Reactions with one kinetic complex leave one vertex where they can, since each split costs a condition. After
    that, ends that were one complex as written stay together."""
    by_kinetic: dict[Complex, list[End]] = {}
    by_complex: dict[Complex, list[End]] = {}
    for j, reaction in reactions.items():
        by_kinetic.setdefault(reaction.kinetic, []).append((j, TAIL))
        by_complex.setdefault(reaction.source, []).append((j, TAIL))
        by_complex.setdefault(reaction.target, []).append((j, HEAD))
    choice = Rearrangement(graph)
    for ends in (*by_kinetic.values(), *by_complex.values()):
        groups: list[End] = []
        for end in ends:
            if not any(choice.meet(end, other) for other in groups[-GROUPS_TRIED:]):
                groups.append(end)
    return choice.graph()


def _sources(graph: Tree, reactions: list[Reaction]) -> Iterator[tuple[int, Complex]]:
    """The complex at each tail: reaction vectors added up along a spanning tree, lifted until none subtracts."""
    steps: dict[int, list[tuple[int, int, int]]] = {}
    for j, (tail, head) in graph.items():
        steps.setdefault(tail, []).append((head, j, 1))
        steps.setdefault(head, []).append((tail, j, -1))
    first = min(graph)
    complexes = {graph[first][TAIL]: reactions[first].source}
    for vertex in (order := list(complexes)):
        for other, j, direction in steps[vertex]:
            if other not in complexes:
                complexes[other] = complexes[vertex].plus(reactions[j].change, direction)
                order.append(other)
    lift = lift_to_nonnegative(complexes[tail] - reactions[j].source for j, (tail, _) in graph.items())
    return ((j, complexes[tail] + lift) for j, (tail, _) in graph.items())


def _separate(reactions: list[Reaction], blocks: Sequence[Block], outcomes: list[Outcome]) -> None:
    """Move each block clear of the others, unless it meets them only at vertices with one and the same kinetic complex.

    A shared complex with two kinetic complexes would bring a phantom edge and a condition that nothing calls for.
    """
    taken: dict[Complex, set[Complex]] = {}
    for block, outcome in sorted(
        zip(blocks, outcomes, strict=True), key=lambda pair: pair[1] is not Outcome.AS_WRITTEN
    ):
        if outcome is Outcome.NOT_GRAPHIC:
            continue
        own: dict[Complex, set[Complex]] = {}
        for reaction in (reactions[j] for j in block.reactions):
            own.setdefault(reaction.source + (reaction.shift or EMPTY), set()).add(reaction.kinetic)
        lift = next(
            lift
            for lift in _lifts(
                [species for complex_ in own for species in complex_] or list(reactions[block.reactions[0]].change)
            )
            if all(c + lift not in taken or (len(k) == 1 and taken[c + lift] == k) for c, k in own.items())
        )
        taken.update((complex_ + lift, kinetic) for complex_, kinetic in own.items())
        for j in block.reactions if lift else ():
            reactions[j] = replace(reactions[j], shift=(reactions[j].shift or EMPTY) + lift)


def _lifts(species: list[str]) -> Iterator[Complex]:
    yield EMPTY
    times = 1
    while True:
        yield from (Complex({name: times}) for name in dict.fromkeys(species))
        times += 1
