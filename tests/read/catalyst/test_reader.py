"""Catalyst's @reaction_network. The expected ODEs follow its manual, and Julia's rules of precedence."""

import pytest
from reading import assert_odes, errors

from gcrn_cli import parse


def block(lines):
    return f"rn = @reaction_network begin\n{lines}\nend\n"


READ = {  # the lines of a block, and the derivative of X
    "k, X + Y --> Z": "-k*X*Y",
    "k, 2X --> Y": "-k*X**2",
    "k, X + X + X --> Y": "-k*X**3/2",
    "k, 2(Y + 2Z) --> 3*X": "k*Y**2*Z**4/16",
    "@combinatoric_ratelaws false\nk, 2X --> Y": "-2*k*X**2",
    "k, Y --> 0.5X": "k*Y/2",
    "k, X <-- Y": "k*Y",
    "k, X ← Y": "k*Y",
    "(p, d), ∅ ↔ X": "p - d*X",
    "p, Ø --> X; d, X → 0": "p - d*X",
    "k, 2X => Y": "-2*k",
    "(a, b), X ⇔ Y": "b - a",
    "k, 2X --> Y, [only_use_rate=true]": "-2*k",
    'k, X --> Y, [description="a, b # c", noise_scaling=0.1]': "-k*X",
    "d, (X, Y) --> 0": "-d*X",
    "(a, b), (Y, Z) --> X": "a*Y + b*Z",
    "(f, (a, b)), X <--> (Y, Z)": "a*Y + b*Z - 2*f*X",
    "k*X, X --> Y": "-k*X**2",
    "mm(Y, v, K), Y --> X": "v*Y**2/(Y + K)",
    "mmr(X, v, K), 0 --> X": "v*K/(X + K)",
    "hill(X, v, K, n), 0 --> X": "v*X**n/(X**n + K**n)",
    "Catalyst.hillr(X, v, K, 2), 0 --> X": "v*K**2/(X**2 + K**2)",
    "hillar(X, Y, v, K, 2), 0 --> X": "v*X**2/(X**2 + Y**2 + K**2)",
    "1/2k, 0 --> X": "1/(2*k)",
    "2k^2, 0 --> X": "2*k**2",
    "k^1//2, 0 --> X": "k/2",
    "k^(1//2) * 1/3//4, 0 --> X": "4*sqrt(k)/3",
    "1_000 * 1f-2 * √k * inv(q), 0 --> X": "10*sqrt(k)/q",
    "log(2, k), 0 --> X": "log(k)/log(2)",
    "k, #= nested #= twice =# =#\n  Y -->\n  X  # a comment": "k*Y",
    "@parameters A [isconstantspecies=true]\nk, 2A --> X": "k*A**2/2",
    "@parameters n::Int64 = 3\nk, Y --> n*X": "3*k*Y",
    "@equations D(V) ~ g - V\n(p/V, d), 0 <--> X": "p/V - d*X",
}


@pytest.mark.parametrize("lines", READ)
def test_what_is_read(lines):
    assert_odes(parse(block(lines)), X=READ[lines])


@pytest.mark.parametrize(
    "declarations",
    [
        "@species X(t)=2k Y(t)=0\n@parameters k=1.5 q = -2",
        '@species X(t) = 3 [description="x y"] Y(t)=0.0\n@parameters k=3//2 [bounds=(0, 9)] q=-2',
        '@species begin\n X(t) = 3\n Y(t) = 0\nend\n@parameters begin\n k = 1.5, [description="k"]\n q = -2\nend',
    ],
)
def test_default_values(declarations):
    assert dict(parse(block(f"{declarations}\n(k, q), X <--> Y")).values) == {"X": 3, "Y": 0, "k": 1.5, "q": -2}


def test_a_name_in_a_rate_is_a_species_only_if_it_reacts_or_is_declared():
    assert parse(block("k*E, X --> Y")).species == ("X", "Y")
    assert parse(block("@species E(t)\nk*E, X --> Y")).species == ("E", "X", "Y")


def test_the_micro_sign_is_mu_as_in_julia():
    assert parse(block("(\u00b5, \u03bc), 0 <--> X")).constants == ("\u03bc",)


def test_observables():
    lines = '@observables begin\n a ~ X + 2Y\n (b, [description="b"]) ~ Y\nend\nk, 2X --> Y'
    assert list(parse(block(lines)).observables) == ["a", "b"]


@pytest.mark.parametrize(
    "text",
    [
        "@reaction_network begin k, X --> Y end",
        "julia> rn = @reaction_network decay begin\n           k, X --> Y\n       end\nModel decay:",
        f'using Catalyst\n# @reaction_network begin\ns = "@reaction_network"\n{block("k, X --> Y")}run(`rm x`)',
        "twice(x) = 2x\n" + block("twice(k)/2, X --> Y"),
    ],
)
def test_the_block_is_found_among_other_text(text):
    assert parse(text) == parse("X -> Y @ k")


def test_values_outside_the_block_are_not_passed_over_silently():
    (warning,) = parse(block("k, X --> Y") + "ps = [:k => 2.0]").warnings
    assert (warning.span.line, "not read" in warning.message) == (4, True)


def test_events_and_time_need_their_flags():
    text = block("@discrete_events 2.0 => [X ~ X + 1]\nk*t, X --> 0")
    assert "ignore_events" in errors(text)[0].help
    assert "at_time" in errors(text, ignore_events=True)[0].help
    assert_odes(parse(text, ignore_events=True, at_time=3), X="-3*k*X")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("k, X -> Y", "not an arrow of Catalyst"),
        ("k, X <--> Y", "a pair of rates"),
        ("(a, b, c), (X, Y) --> 0", "3 members, for 2 reactions"),
        ("k, X --> Y --> Z", "one reaction"),
        ("k, 2E1 --> Y", "not a side of a reaction"),
        ("k, nothing --> Y", "cannot be a species"),
        ("k, 0.5X --> Y", "factorials"),
        ("k, n*X --> Y", "n has no value"),
        ("$k, X --> Y", "does not run"),
        ("0x10, X --> Y", "expected"),
        ("run(k), X --> Y", "no function run"),
        ("hill(X, v, K), X --> Y", "cannot take 3 arguments"),
        ("ifelse(X > 1, a, b), X --> Y", "piecewise"),
        ("@parameters k[1:2]", "expected a name"),
        ("@equations W ~ 2A", "algebraic"),
        ("@ivs τ", "does not understand"),
    ],
)
def test_what_is_not_understood_is_refused_on_its_line(line, cause):
    (error,) = errors(block(f"q, A --> B\n{line}"), "m.jl")
    assert (error.span.line, cause in error.message) == (3, True), error


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("using Catalyst\nrx = Reaction(k, [X], [Y])", "no @reaction_network block"),
        (block("k, X --> Y") * 2, "second network"),
        ("@reaction_network begin\nk, X --> Y", "not closed"),
        ("function mm(x, a, b)\n x\nend\n" + block("mm(X, v, K), 0 --> X"), "is a Julia function"),
        ("f(x) = a*x\n" + block("f(X), 0 --> X"), "no argument of it"),
    ],
)
def test_files_that_are_refused(text, cause):
    (error,) = errors(text, "m.jl")
    assert cause in error.message


def test_a_mistake_as_it_is_printed(gcrn):
    assert gcrn("check", "-", stdin=block("    k, X <--> Y")).err == (
        "error: a reversible reaction needs a pair of rates\n"
        " --> <stdin>:2:5\n"
        "  |\n"
        "2 |     k, X <--> Y\n"
        "  |     ^\n"
        "help: write (forward, reverse)\n"
    )
