"""Stored expectations."""

import gzip
import json


def test_the_zoo_compares_mathematics(gcrn, tmp_path):
    model = "X -> Xp @ k1\nXp + Y <-> X + Yp @ k2, k3\nYp -> Y @ k4\n"
    assert gcrn("zoo", ".", model=model).code == 1
    assert gcrn("zoo", ".", "--update").code == 0
    stored = (tmp_path / "m.expected.json").read_text()
    reordered = "".join(reversed(model.splitlines(keepends=True)))
    assert (
        gcrn("analyze", "m.rxn", "--format", "json", model=reordered).json["equilibria"]["parameters"]
        != json.loads(stored)["equilibria"]["parameters"]
    )
    assert gcrn("zoo", ".").code == gcrn("zoo", ".", "--update").code == 0
    assert (tmp_path / "m.expected.json").read_text() == stored

    swapped = gcrn("zoo", ".", model=model.replace("k2, k3", "k3, k2"))
    assert (swapped.code, "m.rxn: equilibria: the stored formulas no longer balance" in swapped.out) == (1, True)
    broken = gcrn("zoo", ".", model=model.replace("Yp -> Y", "Yp -> 0"))
    assert (broken.code, "status: was explicit, is none" in broken.out) == (1, True)


def test_the_zoo_reports_damaged_and_orphaned_expectations(gcrn, tmp_path):
    (tmp_path / "m.expected.json").write_text("{")
    assert gcrn("zoo", ".", model="A <-> B").code == 1
    assert gcrn("zoo", ".", "--update").code == gcrn("zoo", ".").code == 0
    (tmp_path / "m.rxn").rename(tmp_path / "n.rxn")
    assert "m.expected.json: its model is gone" in gcrn("zoo", ".").out


def test_the_zoo_that_comes_with_gcrn_is_unchanged(gcrn):
    results = [json.loads(line)["result"] for line in gcrn("zoo", "--format", "json").out.splitlines()]
    assert results == ["unchanged"] * len(results)
    assert len(results) >= 25


def test_the_zoo_compares_faces_where_they_are_stored(gcrn, tmp_path):
    model = "0 <-> S @ L, m\nS + I -> 2 I @ b\nI -> 0 @ g"
    path = tmp_path / "m.expected.json"
    gcrn("zoo", ".", "--update", model=model)
    stored = json.loads(path.read_text())
    (face,) = stored["faces"]
    assert (face["zero"], face["invasion"]) == (["I"], ["L*b/(g*m)"])
    for faces, change in [([], "now an equilibrium without I"), ([face | {"invasion": ["b/g"]}], "wrong threshold")]:
        path.write_text(json.dumps(stored | {"faces": faces}))
        run = gcrn("zoo", ".")
        assert (run.code, change in " ".join(run.out.split())) == (1, True)
    del stored["faces"]
    path.write_text(json.dumps(stored))
    assert gcrn("zoo", ".").code == 0


def test_the_zoo_takes_any_format_and_any_law(gcrn, tmp_path):
    pathway = "0 -> S; v\nS -> 0; V*S/(K + S)"
    (tmp_path / "packed.rxn.gz").write_bytes(gzip.compress(pathway.encode()))
    (tmp_path / "block.jl").write_text("@reaction_network begin\n  (a, d), 0 <--> A\nend")
    gcrn("export", "m.rxn", "-o", "exported.jl", model=pathway)
    assert gcrn("zoo", ".", "--update").code == 0
    run = gcrn("zoo", ".", "--format", "json", model=pathway.replace("K + S", "2*K + S"))
    results = {line["file"]: line["result"] for line in map(json.loads, run.out.splitlines())}
    assert results == {"block.jl": "unchanged", "m.rxn": "changed", "packed.rxn.gz": "unchanged"}
