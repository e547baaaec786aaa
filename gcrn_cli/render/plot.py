"""Branches of equilibria as a bifurcation diagram."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.continuation.curve import Event
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.questions.scan.samples import Sample, stretches_of
from gcrn_cli.render.figure import COLOURS, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Branches: TypeAlias = Sequence[Sequence[Sample]]

LINES = {
    Stability.STABLE: ("-", "stable"),
    Stability.UNSTABLE: ("--", "unstable"),
    Stability.MARGINAL: (":", "marginal"),
    Stability.UNKNOWN: ("-.", "stability unknown"),
}
MARKS = {Event.FOLD: ("o", "fold"), Event.HOPF: ("D", "Hopf point"), Event.EXCHANGE: ("s", "exchange of stability")}
MARK_STYLE: dict[str, Any] = {"color": "black", "markerfacecolor": "white", "linestyle": "", "zorder": 3}
BOUNDARY_COLOUR = "#777777"  # where one species is shown. With several, the boundary has their colours, thinner.
WIDTH, THIN = 1.8, 0.9
LARGEST_EXPONENT = 200  # Heights beyond this power of ten are drawn in a unit of their own.


def draw_diagram(axes: Axes, branches: Branches, label: str, names: Sequence[str], axis: Axis) -> None:
    """Stable stretches are solid and unstable ones dashed, and events are marked."""
    exponent = _unit_exponent(branches, names)

    def plot(samples: Sequence[Sample], name: str, **style: Any) -> None:
        heights = [float(Decimal(sample.state[name]).scaleb(-exponent)) for sample in samples]
        axes.plot([sample.value for sample in samples], heights, **style)

    stretches = [stretch for branch in reversed(branches) for stretch in stretches_of(branch)]
    events = {event: [s for branch in branches for s in branch if s.event is event] for event in MARKS}
    events = {event: samples for event, samples in events.items() if samples}
    for index, name in enumerate(names):
        for stability, samples in stretches:
            plot(samples, name, linestyle=LINES[stability][0], **_pen(index, bool(samples[0].zero), len(names)))
        for event, samples in events.items():
            plot(samples, name, marker=MARKS[event][0], **MARK_STYLE)
    _add_legend(axes, names, stretches, list(events))
    axes.set(xscale="log" if axis.logarithmic else "linear", xlim=(axis.low, axis.high), xlabel=literal(label))
    axes.set_ylabel((literal(names[0]) if len(names) == 1 else "value") + (f" / 1e{exponent}" if exponent else ""))


def most_responsive(branches: Branches, species: Sequence[str]) -> str:
    """The species that changes by the largest factor, or that is absent on some branch and changes most."""

    def change(name: str) -> Decimal:
        values = [Decimal(sample.state[name]) for branch in branches for sample in branch]
        largest = max(map(abs, values), default=Decimal(0))
        return (max(values) - min(values)) / largest if largest else Decimal(0)

    return max(species, key=change)


def _pen(index: int, on_boundary: bool, count: int) -> dict[str, Any]:
    if on_boundary and count == 1:
        return {"color": BOUNDARY_COLOUR, "linewidth": WIDTH}
    return {"color": COLOURS[index % len(COLOURS)], "linewidth": THIN if on_boundary else WIDTH}


def _add_legend(
    axes: Axes, names: Sequence[str], stretches: Sequence[tuple[Stability, list[Sample]]], events: Sequence[Event]
) -> None:
    """It has an entry for each thing that is drawn, and no other."""
    from matplotlib.lines import Line2D

    several = len(names) > 1
    neutral = {"color": "black"} if several else {}
    styles = [{**_pen(i, False, len(names)), "label": literal(name)} for i, name in enumerate(names) if several]
    drawn = {stability for stability, _ in stretches}
    for stability, (line, words) in LINES.items():
        if stability in drawn:
            styles.append({**_pen(0, False, len(names)), **neutral, "linestyle": line, "label": words})
    if any(samples[0].zero for _, samples in stretches):
        styles.append({**_pen(0, True, len(names)), **neutral, "label": "some species absent"})
    styles += [{**MARK_STYLE, "marker": MARKS[event][0], "label": MARKS[event][1]} for event in events]
    if styles:
        axes.legend(handles=[Line2D([], [], **style) for style in styles], frameon=False)


def _unit_exponent(branches: Branches, names: Sequence[str]) -> int:
    sizes = (abs(Decimal(sample.state[name])) for sample in chain(*branches) for name in names)
    exponent = max((size for size in sizes if size.is_finite()), default=Decimal(1)).adjusted()
    return exponent if abs(exponent) > LARGEST_EXPONENT else 0
