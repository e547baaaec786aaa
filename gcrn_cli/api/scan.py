"""The equilibria as one constant, total or initial value varies."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Positive
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.api.arguments import complex_in, name_in, names_in, totals_in
from gcrn_cli.api.base_result import BaseResult
from gcrn_cli.api.calling import FileText, Model, ModelOptions, Name, Names, Values, observer_of, public
from gcrn_cli.api.models import load, network_with_values, parse
from gcrn_cli.api.stages import no_equilibrium_warning
from gcrn_cli.budget import Budget
from gcrn_cli.errors import InputError, OverBudgetError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.problem import Total
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.scan.branches import TRY_THE_BOUNDARY, Diagram, diagram
from gcrn_cli.questions.scan.sweep import Sweep, names_a_total, sweep_of_total, sweep_of_value
from gcrn_cli.read.edit.reactions import with_signs
from gcrn_cli.read.edit.values import other_names
from gcrn_cli.render.figure import picture
from gcrn_cli.render.plot import draw_diagram, most_responsive
from gcrn_cli.render.table import to_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gcrn_cli.render.document import Document
    from gcrn_cli.render.json import Json

MOST_SPECIES = 1000
LARGEST_FLOAT = 10**300
SOMEWHERE = Fraction(4817, 10007)  # along the range; not round, since a round value may cancel a rate


@dataclass(frozen=True, repr=False)
class Scan(Diagram, BaseResult):
    """The branches of equilibria along one constant, total or initial value.

    Attributes
    ----------
    branches : list of list of Sample
        The positive ones come first. A sample has a `value`, a `state`, a `stability`, and perhaps an `event`.
    special_points : list of (int, Sample)
        The folds, Hopf points and exchanges of stability, each after the number of its branch.
    label : str
        What varies.
    species, shown : tuple of str
        All the species, and the species and observables that were asked for, if any.
    hopf : bool
        Whether Hopf points were looked for.
    warnings : tuple of Diagnostic
        What the branches leave out.
    network : Network
        The model at its own values.
    """

    network: Network = field(kw_only=True)

    def report(self, full: bool = False) -> Document:
        from gcrn_cli.render.reports.scan import scan_report

        return scan_report(self, self._plotted)

    def _fields(self) -> Json:
        from gcrn_cli.render.reports.scan import scan_json

        return scan_json(self, check(self.network))

    @property
    def _plotted(self) -> Sequence[str]:
        return self.shown or [most_responsive(self.branches, self.species)]

    def to_csv(self) -> str:
        """The samples as a table.

        Returns
        -------
        str
            What the command prints.
        """
        return to_csv(self.branches, self.label, self.shown or self.species, self.hopf)

    def draw(self, axes: Axes) -> None:
        """Draw the bifurcation diagram.

        Parameters
        ----------
        axes : matplotlib.axes.Axes
        """
        draw_diagram(axes, self.branches, self.label, self._plotted, self.axis)

    def to_picture(self, format: str = "png") -> bytes:
        """The bifurcation diagram as a file.

        Parameters
        ----------
        format : {"png", "svg", "pdf"}

        Returns
        -------
        bytes
        """
        return picture(self.draw, format)


@public
def scan(
    model: Model,
    vary: Name,
    low: float,
    high: float,
    *,
    logarithmic: bool = False,
    show: Names = (),
    hopf: bool = False,
    boundary: bool = False,
    totals: Values | None = None,
    zero_rest: bool = False,
    **options: Unpack[ModelOptions],
) -> Scan:
    """Follow the equilibria as one value goes through a range.

    Parameters
    ----------
    model : Network, str or Path
    vary : str or Symbol
        A constant, a total named as for `solve`, or a species whose initial value varies.
    low, high : float
        The ends of the range.
    logarithmic : bool
        Spreads the samples on a logarithmic scale.
    show : str or list of str
        The species and observables for tables and plots.
    hopf, boundary : bool
        Add the Hopf points, and the branches on which some species are zero.
    totals, zero_rest
        As for `solve`.
    **options
        How to read the model, as for `load`.

    Returns
    -------
    Scan

    Raises
    ------
    InputError
        If a value is missing, or if `vary` cannot be varied.
    NoAnswerError
        If no branch is found and it is not proved that there is none, or if the network is too large.
    """
    axis, observer = Axis(float(low), float(high), logarithmic), observer_of(options)
    network = network_with_values(model, options)
    if len(network.species) > MOST_SPECIES:
        raise OverBudgetError(f"scans are limited to {MOST_SPECIES} species; gcrn solve gives the states at one value")
    vary = name_in(vary, network.names)
    observer.begin("scan")
    network = _with_real_species(network, model, vary, axis, options)
    sweep = _sweep(network, vary, axis, totals_in(totals, network), zero_rest)
    shown = _shown(show, sweep.problem.network)
    if sweep.own is not None and -LARGEST_FLOAT < sweep.own < LARGEST_FLOAT:
        axis = replace(axis, own=float(sweep.own))
    for doubt in sweep.problem.warnings:
        observer.warn(doubt)
    found = diagram(sweep, axis, shown, Budget(), observer.begin, boundary=boundary, hopf=hopf)
    if found.obstruction:
        warning = no_equilibrium_warning(found.obstruction, sweep.problem.network)
        observer.warn(warning if boundary else replace(warning, help=TRY_THE_BOUNDARY + f"; {warning.help}"))
    for doubt in found.warnings:
        observer.warn(doubt)
    return Scan(**vars(found), network=network)


def _with_real_species(network: Network, model: Model, vary: str, axis: Axis, options: ModelOptions) -> Network:
    """Reading decides which variables of ODEs may be negative, so it is done for the ends of the range too."""
    has_differences = any(isinstance(atom, Positive) for atom in walk(reaction.rate for reaction in network.effective))
    is_constant = vary in other_names(network) and vary not in network.worked_in
    if isinstance(model, Network) or not is_constant or not (axis.low < 0 or has_differences):
        return network
    real, at_end = set(network.real), options.copy()
    at_end.pop("observer", None)  # It has heard the reader's warnings once.
    for end in (axis.start, axis.high):
        at_end["values"] = {**(options.get("values") or {}), vary: end}
        with suppress(InputError):  # Where the model is undefined, the scan reports a gap.
            real |= (parse(*model, **at_end) if isinstance(model, FileText) else load(model, **at_end)).real
    return network if real == network.real else with_signs(replace(network, real=frozenset(real)))


def _sweep(network: Network, vary: str, axis: Axis, totals: Sequence[Total], zero_rest: bool) -> Sweep:
    # A negative value goes into the model if there is one, since it decides which variables may be negative.
    end = min(axis.high, 0) if axis.low < 0 else axis.high
    at = Fraction(axis.low) + SOMEWHERE * Fraction(end - axis.low)
    if vary in network.species:
        by_value = not names_a_total(network, vary)
    else:
        by_value = vary in network.constants or vary in network.values
    if by_value:
        sweep = sweep_of_value(network, vary, at, totals, zero_rest)
        if vary not in network.constants and not sweep.changes_anything:
            raise bad_input(f"no rate and no total depends on {sweep.label}", file=network.name)
        return sweep
    key = complex_in(vary, network, option("vary"))
    if not set(key) <= set(network.species):
        fix = suggest(vary, (*network.species, *network.constants))
        raise bad_input(f"{vary} is neither a constant nor a total of this network", fix, network.name)
    return sweep_of_total(network, key, at, totals, zero_rest)


def _shown(show: Names, network: Network) -> list[str]:
    known = (*network.species, *network.observables)
    shown = names_in(show, known)
    for name in shown:
        if name not in known:
            kinds = "a species or an observable" if network.observables else "a species"
            raise bad_input(f"{name} is not {kinds} of this network", suggest(name, known), network.name)
        used = [s.name for s in symbols_in([network.observables[name]])] if name not in network.species else []
        if missing := [other for other in used if other not in network.species and other not in network.values]:
            fix = "give it as in " + option("set", {missing[0]: 1})
            raise bad_input(f"{name} needs a value for {missing[0]}", fix, network.name)
    return shown
