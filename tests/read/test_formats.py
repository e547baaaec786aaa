"""Which reader a file gets, and the one message for a kind of file that gcrn does not read."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from reading import errors

from gcrn_cli import InputError, load, parse

XPP = "# a model\nx' = a - x\npar a=1\ninit x=0\ndone\n"
BY_CONTENT = {
    "XPP": XPP,
    "XPP model": "x' = a - x\np a=1\n@ total=10\n",
    "generate_network": "begin model\nbegin reaction rules\nA() -> B() k\nend reaction rules\nend model\n",
    "CRNToolbox": "BASIC REPORT: untitled\n=====\nReaction network:\n A + B <-> C\n",
    "CellML": '<?xml version="1.0"?>\n<!-- a -->\n<model name="m" xmlns="http://www.cellml.org/cellml/1.0#"/>',
    "COPASI": '<?xml version="1.0"?>\n<COPASI versionMajor="4"/>',
    "SED-ML": '<sedML level="1"/>',
    "SBGN": "<sbgn/>",
    "HTML page": "<!DOCTYPE html>\n<html><body>Sign in</body></html>",
    "JSON": '{\n"metabolites": [],\n"reactions": []\n}',
    "Kappa": "%agent: A(x)\nA(x[.]), A(x[.]) -> A(x[1]), A(x[1]) @ 1\n",
    "Python": "import tellurium as te\nr = te.loada('''\nA -> B; k*A; k = 1;\n''')\n",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n",
}


@pytest.mark.parametrize("name", ["model.xml", "<stdin>"])
@pytest.mark.parametrize("kind", BY_CONTENT)
def test_a_kind_that_is_not_read_gets_one_message_and_a_way_round(kind, name):
    (error,) = errors(BY_CONTENT[kind], name)
    assert kind in str(error)
    assert error.help


def zipped():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("a", "1")
        archive.writestr("b", "2")
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("m.ode", b"x' = -y\ny = x^2\n", "XPP"),
        ("m.NET", b"\x01\0\0\0\x03\0\xff\xfeA + B" * 9, "CRNToolbox"),
        ("m.m", b"function dx = f(t, x)\ndx = -x;\nend\n", "MATLAB"),
        ("m.sbproj", zipped(), "MATLAB"),
        ("m.xlsx", zipped(), "a table"),
        ("m.csv", b"name,rate\nr1,2\n", "a table"),
        ("m.xml", b"404: Not Found", "not SBML: it starts with `404: Not Found`"),
        ("m.xml.bz2", bz2.compress(b"<sbml/>"), "bzip2"),
        ("m.xml.xz", lzma.compress(b"<sbml/>"), "xz"),
        ("m.tar.gz", gzip.compress(tarfile.TarInfo("m.xml").tobuf()), "tar archive"),
        ("m.ode.gz", gzip.compress(XPP.encode()), "XPP"),
    ],
)
def test_the_suffix_or_the_first_bytes_name_the_kind(tmp_path, name, content, kind):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=kind) as caught:
        load(tmp_path / name)
    assert len(caught.value.diagnostics) == 1


@pytest.mark.parametrize("name", ["m.net", "m.ode", "m.xml", "m.jl", "m.csv", "m"])
def test_a_reaction_file_is_read_under_any_suffix(name):
    assert parse("A + B <-> C", name) == parse("A + B <-> C")


@pytest.mark.parametrize("line", ["# begin reactions", "# @reaction_network", "par -> done", "init = 1", "model -> A"])
def test_words_of_other_formats_do_not_take_a_reaction_file_away(line):
    assert parse(f"A -> B @ init\n{line}").reactions[0].rate == parse("A -> B @ init").reactions[0].rate


def test_the_message_as_it_is_printed(gcrn):
    run = gcrn("analyze", "-", stdin=XPP)
    assert (run.code, run.out) == (2, "")
    assert run.err == (
        "error: this looks like an XPP model, which gcrn does not read\n"
        " --> <stdin>\n"
        "help: copy its ODEs to a .rxn file, with a line k = 1 for each par and init, and N := ... for each formula\n"
    )


@pytest.mark.parametrize("model", [3, None])
def test_a_model_is_not_a_number_or_nothing(model):
    with pytest.raises(TypeError, match="a model is a path"):
        load(model)


def test_a_model_given_as_text_in_place_of_a_path_gets_a_hint():
    with pytest.raises(InputError, match=r"parse\(text\)"):
        load("X' = a - X")
