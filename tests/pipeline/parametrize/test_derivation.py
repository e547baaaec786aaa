"""Networks with any rate law, against hand calculation and against ODEs that are evaluated without gcrn."""

from itertools import pairwise
from random import Random

import mpmath
import pytest
import sympy

from gcrn_cli import analyze, parse
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.solver.system import ImpossibleError


def numbers(result, **values):
    at = {result.symbols[name]: sympy.Rational(str(value)) for name, value in values.items()}
    return {name: float(formula.subs(at)) for name, formula in result.species.items()}


def test_a_saturable_pathway_inverts_each_law():
    result = analyze("zoo:saturable_pathway")
    v, *limits = (result.symbols[name] for name in ("v", "V1", "V2", "V3"))
    assert set(result.inequalities) == {limit - v for limit in limits}
    assert numbers(result, v=1, V1=2, V2=3, V3=5, K1=1, K2=1, K3=1) == {"A": 1, "B": 0.5, "C": 0.25}


def test_the_chemostat_is_the_textbook_s():
    result = analyze("zoo:chemostat")
    assert not result.equations
    assert numbers(result, D=0.5, S0=10, m=1, K=2, Y=0.5) == {"S": 2, "X": 4}


@pytest.mark.parametrize("model", ["toggle_switch", "repressilator"])
def test_a_feedback_loop_is_one_equation_in_one_unknown(model):
    result = analyze(f"zoo:{model}")
    assert (len(result.equations), len(result.parameters), result.inequalities) == (1, 1, [])


@pytest.mark.parametrize(
    "text",
    [
        "dA/dt = A^2 - A + 1",
        "dA/dt = k*(A^2 - A + 1)",
        "dA/dt = A^4 - 2*A^2 + 3",
        "0 -> A @ 2*v\nA -> 0; v*A/(K + A)",
        "dA/dt = -k*log(1 + A)",
        "dA/dt = k - A\ndB/dt = B*(A - 2*k)",
    ],
)
def test_no_equilibrium_is_proved(text):
    assert analyze(parse(text)).status == "none"


def test_a_false_claim_that_there_is_none_is_caught(monkeypatch):
    def mistaken(*_):
        raise ImpossibleError

    monkeypatch.setattr("gcrn_cli.pipeline.parametrize.parametrize.derive", mistaken)
    with pytest.raises(SelfCheckError, match="there is an equilibrium"):
        analyze(parse("0 -> A @ v\nA -> 0; 2*v*A/(K + A)"))


def test_a_law_that_only_nears_balance_is_no_equilibrium():
    assert analyze(parse("dA/dt = 1 - 1/(1 + exp(-k*A))")).status == "none"


def test_each_block_balances_by_itself():
    """0 <-> X gives X at once. In the ODE of X that is mixed with the binding, whose terms cancel only at the end."""
    result = analyze(parse("0 <-> X @ a, b\nX + Y -> Z; V*X*Y/(K + X)\nZ -> X + Y @ c"))
    assert result.species["X"] == result.symbols["a"] / result.symbols["b"]


LAWS = [
    "{x}",
    "{x}/(K{i} + {x})",
    "{x}^n{i}/(K{i}^n{i} + {x}^n{i})",
    "{x}*{y}/(K{i} + {y})",
    "{x}/(1 + {y}^2/K{i})",
    "{x}*exp(-{y}/K{i})",
    "{x}*log(1 + {y})",
]


def planted_network(random):
    """A ring with chords and one way in and out, with random laws, and constants that balance a random state."""
    species = [f"S{i}" for i in range(random.randint(1, 4))]
    path = ["0", *species, "0"]
    flux = dict.fromkeys(pairwise(path), 1)
    for _ in range(random.randint(0, 2) * (len(species) > 1)):
        i, j = sorted(random.sample(range(len(species)), 2))
        amount = random.randint(1, 5)
        for edge in [*zip(species[i:j], species[i + 1 : j + 1], strict=True), (species[j], species[i])]:
            flux[edge] = flux.get(edge, 0) + amount
    values = {name: sympy.Rational(random.randint(5, 30), 11) for name in species}
    lines = []
    for i, ((source, target), amount) in enumerate(flux.items()):
        law = random.choice(LAWS).format(x="1" if source == "0" else source, y=random.choice(species), i=i)
        values |= {f"{letter}{i}": sympy.Rational(random.randint(8, 30), 13) for letter in "Kn"}
        values[f"k{i}"] = amount / sympy.sympify(law, values)
        lines.append(f"{source} -> {target}; k{i}*{law}")
    return "\n".join(lines), values


