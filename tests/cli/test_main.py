"""Output streams, files and the process itself."""

import os
import pty
import select
import signal

import pytest
from families import family

HISTIDINE_KINASE = """\
histidine_kinase.rxn: 4 species, 4 reactions, deficiency 1

Positive equilibria, for any σ, τ > 0
  X  = k4/σ
  Xp = k1 k4 (k3 + σ) / (k2 σ² τ)
  Y  = τ
  Yp = k1/σ
where σ = k4/X and τ = Y.

These are all of them: the translation is weakly reversible, with effective deficiency 0
and kinetic deficiency 0. Checked against the ODEs, by a test at a random point.

Conserved  X + Xp, Y + Yp
Robust     none: no species is the same at every positive equilibrium
"""


def read_until(terminal, wanted):
    """What a terminal shows, up to some text or to the end. The wait is a guard against a hang, not a measure."""
    shown = b""
    while wanted not in shown and select.select([terminal], [], [], 120)[0]:
        try:
            shown += os.read(terminal, 4096)
        except OSError:
            break
    return shown


def test_the_text(gcrn):
    assert gcrn("parametrize", "zoo:histidine_kinase") == (0, HISTIDINE_KINASE, "")


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", "flint lark"),
        ("--version", "flint lark"),
        ("analyze zoo:wnt --format json", ""),
        ("analyze zoo:wnt", ""),
    ],
)
def test_heavy_libraries_are_imported_only_where_used(process, words, unwanted):
    _, log = process(*words.split(), PYTHONPROFILEIMPORTTIME="1").communicate()
    imported = {line.rpartition("|")[2].strip() for line in log.decode().splitlines()}
    assert "click" in imported
    assert imported & {*"sympy networkx numpy scipy libsbml highspy z3 rich.text".split(), *unwanted.split()} == set()


@pytest.mark.parametrize(
    "words",
    [
        "analyze zoo:insulin zoo:influenza zoo:calvin_cycle --format json",
        "multistationarity zoo:edelstein",
        "draw zoo:wnt --format tikz",
    ],
)
def test_the_same_bytes_whatever_the_hash_seed(process, words):
    first, second = (process(*words.split(), PYTHONHASHSEED=seed) for seed in ("1", "2"))
    assert first.communicate()[0] == second.communicate()[0] != b""


def test_an_ascii_locale(process, tmp_path):
    (tmp_path / "m.rxn").write_text("2 IκB <-> B", encoding="utf-8")
    out, err = process("analyze", "m.rxn", LC_ALL="C", PYTHONUTF8="0").communicate()
    assert (out.isascii(), err) == (True, b"")
    assert rb"B = k1 I\u03baB^2 / k2" in out


def test_a_closed_pipe(process):
    running = process("analyze", "zoo:wnt")
    running.stdout.close()
    assert (running.stderr.read(), running.wait()) == (b"", 0)


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(process, no_color, coloured):
    terminal, far_end = pty.openpty()
    running = process("analyze", "zoo:schlogl", stdout=far_end, NO_COLOR=no_color, TERM="xterm")
    os.close(far_end)
    assert (b"\x1b[" in read_until(terminal, b"Conserved")) == coloured
    running.communicate()


def test_progress_shows_on_a_terminal_and_ctrl_c_ends_cleanly(process, tmp_path):
    (tmp_path / "m.rxn").write_text(family("cascade", 20_000))
    terminal, far_end = pty.openpty()
    running = process("analyze", "m.rxn", stderr=far_end, TERM="xterm")
    os.close(far_end)
    assert b" s)" in read_until(terminal, b" s)")
    running.send_signal(signal.SIGINT)
    rest = read_until(terminal, b"Traceback")
    assert (running.wait(), b"interrupted" in rest, b"Traceback" in rest) == (130, True, False)


def test_control_characters_never_reach_the_terminal(gcrn, tmp_path):
    (tmp_path / "\x1b[31m.rxn").write_text("A -> B \x1b[2J [bold]")
    err = gcrn("check", "\x1b[31m.rxn").err
    assert "\x1b" not in err
    assert r"A -> B \x1b[2J [bold]" in err


def test_long_text_is_shortened_and_says_how_to_get_the_rest(gcrn):
    short, full = (gcrn("analyze", "m.rxn", *flag, model=family("distributive", 30)).out for flag in ((), ("--full",)))
    assert "--full prints everything" in short
    assert ("Pho_P30_P29 =" in short, "Pho_P30_P29 =" in full, "shortened" in full) == (False, True, False)


def test_an_input_is_never_overwritten_and_a_failure_leaves_the_output_alone(gcrn, tmp_path):
    (tmp_path / "old.txt").write_text("kept")
    (tmp_path / "link.rxn").symlink_to("m.rxn")
    assert gcrn("translate", "m.rxn", "-o", "link.rxn", model="A <-> B").code == 2
    assert gcrn("translate", "absent.rxn", "-o", "old.txt").code == 2
    assert gcrn("translate", "m.rxn", "-o", "absent/new.rxn").code == 2
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "old.txt": "kept",
        "m.rxn": "A <-> B",
        "link.rxn": "A <-> B",
    }


@pytest.mark.parametrize(
    "words",
    [
        "analyze zoo:nothing",
        "analyze zoo:wnt --set k1",
        "analyze zoo:wnt --set k99=0",
        "analyze zoo:wnt --set X1=0",
        "analyze zoo:wnt --set k1=X1",
        "analyze zoo:wnt --fix Q",
        "analyze zoo:wnt --timeout nan",
        "analyze zoo:wnt --format json --standalone",
        "analyze - -",
        "solve zoo:markevich_mapk --total Mp+Mpp=1",
        "solve zoo:markevich_mapk --total M_MAPKK=1",
        "scan zoo:markevich_mapk --vary k1 --from 2 --to 1",
        "scan zoo:markevich_mapk --vary k99 --from 1 --to 2",
        "draw zoo:wnt -o picture.jpg",
        "export zoo:wnt --name lambda",
        "export zoo:wnt -o my-model.m",
        "export zoo:wnt -o steady.m --name other",
        "analyze zoo:wnt -o report.pdf",
        "convert zoo:wnt -o wnt.xml",
        "solve zoo:markevich_mapk --total MAPKK=-1",
        "zoo absent",
        "zoo --update",
    ],
)
def test_bad_usage(gcrn, words):
    run = gcrn(*words.split())
    assert (run.code, run.out, "rror: " in run.err) == (2, "", True)


def test_shell_completion(process):
    words = {"_GCRN_COMPLETE": "bash_complete", "COMP_WORDS": "gcrn multi", "COMP_CWORD": "1"}
    assert process(**words).communicate()[0].split() == [b"plain,multistationarity"]
