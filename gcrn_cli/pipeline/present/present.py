"""The `present` stage: the formulas as JSON and Python have them, and what can be read off them.

The forms that only one output needs are made from these when it asks: `readable.py` for text and LaTeX, and
`program.py` for exported code. Each form is checked after it is made.
"""

from __future__ import annotations

from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.traversal import Dependence
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Formulas, Method, Parametrization, Robustness, RootBound
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.present.robustness import robustness
from gcrn_cli.pipeline.present.tidying import tidied, with_definitions
from gcrn_cli.pipeline.unchecked import Unchecked


def present(found: Unchecked, network: Network, budget: Budget, prefer_species: bool) -> Unchecked:
    """With `prefer_species`, a species takes the place of each parameter that is just a multiple of it."""
    formulas = tidied(found.formulas, budget, network.real)
    robust = _robustness(found, formulas, network, budget)
    if prefer_species:
        from gcrn_cli.pipeline.present.exchange import in_species

        formulas, robust = in_species(Parametrization(formulas, robust))
    fresh = fresh_names(found.translated, [*formulas.parameters, *formulas.fluxes])
    return found._replace(formulas=with_definitions(formulas, fresh), robustness=robust)


def _robustness(found: Unchecked, formulas: Formulas, network: Network, budget: Budget) -> Robustness:
    """What the constants fix does not depend on the form of the answer, but the equations do."""
    if found.no_others is None or found.method is Method.CONSTANTS:
        return Robustness({})
    original = found.original or formulas
    robust = robustness(network, original, found.blocks, _root_bounds(network, original, budget))
    if found.original is None:
        return robust
    varies = Dependence(map(named, found.original.parameters))
    acr = {name: formulas.species[name] if varies.within(value) else value for name, value in robust.acr.items()}
    return robust._replace(acr=acr, root_bounds=_root_bounds(network, formulas, budget))


def _root_bounds(network: Network, formulas: Formulas, budget: Budget) -> tuple[RootBound, ...]:
    if not formulas.equations:
        return ()
    from gcrn_cli.pipeline.present.root_counts import root_bounds

    return root_bounds(network, formulas, budget)
