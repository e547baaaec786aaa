"""An answer in steps describes the same states as the answer that it comes from."""

from dataclasses import replace
from random import Random

import mpmath
import oracle
import pytest
from random_networks import strongly_connected

from gcrn_cli import analyze, parse
from gcrn_cli.algebra.expression import symbol
from gcrn_cli.algebra.notation import written
from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.present.stepwise import stepwise


def steps_of(model, **options):
    analysis = analyze(parse(model), **options).analysis
    return stepwise(analysis.network, analysis.equilibria.formulas, Budget())


def run(steps, inputs):
    """Raises `KeyError` if a step uses a later one."""
    values = dict(inputs)
    for name in steps.order:
        values[name] = oracle.evaluate(written(steps.formulas.values[name]), values)
    return values


def test_a_species_is_named_in_later_formulas():
    steps = steps_of("dS/dt = D*(S0 - S) - m*S*X/(K + S)\ndX/dt = m*S*X/(K + S) - D*X")
    assert [written(steps.formulas.species[name]) for name in steps.order] == ["D*K/(m - D)", "S0 - S"]


def test_a_balance_stands_for_the_equation():
    steps = steps_of("dU/dt = a/(1 + V^n) - U\ndV/dt = b/(1 + U^n) - V")
    assert steps.in_balances
    equation = written(steps.formulas.equations[0])
    assert {*equation.split(" - ")} in ({"V", "b/(1 + U**n)"}, {"U", "a/(1 + V**n)"})


def test_the_domain_of_the_rates_stays_a_condition():
    steps = steps_of("dA/dt = a*B^n/(1 + B^n) - b*A\ndB/dt = c - B/(1 + A) - exp(A)\nB = -1")
    assert steps.in_balances
    assert "B" in map(written, steps.formulas.inequalities)


def test_a_short_polynomial_stays():
    assert not steps_of("0 <-> X\n2 X <-> 3 X").in_balances


def random_network(random):
    complexes = random.sample([{"A": a, "B": b, "C": c} for a in range(3) for b in range(2) for c in range(2)], 7)
    flux = strongly_connected(random, len(complexes), 1)
    sides = [" + ".join(f"{n} {name}" for name, n in c.items() if n) or "0" for c in complexes]
    state = oracle.sample("ABC", random)
    monomials = [oracle.evaluate("*".join(f"{name}**{n}" for name, n in c.items()), state) for c in complexes]
    constants = {f"k{j}": amount / monomials[a] for j, ((a, _), amount) in enumerate(flux.items())}
    return "\n".join(f"{sides[a]} -> {sides[b]} @ k{j}" for j, (a, b) in enumerate(flux)), constants, state


@pytest.mark.parametrize("seed", range(15))
def test_the_steps_reach_an_equilibrium_and_only_equilibria_near_it(seed):
    model, constants, state = random_network(Random(seed))
    result = analyze(parse(model))
    steps = stepwise(result.analysis.network, result.analysis.equilibria.formulas, Budget())
    shown = steps.formulas
    parameters = {name: oracle.evaluate(written(v), constants | state) for name, v in shown.parameters.items()}
    assumed = result.analysis.equilibria.formulas.assumptions
    if any(abs(oracle.evaluate(written(value), constants | parameters)) < 1e-30 for value in assumed):
        pytest.skip("the flux is too special for what the answer assumes")
    values = run(steps, constants | parameters)
    assert all(oracle.close(values[name], state[name]) for name in state)
    assert all(oracle.evaluate(written(inequality), values) > 0 for inequality in shown.inequalities)

    moved = {name: value * (1 + mpmath.mpf(j) / 10**9) for j, (name, value) in enumerate(constants.items())}
    unknowns = list(parameters)[: len(shown.equations)]

    def at(*root):
        return run(steps, moved | parameters | dict(zip(unknowns, root, strict=True)))

    def residuals(*root):
        return [oracle.evaluate(written(equation), at(*root)) for equation in shown.equations]

    start = [parameters[name] for name in unknowns]
    values = at(*mpmath.findroot(residuals, start, verify=False, maxsteps=12)) if unknowns else at()
    assert all(abs(oracle.evaluate(ode, values)) < 1e-30 for ode in result.to_json()["network"]["odes"].values())


def test_balances_are_in_amounts():
    network = parse("dU/dt = a/(1 + V^n) - U*c\ndV/dt = b/(1 + U^n) - V*c")
    in_a_volume = replace(network, volumes=dict.fromkeys("UV", symbol("c")))
    formulas = analyze(network).analysis.equilibria.formulas
    assert stepwise(in_a_volume, formulas, Budget()) == stepwise(network, formulas, Budget())
