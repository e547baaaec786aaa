from itertools import combinations

from gcrn_cli import analyze, parse

# Any two of 50 species turn into each other with a catalyst of their own, which gives 1225 - 49 independent cycles.
DENSE = "".join(f"S{i} + E{i}_{j} <-> S{j} + E{i}_{j}\n" for i, j in combinations(range(50), 2))


def test_a_network_with_too_many_cycles_ends_at_once_and_points_to_solve(gcrn):
    run = gcrn("analyze", "m.rxn", model=DENSE)
    assert run.code == 3
    assert "1,176 independent cycles" in " ".join(run.out.split())
    assert "gcrn solve" in run.out


def test_a_large_network_without_an_equilibrium_still_gets_its_proof():
    result = analyze(parse(DENSE + "S7 -> S7 + W\n0 -> S3"))
    assert result.status == "none"
    assert {symbol.name for symbol in result.certificate.free_symbols} in ({"W"}, {f"S{i}" for i in range(50)})


def test_tree_constants_have_a_budget(monkeypatch):
    network = parse("".join(f"S{i} <-> S{j}\n" for i, j in combinations(range(8), 2)))
    assert analyze(network).status == "explicit"
    monkeypatch.setattr("gcrn_cli.budget.Work.TREE_CONSTANTS", 10)
    assert analyze(network).status == "unknown"
