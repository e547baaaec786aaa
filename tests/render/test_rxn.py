"""The .rxn writer: what it writes reads back to the same model, and looks as a person would type it."""

from random import Random

import pytest
from reading import assert_odes, odes_of

from gcrn_cli import InputError, convert, parse

AS_TYPED = [
    "A + B <-> C -> 0 @ on, off, k\n",
    "# An enzyme.\nuse: S -> P; V*S/(K + S)  # saturates\n\nV = 0.25\nK = 3e-9\nS = 1/3\n",
    "A <-> B; (f*A - r*B)/(1 + A + B)\n",
    "A -> B @ k\n\nk = 2*q\nq = 3\n",
    "[species] A, B\n[volume] B = nucleus\nA <-> B @ a, b\n\nnucleus = 0.1\n",
]
MODELS = [
    *AS_TYPED,
    "dU/dt = a/(1 + V^n) - U\nV' = a/(1 + U^n) - V",
    "dV/dt = -g*(V - E) + J*m\ndm/dt = (1 + tanh(V))*(1 - m) - m\nE = -70\nV = -60",
    "dv/dt = v - v^3/3 - w\ndw/dt = v + a - b*w",
    "S + I -> 2 I @ b/N\nI -> R\nN := S + I + R",
    "dx/dt = a/(1 + delay(x, 1)) - x",
    'dx/dt = "t" - "e"^x',
    "0 -> A; k*(1 - f)\nA -> 0\nf = 2\nk = 1",
    "0 -> A; sqrt(A - 1)*log(A)\nA -> 0 @ 10^-2.15",
    '"NF-kB" -> Xp*; "k 1"*"NF-kB"/(1 + "Xp*")\n"NF-kB" = 2',
    "dx/dt = 0",
]


def assert_same_model(network, again):
    assert (again.species, again.real, again.delayed) == (network.species, network.real, network.delayed)
    assert (again.values, again.volumes) == (network.values, network.volumes)
    assert list(again.observables) == list(network.observables)


@pytest.mark.parametrize("text", AS_TYPED)
def test_a_tidy_file_is_written_as_it_was_typed(text):
    assert convert(parse(text)) == text


@pytest.mark.parametrize("text", MODELS)
def test_a_model_reads_back_the_same(text):
    network = parse(text)
    again = parse(convert(network))
    assert odes_of(again) == odes_of(network)
    assert_same_model(network, again)


def test_shared_parts_do_not_make_the_file_exponentially_long():
    names = "".join(f"_u{i + 1} := _u{i}/(a{i} + _u{i}) + b{i}\n" for i in range(40))
    text = convert(parse(f"_u0 := A\n{names}A -> 0; _u40"))
    assert len(text) < 5000
    assert len(parse(text).constants) == 80


def random_formula(random, depth):
    if not depth:
        return random.choice(["A", "B", "x", "k", "q", "neg", "2", "0.5"])
    first, second = (random_formula(random, random.randrange(depth)) for _ in range(2))
    return random.choice([*(f"({first} {sign} {second})" for sign in "++-**/"), f"exp({first})", f"({first})^2", "A^n"])


@pytest.mark.parametrize("seed", range(30))
def test_random_laws_are_read_as_typed_and_read_back(seed):
    random = Random(seed)
    law, rate, ode = (random_formula(random, 3) for _ in range(3))
    try:
        network = parse(f"A <-> 2 B; {law}\nB -> A @ x*{rate}\ndx/dt = {ode}\nneg = -1*2 + 0*k\nk = 1")
    except InputError as error:
        assert "divides by zero" in str(error)
        return
    typed = {"A": f"B*x*{rate} - {law}", "B": f"2*{law} - B*x*{rate}", "x": ode}
    for read in (network, parse(convert(network))):
        assert_odes(read, **{name: text.replace("^", "**").replace("0.5", "(1/2)") for name, text in typed.items()})
