"""The formulas as code."""

from __future__ import annotations

from typing import Any

from gcrn_cli.api.analyze import analyze
from gcrn_cli.api.arguments import one_of
from gcrn_cli.api.calling import Model, public
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.render.code import Language, to_code


@public
def export(model: Model, format: str = "python", *, name: str = "steady_state", **options: Any) -> str:
    """The source of a function in python, julia, matlab or octave. The options are those of `analyze`."""
    language = one_of(Language, "matlab" if format == "octave" else format)
    analysis = analyze(model, **options).analysis
    if analysis.equilibria.formulas is None:
        cause = analysis.equilibria.reason or "the network has no positive equilibrium"
        raise NoAnswerError(f"there are no formulas to export: {cause}")
    return to_code(analysis.network, analysis.equilibria, language, name)
