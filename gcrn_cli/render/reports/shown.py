"""An answer as it is shown to a reader: in the user's own names, step by step where it is hard, and in short lines.

JSON, exported code and `--explain` have the answer as it was found.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Factors, named, symbol
from gcrn_cli.algebra.simplify import has_a_root
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.ir.equilibria import Equilibria, Flux, Formulas, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.present.exchange import in_species
from gcrn_cli.pipeline.present.parts import Grouping
from gcrn_cli.pipeline.present.tidying import tidied, with_definitions
from gcrn_cli.pipeline.stages import Analysis

LARGEST_GROUPED = 20_000  # factors; in a larger answer, long lines are only wrapped
STEMS = "KQZ"


class Shown(NamedTuple):
    equilibria: Equilibria
    order: Sequence[str] = ()  # where formulas hold species: an order in which each follows those that it holds
    found: Formulas | None = None  # the formulas before they were put in steps

    @property
    def formulas(self) -> Formulas:
        assert self.equilibria.formulas
        return self.equilibria.formulas


def for_a_reader(analysis: Analysis) -> Shown:
    equilibria, network, before = analysis.equilibria, analysis.network, analysis.equilibria.formulas
    if before is None:
        return Shown(equilibria)
    if not network.translated or (analysis.scheme and analysis.scheme.outcomes):
        conserved = [name for law in analysis.structure.all_laws if len(law) == 1 for name in law]
        equilibria = in_species(equilibria, conserved)
    found = equilibria.formulas
    assert found
    if any(before.species[name].size > 1 for name in found.parameters.keys() - before.parameters.keys()):
        found = tidied(found, network.real)
    formulas, order = replace(found, fluxes=_without_repeats(found.fluxes)), list[str]()
    if _is_hard(network, before):
        from gcrn_cli.pipeline.present.stepwise import stepwise

        formulas, order, _ = stepwise(network, formulas)
    names = analysis.translation.network if analysis.translation else network
    fresh = fresh_names(names, [*formulas.parameters, *formulas.fluxes])
    grouping = Grouping(map(named, found.unknowns))
    if shared_size(formulas.exprs) <= LARGEST_GROUPED:
        formulas = formulas.rewritten(grouping)
    formulas = with_definitions(formulas, fresh, _stem(network), grouping.groups)
    return Shown(replace(equilibria, formulas=formulas), order, found)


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
            shown[name] = replace(flux, rate=flux.rate / rate * symbol(earlier))
    return shown


def _stem(network: Network) -> str:
    """Parts are not called K3 where the user has K1 and K2."""
    used = {name[0] for name in network.names if re.fullmatch("[A-Z][0-9]+", name)}
    return next((stem for stem in STEMS if stem not in used), STEMS[0])
