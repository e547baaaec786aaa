"""What `check` finds: conservation laws, blocks and consistency."""

from oracle import answer


def test_check_on_a_generalized_network(gcrn):
    described = gcrn("check", "zoo:histidine_kinase_generalized", "--format", "json").json["network"]["generalized"]
    assert (described["effective_deficiency"], described["kinetic_deficiency"], described["directed"]) == (0, 0, True)
    assert (len(described["vertices"]), len(described["condensed"]["vertices"])) == (4, 3)


def test_no_equilibrium_says_what_falls_and_where(gcrn):
    run = gcrn("analyze", "m.rxn", model="A + B <-> C\nC -> A\nA <-> D\n")
    assert run.code == 0
    assert "B + C only ever falls" in run.out
    assert "  m.rxn:2  C -> A @ k3\n" in run.out


def test_conservation_laws_have_no_minus_signs_where_that_is_possible():
    laws = answer("C <-> A + B\nC + D <-> F")["network"]["conservation_laws"]
    assert sorted(map(sorted, laws)) == [["A", "C", "F"], ["B", "C", "F"], ["D", "F"]]
    assert {weight for law in laws for weight in law.values()} == {"1"}


def test_blocks_are_shown_by_check(gcrn):
    blocks = gcrn("check", "-", "--format", "json", stdin="A <-> B\nB + C -> D -> C + B").json["network"]["blocks"]
    assert blocks == [{"reactions": [0, 1], "rank": 1}, {"reactions": [2, 3], "rank": 1}]
