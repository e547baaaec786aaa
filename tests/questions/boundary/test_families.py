"""`gcrn boundary`."""

import pytest
from support import ODD_NAMES, compiled, needs

from gcrn_cli import boundary, parse
from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.check.structure import check
from gcrn_cli.questions.boundary.families import boundary_of

MANY = "\n".join(f"X{i} <-> 2 X{i}" for i in range(7))
FOOD_CHAIN = """
dx/dt = x*(1 - x) - a1*x*y/(1 + b1*x)
dy/dt = a1*x*y/(1 + b1*x) - a2*y*z/(1 + b2*y) - d1*y
dz/dt = a2*y*z/(1 + b2*y) - d2*z
"""


@pytest.mark.parametrize(
    ("model", "principal", "count"),
    [
        ("E + S <-> ES -> E + P", ["E,ES", "S,ES"], 6),
        ("X + E <-> XE -> Xp + E\nXp + F <-> XpF -> X + F", [], 9),
        ("S + I -> 2 I\nI -> S", ["I"], 2),
        ("E -> E + X\n0 <- X <-> 2 X", ["E,X"], 2),
        ("0 -> S; mu*(S + I)\nS -> I; b*S*I/(S + I)\nS -> 0 @ mu\nI -> 0 @ mu", ["I"], 2),
        ("X + E -> 2 X + E @ 1\nX + E -> E @ 2\nE -> F @ 1\nF -> E @ 1", ["X", "E,F"], 3),
        ("X -> 2 X @ 1\nX -> 0 @ 2\n2 X -> X @ 1\n0 <- Y <-> 2 Y", ["X", "X,Y"], 2),
    ],
)
def test_which_families_are_limits_of_others(model, principal, count):
    found = boundary(parse(model))
    assert ([",".join(face.zero) for face in found if not face.limit], len(found)) == (principal, count)


def test_json(gcrn):
    found = gcrn("boundary", "zoo:sir", "--format", "json").json
    first = found["faces"][0]
    assert (found["exhaustive"], [face["limit"] for face in found["faces"]]) == (True, [False, True, True, True])
    assert (first["zero"], first["invasion"], first["invaders"]) == (["I"], ["beta*S/gamma"], [["I"]])
    assert first["equilibria"]["species"] == {"S": "S", "I": "0", "R": "R"}
    assert boundary("zoo:sir").to_json() == found


def test_a_face_that_cannot_be_linearized_says_so(gcrn):
    (face,) = gcrn("boundary", "m.rxn", "--format", "json", model="dX/dt = a*sqrt(X) - b*X").json["faces"]
    assert (face["invasion"], face["reason"]) == (None, "the rates cannot be linearized there")
    assert "cannot be linearized there, because of\n  m.rxn:1" in gcrn("boundary", "m.rxn").out


def test_a_long_list(gcrn):
    text = " ".join(gcrn("boundary", "m.rxn", model=MANY).out.split())
    assert ("cut short at 100 faces" in text, "88 more families" in text, "No other" in text) == (True, True, False)


def test_no_face(gcrn):
    assert "No equilibrium has a species at zero." in gcrn("boundary", "m.rxn", model="0 <-> A").out


def test_the_number_at_the_files_values(gcrn):
    model = "0 <-> S @ L, m\nS + I -> 2 I @ b\nI -> 0 @ g\nL = 3\nm = 2\nb = 1\ng = 4"
    assert "that number is 0.375." in gcrn("boundary", "m.rxn", model=model).out


@pytest.mark.parametrize(
    ("model", "sentence"),
    [
        ("0 <-> S @ 3, 2\nS + I -> 2 I @ 1\nI -> 0 @ 4", "I cannot invade: the invasion number is 0.375."),
        ("0 <-> S @ 4, 1\nS + I -> 2 I @ 1\nI -> 0 @ 2", "I always invades: the invasion number is 2."),
        ("X <-> 2 X", "X always invades. "),
        ("S + I -> 2 I @ b\nI -> R @ g\nb = 1\ng = 4\nS = 10", "and its initial S, that number is 2.5."),
        (FOOD_CHAIN, "z invades where a2 y / (d2 (1 + b2 y)) > 1."),
    ],
)
def test_the_sentence_on_invasion(gcrn, model, sentence):
    assert sentence in " ".join(gcrn("boundary", "m.rxn", model=model).out.split())


def test_no_number_is_given_where_the_files_values_allow_no_such_state(gcrn):
    model = "N <-> 2 N @ r, c\nN -> 0 @ m\nN + P -> 2 P @ a\nP -> 0 @ d\nr = 1\nc = 1\na = 1\nd = 1\nm = "
    counts = [gcrn("boundary", "m.rxn", model=model + m).out.count("that number is") for m in ("0.5", "2")]
    assert counts == [2, 1]


def test_text_solves_no_face_that_it_leaves_out():
    solved = []
    assert not boundary_of(
        check(parse("X + E <-> XE -> Xp + E\nXp + F <-> XpF -> X + F")), Budget(), solved.append
    ).principal
    assert solved == ["faces"]


@needs("pdflatex")
def test_latex_compiles(gcrn):
    assert gcrn("boundary", "m.rxn", "--standalone", "-o", "b.tex", model=ODD_NAMES).code == 0
    compiled("b.tex")


def test_the_zeros_among_the_files_values_are_pointed_out(gcrn):
    model = "0 <-> S\nS + I -> 2 I\nI -> 0\nS -> V @ u\nV -> 0\nu = 0\nI = 0\nV = 0"
    text = gcrn("boundary", "m.rxn", model=model).out
    assert ("--set u=0" in text, "initial values, I stays at 0." in text) == (True, True)
