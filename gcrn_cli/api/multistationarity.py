"""Whether two equilibria can share their conserved totals."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from gcrn_cli.api.calling import Model, ModelOptions, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline import stages
from gcrn_cli.questions.multistationarity.equations import with_only
from gcrn_cli.questions.multistationarity.verdict import Verdict, decide
from gcrn_cli.questions.multistationarity.witness import rounded

INITIAL_DIGITS = 20


@dataclass(frozen=True)
class Decision(Verdict):
    """A verdict, with the analysis that it rests on."""

    analysis: stages.Analysis = field(kw_only=True, repr=False)

    def witness_model(self) -> Network:
        """The model at the witness's constants, starting from its first state. `solve` finds both states in it."""
        if self.witness is None:
            raise NoAnswerError("there is no witness")
        state = self.witness.states[0]
        if not self.witness.exact:
            state = {name: rounded(value, INITIAL_DIGITS) for name, value in state.items()}
        return with_only(self.analysis.network, {**self.analysis.network.values, **self.witness.constants, **state})


@public
def decide_multistationarity(model: Model, **options: Unpack[ModelOptions]) -> Decision:
    """Whether two positive equilibria can have the same totals: the `answer`, with a `witness` or a `reason`."""
    observer, budget = observer_of(options), Budget()
    analysis = stages.analyze(
        network_for_formulas(model, options), stages.Request(stages.Choice.AUTO), budget, observer.begin
    )
    observer.begin("multistationarity")
    return Decision(**vars(decide(analysis, budget)), analysis=analysis)
