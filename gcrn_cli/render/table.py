"""Branches of equilibria as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from gcrn_cli.numerics.continuation.curve import Event
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.questions.scan.samples import DIGITS, Sample

FORMULA_STARTS = ("=", "+", "-", "@")


def to_csv(branches: Sequence[Sequence[Sample]], label: str, names: Sequence[str], hopf: bool = False) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe in front.

    Where two positive branches cross there is no row, since no column could say that the point is special.
    """
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    headings = [f"'{name}" if name.lstrip().startswith(FORMULA_STARTS) else name for name in (label, *names)]
    branch, *flags = (f"{column}_" if column in headings else column for column in ("branch", "stable", "fold", "hopf"))
    flags = flags if hopf else flags[:-1]
    writer.writerow([branch, *headings, *flags])
    for number, samples in enumerate(branches, 1):
        for sample in samples:
            if sample.event is Event.EXCHANGE and not sample.zero:
                continue
            values = (f"{value:.{DIGITS}g}" for value in (sample.value, *(sample.state[name] for name in names)))
            stable = "" if sample.stability is Stability.UNKNOWN else int(sample.stable)
            writer.writerow([number, *values, *(stable, int(sample.fold), int(sample.hopf))[: len(flags)]])
    return buffer.getvalue()
