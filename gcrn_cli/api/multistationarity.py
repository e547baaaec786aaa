"""Whether two equilibria can share their conserved totals."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from gcrn_cli import pipeline
from gcrn_cli.api.calling import Model, ModelOptions, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.multistationarity.verdict import Verdict, decide


@dataclass(frozen=True)
class Decision(Verdict):
    """A verdict, with the analysis that it rests on."""

    analysis: pipeline.Analysis = field(kw_only=True, repr=False)


@public
def decide_multistationarity(model: Model, **options: Unpack[ModelOptions]) -> Decision:
    """Whether two positive equilibria can have the same totals: the `answer`, with a `witness` or a `reason`."""
    observer = observer_of(options)
    analysis = pipeline.analyze(network_for_formulas(model, options), pipeline.Choice.AUTO, begin=observer.begin)
    observer.begin("multistationarity")
    return Decision(**vars(decide(analysis)), analysis=analysis)
