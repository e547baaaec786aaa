"""Sensitivities as a heat map: a row for each species of each state, and a column for each constant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gcrn_cli.questions.states.solutions import Sensitivities
from gcrn_cli.render.figure import literal, picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CELL, LETTER = 0.24, 0.1  # inches
MARGINS = (2.4, 0.9)  # beside the labels
SMALLEST = (5.0, 3.0)
MOST_LABELS = 250  # along one axis; beyond that only every few are named
LONGEST_LABEL = 60


def sensitivity_picture(states: Sequence[tuple[str, Sensitivities]], kind: str) -> bytes:
    """Each state comes with a label, which is empty if it is the only one. `kind` is png, svg or pdf."""
    species = [name for _, state in states for name in state]
    rows = [row for _, state in states for row in state.values()]
    constants = list(dict.fromkeys(name for row in rows for name in row))
    values = np.array([[row.get(name, np.nan) for name in constants] for row in rows])

    def draw(axes: Axes) -> None:
        largest = max(1.0, float(np.nanmax(np.abs(values))))
        image = axes.imshow(values, cmap="RdBu_r", vmin=-largest, vmax=largest, aspect="auto", interpolation="nearest")
        axes.set_xticks(*_ticks(constants), rotation="vertical")
        axes.set_yticks(*_ticks(species))
        axes.set(xlabel="constant or total k", ylabel="species X")
        if states[1:]:
            _mark_states(axes, [label for label, _ in states], [len(state) for _, state in states])
        axes.figure.colorbar(image, label="d log X / d log k")

    beside = _longest([label for label, _ in states])
    width = MARGINS[0] + CELL * min(len(constants), MOST_LABELS) + _longest(species) + beside
    height = MARGINS[1] + CELL * min(len(species), MOST_LABELS) + _longest(constants)
    return picture(draw, kind, (max(width, SMALLEST[0]), max(height, SMALLEST[1])))


def _mark_states(axes: Axes, labels: Sequence[str], counts: Sequence[int]) -> None:
    """Rules between the states' rows, and their labels on the right."""
    ends = np.cumsum(counts) - 0.5
    for end in ends[:-1]:
        axes.axhline(end, color="black", linewidth=1)
    axes.secondary_yaxis("right").set_yticks(ends - np.array(counts) / 2, labels)


def _longest(names: Sequence[str]) -> float:
    return LETTER * min(max(map(len, names)), LONGEST_LABEL)


def _ticks(names: Sequence[str]) -> tuple[list[int], list[str]]:
    step = 1 + (len(names) - 1) // MOST_LABELS
    cut = (name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…" for name in names[::step])
    return list(range(0, len(names), step)), list(map(literal, cut))
