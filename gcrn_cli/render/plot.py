"""Branches of equilibria as CSV, or as a picture."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from gcrn_cli.errors import bad_input
from gcrn_cli.numeric.scan import Range, Sample

FORMULA_STARTS = ("=", "+", "-", "@")
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's, for all kinds of sight


def to_csv(branches: Sequence[Sequence[Sample]], label: str, species: Sequence[str]) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe in front."""
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    names = ["'" * name.lstrip().startswith(FORMULA_STARTS) + name for name in (label, *species)]
    own = [column + "_" * (column in names) for column in ("branch", "stable", "fold")]
    writer.writerow([own[0], *names, *own[1:]])
    for number, branch in enumerate(branches, 1):
        for sample in branch:
            values = (f"{value:.10g}" for value in (sample.value, *(sample.state[name] for name in species)))
            writer.writerow([number, *values, int(sample.stable), int(sample.fold)])
    return buffer.getvalue()


def to_picture(
    branches: Sequence[Sequence[Sample]], label: str, species: Sequence[str], varied: Range, kind: str
) -> bytes:
    """Stable stretches are solid and unstable ones dashed, and folds are marked. `kind` is png, svg or pdf."""
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D
    except ImportError:
        raise bad_input(
            "pictures need matplotlib", "install it with: pip install matplotlib; or write a .csv"
        ) from None
    with rc_context({"svg.hashsalt": "gcrn", "font.size": 11}):
        figure = Figure(figsize=(6.4, 4.2), layout="constrained")
        axes = figure.subplots()
        keys = []
        for index, name in enumerate(species):
            colour = COLOURS[index % len(COLOURS)]
            keys += [(Line2D([], [], color=colour), name)] * (len(species) > 1)
            for stable, stretch in (piece for branch in branches for piece in _stretches(branch)):
                axes.plot(
                    [s.value for s in stretch], [s.state[name] for s in stretch], "-" if stable else "--", color=colour
                )
            folds = [sample for branch in branches for sample in branch if sample.fold]
            axes.plot(
                [s.value for s in folds],
                [s.state[name] for s in folds],
                "o",
                color="black",
                markerfacecolor="white",
                zorder=3,
            )
        shade = "black" if species[1:] else COLOURS[0]
        keys += [(Line2D([], [], color=shade), "stable"), (Line2D([], [], color=shade, linestyle="--"), "unstable")]
        keys += [(Line2D([], [], color="black", marker="o", markerfacecolor="white", linestyle=""), "fold")] * bool(
            folds
        )
        legend = axes.legend(
            [handle for handle, _ in keys],
            [f"\u200b{text}" if text[0] == "_" else text for _, text in keys],
            frameon=False,
        )
        axes.set(xscale="log" if varied.logarithmic else "linear", xlim=(varied.low, varied.high))
        texts = [
            axes.set_xlabel(label),
            axes.set_ylabel(species[0] if len(species) == 1 else "concentration"),
            *legend.get_texts(),
        ]
        for text in texts:
            text.set_parse_math(False)
        axes.spines[["top", "right"]].set_visible(False)
        undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[kind]
        figure.savefig(buffer := io.BytesIO(), format=kind, dpi=150, metadata=undated)
    return buffer.getvalue()


def _stretches(branch: Sequence[Sample]) -> Iterator[tuple[bool, list[Sample]]]:
    for stable, steps in groupby(pairwise(branch), lambda step: all(s.stable for s in step if not s.fold)):
        listed = list(steps)
        yield stable, [listed[0][0], *(end for _, end in listed)]
