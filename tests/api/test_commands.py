"""Each public function gives what its command prints."""

import pkgutil

import pytest

import gcrn_cli
from gcrn_cli import analyze, parse
from gcrn_cli.render.rxn import write_rxn

MODEL = "zoo:histidine_kinase"


def test_text_results(gcrn):
    assert gcrn_cli.export(MODEL, "julia", free="X,Y") == gcrn("export", MODEL, "--format=julia", "--free=X,Y").out
    assert (
        gcrn_cli.draw(MODEL, "tikz", stage="original") == gcrn("draw", MODEL, "--format=tikz", "--network=original").out
    )
    assert gcrn_cli.convert(MODEL, values={"k1": 2}) == gcrn("convert", MODEL, "--set", "k1=2").out
    assert write_rxn(gcrn_cli.translate_network(MODEL).network) == gcrn("translate", MODEL).out
    directed = gcrn_cli.redirect_network(MODEL, representatives="Yp").network
    assert write_rxn(directed) == gcrn("redirect", MODEL, "--representative", "Yp").out
    assert analyze(MODEL, explain=True).to_json() == gcrn("analyze", MODEL, "--explain", "--format=json").json


def test_scan(gcrn):
    line = "scan - --vary a --from 1 --to 2 --set d=4"
    found = gcrn_cli.scan(parse("0 <-> A @ a, d"), "a", 1, 2, values={"d": 4})
    assert found.to_csv() == gcrn(*line.split(), stdin="0 <-> A @ a, d").out


@pytest.mark.parametrize(("formula", "passed"), [("k1/k2", True), ("k2/k1", False)])
def test_verify_takes_text_a_mapping_or_a_file(tmp_path, formula, passed):
    (tmp_path / "claim.txt").write_text(f"A = {formula}")
    for formulas in (f"A = {formula}", {"A": formula}, tmp_path / "claim.txt", str(tmp_path / "claim.txt")):
        assert gcrn_cli.verify(parse("0 <-> A"), formulas).passed is passed


def test_verify_takes_a_result():
    result = analyze(MODEL)
    assert gcrn_cli.verify(MODEL, result.to_json()).passed
    assert gcrn_cli.verify(MODEL, result.species).passed


def test_no_module_hides_a_public_function():
    modules = {module.name for module in pkgutil.iter_modules(gcrn_cli.__path__)}
    assert modules.isdisjoint(gcrn_cli.__all__)


def test_a_doubt_is_a_python_warning():
    with pytest.warns(UserWarning, match="no positive equilibrium") as caught:
        gcrn_cli.redirect_network(parse("A -> B"))
    assert {warning.filename for warning in caught} == {__file__}
