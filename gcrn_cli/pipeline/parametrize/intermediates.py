"""Taking out intermediates, as state reduction takes the vertices out of a Markov chain.

An intermediate is used at a rate proportional to its concentration, and made at a rate that does not depend on it. So
its concentration is a positive formula in the other species. Joining each way in to each way out leaves a smaller
network, again with positive rates (Feliu and Wiuf 2013).
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from gcrn_cli.algebra.expression import Atom, Expr, Symbol, bundled, named, number, product, total
from gcrn_cli.algebra.linear import transposed
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Substitution, enclosed_in
from gcrn_cli.ir.network import Complex
from gcrn_cli.solver.system import Fluxes, Step, merged

MOST_PAIRS = 200  # of a way in and a way out, for one intermediate
MOST_FLUXES = 3000
LONGEST_PRODUCT = 32  # factors


class Intermediate(NamedTuple):
    """The cheapest is taken out first."""

    species_in_denominator: int
    new_reactions: int
    position: int
    name: str


def without_intermediates(species: Sequence[str], parts: Sequence[Fluxes]) -> tuple[list[Step], list[Fluxes]]:
    """The values of the intermediates, and the parts without them. It is enough to be an intermediate in one part."""
    steps: list[Step] = []
    parts, remaining = list(parts), {name: position for position, name in enumerate(species)}
    cheapest = [_cheapest(remaining, part) for part in parts]
    while sum(map(len, parts)) < MOST_FLUXES and (options := [(c, i) for i, c in enumerate(cheapest) if c]):
        chosen, index = min(options)
        value, parts[index] = _without(chosen.name, parts[index])
        steps.append((named(chosen.name), value))
        del remaining[chosen.name]
        put = Substitution({named(chosen.name): value})
        for i, part in enumerate(parts):
            parts[i] = {change: put(flux) for change, flux in part.items()}
            if i == index or parts[i] != part:
                cheapest[i] = _cheapest(remaining, parts[i])
    return steps, parts


def _cheapest(positions: dict[str, int], fluxes: Fluxes) -> Intermediate | None:
    rates = list(fluxes.values())
    enclosed = [enclosed_in([rate]) for rate in rates]
    orders = [dict(rate.factors) for rate in rates]
    found = []
    for name, row in transposed(fluxes).items():
        atom, exits = named(name), [j for j, count in row.items() if count < 0]
        pairs = len(exits) * (len(row) - len(exits))
        if name not in positions or not 0 < pairs <= MOST_PAIRS:
            continue
        if all(rates[j].sign == 1 and atom not in enclosed[j] and orders[j].get(atom, 0) == (j in exits) for j in row):
            partners = _species_among(
                {other for j in exits for other in (*orders[j], *enclosed[j])} - {atom}, positions
            )
            found.append(Intermediate(partners if len(exits) > 1 else 0, pairs, positions[name], name))
    return min(found, default=None)


def _species_among(atoms: Iterable[Atom], species: Collection[str]) -> int:
    return sum(isinstance(atom, Symbol) and atom.name in species for atom in atoms)


def _without(name: str, fluxes: Fluxes) -> tuple[Expr, Fluxes]:
    """The concentration of an intermediate, and the fluxes with each of its ways in joined to each way out."""
    made, used = (_per_molecule(name, fluxes, sign) for sign in (1, -1))
    outflow = total(used.values())
    joined = [
        (way_in + way_out, bundled(product([(inflow, 1), (share, 1), (outflow, -1)]), _is_plain, LONGEST_PRODUCT))
        for way_in, inflow in made.items()
        for way_out, share in used.items()
    ]
    others = ((change, flux) for change, flux in fluxes.items() if name not in change)
    return total(made.values()) / outflow * named(name).expr, merged([*others, *joined])


def _is_plain(atom: Atom) -> bool:
    return not atom.parts


def _per_molecule(name: str, fluxes: Fluxes, sign: Number) -> Fluxes:
    """The reactions that make a species, or use it, scaled to one molecule of it."""
    counts = {change: sign * change[name] for change in fluxes if sign * change.get(name, 0) > 0}
    return merged((Complex().plus(c, divide(1, count)), number(count) * fluxes[c]) for c, count in counts.items())
