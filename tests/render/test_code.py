"""Exported code, run where its interpreter is installed."""

import re
import runpy
import subprocess
from random import Random

import oracle
import pytest
from support import ODD_NAMES, needs

from gcrn_cli import load, parse


def assert_balanced(network, constants, state):
    flows = oracle.flows(oracle.reactions_of(network), constants, state)
    assert all(float(made) == pytest.approx(float(used), rel=1e-9) for made, used in flows.values())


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
