"""`--zero`."""

import pytest

from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.read.syntax import parse_expression


def test_the_network_is_whole_and_absent_species_are_zero(gcrn):
    whole = gcrn("check", "zoo:seir", "--format", "json").json
    found = gcrn("analyze", "zoo:seir", "--zero", "R,E,I", "--format", "json").json
    assert found["network"] == whole["network"]
    assert (found["zero"], found["equilibria"]["species"]) == (
        ["E", "I", "R"],
        {"S": "L/mu", "E": "0", "I": "0", "R": "0"},
    )


def test_boundary_gives_for_each_face_what_zero_gives(gcrn):
    model = "E + S <-> ES -> E + P\n0 <-> A\nA + E -> B + E\nB -> 0"
    faces = gcrn("boundary", "m.rxn", "--format", "json", model=model).json["faces"]
    assert len(faces) == 6
    for face in faces:
        alone = gcrn("parametrize", "m.rxn", "--zero", ",".join(face["zero"]), "--format", "json").json["equilibria"]
        assert (alone["species"], alone["parameters"]) == tuple(
            face["equilibria"][k] for k in ("species", "parameters")
        )


@pytest.mark.parametrize(
    ("model", "zero", "cause", "line", "advice"),
    [
        ("0 <-> S\nS + I -> 2 I\nI -> R\nR -> 0", "I,S", "0 -> S still makes S", 1, "--zero I,R"),
        ("0 <-> S\nS + I -> 2 I\nI -> R\nR -> 0", "I", "R -> 0 still uses up R", 4, "--zero I,R"),
        ("0 <-> R\nR -> A @ u\nA -> 0\nu = 0", "A", "R -> A still makes A", 2, "--set u=0"),
        ("0 <-> A", "A", "0 -> A still makes A", 1, "no equilibrium of this network has a species at zero"),
        ("dN/dt = N*(r - N - P)\ndP/dt = s*P*(1 - P/N)", "N", "has no value there", 2, "--zero P"),
    ],
)
def test_a_refusal_names_the_reaction_and_the_nearest_set(gcrn, model, zero, cause, line, advice):
    run = gcrn("analyze", "m.rxn", "--zero", zero, model=model)
    assert run.code == 2
    assert [part for part in (cause, f"m.rxn:{line}", advice) if part not in " ".join(run.err.split())] == []


@pytest.mark.parametrize(("name", "advice"), [("Ii", "did you mean I?"), ("mu", "--set mu=0")])
def test_only_species_can_be_named(gcrn, name, advice):
    run = gcrn("analyze", "zoo:seir", "--zero", name)
    assert (run.code, advice in run.err) == (2, True)


def test_a_real_variable_at_zero_keeps_its_equation(gcrn):
    model = "dV/dt = a - X - V\ndX/dt = b - c*X"
    found = gcrn("analyze", "m.rxn", "--zero", "V", "--format", "json", model=model).json["equilibria"]
    (equation,) = map(parse_expression, found["equations"])
    assert (found["species"]["V"], found["parameters"]) == ("0", {})
    assert Factoring()(equation / parse_expression("a*c - b")).sign is not None


def test_names_of_reactions_that_stop_are_not_handed_out_again(gcrn):
    model = "X -> Xp\nXp + Y <-> X + Yp\nYp -> Y\nZ -> 0 @ sigma1*tau1*sigma*K1"
    found = gcrn("analyze", "m.rxn", "--zero", "Z", "--format", "json", model=model).json
    assert len(found["equilibria"]["parameters"]) == 2
    assert found["equilibria"]["parameters"].keys().isdisjoint(found["network"]["constants"])


def test_exported_code_has_the_zeros(gcrn):
    code = {}
    exec(gcrn("export", "zoo:sir_with_births", "--zero", "I,R", "--format", "python").out, code)
    state = code["steady_state"](k1=6.0, k2=2.0, k3=1.0, k4=1.0, k5=1.0, k6=1.0)
    assert {name: float(value) for name, value in state.items()} == {"S": 3, "I": 0, "R": 0}
