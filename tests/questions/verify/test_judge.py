"""Checking someone else's formulas."""

import json

import pytest
from support import ODD_NAMES

from gcrn_cli import NoAnswerError, analyze, boundary, parse, verify

RIGHT = "X = k4/s\nYp = k1/s\nXp = (k1*X + k3*X*Yp)/(k2*Y)\n"
YP = "k1*k3*k5*(k10 + k11)*(k13 + k14)/(k1*k3*k12*k14*(k10 + k11) + k2*k9*k11*(k4 + k5)*(k13 + k14))"


@pytest.mark.parametrize(
    ("model", "formulas", "code", "unbalanced"),
    [
        ("histidine_kinase", RIGHT, 0, []),
        ("histidine_kinase", RIGHT.replace("k1/s", "s/k1"), 1, ["Y", "Yp"]),
        ("histidine_kinase", RIGHT.replace("/s", "/(-s)"), 1, []),
        ("envz_ompr", f"Yp = {YP}", 0, []),
        ("envz_ompr", f"Yp = 1/({YP})", 1, []),
        ("sir_with_births", "S = (k4 + k5)/k3\nI = k1/(k4 + k5) - k2/k3\nR = k4*I/k6\nk1*k3 > k2*(k4 + k5)", 0, []),
        ("schlogl", "X = t\nk1 + k3*t^2 == k2*t + k4*t^3", 0, []),
        ("schlogl", "X = t\nk1 + k3*t^2 == k2*t + k4*t^4", 1, ["X"]),
    ],
)
def test_verify_typed_formulas(gcrn, model, formulas, code, unbalanced):
    run = gcrn("verify", f"zoo:{model}", "-", "--format", "json", stdin=formulas)
    assert (run.code, run.json["unbalanced"]) == (code, unbalanced)


@pytest.mark.parametrize(
    ("model", "formulas", "code"),
    [
        ("0 <-> X\n2 X -> X", "X = t\n(k3*t^2 + k2*t - k1)*(t - 7) == 0", 1),
        ("2 X <- X -> 0\n2 X -> X", "X = sqrt((k1 - k2)^2)/k3", 1),
        ("0 <-> X", "X = (k1 + 5*k2 - sqrt((k1 - 5*k2)^2))/(2*k2)", 1),
        ("A + B -> 2 B\nB -> A\nB <-> C <-> D", "A = k2/k1\nB < 3*C", 1),
        ("A + B -> 2 B @ k\nB -> A @ 2\nB <-> C @ k, k3", "A = 2/k", 0),
        ("A + B -> 2 B @ k\nB -> A @ 2\nB <-> C @ k, k3", "A = 3/k", 1),
        ("X -> 2 X @ k\nX -> 0 @ 100\n2 X -> X @ 1", "X = k - 100", 0),
    ],
)
def test_verify_looks_beyond_one_point(gcrn, model, formulas, code):
    assert gcrn("verify", "m.rxn", "-", model=model, stdin=formulas).code == code


@pytest.mark.parametrize("inequalities", [[], ["k1*k3 - k2*(k4 + k5)", "100*k3 - k1"]])
def test_verify_catches_a_saved_result_with_the_wrong_domain(gcrn, inequalities):
    saved = gcrn("analyze", "zoo:sir_with_births", "--format", "json").json
    saved["equilibria"]["inequalities"] = inequalities
    assert gcrn("verify", "zoo:sir_with_births", "-", stdin=json.dumps(saved)).code == 1


def test_lost_precision_is_no_fault():
    """At some of the equilibria tried, v is so near V that S cannot be had back from V - v."""
    model = parse("0 -> S; v\nS -> 0; V*S^200/(K^200 + S^200)")
    found = verify(model, "S = K*(v/(V - v))^(1/200)\nV > v")
    assert found.judgement.remarks == ("The formulas also reach every equilibrium that was tried.",)


def test_verify_takes_results():
    assert verify("zoo:chemostat", analyze("zoo:chemostat")).positive
    found = verify("zoo:seir", boundary("zoo:seir").to_json())
    assert (found.passed, found.positive) == (True, False)


def test_verify_a_saved_result(gcrn):
    saved = gcrn("analyze", "m.rxn", "--format", "json", model=ODD_NAMES).json
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 0
    saved["equilibria"]["species"]["Mpp_MKP3"] += "*2"
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 1
    assert gcrn("verify", "zoo:wnt", "-", stdin=json.dumps(saved)).code == 1


@pytest.mark.parametrize(
    "text",
    ["X = X + 1", "X = k1/k2 k3", "X", "Q = 1", "X = 1/(k1 - k1)", "{", "{}", '{"network": {}, "equilibria": {}}'],
)
def test_verify_refuses_what_it_cannot_read(gcrn, text):
    run = gcrn("verify", "zoo:histidine_kinase", "-", stdin=text)
    assert run.code == 2
    assert "<stdin>" in run.err


