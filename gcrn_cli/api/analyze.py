"""All positive equilibria: the work of the commands `analyze` and `parametrize`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Unpack

from gcrn_cli.advice import option
from gcrn_cli.api.arguments import complex_in, name_in, names_in, one_of
from gcrn_cli.api.calling import Model, ModelOptions, Name, Names, Observer, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.api.result import Result
from gcrn_cli.api.stages import representatives_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import Diagnostic
from gcrn_cli.pipeline import stages
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.pipeline.restate.form import Form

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
    """All positive equilibria of a network, as formulas in its constants.

    Parameters
    ----------
    model : Network, str or Path
        A network, the path of a file, or ``"zoo:NAME"``.
    translation : {"default", "auto", "author"}
        Whose translation to use. The default is the file's if it has one.
    representatives : str or iterable of str
        Kinetic complexes that are to represent their vertices in Lemma 2.
    free : str or iterable of str
        Species to give the answer in.
    totals : bool or mapping
        Gives the answer in the conserved totals. A mapping such as ``{"A + C": "At"}`` also names them.
    solve_for : str or iterable of str
        Rate constants to solve for too, or "auto" for as many as it takes to leave no equation.
    keep : str or iterable of str
        Constants that "auto" must leave free.
    fluxes : bool
        Adds the steady rate of each reaction.
    zero : str or iterable of str
        Gives the equilibria at which exactly these species are 0.
    explain : bool
        Adds the working of Theorems 1 and 2 to the reports and the JSON.
    **options
        How to read and change the model, as for `load`.

    Returns
    -------
    Result
        Its `status` is "unknown" where no method applies.

    Raises
    ------
    InputError
        If the model or an argument is wrong.
    NoAnswerError
        If no formulas are found in the form that is asked for.
    SelfCheckError
        If the answer fails its check against the ODEs, which is a bug in gcrn.

    Examples
    --------
    >>> from gcrn_cli import parse
    >>> analyze(parse("A + B <-> C")).species["C"]
    k1*tau1*tau2/k2
    """
    network, observer, budget = network_for_formulas(model, options), observer_of(options), Budget()
    choice, face = one_of(stages.Choice, translation), None
    if absent := names_in(zero, network.species):
        from gcrn_cli.questions.boundary.choice import chosen_face

        face = chosen_face(network, absent, budget)
    part, named_totals = face.network if face else network, totals.items() if isinstance(totals, Mapping) else ()
    form = Form(
        free=tuple(names_in(free, part.species)),
        totals=bool(totals),
        total_names=tuple((complex_in(law, part, option("total")), name_in(name)) for law, name in named_totals),
        solve_for=tuple(names_in(solve_for, part.constants)),
        keep=tuple(names_in(keep, part.constants)),
        fluxes=fluxes,
    )
    request = stages.Request(choice, representatives_in(representatives, part), form)
    if face is None:
        analysis = stages.analyze(network, request, budget, observer.begin)
        return Result(analysis, explain and _has_working(analysis, observer))
    from gcrn_cli.questions.boundary.family import family_on

    family = family_on(check(network), face, request, budget, observer.begin)
    return Result(family.whole, explain and family.rest is not None and _has_working(family.rest, observer), family)


def _has_working(analysis: stages.Analysis, observer: Observer) -> bool:
    """Warns if there are formulas, and yet no working to show."""
    translation, formulas = analysis.translation, analysis.equilibria.formulas
    if formulas and (formulas.constants or not analysis.network.power_law):
        problem = " shows the working of Theorems 1 and 2, and these formulas do not come from them"
    elif not translation or not formulas or not translation.graph.edges:
        return False
    elif len(translation.graph.vertices) > MOST_VERTICES_EXPLAINED:
        problem = f" is limited to {MOST_VERTICES_EXPLAINED} vertices, so the working is left out"
    else:
        return True
    observer.warn(Diagnostic(option("explain", True) + problem, analysis.network.name))
    return False
