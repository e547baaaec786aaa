"""SBML, on small models. Expected derivatives are worked by hand from the SBML specification."""

from fractions import Fraction

import pytest
import sympy
from oracle import same
from sbml_models import EVENT, exchange, function, in_level_2, initially, math, model, reaction, rules, species

from gcrn_cli import InputError, analyze, parse
from gcrn_cli.algebra.expression import total
from gcrn_cli.algebra.notation import written
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.values import value_of
from gcrn_cli.read import read_string
from gcrn_cli.render.rxn import write_rxn


def derivative(network, name="A"):
    return total(Odes(network).terms[name])


def at_start(network, name="A"):
    return value_of(derivative(network, name), network.values)


def with_reference(text):
    """The first reactant gets the id count."""
    return text.replace('<speciesReference species="A"', '<speciesReference id="count" species="A"', 1)


def local(name, value):
    return f'<localParameter id="{name}" value="{value}"/>'


ACCEPTED = {
    "a law that is reversible though flagged not": (exchange(), "kr*B - kf*A"),
    "an equilibrium constant": (
        model(reaction("r", "A + B", "C", "cell*kf*(A*B - C/Keq)"), Keq=4),
        "kf*C/Keq - kf*A*B",
    ),
    "a modifier": (exchange("cell*(kf*A*C - kr*B)"), "kr*B - kf*A*C"),
    "a fractional order": (exchange("cell*(kf*sqrt(A) - kr*B)"), "kr*B - kf*sqrt(A)"),
    "a function": (exchange("cell*net(kf*A, kr*B)", functions=function("net", "lambda(A, kf, A - kf)")), "kr*B - kf*A"),
    "an assignment rule": (exchange("cell*(kf*A - kr)", more=rules("kr := n*B")), "n*B - kf*A"),
    "a rule that no law uses": (exchange(more=rules("n := A/(A + B)")), "kr*B - kf*A"),
    "a rule of time that no law uses": (exchange(more=rules("n := sin(time*A)")), "kr*B - kf*A"),
    "an algebraic rule that no law uses": (
        exchange(more=rules("0 = n - A*B")).replace('"2" constant="false"', '"2" constant="true"'),
        "kr*B - kf*A",
    ),
    "a rate rule of time that no law uses": (exchange(more=rules("n' = time")), "kr*B - kf*A"),
    "an initial assignment": (exchange(more=initially(kr="kf/n")), "kf*B/n - kf*A"),
    "a local parameter": (
        model(reaction("go", "A", "B", "cell*kf*A", local("kf", 7)) + reaction("back", "B", "A", "cell*kf*B")),
        "kf*B - kf_go*A",
    ),
    "a boundary species": (exchange(members=species("A") + species("B", boundary=True)), "kr*B - kf*A"),
    "two compartments": (exchange("kf*A - kr*B", members=species("A") + species("B", "core")), "(kr*B - kf*A)/cell"),
    "amounts": (exchange("kf*A - kr*B", members=species("A", amounts=True) + species("B")), "kr*B - kf*A"),
    "a conversion factor": (exchange(attributes='conversionFactor="n"'), "n*(kr*B - kf*A)"),
    "repeated and fractional stoichiometry": (
        model(reaction("r", "A + 0.5 A", "B", "cell*(kf*A - kr*B)")),
        "3*(kr*B - kf*A)/2",
    ),
    "a sign from the values": (exchange("cell*((n - kf)*B + kr*A)"), "(kf - n)*B - kr*A"),
}
LAWS = {
    "Michaelis and Menten's": (exchange("cell*kf*A/(kr + A)"), "-kf*A/(kr + A)"),
    "a reversible one over one denominator": (exchange("cell*(kf*A - kr*B)/(1 + A + B)"), "(kr*B - kf*A)/(1 + A + B)"),
    "a named exponent": (exchange("cell*n*A^n"), "-n*A**n"),
    "Hill's": (exchange("cell*A^kr/(kf^kr + A^kr)"), "-A**kr/(kf**kr + A**kr)"),
    "logarithms": (exchange("cell*(ln(A) + log10(B) + log(kf, C))"), "-log(A) - log(B)/log(10) - log(C)/log(kf)"),
    "cosh": (exchange("cell*cosh(A)"), "-(exp(A) + exp(-A))/2"),
    "a root": (exchange("cell*root(kr, A)"), "-A**(1/kr)"),
    "a delay": (exchange("cell*kf*delay(A, time)"), "-kf*A"),
    "a rate rule for a species": (model("", more=rules("A' = kf - kr*A^2")), "kf - kr*A**2"),
    "another reaction's rate": (
        model(reaction("r", "B", "", "kf*B") + reaction("s", "", "A", "cell*r")),
        "kf*B",
    ),
    "a rate of change": (
        model(reaction("r", "2 B", "", "kf*B") + reaction("s", "A", "", "cell*(kr + rateOf(B) + rateOf(n))")),
        "2*kf*B/cell - kr",
    ),
    "an infinite constant": (exchange("cell*A/(kf*(1 + B/Ki) + A)", Ki="INF"), "-A/(kf + A)"),
    "an infinite constant above and below": (exchange("cell*A*Ki/(Ki + B)", Ki="INF"), "-A"),
    "an infinite time of switching": (exchange("cell*piecewise(A, kf < never, B)", never="INF"), "-A"),
    "a branch that is not taken": (exchange("cell*piecewise(A/0, kf < 0 && A > 1, kr*A)"), "-kr*A"),
    "an argument that is not used": (exchange("cell*f(A, time)", functions=function("f", "lambda(x, y, x)")), "-A"),
    "a rational stoichiometry": (
        in_level_2(f"><stoichiometryMath>{math('(1/2)')}</stoichiometryMath>"),
        "(3 - A)/(2*c)",
    ),
    "a computed stoichiometry": (in_level_2(f"><stoichiometryMath>{math('1 + 1')}</stoichiometryMath>"), "(6 - 2*A)/c"),
    "an assigned stoichiometry": (with_reference(exchange("cell*count*A", more=initially(count="kr"))), "-3*kr*A"),
    "a local parameter named as a species reference": (
        with_reference(model(reaction("r", "2 A", "", "cell*count*A", local("count", 5)))),
        "-2*count_r*A",
    ),
    "a compartment of no dimensions in Level 3": (
        exchange("kf*A").replace('spatialDimensions="3"', 'spatialDimensions="0"'),
        "-kf*A/cell",
    ),
}
AT_START = {  # A = B = 1, so these are the values of the formulas themselves
    "rem(-7, kr)": -1,
    "quotient(-7, kf)": -3,
    "sec(0) + csc(pi/kf) + sin(pi)": 2,
    "max(kf, kr, 1) - min(kf, INF) + abs(n - 1)": Fraction(3, 2),
    "floor(0.3/0.1) + ceil(n) + factorial(kr)": 10,
    "(kf < kr < 4) + implies(false, false) + xor(true, true)": 2,
    "(-kf)^kr + 0^n": -8,
    "(A - 3)^kf": 4,
    "1e-3 + avogadro/1e23": Fraction("6.02314179"),
}
REFUSED = {
    "an event.*--ignore-events": exchange(more=EVENT),
    "algebraic rule": exchange(more=rules("0 = kf - A")),
    "swap depends on time.*--at-time": exchange("kf*A*time"),
    "rule for kf depends on time": exchange(more=rules("kf := time")),
    "rate rule for kf depends on time": exchange(more=rules("kf' = time")),
    "swap has A in a piecewise condition": exchange("piecewise(kf, A > 1, kr)"),
    "swap has A in abs": exchange("abs(A - 1)"),
    "swap has B in max": exchange("max(B, 1)"),
    "swap has A in sin": exchange("sin(A)"),
    "fast": exchange()
    .replace('2/core" level="3" version="2"', '1/core" level="3" version="1"')
    .replace('reversible="false"', 'reversible="false" fast="true"'),
    "compartment cell, whose size varies": exchange(more=rules("cell := 2*A")),
    "reads B, which is in the compartment core, whose size varies": exchange(
        members=species("A") + species("B", "core", boundary=True), more=rules("core := A")
    ),
    "rate rule changes the compartment cell": exchange(more=rules("cell' = 1")),
    "rate rule changes the stoichiometry count": with_reference(exchange(more=rules("count' = 1"))),
    "stoichiometry of the reaction r varies": in_level_2(f"><stoichiometryMath>{math('2*A')}</stoichiometryMath>"),
    "both a rate rule and a reaction change the species A": exchange(more=rules("A' = 1")),
    "kf has two rules": exchange(more=rules("kf := 1", "kf := 2")),
    "swap is missing.*--mass-action": exchange(""),
    "swap has no finite value": exchange("INF*A"),
    "swap has the value NaN": exchange("NaN*A"),
    "needs the value of kf": exchange("floor(kf)*A").replace('id="kf" value="2"', 'id="kf"'),
    "uses q, which the file does not define": exchange("q*A"),
    "defined in terms of itself": exchange(more=rules("kf := 2*kf")),
    "calls itself": exchange("f(A)", functions=function("f", "lambda(x, f(x))")),
    "limit": exchange("A*9^9^9^9"),
    "no reactions": model(""),
}


