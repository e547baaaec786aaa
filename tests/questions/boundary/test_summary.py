"""What `analyze` says of states with zeros."""

import pytest

CYCLE = "X + E <-> XE -> Xp + E\nXp + F <-> XpF -> X + F"


def text_of(gcrn, model):
    run = gcrn("analyze", "m.rxn", model=model)
    assert run.code == 0
    return " ".join(run.out.split())


@pytest.mark.parametrize(
    ("model", "sentence"),
    [
        ("E + S <-> ES -> E + P", "It comes to rest only with S = ES = 0, and any E and P. That is unless a conserved"),
        ("S + I -> 2 I @ b\nI -> R @ g", "only with I = 0, and any S and R. I invades where b S / g > 1. Why"),
        ("0 -> A -> B", "It never comes to rest: B piles up for ever."),
        ("0 -> A <-> B", "It never comes to rest: A and B pile up for ever."),
        ("0 -> A\nA + B -> C", "It never comes to rest: A piles up for ever."),
        ("E -> E + P", "It never comes to rest: P piles up for ever."),
        ("0 <-> S @ L, m\nS + I -> 2 I @ b\nI -> 0 @ g", "Without I S = L/m I invades where L b / (g m) > 1."),
        ("\n".join(f"0 <- X{i} <-> 2 X{i}" for i in range(5)), "gcrn boundary lists the equilibria with zeros."),
        ("0 -> A\n0 -> B\nA + B -> C", "It never comes to rest: C piles up for ever."),
        ("X -> 2 X\n0 -> Y", "It never comes to rest: X and Y pile up for ever."),
        (
            "0 -> A @ u\nu = 0",
            "A piles up for ever. To stop the reactions whose constants are 0 in the file, add --set u=0",
        ),
        ("0 -> A @ u\nA -> 0\nu = 0", "no equilibrium is positive, since u is 0. Add --set u=0 to see"),
        ("X -> 2 X @ 1\nX -> 0 @ 2\nX + A -> X + B\nB -> A", "It comes to rest only with X = B = 0, and any A."),
        ("Y -> 0\n0 <-> X0\n" + "\n".join(f"X{i} <-> X{i + 1}" for i in range(21)), "only without Y. --zero Y gives"),
        ("0 -> stat_c\nPstat_c -> 0", "stat_c piles up for ever."),
        ("0 -> GLUe\nGLUn -> 0", "GLUe piles up for ever."),
        ("S1 -> S2 -> S3", "It comes to rest only with S1 = S2 = 0, and any S3."),
        ("ATP -> ADP\nADP -> AMP", "It comes to rest only with ATP = ADP = 0, and any AMP."),
    ],
)
def test_where_a_model_comes_to_rest(gcrn, model, sentence):
    text = text_of(gcrn, model)
    assert (sentence in text, "typo" in text) == (True, False)


@pytest.mark.parametrize(
    ("model", "question"),
    [
        (CYCLE.replace("Xp + F", "XP + F"), "Is XP a typo for Xp?"),
        ("0 <-> mRNA\nmRNA -> mRNA + Protein\nProtien -> 0", "Is Protien a typo for Protein?"),
        ("0 -> Glucose\nGlcose -> 0", "Is Glcose a typo for Glucose?"),
    ],
)
def test_a_likely_typo(gcrn, model, question):
    assert question in text_of(gcrn, model)


def test_a_constant_that_is_zero_and_stops_nothing_needed_is_not_mentioned(gcrn):
    assert "--set u=0" not in text_of(gcrn, "0 <-> A\nA -> 0 @ u\nu = 0")


def test_empty_pools_are_not_mentioned_beside_positive_equilibria(gcrn):
    text = text_of(gcrn, CYCLE)
    assert ("Without" in text, "boundary" in text) == (False, False)


def test_json_and_large_networks_are_not_searched(gcrn, monkeypatch):
    monkeypatch.setattr("gcrn_cli.questions.boundary.summary.SiphonSearch", None)
    assert gcrn("analyze", "zoo:seir", "--format", "json").code == 0
    assert "gcrn boundary" in text_of(gcrn, "\n".join(f"X{i} -> X{i + 1}" for i in range(201)))
    with pytest.raises(TypeError):
        gcrn("analyze", "zoo:seir")
