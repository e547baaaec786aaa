"""LaTeX, figures, generated code, `verify` and the Python interface."""

import json
import re
import runpy
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from random import Random

import networkx as nx
import oracle
import pytest
import sympy

import gcrn_cli
from gcrn_cli import analyze, load, parse

ODD_NAMES = r"""
IκB + X' <-> Mpp_MKP3 -> S₁ + Xp* @ k_on, "end", lambda
S₁ + Xp* -> IκB + X' @ α
"\input{x} $%&#^~_ <é中>" <-> sqrt + state @ "'); error('", function
2 Xp* <-> X_1 + X1 + _end
"""


def needs(program):
    return pytest.mark.skipif(shutil.which(program) is None, reason=f"{program} is not installed")


def compiled(path):
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", path], capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
    return done.stdout.decode(errors="replace")


def assert_balanced(network, constants, state):
    flows = oracle.flows(oracle.reactions_of(network), constants, state)
    assert all(float(made) == pytest.approx(float(used), rel=1e-9) for made, used in flows.values())


@needs("pdflatex")
@pytest.mark.parametrize(
    "words",
    [
        "analyze m.rxn --explain",
        "analyze zoo:wnt --explain",
        "analyze zoo:calvin_cycle",
        "analyze zoo:insulin",
        "analyze zoo:zymogen",
        "check zoo:histidine_kinase_generalized",
        "redirect m.rxn",
        "multistationarity zoo:edelstein",
        "solve zoo:markevich_mapk",
        "draw m.rxn",
        "draw zoo:wnt",
    ],
)
def test_latex_compiles_and_stays_on_the_page(gcrn, words):
    assert gcrn(*words.split(), "--standalone", "-o", "report.tex", model=ODD_NAMES).code == 0
    assert "Overfull" not in compiled("report.tex")


def test_a_latex_fragment_is_ascii_with_no_preamble(gcrn):
    out = gcrn("analyze", "m.rxn", "--format", "latex", model=ODD_NAMES).out
    assert out.isascii()
    assert not re.search(r"\\documentclass|\\input", out)
    assert r"\frac{k_{4}}{\sigma{}}" in gcrn("parametrize", "zoo:histidine_kinase", "--format", "latex").out


@pytest.mark.parametrize(
    ("stage", "vertices", "edges", "phantoms"),
    [("original", 6, 4, 0), ("translated", 4, 4, 0), ("redirected", 4, 5, 1), ("condensed", 3, 4, 0)],
)
def test_each_stage_is_drawn(gcrn, stage, vertices, edges, phantoms):
    dot = gcrn("draw", "zoo:histidine_kinase", "--network", stage).out
    assert len(re.findall(r"^  v\d+ \[", dot, re.M)) == vertices
    assert len(re.findall(r"-> v\d+ \[label", dot)) == edges
    assert dot.count("color=red, fontcolor=red, style=dashed") == phantoms


@needs("dot")
def test_svg_has_every_rate_and_names_as_text(gcrn):
    def texts(*words):
        return [
            node.text.strip()
            for node in ElementTree.fromstring(gcrn(*words, model=ODD_NAMES).out).iter()
            if node.tag.endswith("text")
        ]

    assert {f"k{i}" for i in range(1, 32)} <= set(texts("draw", "zoo:wnt", "--format", "svg"))
    assert r'"\input{x} $%&#^~_ <é中>"' in texts("draw", "m.rxn", "--format", "svg")


def test_missing_graphviz_is_said(gcrn, monkeypatch):
    monkeypatch.setenv("PATH", "")
    run = gcrn("draw", "zoo:wnt", "-o", "w.png")
    assert run.code == 2
    assert "Graphviz" in run.err


@pytest.mark.parametrize("model", ["wnt", "envz_ompr", "heterodimer", "insulin"])
def test_exported_python_is_at_steady_state(gcrn, model):
    gcrn("export", f"zoo:{model}", "-o", "steady.py")
    module, random = runpy.run_path("steady.py"), Random(0)
    inputs = {name: random.uniform(0.5, 2) for name in module["CONSTANTS"] + module["PARAMETERS"]}
    assert_balanced(load(f"zoo:{model}"), inputs, module["steady_state"](**inputs))


def test_exported_python_checks_inequalities_and_returns_residuals(gcrn):
    gcrn("export", "zoo:sir_with_births", "-o", "sir.py")
    with pytest.raises(ValueError, match="no positive equilibrium"):
        runpy.run_path("sir.py")["steady_state"](k1=1, k2=1, k3=1, k4=1, k5=1, k6=1)
    gcrn("export", "zoo:schlogl", "-o", "cubic.py")
    assert runpy.run_path("cubic.py")["steady_state"](k1=6, k2=11, k3=6, k4=1, X=2) == ({"X": 2}, [0])


