import pytest

from gcrn_cli import parse
from gcrn_cli.algebra.expression import ONE, call, number, power, real, symbol
from gcrn_cli.ir.laws import Ode, reactions_of
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.injectivity import is_injective

X, Y, Z, K, a, b, d, n = map(symbol, "XYZKabdn")
V = real("V")


def of_odes(values=None, **derivatives):
    odes = [Ode(name, derivative) for name, derivative in derivatives.items()]
    found = reactions_of([], odes, list(derivatives), values or {})
    return Network(tuple(derivatives), found.reactions, values or {}, real=found.real)


def repressed_by(species):
    return a / (ONE + power(species, n))


def gate(voltage):
    return ONE / (ONE + call("exp", -voltage / K))


ADAIR = (X + b * X**2) / (ONE + X + b * X**2)
SHARED = ONE + X + Y
INJECTIVE = {
    "self-repression": of_odes(X=repressed_by(X) - d * X / (K + X)),
    "three repressors": of_odes(X=repressed_by(Z) - X, Y=repressed_by(X) - Y, Z=repressed_by(Y) - Z),
    "an Adair law": of_odes(X=a - d * ADAIR),
    "competing substrates": of_odes(X=a - d * X / SHARED, Y=b - K * Y / SHARED),
    "a gate that only follows": of_odes({"V": -1}, V=a - V, X=gate(V) - X),
    "a negative constant that removes": of_odes({"c": -1}, X=a + real("c") * X**2 - X),
    "equal births and deaths": parse("S -> 2 S @ m\nI -> I + S @ m\nS -> 0 @ m\nI -> 0 @ m\nS -> I @ b"),
}
# Each of these has two equilibria for some constants.
NOT_INJECTIVE = {
    "self-activation": of_odes(X=b + a * X**2 / (K + X**2) - X),
    "two repressors": of_odes(X=repressed_by(Y) - X, Y=repressed_by(X) - Y),
    "substrate inhibition": of_odes(X=a - d * X / (K + X + X**2)),
    "a gate that feeds back": of_odes({"V": -1}, V=a * gate(V) - b - V),
    "a square of either sign": of_odes({"V": -1}, V=a - V**2),
    "a negative constant that makes": of_odes({"c": -1}, X=a - real("c") * X**2 - X),
    "a negative exponent": of_odes({"m": -1}, X=a - power(X, real("m")) - X),
    "a pole": of_odes(X=ONE / (X - number(3)) + number(3) - X),
}


@pytest.mark.parametrize("name", INJECTIVE)
def test_injective(name):
    assert is_injective(INJECTIVE[name])


@pytest.mark.parametrize("name", NOT_INJECTIVE)
def test_a_switch_is_not_injective(name):
    assert not is_injective(NOT_INJECTIVE[name])
