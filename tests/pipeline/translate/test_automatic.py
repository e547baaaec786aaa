"""Translation, automatic or given, and what follows from it."""

from itertools import combinations

import pytest
from families import family
from oracle import answer, same

from gcrn_cli import analyze, parse

# The columns of the Fano matroid's matrix are not the edges of any graph, and nor are four lines in a plane.
FANO = "\n".join(f"0 <-> {' + '.join(names)}" for size in (1, 2, 3) for names in combinations("ABC", size))
FOUR_LINES = "0 <-> A\n0 <-> B\n0 <-> A + B\nA <-> B"
# The dual of K5 is regular, so no determinant gives it away. Each species is a triangle through the vertex 0.
TRIANGLES = list(combinations(range(1, 5), 2))
DUAL_OF_K5 = "\n".join(
    [f"0 <-> T{a}{b}" for a, b in TRIANGLES]
    + [
        " <-> ".join(" + ".join(f"T{a}{b}" for a, b in TRIANGLES if (a, b)[end] == v) or "0" for end in (0, 1))
        for v in range(1, 5)
    ]
)


@pytest.mark.parametrize("text", [FANO, FOUR_LINES, DUAL_OF_K5], ids=["Fano", "four lines", "dual of K5"])
def test_a_block_that_is_not_graphic_is_named(gcrn, text):
    run = gcrn("translate", "m.rxn", model=f"P <-> Q\n{text}")
    assert f"Block 2 (lines 2-{text.count(chr(10)) + 2}) has no translation of effective deficiency 0" in run.err
    assert "P <-> Q @ k1, k2\n" in run.out
    assert run.out.count("[untranslated]") == text.count("\n") + 1


def test_rescaling_makes_a_block_graphic():
    result = analyze(parse("0 -> A\n2 A -> 0"))
    assert result.to_json()["scheme"]["blocks"] == ["translated and rescaled"]
    assert same(result.species["A"], "sqrt(k1/(2*k2))")


def test_the_scheme_is_printed_on_the_users_own_lines(gcrn):
    run = gcrn(
        "translate", "m.rxn", model="# a cycle\non: S + E <-> C -> P + E  # kinase\nP + F <-> D -> S + F\nk1 = 0.5\n"
    )
    assert run.out == (
        "# a cycle\n"
        "on: S + E <-> C -> P + E @ k1, k2, k3 (+ F)  # kinase\n"
        "P + F <-> D -> S + F @ k4, k5, k6 (+ E)\n"
        "\nk1 = 0.5\n"
    )


@pytest.mark.parametrize("model", ["wnt", "envz_ompr", "insulin", "sir_with_births", "calvin_cycle", "zymogen"])
def test_the_stages_piped_agree_with_analyze(gcrn, model):
    redirected = gcrn("redirect", "-", stdin=gcrn("translate", f"zoo:{model}").out).out
    piped = gcrn("parametrize", "-", "--format", "json", stdin=redirected)
    direct = gcrn("analyze", f"zoo:{model}", "--format", "json").json["equilibria"]
    assert [piped.json["equilibria"][key] for key in ("status", "acr")] == [direct["status"], direct["acr"]]
    assert gcrn("verify", f"zoo:{model}", "-", stdin=piped.out).code == 0


def test_a_translation_that_is_not_weakly_reversible_gives_no_answer_and_the_lines(gcrn):
    run = gcrn("analyze", "m.rxn", model="A <-> B (+ 0)\nB + C -> 2 C\nC -> B")
    assert run.code == 3
    assert "Could not tell" in run.out
    assert "m.rxn:2  B + C -> 2 C" in run.out
    assert gcrn("analyze", "m.rxn", "--translation", "auto").code == 0


def test_positive_effective_deficiency_gives_the_complex_balanced_equilibria_only(gcrn):
    result = gcrn("analyze", "m.rxn", "--format", "json", model="0 <-> X (+ 0)\n2 X <-> 3 X").json["equilibria"]
    assert (result["complete"], result["acr"], result["lines"], len(result["equations"])) == (False, [], [2], 1)
    assert "only the complex-balanced equilibria" in gcrn("analyze", "m.rxn").out


@pytest.mark.parametrize(
    ("name", "size"), [("distributive", 40), ("processive", 150), ("cascade", 40), ("random-order", 4)]
)
def test_large_families_are_explicit_in_linear_space(name, size):
    result = answer(family(name, size))
    assert result["equilibria"]["status"] == "explicit"
    assert len(str(result["equilibria"])) < 600 * len(result["network"]["species"])
