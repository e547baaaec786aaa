"""Which rates can be set freely, and the constants that set them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Positive, Symbol, symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import hidden_in, symbols_in, walk
from gcrn_cli.ir.network import Network


class Dial(NamedTuple):
    """A constant that is a factor of one rate, and occurs in no rate that is set before it."""

    rate: int
    constant: Symbol
    exponent: Number


def dials(rates: Sequence[Expr], fixed: Sequence[Expr] = ()) -> list[Dial]:
    """The rates that can be given any values, in the order in which to set them. Constants in `fixed` stay put."""
    mentions = [symbols_in([rate]) for rate in rates]
    uses = Counter(name for names in mentions for name in names)
    assumed = [atom.expr for atom in walk(rates) if isinstance(atom, Positive)]
    uses.update(symbols_in([*fixed, *assumed]))
    found: list[Dial] = []
    pending = list(range(len(rates)))
    while pending:
        before, remaining = len(found), []
        for index in pending:
            enclosed = hidden_in([rates[index]])
            own = [
                (a, e) for a, e in rates[index].factors if isinstance(a, Symbol) and uses[a] == 1 and a not in enclosed
            ]
            if own:
                found.append(Dial(index, *min(own, key=lambda factor: abs(factor[1]) != 1)))
                uses.subtract(mentions[index])
            else:
                remaining.append(index)
        pending = remaining if len(found) > before else []
    return found[::-1]


def independent_rates(network: Network) -> list[Dial] | None:
    """A dial for every effective reaction, or None if some rates are numbers or are tied to each other."""
    rates = [reaction.rate for reaction in network.effective]
    if any(reaction.signed for reaction in network.effective):
        return None
    if any(isinstance(atom, Positive) for atom in walk(rates)):
        return None  # A difference that is taken to be positive ties its constants.
    found = dials(rates, [*network.volumes.values(), *map(symbol, () if network.power_law else network.species)])
    return found if len(found) == len(rates) else None
