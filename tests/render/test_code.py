"""Exported code, run where its interpreter is installed."""

import math
import re
import runpy
import subprocess
from functools import partial
from random import Random

import oracle
import pytest
from support import ODD_NAMES, needs

from gcrn_cli import export, load, parse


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


def exported(text, **options):
    module = {}
    exec(export(parse(text), **options), module)
    return module["steady_state"]


def in_python(text, options=None, /, **inputs):
    return list(exported(text, **(options or {}))(**{name: float(value) for name, value in inputs.items()}).values())


def in_octave(tmp_path, text, options=None, /, **inputs):
    (tmp_path / "steady.m").write_text(export(parse(text), "octave", name="steady", **(options or {})))
    settings = ", ".join(f"'{name}', {value}" for name, value in inputs.items())
    script = f"printf('%.17g\\n', struct2cell(steady(struct({settings}))){{:}})"
    command = ["octave-cli", "--no-init-file", "--no-history", "--eval", script]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    if done.returncode:
        raise ValueError(done.stderr)
    return list(map(float, done.stdout.split()))


@pytest.fixture(params=["python", pytest.param("octave", marks=needs("octave-cli"))])
def state_of(request, tmp_path):
    """The species, in order, that the exported function gives for inputs in floating point."""
    return partial(in_octave, tmp_path) if request.param == "octave" else in_python


SLOW_DECAY = "0 -> A @ 0.3*k\nA ({order} A) -> 0 @ 0.0007*d\n"
RATIO = 0.3 / (0.0007 * 400)


@pytest.mark.parametrize(
    ("text", "inputs", "expected"),
    [
        (SLOW_DECAY.format(order=0.01), {"k": 1, "d": 400}, [RATIO**100]),
        (SLOW_DECAY.format(order=0.003), {"k": 1, "d": 400}, [RATIO ** (1 / 0.003)]),
        (
            SLOW_DECAY.format(order=0.002) + "A -> A + B @ 1e-15\n0 -> B @ k\nB -> 0 @ 1",
            {"k": 1, "d": 400},
            [RATIO**500, RATIO**500 * 1e-15 + 1],
        ),
        ("0 -> A @ k\nA (0.005 A) -> 0 @ d", {"k": 1000, "d": 990}, [(1000 / 990) ** 200]),
        ("0 -> A @ 1e330*k\nA -> 0 @ d", {"k": 1e-200, "d": 1e129}, [10]),
        ("0 -> A @ 1e401*k\n2 A -> A @ d", {"k": 1e-200, "d": 1e199}, [10]),
        ("0 -> A @ 0.12345678901234567891*k\nA -> 0 @ 1", {"k": 2}, [0.24691357802469135782]),
    ],
)
def test_long_numbers_and_high_powers_do_not_overflow(state_of, text, inputs, expected):
    assert state_of(text, **inputs) == pytest.approx(expected, rel=1e-11)


def test_a_difference_that_is_assumed_positive_is_checked(state_of):
    text = "0 -> A @ k*(1 - f)\nA -> 0 @ d"
    assert state_of(text, k=4, f=0.5, d=1) == [2]
    with pytest.raises(ValueError, match="1 - f > 0"):
        state_of(text, k=4, f=2, d=1)


def test_an_assumption_is_checked_where_elimination_has_multiplied_it_out():
    function = exported("0 -> A @ k*(1 - f)\nA -> 0 @ d\n2 A -> A @ 1")
    assert function(k=12, f=0.5, d=1) == {"A": pytest.approx(2)}
    with pytest.raises(ValueError, match="1 - f > 0"):
        function(k=0.1, f=2, d=1)


def test_julia_can_still_call_float():
    code = export(parse("0 <-> A @ float, d"), "julia")
    assert "    float_ = float(float_)\n" in code
    assert "A = float_/d," in code


BINDING = "A + B <-> C @ on, off"
SWITCH = "S -> P; V1*S/(K1 + S)\nP -> S; V2*P/(K2 + P)"


@pytest.mark.parametrize(
    ("text", "inputs", "expected"),
    [
        # All of the scarcer partner is bound, and what is left of it is off C / (on * the other).
        (BINDING, {"on": 1e9, "off": 1e-9, "A_total": 3, "B_total": 1}, [2, 0.5e-18, 1]),
        (BINDING, {"on": 1e9, "off": 1e-9, "A_total": 1, "B_total": 3}, [0.5e-18, 2, 1]),
        (BINDING, {"on": 1, "off": 1, "A_total": 3, "B_total": 4}, [1, 2, 2]),
        # The slower enzyme is saturated, so the faster one runs at half its limit, with its substrate at K.
        (SWITCH, {"V1": 2, "V2": 1, "K1": 1e-18, "K2": 1e-18, "S_total": 1}, [1e-18, 1]),
        (SWITCH, {"V1": 1, "V2": 2, "K1": 1e-18, "K2": 1e-18, "S_total": 1}, [1, 1e-18]),
        (SWITCH, {"V1": 1, "V2": 1, "K1": 1, "K2": 3, "S_total": 4}, [1, 3]),
    ],
)
def test_the_root_of_a_quadratic_keeps_its_digits(state_of, text, inputs, expected):
    assert state_of(text, {"totals": True}, **inputs) == pytest.approx(expected, rel=1e-12, abs=0)


SIS = "S' = g*I - b*S*I/(S + I)\nI' = b*S*I/(S + I) - g*I"


@pytest.mark.parametrize(
    ("text", "options", "inputs", "expected"),
    [
        ("0 -> S; v\nS -> 0; V*S^n/(K^n + S^n)", {}, {"v": 4, "V": 5, "K": 3, "n": 2}, [6]),
        ("X' = r*X*log(K/X) - d*X", {}, {"r": 1, "d": math.log(2), "K": 6}, [3]),
        ("V' = E - V\nw' = 1/(1 + exp(-V)) - w\nE = -1", {}, {"E": -math.log(3)}, [-math.log(3), 0.25]),
        (SIS, {"totals": {"S + I": "N"}}, {"b": 4, "g": 1, "N": 100}, [25, 75]),
        (SIS, {"zero": "I", "free": "S"}, {"b": 4, "g": 1, "S": 7}, [7, 0]),
        ("0 -> S; v\nS -> 0; V*S/(K + S)", {"solve_for": "V"}, {"v": 1, "K": 6, "S": 2}, [2, 4]),
        ("0 <-> S @ a, d", {"fluxes": True}, {"a": 6, "d": 2}, [3, 6]),
    ],
)
def test_any_law_in_any_form(state_of, text, options, inputs, expected):
    assert state_of(text, options, **inputs)[: len(expected)] == pytest.approx(expected, rel=1e-12)


def test_an_enzyme_that_cannot_keep_up_is_an_error(state_of):
    with pytest.raises(ValueError, match="V - v > 0"):
        state_of("0 -> S; v\nS -> 0; V*S/(K + S)", v=2, V=1, K=1)
