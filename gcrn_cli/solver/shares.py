"""The ways to make the two sides of a balance equal without a subtraction.

An unknown that is a factor of one whole side gives a positive formula. So do several unknowns that share out the terms
of one side between them: the ratios of their parts become new unknowns, and each part gets its share of the other side.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from gcrn_cli.algebra.expression import ONE, Expr, Positive, Power, Real, Sum, Symbol, total
from gcrn_cli.solver.isolate import undone
from gcrn_cli.solver.shapes import Kernel, Shapes
from gcrn_cli.solver.system import Scratch, Solution, Step

MOST_SHARES = 12  # terms of a side
LONGEST_SHARED = 150  # symbols of a side, since its ratios are written out in full


class Share(NamedTuple):
    """Terms that hold an unknown in just one factor: u^e, u^n for a formula n, or -u for a negative u."""

    unknown: Symbol
    factor: Kernel
    terms: tuple[Expr, ...]

    @property
    def needs_root(self) -> bool:
        return abs(self.factor.step) != 1 or isinstance(self.factor.atom, Power)


Shares: TypeAlias = tuple[Share, ...]  # positive, with the sum 1


def shared_out(shares: Shares, shapes: Shapes, scratch: Scratch) -> tuple[list[Solution], list[Step]]:
    """The unknown of each share, and the ratios that they are written in, with their meanings."""
    sizes = [total(share.terms) for share in shares]
    ratios = [(scratch(), size / sizes[0]) for size in sizes[1:]]
    for ratio, _ in ratios:
        shapes.add_unknown(ratio)
    weights, solutions = [ONE, *(ratio.expr for ratio, _ in ratios)], []
    for (unknown, factor, _), size, weight in zip(shares, sizes, weights, strict=True):
        found = undone(factor, unknown, weight / total(weights) / size * Expr(1, (factor,)), shapes)
        assert found
        solutions.append(found)
    return solutions, ratios


def shares_in(terms: Sequence[Expr], shapes: Shapes) -> Iterator[Share]:
    """For each unknown that is in one and the same factor wherever it occurs, the terms that hold it."""
    found: dict[Symbol, dict[Kernel, list[Expr]]] = {}
    for term in terms:
        for atom, exponent in term.factors:
            for unknown in shapes.unknowns_of(atom):
                found.setdefault(unknown, {}).setdefault(Kernel(atom, exponent), []).append(term)
    shapes.budget.spend(sum(len(holders) for factors in found.values() for holders in factors.values()))
    for unknown in sorted(found, key=lambda unknown: unknown.key):
        (factor, holders), *others = found[unknown].items()
        if not others and _can_be_undone(factor, unknown, shapes):
            yield Share(unknown, factor, tuple(holders))


def _can_be_undone(factor: Kernel, unknown: Symbol, shapes: Shapes) -> bool:
    atom, exponent = factor
    if isinstance(atom, Power):
        base, order = atom.parts
        return base == unknown.expr and order.sign is not None and unknown not in shapes.unknowns_in(order)
    if isinstance(atom, Positive):
        return isinstance((-atom.parts[0]).atom, Real)
    return atom is unknown or (isinstance(atom, Real) and exponent == 1)


def positive_pivots(made: Expr, used: Expr, shapes: Shapes, cost: Callable[[Symbol], float]) -> Iterator[Shares]:
    """The ways to make two positive formulas equal without a subtraction."""
    yield from ((share,) for share in shares_in([used / made], shapes))
    for quotient in (used / made, made / used) if max(made.size, used.size) <= LONGEST_SHARED else ():
        for atom, exponent in quotient.factors:
            if exponent == 1 and isinstance(atom, Sum) and 1 < len(atom.parts) <= MOST_SHARES:
                terms = [term * quotient / atom.expr for term in atom.parts]
                if all(term.sign == 1 for term in terms) and (shares := _covering(terms, shapes, cost)):
                    yield shares


def _covering(terms: list[Expr], shapes: Shapes, cost: Callable[[Symbol], float]) -> Shares:
    """Shares that cover the terms, if any do, cheapest first. One may hold the unknowns of later ones only."""
    shares: list[Share] = []
    while terms:
        share = min(
            shares_in(terms, shapes), key=lambda s: (s.needs_root, cost(s.unknown) / len(s.terms)), default=None
        )
        if share is None:
            return ()
        shares.append(share)
        terms = [term for term in terms if term not in share.terms]
    return tuple(shares)
