"""Batches and timeouts."""

import json
import os
import sys
import time

import pytest

from gcrn_cli.api import models
from gcrn_cli.pipeline import stages


@pytest.fixture
def stalling(monkeypatch):
    """A file called slow.rxn never gets past its translation, and one called fatal.rxn takes its process down."""
    read_file = models.read_file

    def patched(path, options):
        if path == "fatal.rxn":
            os._exit(1)
        if path == "slow.rxn":
            monkeypatch.setattr(stages, "scheme_for", lambda *_: time.sleep(1000))
            path = "zoo:histidine_kinase"
        return read_file(path, options)

    monkeypatch.setattr(models, "read_file", patched)


@pytest.mark.skipif(sys.platform != "linux", reason="the stall is inherited by forking")
def test_a_timeout_names_the_stage(gcrn, stalling):
    run = gcrn("analyze", "slow.rxn", "--timeout", 1, "--format", "json")
    assert (run.code, run.json["equilibria"]["status"]) == (3, "unknown")
    assert "timeout of 1 s was reached in the translate stage" in run.err


@pytest.mark.skipif(sys.platform != "linux", reason="the stall is inherited by forking")
def test_one_bad_or_slow_file_costs_no_other(gcrn, stalling):
    files = ["slow.rxn", "zoo:schlogl", "absent.rxn", "fatal.rxn", "zoo:zymogen"]
    run = gcrn("analyze", *files, "--jobs", 2, "--timeout", 5, "--format", "json")
    lines = list(map(json.loads, run.out.splitlines()))
    assert [line["file"] for line in lines] == files
    assert [line.get("equilibria", {}).get("status") for line in lines] == [
        "unknown",
        "conditional",
        None,
        "unknown",
        "none",
    ]
    assert run.code == 2


def test_the_summary_table(gcrn):
    lines = gcrn("analyze", "zoo:wnt", "zoo:envz_ompr").out.splitlines()
    assert lines[2].split() == ["zoo:envz_ompr", "9", "14", "2", "explicit", "0", "1"]
    assert lines[-1] == "2 files: 2 explicit"
