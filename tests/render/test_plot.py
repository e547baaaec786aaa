"""Plots of scans."""

import pytest


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plots(gcrn, tmp_path, suffix, start):
    model = '0 <-> "$\\x{" @ a, 1'
    assert gcrn("scan", "-", "--vary", "a", "--from", 0, "--to", 2, "-o", f"p.{suffix}", stdin=model).code == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)
