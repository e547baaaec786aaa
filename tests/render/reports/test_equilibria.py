"""What the text and LaTeX of an answer say."""

import re
from dataclasses import replace

import pytest
from support import compiled, needs

from gcrn_cli import analyze, parse
from gcrn_cli.ir.equilibria import IN_THE_ODES
from gcrn_cli.ir.evidence import estimated
from gcrn_cli.render.evidence import how_checked

CHEMOSTAT = "dS/dt = D*(S0 - S) - m*S*X/(K + S)\ndX/dt = m*S*X/(K + S) - D*X"
TOGGLE = "dU/dt = a/(1 + V^n) - U\ndV/dt = a/(1 + U^n) - V"
COMPETITION = "R + A <-> RA @ a, b\nR + B <-> RB @ c, d"


@pytest.fixture
def text(gcrn):
    def run(model, *flags, command="analyze"):
        done = gcrn(command, model, *flags) if model.startswith("zoo:") else gcrn(command, "m.rxn", *flags, model=model)
        assert (done.code, done.err) == (0, "")
        return done.out

    return run


def prose(report):
    return " ".join(report.split())


def test_the_chemostat(text):
    assert text(CHEMOSTAT).startswith(
        """m.rxn: 2 species, 2 ODEs

The positive equilibrium, provided that S0 m > D (K + S0)
  S = D K / (m - D)
  X = S0 - S

There is no other. Checked against the ODEs, by a test at a random point.
"""
    )


@pytest.mark.parametrize("command", ["analyze", "check"])
def test_other_laws_have_no_deficiency_and_say_what_is_real(text, command):
    report = text("dV/dt = g*(E - V)\ndw/dt = 1/(1 + exp(-V/s)) - w\nE = -60", command=command)
    assert "V may be positive, zero or negative" in report
    assert not re.search(r"eficiency +\d|ranslat|vertices|linkage", report)


def test_a_free_variable_of_either_sign(text):
    assert "any real" in text("dx/dt = y - x - 1\ndy/dt = x + 1 - y\nx = -1\ny = -1")


def test_a_law_that_holds_since_rates_cancel_is_listed(text):
    assert "Conserved  A + B, since rates cancel" in text(
        "A -> 0 @ k\nA -> A + B @ k\nB -> A @ l", command="parametrize"
    )


def test_parameters_that_are_species_go_by_their_names(text, gcrn):
    assert "for any A, B > 0\n  C = on A B / off\n" in text("A + B <-> C @ on, off")
    assert "tau" not in text("A + B <-> C", "--format", "latex")
    assert "τ₁" in text("A + B <-> C", "--explain")
    assert list(gcrn("analyze", "m.rxn", "--format", "json").json["equilibria"]["parameters"]) == ["tau1", "tau2"]


def test_an_authors_translation_keeps_sigma_and_tau(text):
    assert "for any σ, τ > 0" in text("zoo:histidine_kinase")
    assert "for any X, Y > 0\n  Xp = k1 (k3 X + k4) X / (k2 k4 Y)\n" in text(
        "zoo:histidine_kinase", "--translation=auto"
    )


def test_a_conserved_species_is_free(text):
    free = re.search("for any (.*) > 0", text("E + A -> E + B\nB -> A\nF + B -> F + A"))[1].split(", ")
    assert {"E", "F"} < set(free)


def test_a_conditional_answer_says_what_it_is_and_what_to_run(text):
    report = text("zoo:schlogl")
    assert "roots of 1 equation in X.\nIt has from 1 to 3 positive roots" in report
    assert "for any" not in report
    assert "Theorem 2 leaves" not in prose(report)
    assert prose(report).endswith(
        "For numbers: gcrn solve zoo:schlogl. For formulas with no equation: --solve-for auto."
    )


def test_the_toggle_switch_is_in_the_form_of_its_odes(text):
    assert {"  U = a/(1 + V^n)", "  V = a/(1 + U^n)"} < set(text(TOGGLE).splitlines())


def test_solving_for_constants_is_not_advised_where_all_are_shared(text):
    assert "--solve-for" not in text(TOGGLE) + text("zoo:repressilator")
    assert "--solve-for" in text(TOGGLE.replace("a/", "b/", 1))


def test_an_equation_in_totals_is_the_conservation_law(text):
    report = text(COMPETITION, "--totals")
    assert "It has exactly one positive root. R lies between 0 and R_total.\n  R_total = R + RA + RB\n" in report


@pytest.mark.parametrize("model", ["calvin_cycle", "peroxidase", "photosynthesis", "influenza", "mapk_cascade"])
def test_lines_are_short_and_every_part_is_defined(text, model):
    report = text(f"zoo:{model}")
    assert max(map(len, report.splitlines())) <= 160
    assert set(re.findall(r"\bK\d+\b", report)) == set(re.findall(r"^  (K\d+) +=", report, re.M))


def test_parts_are_not_named_like_the_users_constants(text):
    report = text("W -> Wp; V1*W/(K1 + W)\nWp -> W; V2*Wp/(K2 + Wp)", "--totals")
    assert "  Q1 = " in report
    assert "K3" not in report


def test_the_facts_explain_themselves(text):
    report = prose(text("zoo:histidine_kinase", "--translation=auto") + text("zoo:envz_ompr") + text("zoo:schlogl"))
    assert "(+ 0) leaves a reaction as it is" in report
    assert "the same at every positive equilibrium" in report
    assert "Isolated almost all rate constants give finitely many equilibria" in report


def test_an_answer_that_could_not_be_tried_does_not_claim_a_check(monkeypatch):
    monkeypatch.setattr("gcrn_cli.pipeline.selfcheck.examination.examine", lambda *_: (None, None, None))
    result = analyze(parse(TOGGLE))
    assert "formulas" not in result.evidence
    assert "Checked" not in repr(result)
    assert result.to_json()["equilibria"]["checked"] is False


@needs("pdflatex")
@pytest.mark.parametrize("flags", [("--totals", "--fluxes"), ("--solve-for", "a", "--fluxes")])
def test_latex_compiles(text, tmp_path, flags):
    (tmp_path / "m.tex").write_text(text(COMPETITION, *flags, "--format", "latex", "--standalone"))
    assert "Overfull" not in compiled("m.tex")


@pytest.mark.parametrize(
    ("evidence", "sentence"),
    [
        (replace(IN_THE_ODES, points=3), "Checked against the ODEs, by a test at 3 random points."),
        (estimated(IN_THE_ODES.by), "This is an estimate, by substitution in the ODEs."),
    ],
)
def test_the_check_is_worded_from_its_evidence(evidence, sentence):
    assert how_checked(evidence) == sentence


def test_a_family_with_zeros_says_what_it_assumes(gcrn, text):
    """Where g h = 1 and all other constants are 1, every X = Y^g is at rest, and the formulas give none of them."""
    model = "dX/dt = a*Y^g - b*X\ndY/dt = c*X^h - d*Y\n0 <-> S @ L, m\nS + I -> 2 I @ p\nI -> 0 @ q"
    report = text(model, command="boundary")
    assert "They assume that\n  1 - g h ≠ 0\nI invades" in report
    assert gcrn("verify", "m.rxn", "-", model=model, stdin=report).code == 0
