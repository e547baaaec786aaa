"""Limits at zero, against hand calculation and against values close to zero."""

from fractions import Fraction
from random import Random

import pytest

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import ONE, ZERO, assume_positive, call, named, number, power, real, symbol
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.simplify import Factoring

X, Y, Z, K, V, n = map(symbol, "XYZKVn")
U = real("U")
HALF = Fraction(1, 2)


def exp(argument):
    return call("exp", argument)


def log(argument):
    return call("log", argument)


CASES = {
    "a factor": (V * X / (K + X), "X", ZERO),
    "an inhibitor": (V * Y / (K + X), "X", V * Y / K),
    "Michaelis-Menten, divided through": (V / (ONE + K / X), "X", ZERO),
    "Hill, divided through": (V / (ONE + power(K / X, n)), "X", ZERO),
    "repression": (V / (ONE + power(X / K, n)), "X", V),
    "repression, divided through": (power(K / X, n) / (ONE + power(K / X, n)), "X", ONE),
    "an exponent of unknown sign": (power(X, n - ONE), "X", None),
    "an exponent that goes to zero": (V / (ONE + power(X / K, n)), "n", V / number(2)),
    "zero to the power zero": (power(X, n), "Xn", None),
    "one of two substrates": (V / (ONE + K / (X + Y)), "X", V * Y / (Y + K)),
    "both substrates": (V / (ONE + K / (X + Y)), "XY", ZERO),
    "ping-pong": (V / (ONE + K / X + n / Y), "XY", ZERO),
    "standard incidence": (X * Y / (X + Y + Z), "XYZ", ZERO),
    "a share": (X / (X + Y), "XY", None),
    "zero along rays only": (X**2 / Y, "XY", None),
    "zero along rays, and not along a parabola": (X * Y**2 / (X**2 + Y**4), "XY", None),
    "a difference below": (X * Y / (X - Y), "XY", None),
    "a pole": (K / X, "X", None),
    "Gompertz": (X * log(K / X), "X", ZERO),
    "a logarithm": (log(X), "X", None),
    "Arrhenius": (exp(-K / X) / X**3, "X", ZERO),
    "an exponential that grows": (X * exp(K / X), "X", None),
    "Ivlev": (ONE - exp(-K * X), "X", ZERO),
    "Ivlev per head": ((ONE - exp(-K * X)) / X, "X", K),
    "the second order": ((exp(X) - ONE - X) / X**2, "X", number(HALF)),
    "a logarithm near 1": (log(ONE + K * X) / X, "X", K),
    "a root that cancels": (((K**2 + X) ** HALF - K) / X, "X", ONE / (number(2) * K)),
    "a real variable": (U / (exp(U / K) - ONE), "U", K),
    "a real variable, from two sides": (exp(-K / U), "U", None),
    "a negative constant": (-assume_positive(-U) * X, "U", ZERO),
    "a mark that no longer holds": (assume_positive(X - K), "X", -K),
}


@pytest.mark.parametrize(("formula", "names", "expected"), CASES.values(), ids=CASES)
def test_limit(formula, names, expected):
    found = Limit(names)(formula)
    assert found is None if expected is None else found is not None and Factoring()(found - expected) == ZERO


def random_formula(random, depth):
    if not depth:
        return random.choice([X, Y, K, V, ONE, power(X, n)])
    a, b = random_formula(random, depth - 1), random_formula(random, random.randrange(depth))
    return random.choice([a + b, a + b, a * b, a / b, a / (ONE + b), a * exp(-b / (ONE + b)), a**HALF])


def test_a_limit_is_approached_along_every_path():
    random, known = Random(1), 0
    for _ in range(150):
        formula = random_formula(random, 3)
        if (limit := Limit("XY")(formula)) is None:
            continue
        known += 1
        for speeds in ((1, 1), (1, 2), (2, 1), (1, 5), (5, 1)):
            values = {"K": 3, "V": 5, "n": Fraction(3, 2)}
            values |= {name: Fraction(1, 10 ** (200 * speed)) for name, speed in zip("XY", speeds, strict=True)}
            with precision(200):
                point = Point(BALLS, {named(name): BALLS.number(value) for name, value in values.items()})
                assert abs(point(formula) - point(limit)) < 1e-12, formula
    assert known > 75