@pytest.mark.parametrize("case", ACCEPTED)
def test_the_rate_laws_decide_the_odes(case):
    text, expected = ACCEPTED[case]
    result = analyze(parse(text))
    assert same(result.odes["A"], expected)
    state = {sympy.Symbol(name, positive=True): value for name, value in result.species.items()}
    assert all(sympy.simplify(ode.subs(state, simultaneous=True)) == 0 for ode in result.odes.values())


@pytest.mark.parametrize("case", LAWS)
def test_any_law_is_read(case):
    text, expected = LAWS[case]
    names = {name: sympy.Symbol(name, positive=True) for name in ("A", "B", "C", "kf", "kr", "n")}
    found = sympy.sympify(written(derivative(parse(text))), names)
    assert sympy.simplify(found - sympy.sympify(expected, names)) == 0


@pytest.mark.parametrize("formula", AT_START)
def test_functions_of_constants_are_worked_out(formula):
    assert at_start(parse(exchange(f"cell*({formula})")), "B") == AT_START[formula]


@pytest.mark.parametrize("case", ACCEPTED)
def test_converting_keeps_the_network(case):
    network = parse(ACCEPTED[case][0])
    assert parse(write_rxn(network)) == network


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(cause):
    with pytest.raises(InputError, match=cause):
        read_string(REFUSED[cause])


