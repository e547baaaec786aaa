"""Rate laws, ODEs, named formulas and values in a .rxn file. The expected ODEs are worked by hand."""

from fractions import Fraction

import pytest
from reading import assert_odes, errors, odes_of

from gcrn_cli import check_network, parse

READ = {
    "a saturating law": ("S -> P; V*S/(K + S)", {"S": "-V*S/(K + S)", "P": "V*S/(K + S)"}),
    "a net rate": ("A <-> B; (f*A - r*B)/(1 + A + B)", {"B": "(f*A - r*B)/(1 + A + B)"}),
    "a backward arrow": ("A <- B; k*B", {"A": "k*B"}),
    "coefficients do not enter a law": ("2 A -> 3 B; k*A", {"A": "-2*k*A", "B": "3*k*A"}),
    "a named formula after @": ("S + I -> 2 I @ b/N\nI -> R @ g\nN := S + I + R", {"S": "-b*S*I/(S + I + R)"}),
    "names that use each other": ("0 -> A; u\nu := 2*w\nw := 1/(1 + A)", {"A": "2/(1 + A)"}),
    "both ways to write an ODE": ("dU/dt = a/(1 + V^n) - U\nV' = a/(1 + U**n) - V", {"V": "a/(1 + U**n) - V"}),
    "an ODE beside reactions": ("0 <-> A @ p, d*x\ndx/dt = A - x", {"A": "p - d*x*A", "x": "A - x"}),
    "exp and log": ("dx/dt = exp(-x) - x*log(x)", {"x": "exp(-x) - x*log(x)"}),
    "a minus before a power": ("dx/dt = -x^2 + 2^-1", {"x": "1/2 - x**2"}),
    "a tower of powers": ("dx/dt = 2^3^2 - x", {"x": "512 - x"}),
    "typeset operators": ("dx/dt = 1 − k·x × 2 ÷ 3", {"x": "1 - 2*k*x/3"}),
    "a condition on constants": ("dx/dt = if(a > 1 && a < 3, p, q) - x\na = 2", {"x": "p - x"}),
    "piecewise on constants": ("dx/dt = piecewise(p, a > 3, q, a > 1, r) - x\na = 2", {"x": "q - x"}),
    "max keeps the name that it picks": ("dx/dt = max(a, b) - x\na = 2\nb = 3", {"x": "b - x"}),
    "rem": ("dx/dt = rem(7, 4) - x", {"x": "3 - x"}),
    "a delay": ("dx/dt = a/(1 + delay(x, tau)) - x", {"x": "a/(1 + x) - x"}),
    "a negative constant": ("0 -> A @ k\nA -> 0 @ d\nk = -1", {"A": "k - d*A"}),
    "INF": ("S -> 0; V*S/(K*(1 + J/Ki) + S)\nKi = INF", {"S": "-V*S/(K + S)"}),
    "-inf": ("dx/dt = a + 1/L - x\nL = -inf", {"x": "a - x"}),
    "INF switches a reaction off": ("0 <-> A @ p, d\nA -> 0 @ 1/tau\ntau = inf", {"A": "p - d*A"}),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(case):
    text, expected = READ[case]
    network = parse(text)
    assert_odes(network, **expected)
    assert network.warnings == ()


def test_a_prime_is_no_derivative_on_a_species_of_a_reaction():
    network = parse("V' <-> W; a*V' - b*W\nV' = 2")
    assert (network.species, network.values["V'"]) == (("V'", "W"), 2)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("10^-2.15", 0.00707945784384138),
        ("2^0.30102999566398114", 1.2320236886890061),
        ("2*q", 6),
        ("sec(1)", 1.8508157176809255),
        ("csc(1)", 1.1883951057781212),
        ("sin(pi/6)", 0.5),
        ("tanh(1)", 0.7615941559557649),
        ("cosh(1)", 1.5430806348152437),
        ("log10(1000)", 3),
        ("floor(q/2)", 1),
    ],
)
def test_a_value_may_be_a_formula(formula, value):
    assert float(parse(f"A -> B @ k*q\nk = {formula}\nq = 3").values["k"]) == pytest.approx(value, rel=1e-14)


def test_reactions_are_recovered_from_odes():
    network = parse("dS/dt = -b*S*I\ndI/dt = b*S*I - g*I\ndR/dt = g*I")
    assert network.classical
    assert [(r.source, r.target) for r in network.reactions] == [({"S": 1, "I": 1}, {"I": 2}), ({"I": 1}, {"R": 1})]
    assert list(check_network(network).conservation_laws) == [{"S": 1, "I": 1, "R": 1}]


