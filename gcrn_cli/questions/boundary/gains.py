"""Loop gains: a matrix with no negative entry off its diagonal is stable just if all of its gains are below 1.

The matrix is split as F - V, into births and transfers (van den Driessche and Watmough 2002). Species are then taken
out one at a time, with no subtraction, as in the algorithm of Grassmann, Taksar and Heyman. A species that gives birth
to itself leaves a gain: its births over its losses. Those go last, so that one is left where one is enough: R0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import TypeAlias

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, assume_positive, number, total
from gcrn_cli.algebra.signs import proved_sign, with_sign_shown
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.questions.boundary.linearization import AbsentGroup

Flows: TypeAlias = dict[tuple[str, str], Expr]  # by the species entered and the species left

FORCE_OF_INFECTION = ""  # no species has this name


@dataclass
class Compartments:
    """Rates per unit of the species left. A transfer takes away what it brings, and a birth does not."""

    species: list[str]
    births: Flows = field(default_factory=dict)
    transfers: Flows = field(default_factory=dict)
    losses: dict[str, Expr] = field(default_factory=dict)


def compartments_of(part: AbsentGroup, put: Callable[[Expr], Expr]) -> Compartments | None:
    """The split of a part, with `put` applied to each rate. None if some term has the wrong sign, or no evident one."""
    terms = [(place, Expr(c, factors)) for place, entry in part.entries.items() for factors, c in entry.items()]
    if any(term.sign is None or (term.sign < 0 and row != column) for (row, column), term in terms):
        return None
    leaving = {(column, term.factors): -term.coefficient for (_, column), term in terms if term.sign == -1}
    found = Compartments(list(part.species))
    for (row, column), term in terms:
        if term.sign == 1:
            moved = min(term.coefficient, leaving.get((column, term.factors), 0))
            rate = put(Expr(1, term.factors))
            _add(found.transfers, (row, column), number(moved) * rate)
            _add(found.births, (row, column), number(term.coefficient - moved) * rate)
            if moved:
                leaving[column, term.factors] -= moved
    for (column, factors), count in leaving.items():
        found.losses[column] = found.losses.get(column, ZERO) + number(count) * put(Expr(1, factors))
    return found


def gains_of(compartments: Compartments) -> Iterator[Expr | None]:
    """The gains that can pass 1, and the last if it is a number. None is infinite. The compartments are used up."""
    while compartments.births:
        name = _next_to_take_out(compartments)
        compartments.species.remove(name)
        own_births = compartments.births.pop((name, name), ZERO)
        transfers_out = (rate for (_, left), rate in compartments.transfers.items() if left == name)
        outflow = total([compartments.losses.get(name, ZERO), *transfers_out])
        decay = with_sign_shown(outflow - own_births)
        if decay.sign in (0, -1) or not outflow:  # It holds its own, so whatever others give back to it is growth.
            if decay or compartments.species:
                yield own_births / outflow if outflow and decay else None
            return
        _take_out(compartments, name, outflow, assume_positive(decay) if own_births else outflow, own_births)
        if own_births:
            gain = own_births / outflow
            if decay.sign is None or not (compartments.births or symbols_in([gain])):
                yield gain


def _next_to_take_out(compartments: Compartments) -> str:
    """A species that does not give birth to itself, and has few neighbours."""
    if all((name, name) in compartments.births for name in compartments.species):
        _share_births(compartments)
    entering = dict.fromkeys(compartments.species, 0)
    leaving = dict(entering)
    for entered, left in compartments.births.keys() | compartments.transfers.keys():
        entering[entered] += 1
        leaving[left] += 1
    return min(
        reversed(compartments.species),
        key=lambda s: (s == FORCE_OF_INFECTION, (s, s) in compartments.births, entering[s] * leaving[s]),
    )


def _share_births(compartments: Compartments) -> None:
    """Where the newborn are shared out in the same proportions whoever bears them, lead births through one node."""
    births, (first, *others) = compartments.births, compartments.species
    pairs = list(product(compartments.species, repeat=2))
    if not others or len(births) < len(pairs):
        return
    minors = (births[a, b] * births[first, first] - births[a, first] * births[first, b] for a, b in pairs)
    if any(proved_sign(minor) != 0 for minor in minors):
        return
    compartments.births = {(FORCE_OF_INFECTION, name): births[first, name] for name in compartments.species}
    for name in compartments.species:
        compartments.births[name, FORCE_OF_INFECTION] = births[name, first] / births[first, first]
    compartments.species.append(FORCE_OF_INFECTION)
    compartments.losses[FORCE_OF_INFECTION] = ONE


def _take_out(compartments: Compartments, name: str, outflow: Expr, decay: Expr, own_births: Expr) -> None:
    """Lead each flow into a species straight on to where it goes next. `decay` is `outflow` less `own_births`."""
    births_in, births_out = _detached(compartments.births, name)
    moves_in, moves_out = _detached(compartments.transfers, name)
    lost = compartments.losses.pop(name, ZERO)
    for left, rate in moves_in.items():
        compartments.losses[left] = compartments.losses.get(left, ZERO) + rate * lost / outflow
    for left, entered in product(births_in | moves_in, births_out | moves_out):
        moved_in, moved_out = moves_in.get(left, ZERO), moves_out.get(entered, ZERO)
        born_in, born_out = births_in.get(left, ZERO), births_out.get(entered, ZERO)
        moved = moved_in * moved_out / outflow
        if left != entered:
            _add(compartments.transfers, (entered, left), moved)
        born = total([moved * own_births, born_in * (moved_out + born_out), moved_in * born_out])
        _add(compartments.births, (entered, left), born / decay)


def _detached(flows: Flows, name: str) -> tuple[dict[str, Expr], dict[str, Expr]]:
    """Removes the flows into a species and out of it, and returns them by their other ends."""
    into = {left: flows.pop((entered, left)) for entered, left in list(flows) if entered == name}
    out_of = {entered: flows.pop((entered, left)) for entered, left in list(flows) if left == name}
    return into, out_of


def _add(flows: Flows, place: tuple[str, str], rate: Expr) -> None:
    if rate:
        flows[place] = flows.get(place, ZERO) + rate
