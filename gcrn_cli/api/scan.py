"""The equilibria as one constant, total or initial value varies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Positive
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.api.arguments import complex_in, name_in, names_in, totals_in
from gcrn_cli.api.calling import FileText, Model, ModelOptions, Name, Names, Values, observer_of, public
from gcrn_cli.api.models import load, network_with_values, parse
from gcrn_cli.api.stages import no_equilibrium_warning
from gcrn_cli.errors import Diagnostic, InputError, NoAnswerError, OverBudgetError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.problem import Total
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.questions.scan.branches import Diagram, diagram
from gcrn_cli.questions.scan.samples import Sample
from gcrn_cli.questions.scan.sweep import Sweep, names_a_total, sweep_of_total, sweep_of_value
from gcrn_cli.read.edit.reactions import with_signs
from gcrn_cli.read.edit.values import other_names
from gcrn_cli.render.figure import picture
from gcrn_cli.render.plot import draw_diagram, most_responsive
from gcrn_cli.render.table import to_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_SPECIES = 1000
LARGEST_FLOAT = 10**300
SOMEWHERE = Fraction(4817, 10007)  # along the range; not round, since a round value may cancel a rate
TRY_SOLVE = "gcrn solve tells where the model goes at one value"
TRY_THE_BOUNDARY = "there may be states with zeros, which " + option("boundary", True) + " adds"


@dataclass(frozen=True)
class Scan:
    """Each branch is a list of samples. A sample has a `value`, a `state`, a `stability`, and perhaps an `event`."""

    branches: list[list[Sample]]
    label: str  # of what varies
    axis: Axis
    species: tuple[str, ...]
    shown: tuple[str, ...]  # the species and observables that were asked for, if any
    hopf: bool  # Hopf points were looked for

    def to_csv(self) -> str:
        return to_csv(self.branches, self.label, self.shown or self.species, self.hopf)

    def draw(self, axes: Axes) -> None:
        """Draws the bifurcation diagram on Matplotlib's axes."""
        names = self.shown or [most_responsive(self.branches, self.species)]
        draw_diagram(axes, self.branches, self.label, names, self.axis)

    def to_picture(self, format: str = "png") -> bytes:
        """A plot as png, svg or pdf."""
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
    """The branches of equilibria as a constant, or a total named as for `solve`, goes from `low` to `high`.

    `hopf` adds the Hopf points, and `boundary` the branches on which some species are zero.
    """
    axis, observer = Axis(float(low), float(high), logarithmic), observer_of(options)
    network = network_with_values(model, options)
    if len(network.species) > MOST_SPECIES:
        raise OverBudgetError(f"scans are limited to {MOST_SPECIES} species; gcrn solve gives the states at one value")
    vary = name_in(vary, network.names)
    observer.begin("scan")
    network = _with_real_species(network, model, vary, axis, options)
    sweep = _sweep(network, vary, axis, totals_in(totals, network), zero_rest)
    network = sweep.problem.network
    shown = _shown(show, network)
    if sweep.own is not None and -LARGEST_FLOAT < sweep.own < LARGEST_FLOAT:
        axis = replace(axis, own=float(sweep.own))
    for doubt in sweep.problem.warnings:
        observer.warn(doubt)
    none_positive = obstruction(network, sweep.problem.structure.blocks) if sweep.keeps_signs else None
    observables = {name: network.observables[name] for name in shown if name not in network.species}
    found = diagram(
        sweep, axis, observables, positive=not none_positive, boundary=boundary, hopf=hopf, begin=observer.begin
    )
    if none_positive:
        warning = no_equilibrium_warning(none_positive, network)
        observer.warn(warning if boundary else replace(warning, help=TRY_THE_BOUNDARY + f"; {warning.help}"))
    elif not found.branches:
        problem = f"no isolated {_kind(boundary)} was found in this range, which does not prove that there is none"
        advice = TRY_SOLVE if boundary else TRY_THE_BOUNDARY
        raise NoAnswerError(f"{problem}; " + advice)
    for doubt in _doubts(found, sweep, boundary):
        observer.warn(doubt)
    return Scan(found.branches, sweep.label, axis, network.species, tuple(shown), hopf)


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
            raise bad_input(
                f"{name} needs a value for {missing[0]}",
                "give it as in " + option("set", {missing[0]: 1}),
                network.name,
            )
    return shown


def _kind(boundary: bool) -> str:
    return "equilibrium" if boundary else "positive equilibrium"


def _doubts(found: Diagram, sweep: Sweep, boundary: bool) -> Iterator[Diagnostic]:
    """No part of the range is left out without a word."""
    file = sweep.problem.network.name
    if found.gaps and (found.branches or boundary):
        stretches = ", or ".join(f"from {start:.6g} to {end:.6g}" for start, end in found.gaps)
        problem = f"no isolated {_kind(boundary)} was found for {sweep.label} {stretches}"
        yield Diagnostic(problem, file, help="" if boundary else TRY_THE_BOUNDARY)
    if found.lost:
        values = ", ".join(dict.fromkeys(f"{value:.6g}" for value in found.lost))
        yield Diagnostic(f"a branch could not be followed past {sweep.label} = {values}", file)
    if found.continua:
        problem = f"equilibria without {', '.join(found.continua[0])} are left out, since none of them is isolated"
        yield Diagnostic(problem, file, help=TRY_SOLVE)
    if not found.all_faces:
        yield Diagnostic("not every set of absent species was tried, so branches with zeros may be missing", file)
    if found.cut_short:
        yield Diagnostic("there are more branches than a scan follows, so some may be missing", file)
