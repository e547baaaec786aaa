"""Invasion numbers, against the textbooks' and against eigenvalues."""

from fractions import Fraction
from random import Random

import numpy
import pytest

from gcrn_cli import boundary, parse
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import unmarked
from gcrn_cli.ir.invasion import Obstacle
from gcrn_cli.ir.values import value_of
from gcrn_cli.questions.boundary.invasion import invasion_of
from gcrn_cli.questions.boundary.restriction import face_of
from gcrn_cli.read.syntax import parse_expression

HOSTS = "dS/dt = L - mu*S - "
PREY = "dN/dt = r*N*(1 - N/K) - "
TEXTBOOK = {
    "SIR": ("zoo:sir", "I", ["beta*S/gamma"]),
    "SEIR": ("zoo:seir", "E I R", ["beta*L*sigma/(mu*(sigma + mu)*(gamma + mu))"]),
    "vector": ("zoo:vector_borne", "Ih Iv", ["betah*betav*Lh*Lv/(muh*muv^2*(gamma + muh))"]),
    "two strains": ("zoo:two_strains", "I1 I2 R", ["beta1*L/(mu*(gamma1 + mu))", "beta2*L/(mu*(gamma2 + mu))"]),
    "a second strain": ("zoo:two_strains", "I2", ["beta2*(gamma1 + mu)/(beta1*(gamma2 + mu))"]),
    "chemostat": ("dS/dt = D*(S0 - S) - m*S*X/(K + S)/Y\ndX/dt = m*S*X/(K + S) - D*X", "X", ["m*S0/(D*(K + S0))"]),
    "Holling": (f"{PREY}a*N*P/(1 + a*h*N)\ndP/dt = e*a*N*P/(1 + a*h*N) - d*P", "P", ["e*a*K/(d*(1 + a*h*K))"]),
    "Ivlev": (f"{PREY}a*P*(1 - exp(-c*N))\ndP/dt = e*P*(1 - exp(-c*N)) - d*P", "P", ["e*(1 - exp(-c*K))/d"]),
    "standard incidence": (f"{HOSTS}b*S*I/(S + I)\ndI/dt = b*S*I/(S + I) - (g + mu)*I", "I", ["b/(g + mu)"]),
    "Ross": ("dx/dt = m*a*b*y*(1 - x) - r*x\ndy/dt = a*c*x*(1 - y) - g*y", "x y", ["m*a^2*b*c/(r*g)"]),
    "relapse": (
        f"{HOSTS}b*S*I\ndI/dt = b*S*I - (g + mu)*I + r*R\ndR/dt = g*I - (mu + r)*R",
        "I R",
        ["b*L*(mu + r)/(mu^2*(mu + g + r))"],
    ),
    "two courses of one infection": (
        f"{HOSTS}b*S*(I + e*A)\ndI/dt = p*b*S*(I + e*A) - g*I\ndA/dt = q*b*S*(I + e*A) - h*A",
        "I A",
        ["b*L*(p/g + q*e/h)/mu"],
    ),
    "SIR with b S I/N": ("S + I -> 2 I @ b/N\nI -> R @ g\nN := S + I + R", "I", ["b*S/(g*(S + R))"]),
    "births that equal deaths": (
        "dS/dt = mu*N - b*S*I/N - mu*S\ndI/dt = b*S*I/N - (g + mu)*I\ndR/dt = g*I - mu*R\nN := S + I + R",
        "I R",
        ["b/(g + mu)"],
    ),
    "SEIR with b S I/N": (
        "0 <-> S @ L, mu\nS -> E; b*S*I/(S + E + I)\nE -> I @ s\nE -> 0 @ mu\nI -> 0 @ g + mu",
        "E I",
        ["b*s/((s + mu)*(g + mu))"],
    ),
    "vectors that bite per host": (
        f"{HOSTS}a*b*S*V/(S + I)\ndI/dt = a*b*S*V/(S + I) - g*I\n"
        "dU/dt = A - a*c*U*I/(S + I) - d*U\ndV/dt = a*c*U*I/(S + I) - d*V",
        "I V",
        ["a^2*b*c*A*mu/(L*g*d^2)"],
    ),
    "a second strain with b S I/N": (
        f"{HOSTS}(b*I + c*J)*S/N\ndI/dt = b*S*I/N - g*I\ndJ/dt = c*S*J/N - h*J\nN := S + I + J",
        "J",
        ["c*g/(b*h)"],
    ),
    "vaccination": ("dS/dt = (1 - p)*mu - b*S*I - mu*S\ndI/dt = b*S*I - (g + mu)*I", "I", ["b*(1 - p)/(g + mu)"]),
    "a chemostat as reactions": ("0 <-> S @ D*S0, D\nS -> X; m*S*X/(K + S)\nX -> 0 @ D", "X", ["m*S0/(D*(K + S0))"]),
    "a predator as reactions": ("N <-> 2 N @ r, r/K\nN + P -> 2 P @ a\nP -> 0 @ d", "P", ["a*K/d"]),
    "rates that are numbers": ("0 <-> S @ 3, 2\nS + I -> 2 I @ 1\nI -> 0 @ 4", "I", ["3/8"]),
    "Allee": ("dX/dt = r*X*(X/A - 1)*(1 - X/K)", "X", []),
    "an empty pool": ("E + S <-> ES -> E + P", "E ES", []),
}


