"""The equilibria in Python: SymPy expressions and NetworkX graphs, which are built only when they are asked for."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.api.arguments import name_in, number_in, one_of
from gcrn_cli.api.calling import Value, Values, public
from gcrn_cli.ir.equilibria import Formulas, Status
from gcrn_cli.ir.premises import real_names
from gcrn_cli.pipeline.stages import Analysis, Stage, graph_at, scheme_for

if TYPE_CHECKING:
    import sympy

    from gcrn_cli.pipeline.parametrize.working import Working
    from gcrn_cli.questions.boundary.family import Family
    from gcrn_cli.questions.boundary.summary import Outlook
    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json
    from gcrn_cli.render.notebook import NetworkGraph, SympyWriter


@dataclass(frozen=True, repr=False)
class Result:
    """The positive equilibria of a network. `symbols` has the symbols of its formulas, by name."""

    analysis: Analysis
    working: Working | None = None  # what `explain` adds
    family: Family | None = None  # with `zero`: the absent species, and the analysis of the network that is left

    @cached_property
    def _formulas(self) -> Formulas:
        return self.analysis.equilibria.formulas or Formulas({}, {})

    @cached_property
    def _sympy(self) -> SympyWriter:
        from gcrn_cli.render.notebook import SympyWriter

        return SympyWriter(real_names(self.analysis.network, self._formulas))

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
        return list(map(self._sympy.combination, self.analysis.structure.conservation_laws))

    @property
    def odes(self) -> dict[str, sympy.Expr]:
        return {name: self._sympy.total(terms) for name, terms in self.analysis.structure.odes.items()}

    @public
    def evaluate(self, values: Values | None = None, /, **more: Value) -> dict[str, float]:
        """Each species as a number, for values of the parameters and constants.

        The file's constants, and the totals of its initial values, are the default.
        Raises `InputError` if a value is missing, or if the equations and inequalities do not hold there.
        """
        from gcrn_cli.api.evaluation import state_at

        given = {**(values or {}), **more}
        numbers = {name_in(name): number_in(value, f"{name} = {value}") for name, value in given.items()}
        return state_at(self.analysis, numbers)

    def graph(self, stage: str = "redirected") -> NetworkGraph:
        """The original, translated, redirected or condensed network."""
        from gcrn_cli.render.notebook import networkx_graph

        chosen, network = one_of(Stage, stage), self.analysis.network
        if chosen is not Stage.ORIGINAL:
            network = (self.analysis.scheme or scheme_for(network)).network
        return networkx_graph(*graph_at(chosen, network), self._sympy)

    def json_fields(self) -> Json:
        from gcrn_cli.render.json import analysis_json, working_json

        if self.family:
            from gcrn_cli.render.faces import zero_json

            fields, explained = zero_json(self.family), self.family.rest or self.analysis
        else:
            fields, explained = analysis_json(self.analysis), self.analysis
        return fields | ({"working": working_json(self.working, explained)} if self.working else {})

    def report(self, stages: bool = True, for_paper: bool = False) -> Document:
        """The answer as a document. `stages` adds the structure and the states with zeros, `for_paper` all lines."""
        from gcrn_cli.render.reports.analysis import analysis_report

        def report_on(analysis: Analysis) -> Document:
            return analysis_report(analysis, stages, for_paper, self.working)

        if self.family:
            from gcrn_cli.render.reports.faces import zero_report

            return zero_report(self.family, report_on)
        if not stages and self.status is not Status.NONE:
            return report_on(self.analysis)
        from gcrn_cli.render.reports.summary import with_outlook

        return with_outlook(report_on(self.analysis), self._outlook)

    @cached_property
    def _outlook(self) -> Outlook:
        from gcrn_cli.questions.boundary.summary import outlook_of

        return outlook_of(self.analysis)

    def to_json(self) -> dict[str, Any]:
        """What `gcrn analyze --format json` prints."""
        from gcrn_cli.render.json import dumps

        return dict(json.loads(dumps(self.json_fields())))

    def to_latex(self, standalone: bool = False) -> str:
        from gcrn_cli.render.latex import to_latex

        return to_latex(self.report(for_paper=True), standalone)

    def __repr__(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.screen import Screen
        from gcrn_cli.render.terminal import to_text

        return to_text(in_arguments(self.report()), Screen()).rstrip()

    def _repr_markdown_(self) -> str:
        from gcrn_cli.api.advice import in_arguments
        from gcrn_cli.render.markdown import to_markdown

        return to_markdown(in_arguments(self.report(stages=False)))
