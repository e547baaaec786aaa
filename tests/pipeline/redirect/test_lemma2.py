"""Redirection."""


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
