"""`gcrn boundary`."""

import pytest
from support import ODD_NAMES, compiled, needs

from gcrn_cli import boundary, parse

MANY = "\n".join(f"X{i} <-> 2 X{i}" for i in range(7))


@pytest.mark.parametrize(
    ("model", "principal", "count"),
    [
        ("E + S <-> ES -> E + P", ["E,ES", "S,ES"], 6),
        ("X + E <-> XE -> Xp + E\nXp + F <-> XpF -> X + F", [], 9),
        ("S + I -> 2 I\nI -> S", ["I"], 2),
        ("E -> E + X\n0 <- X <-> 2 X", ["E,X"], 2),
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


@needs("pdflatex")
def test_latex_compiles(gcrn):
    assert gcrn("boundary", "m.rxn", "--standalone", "-o", "b.tex", model=ODD_NAMES).code == 0
    compiled("b.tex")


def test_the_zeros_among_the_files_values_are_pointed_out(gcrn):
    model = "0 <-> S\nS + I -> 2 I\nI -> 0\nS -> V @ u\nV -> 0\nu = 0\nI = 0\nV = 0"
    text = gcrn("boundary", "m.rxn", model=model).out
    assert ("--set u=0" in text, "initial values, I stays at 0." in text) == (True, True)