@pytest.mark.parametrize("seed", range(25))
def test_the_formulas_reach_a_planted_equilibrium(seed):
    text, values = planted_network(Random(seed))
    result = analyze(parse(text))
    at = {result.symbols[name]: value.evalf(60) for name, value in values.items() if name in result.symbols}
    at |= {parameter: meaning.xreplace(at) for parameter, meaning in result.parameters.items()}
    assert len(result.parameters) == len(result.equations)
    with mpmath.workdps(60):
        assert all(abs(formula.xreplace(at) - values[name]) < 1e-40 for name, formula in result.species.items())
        assert all(abs(equation.xreplace(at)) < 1e-30 for equation in result.equations)
        assert all(inequality.xreplace(at) > 0 for inequality in result.inequalities)


def test_a_function_of_a_species_is_not_taken_for_a_power_of_it():
    """S exp(-S/K) = v/k has two roots or none."""
    assert len(analyze(parse("0 -> S @ v\nS -> 0; k*S*exp(-S/K)")).equations) == 1


def test_exponents_that_are_constants_are_solved_as_numbers_are():
    result = analyze(parse("dX/dt = a*Y^g - b*X\ndY/dt = c*X^h - d*Y"))
    assert (result.equations, len(result.assumptions)) == ([], 1)
    assert numbers(result, a=1, b=2, c=1, d=1, g=2, h=1) == pytest.approx({"X": 2, "Y": 2})


def test_no_divisor_is_assumed_whose_zeros_are_equilibria():
    """Every Y goes with X = k, and that is seen only with both k the same."""
    result = analyze(parse("dX/dt = (X - k)*(Y - 2*X)/(1 + X)\ndY/dt = 0*Y\nY = 1"))
    assert not result.assumptions
    assert result.equations


# The stoichiometry of model Y of the CRITERIA paper, with its species renamed.
MODEL_Y = """
S7 + S1 -> S10; S10 -> S1 + S5; S6 + S13 -> S15; S3 -> S13 + S7; S5 -> S1 + S6
S16 -> S13 + S4; S17 -> S13 + S16; S8 -> 0; S4 + S1 -> S2; S12 + S13 -> S17
S7 -> S11 + S6; S19 -> S8 + S14; S6 + S1 -> S5; 0 -> S8; S4 + S19 -> S12
S4 -> S4 + S18; S2 + S13 -> S9; S15 -> S13 + S6; S6 + S11 -> S7; S12 -> S19 + S4
S8 + S14 -> S19; S10 -> S1 + S7; S8 + S18 -> S11; S9 -> S1 + S12; S6 -> S6 + S14
S4 + S13 -> S16; S15 + S1 -> S3; S12 + S1 -> S9; S11 -> S8 + S18; S14 -> 0
S17 -> S13 + S12; S9 -> S13 + S2; S5 + S1 -> S10; S16 + S13 -> S17; S3 -> S1 + S15
S7 + S13 -> S3; S18 -> 0; S2 -> S1 + S4
""".replace("; ", "\n")


def test_blocks_that_share_a_species_do_not_hide_its_balance():
    result = analyze(parse(MODEL_Y))
    assert result.status == "explicit"
    assert result.species["S8"] == result.symbols["k14"] / result.symbols["k8"]


def test_a_point_on_the_edge_of_the_domain_is_no_test_of_the_formulas():
    """The equation that is left holds where f = g, which the inequality f > g leaves out."""
    text = "0 -> A; v\nA -> B; A*(f - g)/2\nB -> C; 2*B\nC -> A; C*B/(A + B + C)/2\nA -> 0; k*A*log(a/C)"
    assert analyze(parse(text)).status == "conditional"


def test_an_inequality_that_the_true_rates_turn_into_zero_cannot_hold():
    """The supply v reaches D by two ways, and is the limit of the law that removes D."""
    text = "0 -> A @ v\nA -> B @ a\nA -> C @ b\nB -> D @ c\nC -> D @ d\nD -> 0; v*D/(K + D)"
    assert analyze(parse(text)).status == "none"


def test_a_real_variable_under_a_root_is_said_to_be_taken_as_positive():
    network = parse("dV/dt = 1 - V - sqrt(V)\nV = -1")
    assert [note for note in network.notes if "under a root" in note and note.endswith(": V.")]


@pytest.mark.parametrize("derivative", ["V*(a - V)", "V*(a - V)/(1 + V^2)", "V*(a - V)*(b + V)", "V*log(a/(1 + V^2))"])
def test_a_real_variable_keeps_its_equilibrium_at_zero(derivative):
    result = analyze(parse(f"dV/dt = {derivative}\nV = -1"))
    assert result.species["V"] == result.symbols["V"]
    assert [equation.subs(result.symbols["V"], 0) for equation in result.equations] == [0]
