"""Finding a translation of effective deficiency zero.

There is one exactly when the balanced fluxes of each block are the cycles of a directed graph with the reactions as
edges. So each block is realized as a graph, rearranged to keep reactions with one kinetic complex at one vertex, and
given complexes by walking along its edges.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache
from itertools import count

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import number
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.canonical import canonical_order
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.translate.orientation import directed_graph
from gcrn_cli.pipeline.translate.realization import Edges, NotGraphicError
from gcrn_cli.pipeline.translate.whitney import HEAD, TAIL, EdgeEnd, Rearrangement

VERTICES_TRIED = 12  # for each end, so that a complex with many reactions costs linear time


class BlockOutcome(StrEnum):
    AS_WRITTEN = "as written"
    TRANSLATED = "translated"
    RESCALED = "translated and rescaled"
    NOT_GRAPHIC = "not graphic"
    SIGNED = "rates of no evident sign"


MOVED = (BlockOutcome.TRANSLATED, BlockOutcome.RESCALED)


@dataclass(frozen=True)
class Scheme:
    """The network with a translation on each reaction, and what became of each block."""

    network: Network
    outcomes: tuple[BlockOutcome, ...]


def find_scheme(network: Network, blocks: Sequence[Block]) -> Scheme:
    """Translate every block that can be. The reactions of the others are marked `untranslated`."""
    reactions, outcomes = list(network.effective), []

    @cache
    def canonical_places() -> dict[int, int]:
        """They make the scheme independent of the order of the lines. A network that is fine as written needs none."""
        return {j: place for place, j in enumerate(canonical_order(network)[1])}

    for block in blocks:
        outcome, translated = _translated(block, {j: reactions[j] for j in block.reactions}, canonical_places)
        outcomes.append(outcome)
        for j, reaction in translated.items():
            reactions[j] = reaction
    _separate(reactions, blocks, outcomes)
    return Scheme(replace(network, reactions=tuple(reactions), translated=True), tuple(outcomes))


def _translated(
    block: Block, reactions: dict[int, Reaction], places: Callable[[], dict[int, int]]
) -> tuple[BlockOutcome, dict[int, Reaction]]:
    """What becomes of one block, and its reactions with their translations."""
    if any(reaction.signed for reaction in reactions.values()):
        return BlockOutcome.SIGNED, _untranslated(reactions)
    if _has_deficiency_zero(list(reactions.values()), block.rank):
        return BlockOutcome.AS_WRITTEN, reactions
    try:
        graph, factors = directed_graph(block)
    except NotGraphicError:
        return BlockOutcome.NOT_GRAPHIC, _untranslated(reactions)
    rescaled = {j: _rescaled(reactions[j], factors[j]) for j in sorted(reactions, key=lambda j: places()[j])}
    sources = _sources(_rearranged(graph, rescaled), rescaled)
    outcome = BlockOutcome.TRANSLATED if set(factors.values()) == {1} else BlockOutcome.RESCALED
    return outcome, {j: replace(rescaled[j], shift=source - rescaled[j].source) for j, source in sources}


def _untranslated(reactions: dict[int, Reaction]) -> dict[int, Reaction]:
    return {j: replace(reaction, untranslated=True) for j, reaction in reactions.items()}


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


def _rearranged(graph: Edges, reactions: dict[int, Reaction]) -> Edges:
    """Reactions with one kinetic complex leave one vertex where they can, since each split costs a condition. After
    that, ends that were one complex as written stay together."""
    by_kinetic: dict[Complex, list[EdgeEnd]] = {}
    by_complex: dict[Complex, list[EdgeEnd]] = {}
    for j, reaction in reactions.items():
        by_kinetic.setdefault(reaction.kinetic, []).append(EdgeEnd(j, TAIL))
        by_complex.setdefault(reaction.source, []).append(EdgeEnd(j, TAIL))
        by_complex.setdefault(reaction.target, []).append(EdgeEnd(j, HEAD))
    choice = Rearrangement(graph)
    for ends in (*by_kinetic.values(), *by_complex.values()):
        apart: list[EdgeEnd] = []  # one end for each vertex that these have come to
        for end in ends:
            if not any(choice.meet(end, other) for other in apart[-VERTICES_TRIED:]):
                apart.append(end)
    return choice.graph()


def _sources(graph: Edges, reactions: dict[int, Reaction]) -> Iterator[tuple[int, Complex]]:
    """The complex at each tail: reaction vectors added up along a spanning tree, lifted until none subtracts."""
    steps: dict[int, list[tuple[int, int, int]]] = {}  # from a vertex: to which, by which edge, and 1 or -1 for its way
    for j, (tail, head) in graph.items():
        steps.setdefault(tail, []).append((head, j, 1))
        steps.setdefault(head, []).append((tail, j, -1))
    first = min(graph)
    complexes = {graph[first][TAIL]: reactions[first].source}
    queue = list(complexes)
    for vertex in queue:
        for other, j, direction in steps[vertex]:
            if other not in complexes:
                complexes[other] = complexes[vertex].plus(reactions[j].change, direction)
                queue.append(other)
    lift = lift_to_nonnegative(complexes[tail] - reactions[j].source for j, (tail, _) in graph.items())
    return ((j, complexes[tail] + lift) for j, (tail, _) in graph.items())


def _separate(reactions: list[Reaction], blocks: Sequence[Block], outcomes: list[BlockOutcome]) -> None:
    """Move each block clear of the others, unless it meets them only at vertices with one and the same kinetic complex.

    A shared complex with two kinetic complexes would bring a phantom edge and a condition that nothing calls for.
    """
    taken: dict[Complex, set[Complex]] = {}  # the kinetic complexes at each complex
    as_written = [block for block, outcome in zip(blocks, outcomes, strict=True) if outcome is BlockOutcome.AS_WRITTEN]
    moved = [block for block, outcome in zip(blocks, outcomes, strict=True) if outcome in MOVED]
    for block in (*as_written, *moved):
        members = [reactions[j] for j in block.reactions]
        own: dict[Complex, set[Complex]] = {}
        for reaction in members:
            own.setdefault(reaction.source + (reaction.shift or EMPTY), set()).add(reaction.kinetic)
        species = [name for complex_ in own for name in complex_] or list(members[0].change)
        lift = next(lift for lift in _lifts(species) if _is_clear(own, lift, taken))
        taken.update((complex_ + lift, kinetic) for complex_, kinetic in own.items())
        if lift:
            for j in block.reactions:
                reactions[j] = replace(reactions[j], shift=(reactions[j].shift or EMPTY) + lift)


def _is_clear(own: dict[Complex, set[Complex]], lift: Complex, taken: dict[Complex, set[Complex]]) -> bool:
    """Whether each complex of a lifted block is new, or has the one kinetic complex that it has already."""
    return all(
        complex_ + lift not in taken or (len(kinetic) == 1 and taken[complex_ + lift] == kinetic)
        for complex_, kinetic in own.items()
    )


def _lifts(species: list[str]) -> Iterator[Complex]:
    """Nothing, then each species once, then each twice, and so on."""
    yield EMPTY
    for times in count(1):
        yield from (Complex({name: times}) for name in dict.fromkeys(species))
