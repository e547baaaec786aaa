"""A network's reactions put together again as the rate laws and ODEs that a file would have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from gcrn_cli.algebra.expression import Expr, Sum, number, total
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.ir.names import FreshNames
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.ir.spelling import UNREPORTED

SMALLEST_NAMED_SUM = 10  # symbols; a shorter one is written out wherever it is used


def law_terms(reactions: Sequence[Reaction]) -> list[Expr]:
    """The net rate of reactions that make the same change, forwards or backwards."""
    return _joined([r.flux if r.change == reactions[0].change else -r.flux for r in reactions])


def ode_terms(species: str, reactions: Sequence[Reaction]) -> list[Expr]:
    return _joined([reaction.flux * number(reaction.change[species]) for reaction in reactions])


def _joined(terms: list[Expr]) -> list[Expr]:
    """One term, if they share a denominator or any other sum."""
    shared = set.intersection(*({atom for atom, _ in term.factors if isinstance(atom, Sum)} for term in terms))
    return [whole] if shared and (whole := total(terms)) else terms


def recurring_sums(network: Network, observables: dict[str, Expr]) -> dict[str, Expr]:
    """Written out each time, a formula whose parts are shared could be exponentially long."""
    lines: dict[object, list[Expr]] = {}
    for reaction in () if network.power_law else network.effective:
        lines.setdefault(reaction.span or reaction, []).append(reaction.rate)
    roots = [*(total(rates) for rates in lines.values()), *observables.values(), *network.value_formulas.values()]
    atoms = list(walk(roots))
    uses = Counter(atom for part in (*roots, *(p for atom in atoms for p in atom.parts)) for atom, _ in part.factors)
    fresh = FreshNames([*network.names, *network.values, *observables])
    sums = [a.expr for a in atoms if isinstance(a, Sum) and uses[a] > 1 and a.size >= SMALLEST_NAMED_SUM]
    return {fresh.numbered(f"{UNREPORTED}D"): value for value in sums if value not in observables.values()}
