"""Which rates can be scaled freely, and the constants that scale them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Symbol, symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import enclosed_in, required_positive, symbols_in
from gcrn_cli.ir.network import Network


class Scaling(NamedTuple):
    """A constant that is a factor of one rate, and occurs in no rate that is set before it."""

    rate: int
    constant: Symbol
    exponent: Number


def scalings(rates: Sequence[Expr], fixed: Sequence[Expr] = ()) -> list[Scaling]:
    """The rates that can be given any sizes, in the order in which to set them.

    Symbols in `fixed` are not changed for that, and neither are those that a sign depends on.
    """
    mentions = [symbols_in([rate]) for rate in rates]
    uses = Counter(name for names in mentions for name in names)
    differences = (atom.expr for rate in rates for atom, _ in rate.factors if not atom.positive)
    uses.update(symbols_in([*fixed, *required_positive(rates), *differences]))
    found: list[Scaling] = []
    pending = list(range(len(rates)))
    while pending:
        before, remaining = len(found), []
        for index in pending:
            enclosed = enclosed_in([rates[index]])
            own = [
                (a, e) for a, e in rates[index].factors if isinstance(a, Symbol) and uses[a] == 1 and a not in enclosed
            ]
            if own:
                found.append(Scaling(index, *min(own, key=lambda factor: abs(factor[1]) != 1)))
                uses.subtract(mentions[index])
            else:
                remaining.append(index)
        pending = remaining if len(found) > before else []
    return found[::-1]


def scaling_constants(network: Network) -> list[Scaling] | None:
    """A constant for every effective reaction, or None if some rates are numbers or are tied to each other."""
    rates = [reaction.rate for reaction in network.effective]
    found = scalings(rates, [*network.volumes.values(), *map(symbol, () if network.power_law else network.species)])
    return found if len(found) == len(rates) else None


def independent_rates(network: Network) -> list[Scaling] | None:
    """The scaling constants, if every flux is positive and all positive values of the constants are allowed."""
    restricted = any(reaction.signed for reaction in network.effective) or network.domain
    return None if restricted else scaling_constants(network)
