"""The equilibrium conditions as they stand, without a translation: what is made of each species over what is used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from gcrn_cli.algebra.expression import Atom, Expr, bundled, named, number, product, total
from gcrn_cli.algebra.linear import Row, first_independent, transposed
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Dependence, Substitution, hidden_in, required_positive
from gcrn_cli.ir.network import Complex, Network, Reaction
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
    """What is made over what is used, for positive fluxes."""
    rates = list(fluxes.values())
    return tuple(
        total(number(count) * rates[j] for j, count in row.items() if count > 0)
        / total(number(-count) * rates[j] for j, count in row.items() if count < 0)
        for row in _independent_rows(species, fluxes)
    )


def _independent_rows(species: Sequence[str], fluxes: Fluxes) -> list[Row]:
    """The rows of N for the species whose balances do not follow from shorter ones."""
    rows = transposed(fluxes)
    ordered = sorted((rows[name] for name in species if name in rows), key=len)
    return [ordered[i] for i in first_independent(ordered)]


def unreduced(species: Sequence[str], fluxes: Fluxes) -> System:
    return replace(in_species(species), conditions=balances(species, fluxes))


def reduced(species: Sequence[str], fluxes: Fluxes) -> System:
    """The conditions after the intermediates are taken out."""
    steps, fluxes = _without_intermediates(species, fluxes)
    return replace(in_species(species).after(steps), conditions=balances(species, fluxes))


def as_odes(network: Network, without_intermediates: bool = False) -> System:
    """The equations N v = 0 for any rate law, with the inequalities under which the laws have real values."""
    steps: list[Step] = []
    fluxes = fluxes_of(network.effective)
    if without_intermediates:
        steps, fluxes = _without_intermediates(network.species, fluxes)
    rates, rows = list(fluxes.values()), _independent_rows(network.species, fluxes)
    system = System({named(name): network.variable(name) for name in network.species}, inequalities=_domain(network))
    equations = (total(number(count) * rates[j] for j, count in row.items()) for row in rows)
    return replace(system.after(steps), equations=tuple(equations))


def _domain(network: Network) -> tuple[Expr, ...]:
    varies = Dependence(map(named, network.species))
    return tuple(filter(varies.within, required_positive(reaction.rate for reaction in network.effective)))


def _without_intermediates(species: Sequence[str], fluxes: Fluxes) -> tuple[list[Step], Fluxes]:
    """The values of the intermediates, and the network without them, as state reduction takes out vertices.

    An intermediate is used at a rate proportional to its concentration, and made at a rate that does not depend on it.
    Joining each way in to each way out leaves a smaller network, again with positive rates.
    """
    steps: list[Step] = []
    remaining = list(species)
    while len(fluxes) < MOST_FLUXES and (name := _cheapest_intermediate(remaining, fluxes)):
        value, fluxes = _without(name, fluxes)
        steps.append((named(name), value))
        remaining.remove(name)
    return steps, fluxes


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
        if not all(rates[j].sign == 1 for j in row):
            return None
        exits = [j for j, count in row.items() if count < 0]
        partners = {other for j in exits for other in (*orders[j], *hidden[j]) if other in unknowns} - {atom}
        pairs = len(exits) * (len(row) - len(exits))
        return (len(partners) if len(exits) > 1 else 0, pairs) if 0 < pairs <= MOST_PAIRS else None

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


def _is_plain(atom: Atom) -> bool:
    return not atom.parts


def _per_molecule(name: str, fluxes: Mapping[Complex, Expr], sign: Number) -> Fluxes:
    """The reactions that make a species, or use it, scaled to one molecule of it."""
    counts = {change: sign * change[name] for change in fluxes if sign * change.get(name, 0) > 0}
    return _merged((Complex().plus(c, divide(1, count)), number(count) * fluxes[c]) for c, count in counts.items())
