"""Sums that the ODEs conserve although the stoichiometry does not, as where births and deaths share a constant.

A sum is conserved exactly when its weights are orthogonal to every value of N v(x). Different monomials are linearly
independent, so where every flux is a monomial those values span one vector for each monomial. Other fluxes may have
relations such as f k + (1 - f) k = k, and there the span is found from values at random points.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TypeAlias

from flint import fmpq_mat, nmod_mat

from gcrn_cli.algebra.evaluation import RATIONALS, Field, Generic, Point, Residues, Value
from gcrn_cli.algebra.expression import Expr, Factors, Symbol, named, number
from gcrn_cli.algebra.linear import first_independent
from gcrn_cli.algebra.rational import Number, add_multiple, divide, dot
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction
from gcrn_cli.pipeline.check.conservation import conservation_laws

Change: TypeAlias = dict[str, Number]

MOST_CANDIDATES = 300  # beyond which relations among fluxes that are not monomials are not looked for


def laws_beyond_stoichiometry(
    network: Network, values: Mapping[str, Number] | None = None, known: Sequence[Complex] | None = None
) -> tuple[Complex, ...]:
    """The laws, in amounts, that complete the `known` ones of the stoichiometry to a basis.

    With `values` for constants, they include those that hold only at these values.
    """
    put = Substitution(
        {named(name): number(values[name]) for name in network.constants if name in values} if values else {}
    )
    vectors: dict[Factors, Change] = {}
    for reaction in network.effective:
        flux = put(reaction.flux) if values else reaction.flux
        add_multiple(vectors.setdefault(flux.factors, {}), reaction.change.items(), flux.coefficient)
    related = _possibly_related(list(vectors), network)
    if not related and len(vectors) == len(network.effective) and all(vectors.values()):
        return ()
    known = conservation_laws(network) if known is None else known
    spanning = [vector for function, vector in vectors.items() if function not in related]
    laws = conservation_laws(network, spanning)
    if related and len(laws) > len(known):
        sampled = _sampled_span({function: vectors[function] for function in related}, laws, len(laws) - len(known))
        laws = tuple(known) if sampled is None else conservation_laws(network, [*spanning, *sampled])
    both = [*known, *laws]
    return tuple(both[i] for i in first_independent(both) if i >= len(known)) if len(laws) > len(known) else ()


def _possibly_related(functions: Sequence[Factors], network: Network) -> dict[Factors, None]:
    """The fluxes that may be combinations of others. One with a constant factor of its own is not."""
    if all(isinstance(atom, Symbol) for function in functions for atom, _ in function):
        return {}
    uses = Counter(name for function in functions for name in symbols_in([Expr(1, function)]))
    own = {named(name) for name in network.constants if uses[named(name)] == 1}
    return {function: None for function in functions if not any(atom in own for atom, _ in function)}


def _sampled_span(vectors: Mapping[Factors, Change], laws: Sequence[Complex], most: int) -> list[Change] | None:
    """Vectors that rule out the same combinations of `laws` as the fluxes do. None if that is `most`: all that can be.

    Arithmetic modulo a prime settles the usual case, in which there is no further law.
    """
    if len(laws) > MOST_CANDIDATES:
        return None
    residues = Residues(Random(0))
    rank = nmod_mat(list(_gains(vectors, laws, residues, most + 1)), residues.prime).rank()
    if rank == most:
        return None
    # Any species vector with these gains will do, so each is written on species at which the laws are independent.
    chosen = _independent_species(laws)
    weights = fmpq_mat([[RATIONALS.number(law.get(name, 0)) for name in chosen] for law in laws])
    echelon, rank = fmpq_mat(list(_gains(vectors, laws, RATIONALS, rank + 1))).rref()
    rows = weights.solve(echelon.transpose()).transpose().tolist()[:rank]
    return [{name: Fraction(int(c.p), int(c.q)) for name, c in zip(chosen, row, strict=True) if c} for row in rows]


def _gains(
    vectors: Mapping[Factors, Change], laws: Sequence[Complex], field: Field, count: int
) -> Iterator[list[Value]]:
    """How fast each of the sums changes through these fluxes, at each of some random points."""
    random = Random(0)
    fluxes = [Expr(1, function) for function in vectors]
    steps = [[(j, field.number(g)) for j, v in enumerate(vectors.values()) if (g := dot(law, v))] for law in laws]
    symbols = symbols_in(fluxes)
    for sample in range(count):
        generic = Generic(field, sample)  # An irrational number then varies, and is not taken for a rational one.
        values = list(map(Point(generic, {name: generic.random(random) for name in symbols}), fluxes))
        yield [sum((gain * values[j] for j, gain in step), field.number(0)) for step in steps]


def without_further_laws(network: Network, laws: Sequence[Complex]) -> Network:
    """A network with the same equilibria whose stoichiometry shows all that its ODEs conserve.

    Reactions with one flux are joined. For each further law, one species' ODE follows from the others, and is left out.
    """
    implied = set(_independent_species(laws))
    changes: dict[Factors, Change] = {}
    first: dict[Factors, Reaction] = {}
    for reaction in network.effective:
        scale = divide(reaction.flux.coefficient, first.setdefault(reaction.flux.factors, reaction).flux.coefficient)
        kept = ((name, count) for name, count in reaction.change.items() if name not in implied)
        add_multiple(changes.setdefault(reaction.flux.factors, {}), kept, scale)
    reactions = (Reaction(EMPTY, Complex(c), first[key].kinetic, first[key].rate) for key, c in changes.items() if c)
    return replace(network, reactions=tuple(reactions), translated=False)


def _independent_species(laws: Sequence[Complex]) -> list[str]:
    """One species for each law, on which the laws are independent."""
    species = list(dict.fromkeys(name for law in laws for name in law))
    columns = [{j: law[name] for j, law in enumerate(laws) if name in law} for name in species]
    return [species[i] for i in first_independent(columns)]
