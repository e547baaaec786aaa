"""All positive equilibria: the work of the commands `analyze` and `parametrize`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from gcrn_cli import pipeline
from gcrn_cli.api.arguments import names_in, one_of
from gcrn_cli.api.calling import Model, ModelOptions, Names, Observer, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.result import Result
from gcrn_cli.api.stages import representatives_in
from gcrn_cli.errors import Diagnostic
from gcrn_cli.ir.network import Network

if TYPE_CHECKING:
    from gcrn_cli.parametrize.working import Working

MOST_VERTICES_EXPLAINED = 400


@public
def analyze(
    model: Model,
    *,
    translation: str = "default",
    representatives: Names = (),
    free: Names = (),
    zero: Names = (),
    explain: bool = False,
    **options: Unpack[ModelOptions],
) -> Result:
    """All positive equilibria of a network, or of the file at a path. `translation` may be "auto" or "author".

    >>> from gcrn_cli import parse
    >>> analyze(parse("A + B <-> C")).species["C"]
    k1*tau1*tau2/k2
    """
    network, observer = network_for_formulas(model, options), observer_of(options)
    choice, absent = one_of(pipeline.Choice, translation), names_in(zero, network.species)

    def run(part: Network) -> pipeline.Analysis:
        chosen = representatives_in(representatives, part)
        return pipeline.analyze(part, choice, chosen, names_in(free, part.species), begin=observer.begin)

    if not absent:
        analysis = run(network)
        return Result(analysis, _working(analysis, observer) if explain else None)
    from gcrn_cli.faces.choice import analyze_chosen

    family = analyze_chosen(network, absent, run)
    return Result(family.whole, _working(family.rest, observer) if explain and family.rest else None, family)


def _working(analysis: pipeline.Analysis, observer: Observer) -> Working | None:
    from gcrn_cli.parametrize.working import working_of

    translation, formulas = analysis.translation, analysis.equilibria.formulas
    if not translation or not formulas or not translation.graph.edges:
        return None
    if len(translation.graph.vertices) > MOST_VERTICES_EXPLAINED:
        problem = f"--explain is limited to {MOST_VERTICES_EXPLAINED} vertices, so the working is left out"
        observer.warn(Diagnostic(problem, analysis.network.name))
        return None
    observer.begin("explain")
    return working_of(translation, formulas)