def test_names_that_clash_with_python(gcrn):
    gcrn("export", "m.rxn", "-o", "odd.py", model=ODD_NAMES)
    module = runpy.run_path("odd.py")
    state = module["steady_state"](**dict.fromkeys(module["CONSTANTS"] + module["PARAMETERS"], 2.0))
    assert list(state) == list(parse(ODD_NAMES).species)
    assert state["Mpp_MKP3"] == pytest.approx(state["S₁"] * state["Xp*"])


@needs("octave-cli")
@pytest.mark.parametrize("model", ["zoo:wnt", "zoo:heterodimer", "m.rxn"])
def test_exported_octave_is_at_steady_state(gcrn, tmp_path, model):
    gcrn("export", model, "-o", "steady.m", model=ODD_NAMES)
    names = re.findall(r"= inputs\.(\w+);", (tmp_path / "steady.m").read_text())
    settings = ", ".join(f"'{name}', 1.5" for name in names)
    script = f"printf('%.17g\\n', struct2cell(steady(struct({settings}))){{:}})"
    done = subprocess.run(
        ["octave-cli", "--no-init-file", "--no-history", "--eval", script], capture_output=True, check=True
    )
    network = load(model)
    state = dict(zip(network.species, map(float, done.stdout.split()), strict=True))
    reactions = [("3/2", *sides) for _, *sides in oracle.reactions_of(network)]
    assert all(float(a) == pytest.approx(float(b), rel=1e-9) for a, b in oracle.flows(reactions, {}, state).values())


def test_exported_julia(gcrn):
    out = gcrn("export", "-", "--format", "julia", stdin="2 A <-> end @ function, k").out
    assert "function steady_state(;\n    function_,\n    k,\n    tau1,\n)" in out
    assert "        A = tau1,\n        end_ = function_*tau1^2/k,\n" in out


def test_nothing_is_exported_without_formulas(gcrn, tmp_path):
    assert gcrn("export", "zoo:zymogen", "-o", "none.py").code == 3
    assert not (tmp_path / "none.py").exists()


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


def test_verify_a_saved_result(gcrn):
    saved = gcrn("analyze", "m.rxn", "--format", "json", model=ODD_NAMES).json
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 0
    saved["equilibria"]["species"]["Mpp_MKP3"] += "*2"
    assert gcrn("verify", "m.rxn", "-", stdin=json.dumps(saved)).code == 1
    assert gcrn("verify", "zoo:wnt", "-", stdin=json.dumps(saved)).code == 1


@pytest.mark.parametrize(
    "text", ["X = X + 1", "X = k1 k2", "X", "Q = 1", "X = 1/(k1 - k1)", "{", "{}", '{"network": {}, "equilibria": {}}']
)
def test_verify_refuses_what_it_cannot_read(gcrn, text):
    run = gcrn("verify", "zoo:histidine_kinase", "-", stdin=text)
    assert run.code == 2
    assert "<stdin>" in run.err


def test_results_are_sympy_and_networkx():
    result = analyze("zoo:envz_ompr")
    state = {sympy.Symbol(name, positive=True): value for name, value in result.species.items()}
    assert all(sympy.cancel(ode.subs(state)) == 0 for ode in result.odes.values())
    assert nx.is_strongly_connected(result.graph())
    assert nx.number_weakly_connected_components(result.graph("original")) == 4
    assert sum(phantom for *_, phantom in result.graph().edges(data="phantom")) == 1
    assert r"\begin{aligned}" in result._repr_markdown_()
    assert oracle.same(analyze(parse("A -> B")).certificate, "-A")


@needs("dot")
def test_a_graph_draws_itself():
    assert "<svg" in analyze("zoo:histidine_kinase").graph()._repr_svg_()


def test_names_may_be_symbols_and_mistakes_are_gcrns_own():
    network = parse("A + B <-> AB")
    assert list(analyze(parse("AB <-> C"), free="AB").parameters) == [oracle.symbolic("AB")]
    values = dict.fromkeys(map(oracle.symbolic, ("k1", "k2", "A", "B", "AB")), 1)
    assert gcrn_cli.solve(network, values).states[0].values == {"A": 1, "B": 1, "AB": 1}
    for mistake in (
        lambda: analyze("A -> B"),
        lambda: analyze(network, translation="x"),
        lambda: analyze(network).graph("x"),
    ):
        with pytest.raises(gcrn_cli.InputError):
            mistake()


def test_every_public_name_exists():
    assert all(callable(getattr(gcrn_cli, name)) for name in gcrn_cli.__all__)
