"""Whether two equilibria can share their conserved totals."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import Model, ModelOptions, observer_of, public
from gcrn_cli.api.models import network_for_formulas
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline import stages
from gcrn_cli.questions.multistationarity.critical import CriticalFunction
from gcrn_cli.questions.multistationarity.equations import with_only
from gcrn_cli.questions.multistationarity.verdict import Answer, Verdict, decide
from gcrn_cli.questions.multistationarity.witness import Witness, rounded
from gcrn_cli.render.reports.switches import verdict_json, verdict_report

if TYPE_CHECKING:
    import sympy

    from gcrn_cli.ir.evidence import Evidence
    from gcrn_cli.ir.network import Complex
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json
    from gcrn_cli.render.notebook import SympyWriter

INITIAL_DIGITS = 20


@dataclass(frozen=True, repr=False)
class Decision(BaseResult):
    """Whether some constants and totals give more than one positive equilibrium.

    Attributes
    ----------
    answer : Answer
        Equal to one of the strings "yes", "no" and "unknown".
    reason : str
        The proof, where there is no witness, or what was tried.
    witness : Witness or None
        Its `constants`, and two `states` that are equilibria with the same totals.
    special_laws : tuple of mappings
        The weights of sums that are conserved only at the witness's constants, and that differ in its states.
    poles : tuple of sympy.Expr
        Denominators of the rates that have different signs in the witness's states.
    critical : CriticalFunction or None
        Where the equilibria have explicit formulas. Its own are SymPy's.
    definitions : tuple of (str, sympy.Expr)
        The names that the report gives to long parts of the critical function.
    sign_decides : bool
        Whether it is proved that no totals have several equilibria where the critical function keeps one sign.
    """

    analysis: stages.Analysis
    verdict: Verdict

    @property
    def answer(self) -> Answer:
        return self.verdict.answer

    @property
    def reason(self) -> str:
        return self.verdict.reason

    @property
    def witness(self) -> Witness | None:
        return self.verdict.witness

    @property
    def special_laws(self) -> tuple[Complex, ...]:
        return self.verdict.special_laws

    @property
    def poles(self) -> tuple[sympy.Expr, ...]:
        return tuple(map(self._sympy, self.verdict.poles))

    @cached_property
    def critical(self) -> CriticalFunction[sympy.Expr] | None:
        if (found := self.verdict.critical) is None:
            return None
        formula = self._sympy(found.formula) if found.formula else None
        sufficient, necessary = (tuple(map(self._sympy, each)) for each in (found.sufficient, found.necessary))
        return CriticalFunction(found.one_sign, formula, found.always_folds, sufficient, necessary)

    @property
    def definitions(self) -> tuple[tuple[str, sympy.Expr], ...]:
        return tuple((name, self._sympy(value)) for name, value in self.verdict.definitions)

    @property
    def sign_decides(self) -> bool:
        return self.verdict.uniqueness is not None

    @property
    def evidence(self) -> dict[str, Evidence]:
        """For the "verdict" unless that is unknown, and for what is said of the critical function."""
        return self.verdict.claims

    @cached_property
    def _sympy(self) -> SympyWriter:
        from gcrn_cli.render.notebook import SympyWriter

        return SympyWriter(self.analysis)

    def report(self, full: bool = False) -> Document:
        return verdict_report(self.analysis, self.verdict)

    def _fields(self) -> Json:
        return verdict_json(self.analysis, self.verdict)

    def witness_model(self) -> Network:
        """The model at the witness's constants, starting from its first state.

        Returns
        -------
        Network
            `solve` finds both states in it.

        Raises
        ------
        NoAnswerError
            If there is no witness.
        """
        if self.witness is None:
            raise NoAnswerError("there is no witness")
        state = self.witness.states[0]
        if not self.witness.exact:
            state = {name: rounded(value, INITIAL_DIGITS) for name, value in state.items()}
        return with_only(self.analysis.network, {**self.analysis.network.values, **self.witness.constants, **state})


@public
def decide_multistationarity(model: Model, **options: Unpack[ModelOptions]) -> Decision:
    """Tell whether two positive equilibria can have the same conserved totals, for some rate constants.

    Parameters
    ----------
    model : Network, str or Path
        A network, a file, or a name such as "zoo:edelstein".
    **options
        How to read the model and change it, as for `load`.

    Returns
    -------
    Decision
        The `answer`, with a `witness` or a `reason`.

    Raises
    ------
    InputError
        If the model or an option is wrong.

    Examples
    --------
    >>> decide_multistationarity("zoo:hybrid_histidine_kinase").critical.sufficient
    (-k1 + k3,)
    """
    observer, budget = observer_of(options), Budget()
    analysis = stages.analyze(
        network_for_formulas(model, options), stages.Request(stages.Choice.AUTO), budget, observer.begin
    )
    observer.begin("multistationarity")
    return Decision(analysis, decide(analysis, budget))
