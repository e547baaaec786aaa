"""The steady rate of each reaction as it is written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.expression import named, total
from gcrn_cli.algebra.traversal import Substitution, unmarked
from gcrn_cli.ir.equilibria import Flux, Formulas
from gcrn_cli.ir.names import IDENTIFIER, fresh_names
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.restate.pivots import is_zero


def with_fluxes(formulas: Formulas, network: Network) -> Formulas:
    """The fluxes are named by the labels of their reactions, or else v1, v2, ..."""
    values = Substitution({named(name): v for name, v in {**formulas.species, **formulas.constants}.items()})
    fresh = fresh_names(network, formulas.parameters)
    fluxes = {}
    for flux in (flux for step in _steps(network) for flux in _net_or_each_way(step, values)):
        label = flux.reactions[0].label
        fluxes[fresh.like(f"v_{label}") if IDENTIFIER.fullmatch(label) else fresh.numbered("v")] = flux
    return replace(formulas, fluxes=fluxes)


def _steps(network: Network) -> list[list[Reaction]]:
    """The reactions that one arrow or one rate law gave: those of one line that have the same or opposite effects."""
    steps: dict[object, list[Reaction]] = {}
    for r in network.effective:
        steps.setdefault((r.span and r.span.line, r.label, frozenset([r.change, r.source - r.target])), []).append(r)
    return list(steps.values())


def _net_or_each_way(step: list[Reaction], values: Substitution) -> Iterator[Flux]:
    """Where the two directions always cancel, it says more to give each."""
    forward = tuple(reaction for reaction in step if reaction.change == step[0].change)
    reverse = tuple(reaction for reaction in step if reaction.change != step[0].change)
    ways = [Flux(way, total(values(reaction.flux) for reaction in way)) for way in (forward, reverse) if way]
    net = unmarked(ways[0].rate - ways[1].rate) if reverse else None
    if net is None or is_zero(net):
        yield from ways
    else:
        yield Flux(tuple(step), net)
