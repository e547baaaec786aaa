"""The formulas as code, or as the initial assignments of an SBML model."""

from __future__ import annotations

import os
from enum import StrEnum
from typing import Any

from gcrn_cli.advice import option
from gcrn_cli.api.analyze import analyze
from gcrn_cli.api.arguments import formula_in, name_in, names_in, number_in, one_of
from gcrn_cli.api.calling import FileText, Model, observer_of, public
from gcrn_cli.errors import Diagnostic, NoAnswerError
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.read.formats import as_sbml
from gcrn_cli.render.code import Language, to_code


class Format(StrEnum):
    PYTHON = "python"
    JULIA = "julia"
    MATLAB = "matlab"
    OCTAVE = "octave"
    SBML = "sbml"


@public
def export(model: Model, format: str = "python", *, name: str = "steady_state", **options: Any) -> str:
    """The formulas as a function, or as a model that starts at a steady state.

    Parameters
    ----------
    model, **options
        As for `analyze`.
    format : {"python", "julia", "matlab", "octave", "sbml"}
    name : str
        The name of the function.

    Returns
    -------
    str
        The text of the file.

    Raises
    ------
    InputError
        If the model, an option or the name is wrong.
    NoAnswerError
        If there are no formulas, or if SBML is asked for and they cannot give its initial values.
    """
    chosen = one_of(Format, format)
    if not isinstance(model, Network | FileText) and (str(model) == "-" or os.path.exists(model)):
        model = FileText(read_text(model), file_name(model))  # Read once, since it may be a pipe.
    analysis = analyze(model, **options).analysis
    if analysis.equilibria.formulas is None:
        cause = analysis.equilibria.reason or "the network has no positive equilibrium"
        raise NoAnswerError(f"there are no formulas to export: {cause}")
    if chosen is Format.SBML:
        return _sbml(model, analysis, options)
    language = Language.MATLAB if chosen is Format.OCTAVE else Language(chosen.value)
    return to_code(analysis.network, analysis.program, analysis.equilibria.complete, language, name)


def _sbml(model: Model, analysis: Analysis, options: dict[str, Any]) -> str:
    from gcrn_cli.pipeline.present.initial_values import initial_values
    from gcrn_cli.pipeline.selfcheck.sbml import check_at_rest
    from gcrn_cli.render.sbml.amended import SbmlSource
    from gcrn_cli.render.sbml.writer import to_sbml

    network, program, observer, source = analysis.network, analysis.program, observer_of(options), None
    if count := len(program.value.residuals):
        left = f"{count} equations are" if count > 1 else "an equation is"
        fix = option("solve-for", "auto") + " leaves none, by solving for some rate constants too"
        raise NoAnswerError(f"SBML needs a formula for each initial value, and {left} left to solve; " + fix)
    observer.begin("write SBML")
    # Under mass action the laws are not the file's, so the file cannot be kept.
    if isinstance(model, FileText) and not options.get("mass_action") and (text := as_sbml(*model)):
        time = options.get("at_time")
        source = SbmlSource(
            text,
            at_time=None if time is None else number_in(time, option("at-time")),
            settings={
                name_in(key): formula_in(value, option("set")) for key, value in (options.get("values") or {}).items()
            },
            fixed=names_in(options.get("fix") or (), ()),
        )
    text, species, remarks = to_sbml(network, program, initial_values(network, program.value.formulas), source)
    check_at_rest(text, species, network, source.at_time if source else None)
    for remark in remarks:
        observer.warn(Diagnostic(remark, network.name))
    return text
