"""The steady rate of each reaction as it is written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import Expr, total
from gcrn_cli.algebra.traversal import Substitution, by_name, unmarked
from gcrn_cli.ir.equilibria import Flux, Formulas
from gcrn_cli.ir.names import IDENTIFIER, fresh_names
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline.check.stoichiometry import blocks_of

LARGEST_OPENED = 200  # symbols of a net rate whose terms may cancel once its marks of sign are removed


def with_fluxes(formulas: Formulas, network: Network) -> Formulas:
    """The fluxes are named by the labels of their reactions, or else v1, v2, ..."""
    values = by_name(formulas.values)
    steps = _steps(network)
    blocks = blocks_of([step[0].change for step in steps])
    at_rest = {block.reactions[0] for block in blocks if block.rank == len(block.reactions) == 1}
    point = GenericPoint()
    found = [flux for i, step in enumerate(steps) for flux in _net_or_each_way(step, values, i in at_rest, point)]
    fresh, fluxes = fresh_names(network, formulas.parameters), {}
    for flux in _in_shortest_forms(found, point):
        label = flux.reactions[0].label
        fluxes[fresh.like(f"v_{label}") if IDENTIFIER.fullmatch(label) else fresh.numbered("v")] = flux
    return replace(formulas, fluxes=fluxes)


def _in_shortest_forms(fluxes: list[Flux], point: GenericPoint) -> list[Flux]:
    """Rates that are equal, as those along a chain are, all get the shortest of their formulas."""
    shortest: dict[int, Expr] = {}
    for rate in sorted((flux.rate for flux in fluxes), key=lambda rate: (rate.sign is None, rate.size)):
        shortest.setdefault(int(point(rate)), rate)
    return [flux._replace(rate=shortest[int(point(flux.rate))]) for flux in fluxes]


def _steps(network: Network) -> list[list[Reaction]]:
    """The reactions that one arrow or one rate law gave: those of one line that have the same or opposite effects."""
    steps: dict[object, list[Reaction]] = {}
    for r in network.effective:
        steps.setdefault((r.span and r.span.line, r.label, frozenset([r.change, r.source - r.target])), []).append(r)
    return list(steps.values())


def _net_or_each_way(step: list[Reaction], values: Substitution, at_rest: bool, point: GenericPoint) -> Iterator[Flux]:
    """Where the two directions always cancel, it says more to give each. They do if no other step can undo this one."""
    forward = tuple(reaction for reaction in step if reaction.change == step[0].change)
    reverse = tuple(reaction for reaction in step if reaction.change != step[0].change)
    ways = [Flux(way, total(values(reaction.flux) for reaction in way)) for way in (forward, reverse) if way]
    if not reverse:
        yield from ways
    elif at_rest or point(net := ways[0].rate - ways[1].rate) == 0:
        rate = min((way.rate for way in ways), key=lambda rate: rate.size)
        yield from (way._replace(rate=rate) for way in ways)
    else:
        yield Flux(tuple(step), unmarked(net) if net.size <= LARGEST_OPENED else net)
