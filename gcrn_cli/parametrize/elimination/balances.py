"""The equilibrium conditions as they stand, without a translation: what is made of each species over what is used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from gcrn_cli.algebra.expression import Expr, bundled, named, number, product, total
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Substitution, hidden_in
from gcrn_cli.ir.network import Complex, Reaction
from gcrn_cli.parametrize.system import Step, System, in_species

Fluxes: TypeAlias = dict[Complex, Expr]  # the flux along each reaction vector

MOST_PAIRS = 200
MOST_FLUXES = 3000


def fluxes_of(reactions: Iterable[Reaction]) -> Fluxes:
    return _merged((reaction.change, reaction.flux) for reaction in reactions)


def _merged(fluxes: Iterable[tuple[Complex, Expr]]) -> Fluxes:
    parallel: dict[Complex, list[Expr]] = {}
    for change, flux in fluxes:
        if change:
            parallel.setdefault(change, []).append(flux)
    return {change: total(terms) for change, terms in parallel.items()}


def balances(species: Sequence[str], fluxes: Fluxes) -> tuple[Expr, ...]:
    """One condition for each species whose balance does not follow from shorter ones."""
    rows, rates = transposed(fluxes), list(fluxes.values())
    ordered = sorted((rows[name] for name in species if name in rows), key=len)
    return tuple(
        total(number(count) * rates[j] for j, count in ordered[i].items() if count > 0)
        / total(number(-count) * rates[j] for j, count in ordered[i].items() if count < 0)
        for i in first_independent(ordered)
    )


def unreduced(species: Sequence[str], fluxes: Fluxes) -> System:
    return replace(in_species(species), conditions=balances(species, fluxes))


def reduced(species: Sequence[str], fluxes: Fluxes) -> System:
    """The conditions after the intermediates are taken out, as state reduction takes out vertices.

    An intermediate is used at a rate proportional to its concentration, and made at a rate that does not depend on it.
    Joining each way in to each way out leaves a smaller network, again with positive rates.
    """
    steps: list[Step] = []
    remaining = list(species)
    while len(fluxes) < MOST_FLUXES and (name := _cheapest_intermediate(remaining, fluxes)):
        value, fluxes = _without(name, fluxes)
        steps.append((named(name), value))
        remaining.remove(name)
    return replace(in_species(species).after(steps), conditions=balances(remaining, fluxes))


def _cheapest_intermediate(species: Sequence[str], fluxes: Fluxes) -> str | None:
    rows, rates = transposed(fluxes), list(fluxes.values())
    hidden = [hidden_in([rate]) for rate in rates]
    orders = [dict(rate.factors) for rate in rates]
    unknowns = set(map(named, species))

    def cost(name: str) -> tuple[int, int] | None:
        """How many other species it would put in a denominator, and how many reactions it would make."""
        row, atom = rows[name], named(name)
        if any(atom in hidden[j] or orders[j].get(atom, 0) != (count < 0) for j, count in row.items()):
            return None
        exits = [j for j, count in row.items() if count < 0]
        partners = {other for j in exits for other in (*orders[j], *hidden[j]) if other in unknowns} - {atom}
        pairs = len(exits) * (len(row) - len(exits))
        return (len(partners) if len(exits) > 1 else 0, pairs) if pairs <= MOST_PAIRS else None

    costs = {name: found for name in species if name in rows and (found := cost(name))}
    return min(costs, key=costs.__getitem__, default=None)


def _without(name: str, fluxes: Fluxes) -> tuple[Expr, Fluxes]:
    """The concentration of an intermediate, and the network without it."""
    made, used = (_per_molecule(name, fluxes, sign) for sign in (1, -1))
    outflow = total(used.values())
    value = total(made.values()) / outflow * named(name).expr
    joined = [
        (way_in + way_out, bundled(product([(inflow, 1), (share, 1), (outflow, -1)]), _is_plain, 32))
        for way_in, inflow in made.items()
        for way_out, share in used.items()
    ]
    put = Substitution({named(name): value})
    return value, _merged([*((change, put(flux)) for change, flux in fluxes.items() if name not in change), *joined])


def _is_plain(atom: object) -> bool:
    return not getattr(atom, "parts", ())


def _per_molecule(name: str, fluxes: Mapping[Complex, Expr], sign: Number) -> Fluxes:
    """The reactions that make a species, or use it, scaled to one molecule of it."""
    counts = {change: sign * change[name] for change in fluxes if sign * change.get(name, 0) > 0}
    return _merged((Complex().plus(c, divide(1, count)), number(count) * fluxes[c]) for c, count in counts.items())
