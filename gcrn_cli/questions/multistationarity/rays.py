"""The extreme rays of the flux cone: the smallest sets of reactions that can balance, with their fluxes."""

from __future__ import annotations

from itertools import product
from random import Random

from gcrn_cli.algebra.linear import Row
from gcrn_cli.algebra.rational import add_multiple, dot, primitive
from gcrn_cli.budget import Budget, Work
from gcrn_cli.pipeline.check.stoichiometry import Block

MOST_RAYS = 300
MOST_REACTIONS = 80  # in a block whose rays are all sought
FLUXES_OF_A_LARGE_BLOCK = 20
LARGEST_COST = 100  # Random costs make the linear programs end at different rays.


def generators(block: Block, random: Random, budget: Budget) -> list[Row]:
    """Balanced fluxes that together use every reaction: all the extreme rays, unless there are too many."""
    if len(block.reactions) > MOST_REACTIONS:
        groups = [block.reactions[i::FLUXES_OF_A_LARGE_BLOCK] for i in range(FLUXES_OF_A_LARGE_BLOCK)]
    elif (rays := extreme_rays(block, budget)) is not None:
        return rays
    else:
        groups = [(reaction,) for reaction in block.reactions * 2]
    cheapest = (
        block.cheapest_flux(dict.fromkeys(group, 1), {j: random.randrange(1, LARGEST_COST) for j in block.free})
        for group in groups
    )
    return [flux for flux in cheapest if flux]


def extreme_rays(block: Block, budget: Budget) -> list[Row] | None:
    """By the double description method (Motzkin), or None if there are too many.

    The free fluxes span an orthant. Each basic reaction cuts it by requiring that its own flux is not negative.
    """
    rays: list[Row] = [{reaction: 1} for reaction in block.free]
    for reaction, row in sorted(block.basic.items(), key=lambda item: len(item[1])):
        fluxes = [dot(row, ray) for ray in rays]
        inside = [i for i, flux in enumerate(fluxes) if flux > 0]
        outside = [i for i, flux in enumerate(fluxes) if flux < 0]
        step = budget.part(Work.PAIRS_OF_RAYS)
        step.spend(len(inside) * len(outside))
        if step.exhausted:
            return None
        supports = [sum(1 << j for j in ray) for ray in rays]
        kept = [ray | {reaction: flux} if flux else ray for ray, flux in zip(rays, fluxes, strict=True) if flux >= 0]
        for i, j in product(inside, outside):
            if _adjacent(supports, i, j):
                between: Row = {}
                add_multiple(between, rays[i].items(), -fluxes[j])
                add_multiple(between, rays[j].items(), fluxes[i])
                kept.append(primitive(between))
        rays = kept
        if len(rays) > MOST_RAYS:
            return None
    return rays


def _adjacent(supports: list[int], first: int, second: int) -> bool:
    """Two rays span an edge of the cone unless a third one uses only reactions that they use."""
    unused = ~(supports[first] | supports[second])
    return all(support & unused for i, support in enumerate(supports) if i not in (first, second))