@pytest.mark.parametrize(("model", "zero", "textbook"), TEXTBOOK.values(), ids=TEXTBOOK)
def test_the_numbers_are_the_textbooks_and_no_longer(model, zero, textbook):
    faces = boundary(model if model.startswith("zoo:") else parse(model))
    (family,) = (face.family for face in faces if face.zero == tuple(zero.split()))
    assert family.invasion.value.obstacle is None
    for (_, found, *_), expected in zip(family.invasion.value.invaders, map(parse_expression, textbook), strict=True):
        assert not Factoring()(unmarked(found) - expected)
        assert found.size <= expected.size


def random_linear_network(random, species):
    """First-order reactions, each with a constant of its own."""
    lines = []
    for _ in range(random.randint(len(species), 3 * len(species))):
        source, products = random.choice(species), random.choices(species, k=random.choice([0, 1, 1, 1, 2]))
        lines += [f"{source} -> {' + '.join(products) or 0}"] if products != [source] else []
    return parse("\n".join([*lines, f"{species[0]} -> 0"]))


def test_a_number_exceeds_one_just_where_an_eigenvalue_is_positive():
    random, outcomes = Random(0), []
    for _ in range(120):
        network = random_linear_network(random, "ABCDE"[: random.randint(1, 5)])
        invaders = invasion_of(network, face_of(network, network.species), {}).invaders
        for _ in range(4):
            values = {name: Fraction(2 ** random.uniform(-3, 3)) for name in network.constants}
            matrix = numpy.zeros((len(network.species),) * 2)
            for reaction in network.reactions:
                column, rate = network.species.index(*reaction.source), float(value_of(reaction.rate, values))
                matrix[:, column] += [reaction.change.get(name, 0) * rate for name in network.species]
            grows = numpy.linalg.eigvals(matrix).real.max() > 1e-6
            assert any(value_of(number, values) > 1 for _, number, *_ in invaders) == grows
            outcomes.append(grows)
    assert 50 < sum(outcomes) < 430


@pytest.mark.parametrize(
    ("model", "obstacle"),
    [
        ("dX/dt = a*X^(2/3) - b*X", Obstacle.NOT_LINEARIZABLE),
        ("dX/dt = r*X*log(K/X)", Obstacle.NOT_LINEARIZABLE),
        ("dX/dt = V*X^n/(K^n + X^n) - d*X", Obstacle.NOT_LINEARIZABLE),
        ("dS/dt = g*I - b*S*I/(S + I)\ndI/dt = b*S*I/(S + I) - g*I", Obstacle.NOT_LINEARIZABLE),
        ("0 -> A; a\nA -> 0; k", Obstacle.NOT_INVARIANT),
        ("dX/dt = p*delay(X, tau) - d*X", Obstacle.DELAYED),
    ],
)
def test_where_there_is_no_number_the_reason_is_given(model, obstacle):
    network = parse(model)
    assert invasion_of(network, face_of(network, network.species), {}).obstacle is obstacle


@pytest.mark.parametrize(("n", "expected"), [(2, []), (1, ["V/(K*d)"])])
def test_a_hill_exponent_is_taken_from_the_file(n, expected):
    network = parse(f"dX/dt = V*X^n/(K^n + X^n) - d*X\nn = {n}")
    invasion = invasion_of(network, face_of(network, ["X"]), {})
    assert [number for _, number, *_ in invasion.invaders] == list(map(parse_expression, expected))
    assert invasion.exponents == {"n": n}