def test_a_cause_is_reported_once_at_its_own_line_and_each_help_once():
    reactions = (reaction(f"r{i}", "A", "B", law) for i, law in enumerate(("kf*A", "kf*B", "kr*time")))
    text = model("".join(reactions), more=rules("kf := time"))
    with pytest.raises(InputError) as raised:
        read_string(text)
    rule, law = raised.value.diagnostics
    lines = text.split("\n")
    assert "<assignmentRule" in lines[rule.span.line - 1]
    assert 'id="r2"' in lines[law.span.line - 1]
    assert str(raised.value).count("--at-time") == 1


def test_a_long_chain_of_rules_is_read_and_a_long_circle_is_refused():
    names = dict.fromkeys((f"u{i}" for i in range(401)), 1)
    chain = [f"u{i} := 1 + u{i + 1}" for i in range(400)]
    assert at_start(parse(exchange("cell*u0", more=rules(*chain), **names)), "B") == 401
    with pytest.raises(InputError, match="defined in terms of itself"):
        parse(exchange("cell*u0", more=rules(*chain, "u400 := u7"), **names))


def test_a_long_chain_of_rules_may_call_functions_within_functions():
    chain = [f"u{i} := f(f(f(f(u{i + 1}))))" for i in range(60)]
    names = {f"u{i}": 1 for i in range(61)}
    text = exchange("cell*u0", more=rules(*chain, "u60 := A"), functions=function("f", "lambda(x, 1*(1 + x))"), **names)
    assert {written(r.flux) for r in parse(text).reactions} == {"240", "A"}


def test_a_piecewise_function_may_go_on_in_its_last_value_for_a_year_of_days():
    days = "".join(f"piecewise({day}, time < {day}, " for day in range(1, 366)) + "NaN" + ")" * 365
    assert [written(r.flux) for r in parse(exchange(f"cell*A*{days}"), at_time=360).reactions] == ["361*A"]


def test_the_terms_of_a_law_keep_the_order_of_the_file():
    network = parse(exchange("cell*(-n*B + kr*A*C + kf*A)"))
    assert [written(r.rate) for r in network.reactions] == ["n", "kr", "kf"]


def test_converting_a_rate_with_two_factors_of_assumed_sign():
    network = parse(exchange("cell*(kr*A + log(n, kf)*B)"))
    assert sympy.simplify(analyze(parse(write_rxn(network))).odes["A"] - analyze(network).odes["A"]) == 0


def test_conservation_laws_carry_the_volumes():
    (law,) = analyze(parse(ACCEPTED["two compartments"][0])).conservation_laws
    assert same(law, "4*A + B")


def test_a_parameter_with_a_rate_rule_is_a_species_and_may_be_real():
    network = parse(exchange("cell*exp(V)*A", more=rules("V' = E - V"), V=1, E=-70))
    assert (network.species, network.real) == (("A", "B", "V"), {"V"})
    assert at_start(network, "V") == -71


def test_a_delay_is_recorded_only_where_it_delays_a_variable():
    assert parse(exchange("delay(A, 1)")).delayed
    assert not parse(exchange("delay(kf, 1)*A")).delayed


