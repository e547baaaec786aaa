"""An answer as it is shown to a reader: in the user's own names, step by step where it is hard, and in short lines."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Factors, named, symbol
from gcrn_cli.algebra.simplify import has_a_root
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Flux, Formulas, Parametrization, Robustness, Status
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.present.exchange import in_species
from gcrn_cli.pipeline.present.parts import Grouping
from gcrn_cli.pipeline.present.tidying import tidied, with_definitions

LARGEST_GROUPED = 20_000  # factors; in a larger answer, long lines are only wrapped
MOST_UNKNOWNS_COMPARED = 8
STEMS = "KQZ"


class DegreeBound(NamedTuple):
    """Given all other parameters, the equations have at most so many isolated roots in these unknowns."""

    most: int
    unknowns: Sequence[str]
    evidence: Evidence


class Readable(NamedTuple):
    """Unlike other formulas, these may hold the species and solved constants that come before them in `order`."""

    formulas: Formulas
    robustness: Robustness
    unknowns: Sequence[str]  # the parameters that the equations bind, perhaps through other species
    degree_bound: DegreeBound | None  # where `robustness` does not bound the roots
    restricted: bool  # whether, before they were put in steps, the roots had to meet inequalities
    order: Sequence[str] = ()


def as_found(answer: Parametrization, budget: Budget) -> Readable:
    formulas, robust = answer
    return Readable(formulas, robust, formulas.unknowns, _degree_bound(answer, budget), bool(formulas.inequalities))


def for_a_reader(
    answer: Parametrization, structure: Structure, translated: Network, by_author: bool, budget: Budget
) -> Readable:
    """The σ and τ of a translation that is `by_author` stay. Parts get names that `translated` does not use."""
    network, before = structure.network, answer.formulas
    if not by_author:
        answer = in_species(answer, [name for law in structure.all_laws if len(law) == 1 for name in law])
    formulas = answer.formulas
    if any(before.species[name].size > 1 for name in formulas.parameters.keys() - before.parameters.keys()):
        formulas = tidied(formulas, budget, network.real)
    found = as_found(answer._replace(formulas=formulas), budget)
    formulas, order = replace(formulas, fluxes=_without_repeats(formulas.fluxes)), list[str]()
    if _is_hard(network, before):
        from gcrn_cli.pipeline.present.stepwise import stepwise

        formulas, order, _ = stepwise(network, formulas, budget)
    grouping = Grouping(map(named, found.unknowns))
    if shared_size(formulas.exprs) <= LARGEST_GROUPED:
        formulas = formulas.rewritten(grouping)
    fresh = fresh_names(translated, [*formulas.parameters, *formulas.fluxes])
    return found._replace(formulas=with_definitions(formulas, fresh, _stem(network), grouping.groups), order=order)


def _degree_bound(answer: Parametrization, budget: Budget) -> DegreeBound | None:
    """With more unknowns than equations, it is for the one unknown that gives the least."""
    equations, unknowns, robust = answer.formulas.equations, answer.formulas.unknowns, answer.robustness
    if not equations or robust.special_constants or robust.bounds_all_roots(len(equations)):
        return None
    from gcrn_cli.pipeline.present.bezout import BEZOUT, most_isolated_roots

    choices = [unknowns] if len(unknowns) == len(equations) else []
    choices = choices or [[name] for name in unknowns[:MOST_UNKNOWNS_COMPARED] if len(equations) == 1]
    bounds = (DegreeBound(most, c, BEZOUT) for c in choices if (most := most_isolated_roots(equations, c, budget)))
    return min(bounds, key=lambda bound: bound.most, default=None)


def _is_hard(network: Network, formulas: Formulas) -> bool:
    """A closed form under mass action is the answer that the paper gives, and stays as it is."""
    return formulas.status is Status.CONDITIONAL or not network.power_law or has_a_root(formulas.exprs)


def _without_repeats(fluxes: Mapping[str, Flux]) -> dict[str, Flux]:
    """A rate that is a multiple of an earlier one is given as such."""
    first: dict[Factors, tuple[str, Expr]] = {}
    shown = dict(fluxes)
    for name, flux in fluxes.items():
        earlier, rate = first.setdefault(flux.rate.factors, (name, flux.rate))
        if earlier != name and rate.size > 1:
            shown[name] = flux._replace(rate=flux.rate / rate * symbol(earlier))
    return shown


def _stem(network: Network) -> str:
    """Parts are not called K3 where the user has K1 and K2."""
    used = {name[0] for name in network.names if re.fullmatch("[A-Z][0-9]+", name)}
    return next((stem for stem in STEMS if stem not in used), STEMS[0])
