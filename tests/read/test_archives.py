"""Models inside gzip files and COMBINE archives."""

import gzip
import io
import zipfile

import pytest
from sbml_models import exchange

from gcrn_cli import InputError, load, parse

SPECIFICATIONS = "http://identifiers.org/combine.specifications"
MODEL, OTHER = exchange(), exchange(kf=7)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def combine(files, master="", folder=""):
    def entry(name):
        kind = "sed-ml" if name.endswith(".sedml") else "sbml.level-3"
        return f'<content location="./{name}" format="{SPECIFICATIONS}/{kind}" master="{str(name == master).lower()}"/>'

    manifest = f'<omexManifest xmlns="{SPECIFICATIONS}/omex-manifest">{"".join(map(entry, files))}</omexManifest>'
    return zipped({folder + name: text for name, text in (files | {"manifest.xml": manifest}).items() if text})


EXPERIMENT = '<sedML><listOfModels><model id="m" source="../b.xml"/></listOfModels></sedML>'
READ = {
    "gzip": gzip.compress(MODEL.encode()),
    "gzip of UTF-16": gzip.compress(MODEL.encode("utf-16")),
    "the only model": combine({"a/b.xml": MODEL, "run.sedml": EXPERIMENT}, "run.sedml"),
    "the master": combine({"a.xml": OTHER, "b.xml": MODEL}, "b.xml"),
    "what the master simulates": combine({"a.xml": OTHER, "b.xml": MODEL, "s/run.sedml": EXPERIMENT}, "s/run.sedml"),
    "an archive's folder, zipped": combine({"b.xml": MODEL}, folder="archive/"),
    "an archive, compressed again": gzip.compress(combine({"b.xml": MODEL})),
    "a zip of one file": zipped({"b.xml": MODEL, "__MACOSX/._b.xml": "x"}),
    "a declared encoding": MODEL.replace("UTF-8", "Shift_JIS").replace("<model ", '<model name="細胞"').encode("sjis"),
}
REFUSED = {
    "gzip file is damaged": gzip.compress(MODEL.encode())[:-20],
    "zip archive is damaged": combine({"b.xml": MODEL})[:-30],
    "2 SBML models.*a.xml, b.xml": combine({"a.xml": OTHER, "b.xml": MODEL}),
    "lists no SBML model": combine({"run.sedml": EXPERIMENT}),
    "lists b.xml, which is not in the archive": combine({"b.xml": ""}),
    "Word or Excel": zipped({"word/document.xml": "<a/>", "[Content_Types].xml": "<a/>"}),
    "manifest.xml in the archive is not well-formed": zipped({"manifest.xml": "<a", "b.xml": MODEL}),
}


@pytest.mark.parametrize("kind", READ)
def test_the_model_is_found_and_nothing_is_written(kind, tmp_path):
    (path := tmp_path / "download").write_bytes(READ[kind])
    assert load(path) == parse(MODEL)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(cause, tmp_path):
    (path := tmp_path / "download").write_bytes(REFUSED[cause])
    with pytest.raises(InputError, match=cause):
        load(path)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: combine({"b.xml": data})])
def test_the_size_limit_holds_for_what_is_unpacked(pack, tmp_path, monkeypatch):
    monkeypatch.setattr("gcrn_cli.read.archives.LARGEST_FILE", 1 << 20)
    (path := tmp_path / "download").write_bytes(pack(MODEL.encode().ljust((1 << 20) + 1)))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        load(path)


def test_standard_input_may_be_packed(gcrn):
    assert gcrn("check", "-", "--format", "json", stdin=READ["gzip"]).json["network"]["species"] == ["A", "B"]
