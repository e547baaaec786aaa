"""Results in Python."""

import networkx as nx
import oracle
import pytest
import sympy
from support import needs

import gcrn_cli
from gcrn_cli import analyze, parse


def test_results_are_sympy_and_networkx():
    result = analyze("zoo:envz_ompr")
    state = {sympy.Symbol(name, positive=True): value for name, value in result.species.items()}
    assert all(sympy.cancel(ode.subs(state)) == 0 for ode in result.odes.values())
    assert nx.is_strongly_connected(result.graph())
    assert nx.number_weakly_connected_components(result.graph("original")) == 4
    assert sum(phantom for *_, phantom in result.graph().edges(data="phantom")) == 1
    assert r"\begin{aligned}" in result._repr_markdown_()
    assert oracle.same(analyze(parse("A -> B")).certificate, "-A")


def test_the_graph_has_the_representatives_of_the_formulas():
    """Lemma 2 leads each phantom edge from the representative."""
    graph = analyze("zoo:histidine_kinase", representatives="Yp").graph()
    tails = [graph.nodes[tail]["kinetic"] for tail, _, phantom in graph.edges(data="phantom") if phantom]
    assert list(map(str, tails)) == ["Yp"]


@needs("dot")
def test_a_graph_draws_itself():
    assert "<svg" in analyze("zoo:histidine_kinase").graph()._repr_svg_()


def test_names_may_be_symbols_and_mistakes_are_gcrns_own():
    network = parse("A + B <-> AB")
    assert list(analyze(parse("AB <-> C"), free="AB").parameters) == [oracle.symbolic("AB")]
    values = dict.fromkeys(map(oracle.symbolic, ("k1", "k2", "A", "B", "AB")), 1)
    assert gcrn_cli.solve(network, values).states[0].values == {"A": 1, "B": 1, "AB": 1}
    for mistake in (
        lambda: analyze("A -> B"),
        lambda: analyze(network, translation="x"),
        lambda: analyze(network).graph("x"),
    ):
        with pytest.raises(gcrn_cli.InputError):
            mistake()


def test_every_public_name_exists():
    assert all(callable(getattr(gcrn_cli, name)) for name in gcrn_cli.__all__)
