"""The Python interface: the command line's results as SymPy expressions and NetworkX graphs."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import sympy

from gcrn_cli import edit, pipeline
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.equilibria import Formulas, Status
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.multistationarity.verdict import Verdict, decide
from gcrn_cli.numeric import solve as solving
from gcrn_cli.numeric.problem import problem_of
from gcrn_cli.read import load
from gcrn_cli.render.json import analysis_json, dumps
from gcrn_cli.render.latex import to_latex
from gcrn_cli.render.notebook import NetworkGraph, SympyWriter, networkx_graph
from gcrn_cli.render.reports.analysis import analysis_report
from gcrn_cli.render.screen import Screen
from gcrn_cli.render.terminal import to_text

Option = TypeVar("Option", bound=StrEnum)


@dataclass(frozen=True, repr=False)
class Result:
    """The positive equilibria of a network. Every symbol is `sympy.Symbol(name, positive=True)`."""

    analysis: pipeline.Analysis

    @cached_property
    def _formulas(self) -> Formulas:
        return self.analysis.equilibria.formulas or Formulas({}, {})

    @cached_property
    def _sympy(self) -> SympyWriter:
        return SympyWriter()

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
    def species(self) -> dict[str, sympy.Expr]:
        """Each species' value, in rate constants and parameters."""
        return self._each(self._formulas.species)

    @property
    def parameters(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The free parameters, each with its value at an equilibrium."""
        return {
            sympy.Symbol(name, positive=True): value for name, value in self._each(self._formulas.parameters).items()
        }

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
        return {name: sympy.Add(*map(self._sympy, terms)) for name, terms in self.analysis.structure.odes.items()}

    def graph(self, stage: str = "redirected") -> NetworkGraph:
        """The original, translated, redirected or condensed network."""
        chosen, network = _one_of(pipeline.Stage, stage), self.analysis.network
        if chosen is not pipeline.Stage.ORIGINAL:
            network = (self.analysis.scheme or pipeline.scheme_for(network)).network
        return networkx_graph(*pipeline.graph_at(chosen, network), self._sympy)

    def to_json(self) -> dict[str, Any]:
        """What `gcrn analyze --format json` prints."""
        return dict(json.loads(dumps(analysis_json(self.analysis))))

    def to_latex(self, standalone: bool = False) -> str:
        return to_latex(analysis_report(self.analysis, stages=True, for_paper=True), standalone)

    def __repr__(self) -> str:
        return to_text(analysis_report(self.analysis, stages=True), Screen()).rstrip()

    def _repr_markdown_(self) -> str:
        from gcrn_cli.render.markdown import to_markdown

        return to_markdown(analysis_report(self.analysis, stages=False))


def _network(model: Network | str | Path) -> Network:
    if isinstance(model, str) and ("->" in model or "\n" in model):
        raise bad_input("a string is taken as the path of a file", "for reactions as text, pass parse(text)")
    return model if isinstance(model, Network) else load(model)


def _one_of(kind: type[Option], value: str) -> Option:
    if value not in list(kind):
        raise bad_input(f"{value!r} is not one of {', '.join(kind)}")
    return kind(value)


def analyze(model: Network | str | Path, *, translation: str = "default", free: Sequence[str] = ()) -> Result:
    """All positive equilibria of a network, or of the file at a path. `translation` may be "auto" or "author".

    >>> from gcrn_cli import parse
    >>> analyze(parse("A + B <-> C")).species["C"]
    k1*tau1*tau2/k2
    """
    names = [free] if isinstance(free, str) else list(map(str, free))
    return Result(pipeline.analyze(_network(model), _one_of(pipeline.Choice, translation), free=names))


def decide_multistationarity(model: Network | str | Path) -> Verdict:
    """Whether two positive equilibria can have the same totals: the `answer`, with a `witness` or a `reason`."""
    return decide(pipeline.analyze(_network(model), pipeline.Choice.AUTO))


def solve(
    model: Network | str | Path,
    values: Mapping[str, float | Fraction] | None = None,
    totals: Mapping[str, float | Fraction] | None = None,
) -> solving.Solutions:
    """The equilibria in numbers. `values` are for constants and initial concentrations, besides the file's own, and
    each of `totals` is named by a species that is in no other. A float counts as the decimal that it prints as."""
    network = edit.with_values(_network(model), dict(_exact(values)))
    return solving.solve(problem_of(network, [(Complex({name: 1}), value) for name, value in _exact(totals)]))


def _exact(values: Mapping[str, float | Fraction] | None) -> Iterable[tuple[str, Number]]:
    for name, value in (values or {}).items():
        try:
            yield str(name), exact(Fraction(str(value)))
        except ValueError:
            raise bad_input(f"the value of {name} is not a finite number: {value}") from None
