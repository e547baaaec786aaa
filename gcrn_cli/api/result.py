"""The equilibria in Python: SymPy expressions and NetworkX graphs, which are built only when they are asked for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.api.arguments import name_in, number_in, one_of
from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import Value, Values, public
from gcrn_cli.ir.equilibria import Formulas, Status
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.pipeline.stages import Analysis, Stage, graph_at, scheme_for

if TYPE_CHECKING:
    import sympy

    from gcrn_cli.pipeline.parametrize.working import Working
    from gcrn_cli.questions.boundary.family import Family
    from gcrn_cli.questions.boundary.summary import BoundarySummary
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json
    from gcrn_cli.render.notebook import NetworkGraph, SympyWriter


@dataclass(frozen=True, repr=False)
class Result(BaseResult):
    """The positive equilibria of a network, or with `zero` those at which exactly some species are 0.

    Formulas are SymPy expressions in the constants and the `parameters`. They give the equilibria wherever the
    `equations` and `inequalities` hold. The `evidence` is for those of these claims that the result makes:

    - "formulas": what they give are equilibria;
    - "complete": there are no others, unless one of the `assumptions` fails;
    - "no_equilibrium";
    - "acr", "finitely_many", "special_constants" and "root_bounds": the JSON fields of those names.
    """

    analysis: Analysis
    explained: bool = False  # whether the reports and the JSON have the working of Theorem 2
    family: Family | None = None  # with `zero`: the absent species, and the analysis of the network that is left

    @property
    def evidence(self) -> dict[str, Evidence]:
        return self.analysis.equilibria.evidence

    @cached_property
    def _formulas(self) -> Formulas:
        return self.analysis.equilibria.formulas or Formulas({}, {})

    @cached_property
    def _sympy(self) -> SympyWriter:
        from gcrn_cli.render.notebook import SympyWriter

        return SympyWriter(self.analysis)

    def _each(self, formulas: Mapping[str, Expr]) -> dict[str, sympy.Expr]:
        return {name: self._sympy(value) for name, value in formulas.items()}

    @property
    def status(self) -> Status:
        """Equal to one of the strings explicit, conditional, none and unknown."""
        return self.analysis.equilibria.status

    @property
    def complete(self) -> bool:
        """False where the formulas give only the complex-balanced equilibria."""
        return self.analysis.equilibria.complete

    @property
    def reason(self) -> str:
        """Why the status is unknown, or is none without a certificate."""
        return self.analysis.equilibria.reason

    @property
    def zero(self) -> tuple[str, ...]:
        """The species that are absent, in the order of the network."""
        return self.family.face.zero if self.family else ()

    @cached_property
    def symbols(self) -> dict[str, sympy.Symbol]:
        """The symbol of each species, constant and parameter. SymPy's `subs` needs these, and ignores a string."""
        network = self.analysis.network
        return {name: self._sympy.symbol(name) for name in (*network.names, *self._formulas.parameters)}

    @property
    def species(self) -> dict[str, sympy.Expr]:
        """Each species' value, in rate constants and parameters."""
        return self._each(self._formulas.species)

    @property
    def parameters(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The free parameters, each with its value at an equilibrium."""
        return {self.symbols[name]: value for name, value in self._each(self._formulas.parameters).items()}

    @property
    def constants(self) -> dict[str, sympy.Expr]:
        """The constants that were solved for, with their formulas."""
        return self._each(self._formulas.constants)

    @property
    def fluxes(self) -> dict[str, sympy.Expr]:
        """The steady rate of each reaction, if `fluxes` was asked for."""
        return self._each({name: flux.rate for name, flux in self._formulas.fluxes.items()})

    @property
    def equations(self) -> list[sympy.Expr]:
        """Each must be zero."""
        return list(map(self._sympy, self._formulas.equations))

    @property
    def inequalities(self) -> list[sympy.Expr]:
        """Each must be positive."""
        return list(map(self._sympy, self._formulas.inequalities))

    @property
    def assumptions(self) -> list[sympy.Expr]:
        """An equilibrium at which one of these is zero may be missed."""
        return list(map(self._sympy, self._formulas.assumptions))

    @property
    def acr(self) -> dict[str, sympy.Expr]:
        """The species with absolute concentration robustness, and their values."""
        return self._each(self.analysis.equilibria.robustness.acr)

    @property
    def certificate(self) -> sympy.Expr | None:
        """A total that only ever rises, where that proves that there is no positive equilibrium."""
        found = self.analysis.equilibria.obstruction
        return self._sympy.combination(found.certificate) if found else None

    @property
    def conservation_laws(self) -> list[sympy.Expr]:
        """The sums of species that no reaction changes."""
        return list(map(self._sympy.combination, self.analysis.structure.conservation_laws))

    @property
    def odes(self) -> dict[str, sympy.Expr]:
        """Each species' derivative."""
        return {name: self._sympy.total(terms) for name, terms in self.analysis.structure.odes.items()}

    @public
    def evaluate(self, values: Values | None = None, /, **more: Value) -> dict[str, float]:
        """Each species as a number, for values of the parameters and constants.

        Parameters
        ----------
        values : mapping, optional
            Numbers by name. The file's constants, and the totals of its initial values, are the default.
        **more
            The same as keywords.

        Returns
        -------
        dict
            A float for each species and each solved constant.

        Raises
        ------
        InputError
            If a value is missing, or if the equations and inequalities do not hold there.
        NoAnswerError
            If there are no formulas.
        """
        from gcrn_cli.api.evaluate import state_at

        given = {**(values or {}), **more}
        numbers = {name_in(name): number_in(value, f"{name} = {value}") for name, value in given.items()}
        return state_at(self.analysis, numbers)

    def graph(self, stage: str = "redirected") -> NetworkGraph:
        """The network as a graph, which draws itself in a notebook.

        Parameters
        ----------
        stage : {"original", "translated", "redirected", "condensed"}

        Returns
        -------
        networkx.DiGraph
            Nodes have the attributes `complex` and `kinetic`, and edges have `rate` and `phantom`.
        """
        from gcrn_cli.render.notebook import networkx_graph

        chosen, network = one_of(Stage, stage), self.analysis.network
        if chosen in (Stage.REDIRECTED, Stage.CONDENSED) and self.analysis.translation:
            network = self.analysis.translated  # with the phantom edges that the formulas have
        elif chosen is not Stage.ORIGINAL:
            network = (self.analysis.scheme or scheme_for(network)).network
        return networkx_graph(*graph_at(chosen, network), self._sympy)

    @property
    def working(self) -> Working | None:
        """The objects of Theorem 2, where `explain` asked for them and the theorem was used."""
        analysis = self.family.rest if self.family else self.analysis
        return analysis.working.value if self.explained and analysis else None

    def _fields(self) -> Json:
        from gcrn_cli.render.json import analysis_json, working_json

        fields = analysis_json(self.analysis) | ({"zero": list(self.zero)} if self.family else {})
        explained = self.family.rest if self.family else self.analysis
        return fields | ({"working": working_json(explained)} if self.explained and explained else {})

    def report(self, stages: bool = True, for_paper: bool = False, *, full: bool = False) -> Document:
        """What `gcrn analyze` says, or without `stages` what `gcrn parametrize` says. `for_paper` is `full`."""
        from gcrn_cli.render.reports.analysis import analysis_report

        report_on = partial(analysis_report, stages=stages, for_paper=for_paper or full, explain=self.explained)
        if self.family:
            from gcrn_cli.render.reports.faces import zero_report

            return zero_report(self.family, report_on)
        if not stages and self.status is not Status.NONE:
            return report_on(self.analysis)
        from gcrn_cli.render.reports.summary import with_boundary_summary

        return with_boundary_summary(report_on(self.analysis), self._boundary_summary)

    def _notebook_report(self) -> Document:
        return self.report(stages=False)

    @cached_property
    def _boundary_summary(self) -> BoundarySummary:
        from gcrn_cli.questions.boundary.summary import boundary_summary

        return boundary_summary(self.analysis)
