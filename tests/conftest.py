import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from click.testing import CliRunner

import gcrn_cli
from gcrn_cli.cli import main


@pytest.fixture(scope="session", autouse=True)
def own_cache_folder(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def gcrn(tmp_path, monkeypatch):
    """Runs a command in an empty folder. `model` is saved there as m.rxn first."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GCRN_DEBUG", "1")
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")

    def run(*words, model=None, stdin=None):
        if model is not None:
            (tmp_path / "m.rxn").write_bytes(model if isinstance(model, bytes) else model.encode())
        result = CliRunner().invoke(main, list(map(str, words)), input=stdin, catch_exceptions=False)
        return Run(result.exit_code, result.stdout, result.stderr)

    return run


def hear_ctrl_c():
    """A test run that was started in the background ignores it, and its children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def process(tmp_path):
    """Starts gcrn as a process of its own."""

    def start(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
        command = [sys.executable, "-m", "gcrn_cli", *map(str, words)]
        streams = {"stdout": stdout, "stderr": stderr}
        environment["PYTHONPATH"] = str(Path(gcrn_cli.__file__).parent.parent)  # the same code as is under test
        return subprocess.Popen(command, cwd=tmp_path, env=os.environ | environment, preexec_fn=hear_ctrl_c, **streams)

    return start
