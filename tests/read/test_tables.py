"""The cache of parser tables changes no result, whatever state it is in."""

import lark
import pytest

from gcrn_cli.read.tables import lalr_parser


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "gcrn"


def parsed():
    return lalr_parser("rxn.lark", "expression", lark.Transformer()).parse("k*(1 - f)")


def test_tables_are_built_once_and_again_if_they_are_damaged(cache, monkeypatch):
    first = parsed()
    (tables,) = cache.iterdir()
    tables.write_bytes(tables.read_bytes()[:500])
    assert parsed() == first
    monkeypatch.delattr("lark.lark.load_grammar")
    assert parsed() == first


def test_a_folder_that_others_can_write_to_is_not_used(cache):
    cache.mkdir()
    cache.chmod(0o777)
    assert parsed().children
    assert list(cache.iterdir()) == []


def test_no_folder_is_no_error(cache):
    cache.write_text("a file")
    assert parsed().children
