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
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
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
    """A function in python, julia, matlab or octave, or a model in sbml. The options are those of `analyze`."""
    chosen = one_of(Format, format)
    if not isinstance(model, Network | FileText) and (str(model) == "-" or os.path.exists(model)):
        model = FileText(read_text(model), file_name(model))  # Read once, since it may be a pipe.
    analysis = analyze(model, **options).analysis
    if analysis.equilibria.formulas is None:
        cause = analysis.equilibria.reason or "the network has no positive equilibrium"
        raise NoAnswerError(f"there are no formulas to export: {cause}")
    if chosen is Format.SBML:
        return _sbml(model, analysis.network, analysis.equilibria.formulas, options)
    language = Language.MATLAB if chosen is Format.OCTAVE else Language(chosen.value)
    return to_code(analysis.network, analysis.equilibria, language, name)


def _sbml(model: Model, network: Network, formulas: Formulas, options: dict[str, Any]) -> str:
    from gcrn_cli.render.sbml.amended import Source
    from gcrn_cli.render.sbml.writer import to_sbml

    observer, source = observer_of(options), None
    observer.begin("write SBML")
    # Under mass action the laws are not the file's, so the file cannot be kept.
    if isinstance(model, FileText) and not options.get("mass_action") and (text := as_sbml(*model)):
        time = options.get("at_time")
        source = Source(
            text,
            at_time=None if time is None else number_in(time, option("at-time")),
            settings={
                name_in(key): formula_in(value, option("set")) for key, value in (options.get("values") or {}).items()
            },
            fixed=names_in(options.get("fix") or (), ()),
        )
    text, remarks = to_sbml(network, formulas, source)
    for remark in remarks:
        observer.warn(Diagnostic(remark, network.name))
    return text
