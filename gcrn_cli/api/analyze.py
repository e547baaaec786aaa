"""All positive equilibria: the work of the commands `analyze` and `parametrize`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.advice import option
from gcrn_cli.api.arguments import complex_in, name_in, names_in, one_of
from gcrn_cli.api.calling import Model, ModelOptions, Name, Names, Observer, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.result import Result
from gcrn_cli.api.stages import representatives_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import Diagnostic
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline import stages
from gcrn_cli.pipeline.restate.form import Form

if TYPE_CHECKING:
    from gcrn_cli.pipeline.parametrize.working import Working

MOST_VERTICES_EXPLAINED = 400


@public
def analyze(
    model: Model,
    *,
    translation: str = "default",
    representatives: Names = (),
    free: Names = (),
    totals: bool | Mapping[Name, Name] = False,
    solve_for: Names = (),
    keep: Names = (),
    fluxes: bool = False,
    zero: Names = (),
    explain: bool = False,
    **options: Unpack[ModelOptions],
) -> Result:
    """All positive equilibria of a network, or of the file at a path. `translation` may be "auto" or "author".

    The answer is in the `free` species, or in the conserved `totals`, which a mapping such as {"A + C": "At"} names.
    `solve_for` lists rate constants to solve for, or is "auto", which then leaves those in `keep` alone. `fluxes` adds
    the steady rate of each reaction.

    >>> from gcrn_cli import parse
    >>> analyze(parse("A + B <-> C")).species["C"]
    k1*tau1*tau2/k2
    """
    network, observer = network_for_formulas(model, options), observer_of(options)
    choice, absent = one_of(stages.Choice, translation), names_in(zero, network.species)

    def run(part: Network) -> stages.Analysis:
        named_totals = totals.items() if isinstance(totals, Mapping) else ()
        form = Form(
            free=tuple(names_in(free, part.species)),
            totals=bool(totals),
            total_names=tuple((complex_in(law, part, option("total")), name_in(name)) for law, name in named_totals),
            solve_for=tuple(names_in(solve_for, part.constants)),
            keep=tuple(names_in(keep, part.constants)),
            fluxes=fluxes,
        )
        chosen = representatives_in(representatives, part)
        if form == Form():
            return stages.analyze(part, Budget(), choice, chosen, begin=observer.begin)
        from gcrn_cli.pipeline.restate.stage import analyze_in_form

        return analyze_in_form(part, form, Budget(), choice, chosen, observer.begin)

    if not absent:
        analysis = run(network)
        return Result(analysis, _working(analysis, observer) if explain else None)
    from gcrn_cli.questions.boundary.choice import analyze_chosen

    family = analyze_chosen(network, absent, run)
    return Result(family.whole, _working(family.rest, observer) if explain and family.rest else None, family)


def _working(analysis: stages.Analysis, observer: Observer) -> Working | None:
    from gcrn_cli.pipeline.parametrize.working import working_of

    translation, formulas = analysis.translation, analysis.equilibria.formulas
    if formulas and (formulas.constants or not analysis.network.power_law):
        problem = (
            option("explain", True) + " shows the working of Theorems 1 and 2, and these formulas do not come from them"
        )
        observer.warn(Diagnostic(problem, analysis.network.name))
        return None
    if not translation or not formulas or not translation.graph.edges:
        return None
    if len(translation.graph.vertices) > MOST_VERTICES_EXPLAINED:
        problem = (
            option("explain", True) + f" is limited to {MOST_VERTICES_EXPLAINED} vertices, so the working is left out"
        )
        observer.warn(Diagnostic(problem, analysis.network.name))
        return None
    observer.begin("explain")
    return working_of(translation, formulas)