@pytest.mark.parametrize(
    ("formulas", "code", "unbalanced"),
    [
        ("S = L/mu\nE = 0\nI = 0\nR = 0", 0, []),
        ("E = I = R = 0", 0, []),
        ("S = L/gamma\nE = I = R = 0", 1, ["S"]),
        ("S = L/mu\nI = 0\nR = 0", 1, ["E", "I"]),
        ("S = E = I = R = 0", 1, ["S"]),
    ],
)
def test_verify_a_state_with_zeros(gcrn, formulas, code, unbalanced):
    run = gcrn("verify", "zoo:seir", "-", "--format", "json", stdin=formulas)
    assert (run.code, run.json["unbalanced"], len(run.json["faces"])) == (code, unbalanced, 1)
    assert "not positive" in gcrn("verify", "zoo:seir", "-", stdin=formulas).out


@pytest.mark.parametrize(
    ("model", "right", "wrong"),
    [
        ("0 -> S; v\nS -> 0; V*S/(K + S)", "S = K*v/(V - v)\nV > v", "S = K*v/(V + v)"),
        ("0 -> S; v\nS -> 0; V/(1 + (K/S)^n)", "S = K*(v/(V - v))^(1/n)\nV > v", "S = K*(v/(V - v))^n\nV > v"),
        ("dX/dt = p*X*exp(-a*X) - d*X", "X = log(p/d)/a\np > d", "X = log(d/p)/a\nd > p"),
        ("dX/dt = V/(1 + K/X) - d*X", "X = 0", "X = V/d"),
        ("dV/dt = a - b - c*V", "V = (a - b)/c", "V = sqrt((a - b)^2)/c"),
        ("dX/dt = a + k*X\nk = -2", "X = -a/k", "X = a/k"),
        ("dX/dt = a + k*X^2\nk = -2", "X = sqrt(-a/k)", "X = sqrt(-k/a)"),
        ("[real] U, V\ndU/dt = V - U\ndV/dt = U - V", "U = t\nV = t", "U = sqrt(V^2)"),
        ("dP/dt = s*P*(1 - P/N)\ndN/dt = N*(r - N)", "P = 0\nN = r", "P = 0\nN = 0"),
        ("0 <-> R @ s, d\nR -> A @ u\nA -> 0", "u = 0\nR = s/d\nA = 0", "R = s/d\nA = 0"),
        ("0 <-> X\n2 X -> X", "k1 = k2*X + k3*X^2", "k1 = k2*X + 2*k3*X^2"),
        ("0 <-> A <-> B\nT := A + B", "A = k1/k2\nB = k3*A/k4\nT = A*(1 + k3/k4)", "A = k1/k2\nB = k3*A/k4\nT = A"),
    ],
)
def test_verify_any_law(gcrn, model, right, wrong):
    assert [gcrn("verify", "m.rxn", "-", model=model, stdin=text).code for text in (right, wrong)] == [0, 1]


@pytest.mark.parametrize(
    ("command", "species"),
    [
        ("analyze --zero Z", "C"),
        ("analyze --zero Z --totals", "C"),
        ("analyze --zero Z --solve-for k1", "C"),
        ("boundary", "A"),
    ],
)
def test_verify_saved_results_of_every_kind(gcrn, command, species):
    name, *flags = command.split()
    saved = gcrn(name, "m.rxn", *flags, "--format", "json", model="A + B <-> C\nZ + A -> 2 Z + A\nZ -> 0").json
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 0
    saved.get("faces", [saved])[0]["equilibria"]["species"][species] += "*2"
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 1


@pytest.mark.parametrize(
    ("model", "formulas", "passed", "kind", "words"),
    [
        ("0 <-> X", "X = k1/k2", True, "tested", "Tested at 30 random points"),
        ("0 <-> X", "X = k2/k1", False, "proved", "Proved by a counterexample"),
        ("0 <-> X", "X = t\nk1 == k2*t^2", False, "tested", "Newton"),
        ("X -> 0", "X = 0", True, "proved", "Proved by the limits"),
    ],
)
def test_a_judgement_says_how_it_is_known(gcrn, model, formulas, passed, kind, words):
    found = verify(parse(model), formulas)
    assert (found.passed, found.evidence["passed"].kind) == (passed, kind)
    assert all(words in text for text in (repr(found), found.to_latex(), found._repr_markdown_()))
    assert found.to_json() == gcrn("verify", "m.rxn", "-", "--format", "json", model=model, stdin=formulas).json
    assert found.to_json()["evidence"]["passed"]["kind"] == kind


def test_lost_digits_are_no_counterexample():
    """The bracket is 1, but only after 13,000 bits have cancelled."""
    with pytest.raises(NoAnswerError, match="nothing could be checked"):
        verify(parse("0 <-> A"), "A = k1/k2*(1 + exp(k1 + 9000) - exp(k1)*exp(9000))")
