"""Consistency, blocks, automatic translation and redirection."""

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


def test_lemma_2_adds_the_rate_of_an_edge_that_already_enters_the_representative(gcrn):
    text = "A (A) -> B (P) @ a\nA (A) -> B (Q) @ b\nB (P) -> A @ c\nB (Q) -> A @ d"
    edges = gcrn("redirect", "-", "--format", "json", stdin=text).json["translation"]["edges"]
    assert sorted((edge["rate"], edge["phantom"]) for edge in edges) == [
        ("a + b", False),
        ("c", False),
        ("d", False),
        ("sigma1", True),
    ]


def test_the_authors_representative_is_kept_unless_a_flag_chooses(gcrn):
    model = "zoo:histidine_kinase_generalized"
    assert "X + Yp -> X + Yp (Yp) @ sigma [phantom]" in gcrn("redirect", model).out
    assert "X + Yp (Yp) -> X + Yp @ sigma1 [phantom]" in gcrn("redirect", model, "--representative", "Yp").out
    assert gcrn("redirect", model, "--representative", "2 Yp").code == 2


def test_check_on_a_generalized_network(gcrn):
    described = gcrn("check", "zoo:histidine_kinase_generalized", "--format", "json").json["network"]["generalized"]
    assert (described["effective_deficiency"], described["kinetic_deficiency"], described["directed"]) == (0, 0, True)
    assert (len(described["vertices"]), len(described["condensed"]["vertices"])) == (4, 3)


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


def test_no_equilibrium_says_what_falls_and_where(gcrn):
    run = gcrn("analyze", "m.rxn", model="A + B <-> C\nC -> A\nA <-> D\n")
    assert run.code == 0
    assert "B + C only ever falls.\n  m.rxn:2  C -> A @ k3\n" in run.out


def test_inert_species_are_offered_for_dropping(gcrn):
    assert "--drop-inert" in gcrn("analyze", "m.rxn", model="A -> B + W\nB -> A").out
    assert gcrn("analyze", "m.rxn", "--drop-inert", "--format", "json").json["equilibria"]["status"] == "explicit"


@pytest.mark.parametrize("flags", [("--set", "leak=0"), ("--set", "loss=0"), ("--fix", "A")])
def test_switching_off_and_fixing(gcrn, flags):
    run = gcrn("analyze", "m.rxn", *flags, "--format", "json", model="A <-> B\nloss: B -> 0 @ leak")
    assert run.json["equilibria"]["status"] == "explicit"
    assert run.json["network"]["notes"]


def test_conservation_laws_have_no_minus_signs_where_that_is_possible():
    laws = answer("C <-> A + B\nC + D <-> F")["network"]["conservation_laws"]
    assert sorted(map(sorted, laws)) == [["A", "C", "F"], ["B", "C", "F"], ["D", "F"]]
    assert {weight for law in laws for weight in law.values()} == {"1"}


def test_blocks_are_shown_by_check(gcrn):
    blocks = gcrn("check", "-", "--format", "json", stdin="A <-> B\nB + C -> D -> C + B").json["network"]["blocks"]
    assert blocks == [{"reactions": [0, 1], "rank": 1}, {"reactions": [2, 3], "rank": 1}]


@pytest.mark.parametrize(
    ("name", "size"), [("distributive", 40), ("processive", 150), ("cascade", 40), ("random-order", 4)]
)
def test_large_families_are_explicit_in_linear_space(name, size):
    result = answer(family(name, size))
    assert result["equilibria"]["status"] == "explicit"
    assert len(str(result["equilibria"])) < 600 * len(result["network"]["species"])
