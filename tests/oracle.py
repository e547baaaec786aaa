"""Checks of gcrn's JSON that share no code with its own: mpmath for the arithmetic, and Python to read formulas."""

import re
from fractions import Fraction

import mpmath
import sympy

from gcrn_cli import analyze, parse

mpmath.mp.dps = 80
TOKEN = re.compile(r"[A-Za-z_]\w*|\d+")


def real(value):
    value = Fraction(value)
    return mpmath.mpf(value.numerator) / value.denominator


def evaluate(text, values):
    def operand(found):
        return (
            found[0]
            if found[0] in ("sqrt", "exp", "log")
            else f"mpf('{found[0]}')"
            if found[0].isdigit()
            else f"v['{found[0]}']"
        )

    scope = {"v": values, "mpf": mpmath.mpf, "sqrt": mpmath.sqrt, "exp": mpmath.exp, "log": mpmath.log}
    return eval(TOKEN.sub(operand, text), scope)


def symbolic(text):
    """A formula in positive symbols, none of which SymPy may take for something of its own."""
    names = {name: sympy.Symbol(name, positive=True) for name in re.findall(r"[A-Za-z_]\w*", text)}
    return sympy.sympify(text, names | {"sqrt": sympy.sqrt})


def same(ours, text):
    return sympy.simplify(ours - symbolic(text)) == 0


def close(a, b):
    return abs(a - b) <= 1e-40 * (abs(a) + abs(b))


def is_positive(value):
    return mpmath.im(value) == 0 and value > 0


def answer(text, **options):
    return analyze(parse(text), **options).to_json()


def sample(names, random):
    return {name: mpmath.mpf(10) ** random.uniform(-1, 1) for name in names}


def with_definitions(result, values):
    values = dict(values)
    for name, formula in result["equilibria"]["definitions"]:
        values[name] = evaluate(formula, values)
    return values


def flows(reactions, constants, state):
    """What makes and what uses each species. A reaction is (rate, source, target, kinetic), with dicts as complexes."""
    found = {name: [0, 0] for name in state}
    for rate, source, target, kinetic in reactions:
        flux = evaluate(rate, constants) * mpmath.fprod(state[name] ** real(order) for name, order in kinetic.items())
        for name in state:
            change = Fraction(target.get(name, 0)) - Fraction(source.get(name, 0))
            found[name][change < 0] += abs(real(change)) * flux
    return found


def reactions_of(network):
    return [(repr(r.rate), dict(r.source), dict(r.target), dict(r.kinetic)) for r in network.effective]


def assert_sound(result, reactions, random, tries=8):
    """Where there are no equations, any values that meet the inequalities give a positive equilibrium."""
    equilibria = result["equilibria"]
    for _ in range(0 if equilibria["equations"] else tries):
        inputs = sample([*result["network"]["constants"].values(), *equilibria["parameters"]], random)
        values = with_definitions(result, inputs)
        if all(is_positive(evaluate(formula, values)) for formula in equilibria["inequalities"]):
            state = {name: evaluate(formula, values) for name, formula in equilibria["species"].items()}
            assert all(map(is_positive, state.values()))
            assert all(close(made, used) for made, used in flows(reactions, values, state).values())


def assert_complete(result, reactions, flux, random):
    """The formulas reach the equilibrium that has a random state and this balanced flux."""
    equilibria = result["equilibria"]
    state = sample(result["network"]["species"], random)
    constants = {
        rate: real(amount) / mpmath.fprod(state[name] ** real(order) for name, order in kinetic.items())
        for (rate, _, _, kinetic), amount in zip(reactions, flux, strict=True)
    }
    assert all(close(made, used) for made, used in flows(reactions, constants, state).values())
    parameters = {name: evaluate(meaning, constants | state) for name, meaning in equilibria["parameters"].items()}
    values = with_definitions(result, constants | parameters)
    assert all(close(evaluate(formula, values), state[name]) for name, formula in equilibria["species"].items())
    assert all(is_positive(evaluate(formula, values)) for formula in equilibria["inequalities"])
    nudged = with_definitions(
        result, {name: v * (1 + random.random() / 100) for name, v in (constants | parameters).items()}
    )
    assert all(abs(evaluate(e, values)) < 1e-40 * abs(evaluate(e, nudged)) for e in equilibria["equations"])
