"""Plots of scans."""

import pytest
from matplotlib.figure import Figure

from gcrn_cli import parse, scan


def drawn(model, *arguments, **options):
    axes = Figure().subplots()
    scan(parse(model), *arguments, hopf=True, boundary=True, **options).draw(axes)
    return axes


def lines(axes, style):
    """The left and right ends of each line of this style."""
    found = [sorted(line.get_xydata().tolist()) for line in axes.lines if line.get_linestyle() == style]
    return sorted((*points[0], *points[-1]) for points in found)


def marks(axes, marker):
    return [tuple(point) for line in axes.lines if line.get_marker() == marker for point in line.get_xydata()]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def near(*rows):
    return [pytest.approx(row, abs=1e-3) for row in rows]


def test_a_switch_is_dashed_between_its_folds():
    """k = X (X - 3)² turns at k = 4, X = 1. It is 2 at X = 2 and 2 ± sqrt(3), and 20 at X = 5."""
    axes = drawn("X' = k - X^3 + 6*X^2 - 9*X", "k", 2, 20, logarithmic=True)
    assert marks(axes, "o") == near((4, 1))
    assert lines(axes, "--") == near((2, 2, 4, 1))
    assert lines(axes, "-") == near((2, 2 - 3**0.5, 4, 1), (2, 2 + 3**0.5, 20, 5))
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_xscale()) == ("k", "X", "log")
    assert legend(axes) == ["stable", "unstable", "fold"]


def test_the_boundary_exchanges_stability_with_the_endemic_state():
    axes = drawn("0 <-> S @ 1, 1\nS + I -> 2 I @ b\nI -> 0 @ 2", "b", 1, 5)
    assert axes.get_ylabel() == "I"
    assert lines(axes, "-") == near((1, 0, 2, 0), (2, 0, 5, 0.3))
    assert lines(axes, "--") == near((2, 0, 5, 0))
    assert marks(axes, "s") == near((2, 0))
    assert legend(axes) == ["stable", "unstable", "some species absent", "exchange of stability"]


def test_a_hopf_point_is_marked_on_each_species():
    axes = drawn("0 <-> X @ 1, 1\nX -> Y @ b\n2 X + Y -> 3 X @ 1", "b", 1, 3, show=["X", "Y"])
    assert marks(axes, "D") == near((2, 1), (2, 2))
    assert legend(axes) == ["X", "Y", "stable", "unstable", "Hopf point"]


def test_heights_beyond_floating_point_get_a_unit():
    axes = drawn("0 <-> A @ a*1e200, 1e-200", "a", 1, 2)
    assert (axes.get_ylabel(), lines(axes, "-")) == ("A / 1e400", near((1, 1, 2, 2)))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_each_format_is_written_whatever_the_names(gcrn, tmp_path, suffix, start):
    model = '0 <-> "$\\x{$" @ a, 1'
    assert gcrn("scan", "-", "--vary", "a", "--from", 0, "--to", 2, "-o", f"p.{suffix}", stdin=model).code == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)