@pytest.mark.parametrize(("time", "rate"), [(0, 2), (6, 4), (18, 2), (36, 3)])
def test_time_is_held_in_rates_and_rules(time, rate):
    text = exchange("cell*(u + sin(2*pi*time/24))", more=rules("u := piecewise(kf, time < 5, kr)"), u=0)
    assert at_start(parse(text, at_time=time), "B") == rate


def test_initial_assignments_stay_at_time_0():
    network = parse(exchange("cell*kf*time", more=initially(kf="kr + time", A="1 + time")), at_time=5)
    assert (network.values["A"], at_start(network, "B")) == (1, 15)


@pytest.mark.parametrize(
    ("formula", "value"), [("swap", 10), ("rateOf(B)", 5), ("A*kr", 12), ("piecewise(1, A > 2, 0)", 1)]
)
def test_an_initial_assignment_may_use_the_whole_state(formula, value):
    members = species("A", extra='initialAmount="8"') + species("B") + species("C")
    text = model(
        reaction("swap", "A", "B", "cell*(kf*A - kr*B)") + reaction("r", "C", "", "C"),
        members,
        more=initially(C=formula),
    )
    assert parse(text).values["C"] == value


def test_a_value_that_cannot_be_worked_out_is_not_lost_silently():
    network = parse(exchange(more=initially(A="kf/(kr - 3)")))
    assert "A" not in network.values
    assert any(note.startswith("A has no value") and "divides by zero" in note for note in network.notes)


def test_an_initial_amount_becomes_a_concentration():
    assert parse(exchange(members=species("A", extra='initialAmount="6"') + species("B"))).values["A"] == 3


@pytest.mark.parametrize(
    ("text", "name", "rate"),
    [
        (exchange("cell*piecewise(kf, on > 0, kr)", on=0), "on", 2),
        (exchange("cell*floor(x/2)", x=1), "x", 2),
        (with_reference(exchange("-cell")).replace('species="B"', 'species="C"'), "count", 5),
        (with_reference(exchange("-cell", more=rules("count := x + 1"), x=1)), "x", 6),
        (exchange("cell*A", more=initially(A="2*Tot"), Tot=1), "Tot", 10),
        (exchange("cell*kf", more=initially(kf="2*kr")), "kf", 5),
        (exchange("cell*kf", more=rules("kf := time")), "kf", 5),
        (exchange("cell*kf/Ki", Ki="INF"), "Ki", Fraction(2, 5)),
        (model(reaction("r", "A", "B", "cell*floor(k)", local("k", 1))), "k", 5),
    ],
)
def test_a_given_value_acts_wherever_its_constant_stands(text, name, rate):
    assert abs(at_start(parse(text, values={name: 5}))) == rate


def test_values_keep_their_formulas_and_the_names_that_those_use():
    network = read_string(exchange(more=initially(A="half", half="Tot*B/2"), Tot=8, half=0))
    assert {name: written(formula) for name, formula in network.value_formulas.items()} == {
        "A": "half",
        "half": "B*Tot/2",
    }
    assert [network.values[name] for name in ("A", "half", "Tot")] == [4, 4, 8]


def test_assignment_rules_in_the_species_are_observables():
    network = parse(exchange(more=rules("n := A + B", "u := 2*kf", "w := abs(A)"), u=0, w=0))
    assert {name: written(formula) for name, formula in network.observables.items()} == {"n": "A + B"}


def test_what_is_taken_from_the_values_is_said():
    network = read_string(exchange("floor(kr)*A"))
    assert network.worked_in == {"kr"}
    assert "numbers are taken from the file's values: kr = 3" in " ".join(network.notes)
    assert "signs are taken from the file's values: kf - n > 0" in " ".join(
        parse(ACCEPTED["a sign from the values"][0]).notes
    )
    notes = " ".join(parse(exchange(kf=0, kr=-1)).notes)
    assert "zero: kf" in notes
    assert "negative in the file, and stay so: kr" in notes


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        (exchange(more=EVENT), ["--ignore-events"], "event is ignored"),
        (exchange(""), ["--mass-action"], "Mass action is assumed"),
        (exchange("kf*A - kr*B*time"), ["--at-time", "2"], "Time is held at 2"),
    ],
)
def test_a_refusal_offers_a_flag_that_says_what_it_assumed(gcrn, text, flags, said):
    refused = gcrn("analyze", "-", stdin=text)
    assert refused.code == 2
    assert flags[0] in refused.err
    assert said in gcrn("analyze", "-", *flags, stdin=text).out
