"""A problem with nothing but numbers in its rates, so that what cancels at these values is seen to cancel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, Factors, monomial, number
from gcrn_cli.algebra.rational import dot
from gcrn_cli.algebra.traversal import by_name
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.network import Reaction
from gcrn_cli.numerics.problem import Problem, further_laws, irrational_totals
from gcrn_cli.questions.states.on_face import on_face


def in_numbers(problem: Problem) -> Problem:
    """The same ODEs within the class. Constants and fixed species are put in, and opposite reactions are netted."""
    network = problem.odes.network
    reactions: Iterable[Reaction] = network.effective
    if fixed := {name: value for name, value in fixed_species(problem).items() if value or name in network.real}:
        try:
            reactions = list(_with_values(reactions, fixed))
        except NoValueError:  # A rate has no value in this class, which shows again wherever it is evaluated.
            reactions = network.effective
    return replace(problem, network=replace(network, reactions=tuple(_netted(reactions)), observables={}))


def fixed_species(problem: Problem) -> dict[str, Expr]:
    """The species that are a total by themselves, since they never change, with their values."""
    alone = ((law, value) for law, value in problem.exact_totals if len(law) == 1)
    return {name: value / number(weight) for law, value in alone for name, weight in law.items()}


def with_totals_at_fixed_species(problem: Problem, zero_rest: bool = False) -> Problem:
    """With totals for the sums that are conserved only at the values of the fixed species, such as an enzyme at 0.

    Their values come from the initial values. Where those are missing the equilibria are left to form a continuum.
    """
    network, fixed = problem.network, fixed_species(problem)
    zero = [name for name, value in fixed.items() if not value and name not in network.real]
    face = on_face(in_numbers(problem), zero) if fixed else None
    if face is None or face.conditions:
        return problem
    more = further_laws(problem, face.network)
    if not more or not (zero_rest or all(name in network.values for law in more for name in law)):
        return problem
    totals = [(law, dot(network.values, law)) for law in more]
    irrational = {**problem.irrational, **irrational_totals(totals, network)}
    return replace(problem, totals=(*problem.totals, *totals), irrational=irrational)


def _with_values(reactions: Iterable[Reaction], values: Mapping[str, Expr]) -> Iterator[Reaction]:
    put = by_name(values)
    for reaction in reactions:
        flux = put(reaction.flux)
        if flux == reaction.flux:
            yield reaction
        elif flux:
            kinetic = reaction.kinetic.without(values)
            yield replace(reaction, kinetic=kinetic, rate=flux / monomial(kinetic), target_kinetic=None)


def _netted(reactions: Iterable[Reaction]) -> Iterator[Reaction]:
    """Reactions with the same or opposite changes, whose fluxes differ by a number, as one. No rate is negative."""
    alike: dict[tuple[Factors, frozenset[str]], list[Reaction]] = {}
    for reaction in reactions:
        kept = alike.setdefault((reaction.flux.factors, frozenset(reaction.change)), [])
        for i, other in enumerate(kept):
            if side := (reaction.change == other.change) - (not reaction.change + other.change):
                rate = other.rate.coefficient + side * reaction.rate.coefficient
                kept[i : i + 1] = [replace(other, rate=Expr(rate, other.rate.factors))] if rate else []
                break
        else:
            kept.append(reaction)
    for reaction in (reaction for kept in alike.values() for reaction in kept if reaction.change):
        yield _reversed(reaction) if reaction.rate.sign == -1 else reaction


def _reversed(reaction: Reaction) -> Reaction:
    return replace(reaction, source=reaction.target, target=reaction.source, rate=-reaction.rate, target_kinetic=None)
