"""The frame of every plot: one pair of axes, saved so that equal input gives equal bytes."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import TYPE_CHECKING

from gcrn_cli.errors import bad_input

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's, for all kinds of sight
UNDATED = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
DOTS_PER_INCH = 150
SIZE = (6.4, 4.2)  # inches
FONT_SIZE = 11  # points


def picture(draw: Callable[[Axes], None], kind: str, size: tuple[float, float] = SIZE) -> bytes:
    """The file's bytes, where `kind` is png, svg or pdf and `size` is in inches. Pass names through `literal`."""
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
    except ImportError:
        raise bad_input("pictures need matplotlib", "install it with: pip install matplotlib") from None
    with rc_context({"svg.hashsalt": "gcrn", "font.size": FONT_SIZE}):
        figure = Figure(figsize=size, layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        draw(axes)
        figure.savefig(buffer := io.BytesIO(), format=kind, dpi=DOTS_PER_INCH, metadata=UNDATED[kind])
    return buffer.getvalue()


def literal(name: str) -> str:
    """A name as a label. Matplotlib reads dollars as mathematics, and hides a legend entry that starts with _."""
    escaped = name.replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + escaped if name.startswith("_") else escaped