@pytest.mark.parametrize(
    ("text", "real"),
    [
        ("dx/dt = a - x", ""),
        ("dx/dt = a - x\nx = -1", "x"),
        ("dx/dt = a - x\na = -1", "x"),
        ("dv/dt = v - v^3 - w\ndw/dt = v - w", "vw"),
        ("dx/dt = x*(a - y)\ndy/dt = y*(x - d)", ""),
        ("[real] x\ndx/dt = a - x", "x"),
    ],
)
def test_a_variable_is_real_if_it_starts_negative_or_can_fall_through_zero(text, real):
    assert parse(text).real == set(real)


def test_time_is_held_where_that_is_asked_for():
    text = "0 -> A; if(t > 5, high, low)*(1 + t)\nA -> 0 @ d"
    assert_odes(parse(text, at_time=1), A="2*low - d*A")
    assert_odes(parse(text, at_time=9), A="10*high - d*A")
    assert "Time is held at 9." in parse(text, at_time=9).notes


def test_the_flag_for_mass_action_does_not_pass_for_applied():
    assert "The rate laws are kept" in parse("S -> P; V*S/(K + S)", mass_action=True).notes[0]


def test_t_with_a_value_is_a_constant():
    assert_odes(parse("dx/dt = t - x\nt = 2"), x="t - x")


def test_a_named_formula_in_the_species_is_an_observable():
    assert list(parse("A <-> B @ k*_w, q\ntotal := A + B\n_w := 1 + B\nq := 2*k").observables) == ["total"]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("dx/dt = delay(x, 1) - x^2", "Delays are left out"),
        ("0 <-> A @ k, d\nk = 0", "but these are zero: k."),
        ("dx/dt = E - x\nE = -70", "negative in the file, and stay so: E."),
        ("dx/dt = (1 - f)*a - x\nf = 2\na = 1", "f - 1 > 0"),
        ("dx/dt = if(a > 1, 2, 3) - x\na = 2", "a = 2"),
        ("0 <-> A @ k, d\nk = INF", "INF, and so need a value: k."),
    ],
)
def test_what_is_assumed_is_said(text, note):
    assert any(note in said for said in parse(text).notes)


@pytest.mark.parametrize(
    ("text", "doubt", "fix"),
    [
        ("S -> P @ V*S/(K + S)", "has S twice", "write S -> P; V*S/(K + S)"),
        ("A -> B; k1", "does not depend on A", "whole rate"),
        ("dS/dt = -bSI/N\ndI/dt = b*S*I/N", "bSI is taken as the name of one constant", "write b*S*I"),
        ("A -> B; kA", "kA is taken as the name of one constant", "write k*A"),
        ("dx/dt = 1 - x²", "x² is taken as the name", "write x^2"),
        ("dx/dt = e^(-x) - x", "e is taken as a constant", "exp(x)"),
        ("0 <-> A @ k*exp(-t), d", "t is taken as a constant", "--at-time"),
        ("S -> 0; S/N\nN = 2*S\nS = 1", "worked out from the initial value of S", ":="),
        ("0 <-> A\nu := sin(t)", "no rate uses u", ""),
    ],
)
def test_a_doubtful_reading_gets_one_warning(text, doubt, fix):
    (warning,) = parse(text).warnings
    assert (doubt in warning.message, fix in warning.help) == (True, True), warning


@pytest.mark.parametrize("text", ["dA/dt = kA - dA*A", "A -> B; kA*A", "dA/dt = a - kA\nkA = 1", "dA/dt = a - k_A"])
def test_a_constant_may_be_named_after_a_species(text):
    assert parse(text).warnings == ()


