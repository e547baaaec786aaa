"""The sensitivities of equilibria as a heat map: a row for each species of each state, and a column for each constant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from gcrn_cli.render.figure import literal, picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Sensitivities = Mapping[str, Mapping[str, float]]

CELL = 0.24  # inches
MARGINS = (3.2, 1.8)
SMALLEST = (5.0, 3.0)
MOST_LABELS = 250  # along one axis; beyond that only every few are named


def sensitivity_picture(states: Sequence[tuple[str, Sensitivities]], kind: str) -> bytes:
    """Each state comes with a label, which is empty if it is the only one. `kind` is png, svg or pdf."""
    rows = [(f"{name} ({label})" if label else name, row) for label, state in states for name, row in state.items()]
    constants = list(dict.fromkeys(name for _, row in rows for name in row))
    values = np.array([[row.get(name, np.nan) for name in constants] for _, row in rows])

    def draw(axes: Axes) -> None:
        largest = max(1.0, float(np.nanmax(np.abs(values))))
        image = axes.imshow(values, cmap="RdBu_r", vmin=-largest, vmax=largest, aspect="auto", interpolation="nearest")
        axes.set_xticks(*_ticks(constants), rotation="vertical")
        axes.set_yticks(*_ticks([name for name, _ in rows]))
        axes.set(xlabel="constant or total k", ylabel="species X")
        axes.figure.colorbar(image, label="d log X / d log k")

    width, height = (
        max(least, margin + CELL * min(count, MOST_LABELS))
        for least, margin, count in zip(SMALLEST, MARGINS, (len(constants), len(rows)), strict=True)
    )
    return picture(draw, kind, (width, height))


def _ticks(names: Sequence[str]) -> tuple[list[int], list[str]]:
    positions = list(range(0, len(names), 1 + (len(names) - 1) // MOST_LABELS))
    return positions, [literal(names[i]) for i in positions]