@pytest.mark.parametrize(
    ("line", "cause", "fix"),
    [
        ("0 -> B; abs(A)", "abs of the species A", "branch"),
        ("0 -> B; min(A, 1)", "min of the species A", "branch"),
        ("0 -> B; max(A, 1)", "max of the species A", "branch"),
        ("0 -> B; piecewise(1, A > 1, 0)", "piecewise function of the species A", "branch"),
        ("0 -> B; sin(A)", "sin of the species A", "hyperbolic"),
        ("0 -> B; k*sin(t)", "depends on time", "at_time"),
        ("0 -> B; if(a > 1, 2, 3)", "a has no value", "values="),
        ("0 -> B; Exp(A)", "no function Exp", "did you mean exp?"),
        ("0 -> B; k(A + 1)", "no function k", "k*(...)"),
        ("0 -> B; log(A, 2)", "takes one argument", ""),
        ("0 -> B; k*A +", "the line ends", "on one line"),
        ("0 = A + B - 1", "expected", "algebraic"),
        ("dA/dt = 1", "a reaction changes it too", "0 -> A; TERM"),
        ("A -> B -> C; k*A", "this is a chain", "own line"),
        ("u := 2*u", "in terms of itself", ""),
        ("A := 2", "is a species", ""),
        ("A = INF", "cannot start at INF", "fix="),
        ("[volume] A = A", "volume must be constant", ""),
        ("x'' = -x", "second derivative", "ODE of its own"),
    ],
)
def test_a_refusal_names_its_cause_and_line(line, cause, fix):
    (error,) = errors(f"0 <-> A\n{line}")
    assert (error.span.line, cause in error.message, fix in error.help) == (2, True, True), error


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("dx/dt = 2 x", "dx/dt = 2*x"),
        ("x' = 1 − 2 x", "x' = 1 − 2*x"),
        ("dx/dt = -k*[x]", "dx/dt = -k*x"),
        ("x'(t) = 1 - x(t)", "x' = 1 - x"),
        ("A -> B; k A", "A -> B; k*A"),
        ("k = 2 q", "k = 2*q"),
        ("k = 2 µM^-1 s^-1", "k = 2, once all the values are in the same units"),
    ],
)
def test_a_hint_keeps_the_meaning_of_the_line(typed, meant):
    assert errors(typed)[0].help == f"write {meant}"


@pytest.mark.parametrize("typed", ["A -> B; k/2 A", "A -> B; k^2 A", "k, 2A --> B", "k, A + A --> B", "k, A => B"])
def test_no_line_is_offered_where_it_could_mean_something_else(typed):
    assert not errors(typed)[0].help.startswith("write ")


def test_a_long_exponent_stays_exact():
    (reaction,) = parse("A -> 0; k*A^0.30102999566398114").reactions
    assert reaction.kinetic == {"A": Fraction("0.30102999566398114")}


def test_the_order_of_lines_does_not_matter():
    lines = ["E = -2*q", "q = 3", "dV/dt = g*(E - V) + drive", "drive := 2*q"]
    assert odes_of(parse("\n".join(lines))) == odes_of(parse("\n".join(reversed(lines))))


def test_refusals_as_they_are_printed(gcrn):
    run = gcrn("check", "m.rxn", model="0 -> A; v*sin(t)\nA -> B; k*abs(A)\nB -> 0; k*min(B, 1)\n")
    assert (run.code, run.out) == (2, "")
    assert run.err == (
        "error: this depends on time, and equilibria need rates that do not\n"
        " --> m.rxn:1:15\n"
        "  |\n"
        "1 | 0 -> A; v*sin(t)\n"
        "  |               ^\n"
        "help: hold time at a value T with --at-time T; if this is a constant, give it a value or another name\n"
        "\n"
        "error: abs of the species A is not a law that gcrn can analyse\n"
        " --> m.rxn:2:11\n"
        "  |\n"
        "2 | A -> B; k*abs(A)\n"
        "  |           ^^^^^^\n"
        "help: write the branch that holds at the equilibria, or a smooth law such as a Hill function\n"
        "\n"
        "error: min of the species B is not a law that gcrn can analyse\n"
        " --> m.rxn:3:11\n"
        "  |\n"
        "3 | B -> 0; k*min(B, 1)\n"
        "  |           ^^^^^^^^^\n"
    )


def test_a_warning_as_it_is_printed(gcrn):
    run = gcrn("check", "m.rxn", model="S -> P @ Vm*S/(Km + S)\n")
    assert run.code == 0
    assert run.err.startswith(
        "warning: this rate is multiplied by the reactants, so it has S twice\n"
        " --> m.rxn:1:10\n"
        "  |\n"
        "1 | S -> P @ Vm*S/(Km + S)\n"
        "  |          ^^^^^^^^^^^^^\n"
        "help: if this is the whole rate, write S -> P; Vm*S/(Km + S)\n"
    )


def test_a_value_beyond_floating_point_can_decide_a_condition():
    network = parse("A -> B; if(big > 1, k, m)*A\nbig = 1e400")
    assert_odes(network, B="k*A")
    assert network.notes == ("These values decide conditions, or are put into functions: big = 1e+400.",)
