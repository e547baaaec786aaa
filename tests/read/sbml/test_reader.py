"""SBML, on small models written here. Expected derivatives are worked by hand from the SBML specification."""

import libsbml
import pytest
import sympy
from oracle import same

from gcrn_cli import InputError, analyze, parse
from gcrn_cli.render.rxn import write_rxn


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def species(name, compartment="cell", boundary=False, amounts=False, extra='initialConcentration="1"'):
    flags = f'boundaryCondition="{boundary}" hasOnlySubstanceUnits="{amounts}"'.replace("True", "true").replace(
        "False", "false"
    )
    return f'<species id="{name}" compartment="{compartment}" constant="false" {flags} {extra}/>'


def reaction(name, left, right, law, local="", fast="false"):
    def side(tag, terms):
        references = "".join(
            f'<speciesReference species="{member}" stoichiometry="{count}" constant="true"/>'
            for *_, count, member in (["1", *term.split()] for term in terms.split("+") if term)
        )
        return f"<{tag}>{references}</{tag}>" * bool(references)

    local = f"<listOfLocalParameters>{local}</listOfLocalParameters>" * bool(local)
    law = f"<kineticLaw>{math(law)}{local}</kineticLaw>" if law else ""
    sides = side("listOfReactants", left) + side("listOfProducts", right)
    return f'<reaction id="{name}" reversible="false" fast="{fast}">{sides}{law}</reaction>\n'


def model(reactions, members=None, functions="", more="", attributes="", **values):
    values = {"kf": 2, "kr": 3, "n": 0.5} | values
    parameters = "".join(f'<parameter id="{name}" value="{value}" constant="false"/>' for name, value in values.items())
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"><model {attributes}>
{f"<listOfFunctionDefinitions>{functions}</listOfFunctionDefinitions>" * bool(functions)}
<listOfCompartments><compartment id="cell" size="2" constant="false" spatialDimensions="3"/>
<compartment id="core" size="0.5" constant="true" spatialDimensions="3"/></listOfCompartments>
<listOfSpecies>{members or "".join(map(species, "ABC"))}</listOfSpecies>
<listOfParameters>{parameters}</listOfParameters>{more}
{f"<listOfReactions>{reactions}</listOfReactions>" * bool(reactions)}
</model></sbml>"""


def rule(kind, variable, formula):
    target = f' variable="{variable}"' * bool(variable)
    return f"<listOfRules><{kind}Rule{target}>{math(formula)}</{kind}Rule></listOfRules>"


def function(name, formula):
    return f'<functionDefinition id="{name}">{math(formula)}</functionDefinition>'


def exchange(law="cell*(kf*A - kr*B)", **options):
    return model(reaction("swap", "A", "B", law), **options)


ASSIGNED = f'<initialAssignment symbol="kr">{math("kf/n")}</initialAssignment>'
ASSIGNED = f"<listOfInitialAssignments>{ASSIGNED}</listOfInitialAssignments>"
EVENT = (
    '<listOfEvents><event useValuesFromTriggerTime="true"><trigger initialValue="true" persistent="true">'
    f"{math('time > 1')}</trigger></event></listOfEvents>"
)
ACCEPTED = {
    "a law that is reversible though flagged not": (exchange(), "kr*B - kf*A"),
    "an equilibrium constant": (
        model(reaction("r", "A + B", "C", "cell*kf*(A*B - C/Keq)"), Keq=4),
        "kf*C/Keq - kf*A*B",
    ),
    "a modifier": (exchange("cell*(kf*A*C - kr*B)"), "kr*B - kf*A*C"),
    "a fractional order": (exchange("cell*(kf*A^n - kr*B)"), "kr*B - kf*sqrt(A)"),
    "a function": (exchange("cell*net(kf*A, kr*B)", functions=function("net", "lambda(A, kf, A - kf)")), "kr*B - kf*A"),
    "an assignment rule": (exchange("cell*(kf*A - kr)", more=rule("assignment", "kr", "n*B")), "n*B - kf*A"),
    "a rule that no law uses": (exchange(more=rule("assignment", "n", "A/(A + B)")), "kr*B - kf*A"),
    "an initial assignment": (exchange(more=ASSIGNED), "kf*B/n - kf*A"),
    "a local parameter": (
        model(
            reaction("go", "A", "B", "cell*kf*A", '<localParameter id="kf" value="7"/>')
            + reaction("back", "B", "A", "cell*kf*B")
        ),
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
REFUSED = {
    "event": exchange(more=EVENT),
    "rate rule": exchange(more=rule("rate", "n", "1")),
    "algebraic rule": exchange(more=rule("algebraic", "", "n - A")),
    "swap depends on time": exchange("kf*A*time"),
    "swap has a delay": exchange("kf*delay(A, 1)"),
    "rule for n has a delay": exchange(more=rule("assignment", "n", "delay(A, 1)")),
    "fast": model(reaction("swap", "A", "B", "kf*A", fast="true")),
    "compartment cell, whose size varies": exchange(more=rule("assignment", "cell", "2*A")),
    "swap is not a sum of monomials": exchange("kf*A/(kr + A)"),
    "swap is missing": exchange(""),
    "uses q, which the file does not define": exchange("q*A"),
    "defined in terms of itself": exchange(more=rule("assignment", "kf", "2*kf")),
    "calls itself": exchange("f(A)", functions=function("f", "lambda(x, f(x))")),
    "limit": exchange("A*9^9^9^9"),
    "HTML page": "<!DOCTYPE html>\n<html><body>Not found<br></body></html>",
    "truncated": exchange()[:-200],
    "no reactions": model(""),
    "not well-formed": exchange().replace("swap", "\ud800"),
    "not SBML": "<notes/>",
    "DOCTYPE": exchange().replace("<sbml", '<!DOCTYPE sbml [<!ENTITY e SYSTEM "other.txt">]><sbml'),
    "package comp": exchange().replace('level="3"', 'xmlns:comp="urn:comp" comp:required="true" level="3"'),
    "nested past the limit": exchange().replace("<model >", "<model>" + "<a>" * 100_000),
}


@pytest.mark.parametrize("case", ACCEPTED)
def test_the_rate_laws_decide_the_odes(case):
    text, derivative = ACCEPTED[case]
    result = analyze(parse(text))
    assert same(result.odes["A"], derivative)
    state = {sympy.Symbol(name, positive=True): value for name, value in result.species.items()}
    assert all(sympy.simplify(ode.subs(state, simultaneous=True)) == 0 for ode in result.odes.values())


@pytest.mark.parametrize("case", ACCEPTED)
def test_converting_keeps_the_network(case):
    network = parse(ACCEPTED[case][0])
    assert parse(write_rxn(network)) == network


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(cause):
    with pytest.raises(InputError, match=cause):
        parse(REFUSED[cause])


def test_converting_a_rate_with_two_factors_of_assumed_sign():
    network = parse(exchange("cell*(kr*A + log(n, kf)*B)"))
    assert sympy.simplify(analyze(parse(write_rxn(network))).odes["A"] - analyze(network).odes["A"]) == 0


def test_conservation_laws_carry_the_volumes():
    (law,) = analyze(parse(ACCEPTED["two compartments"][0])).conservation_laws
    assert same(law, "4*A + B")


def test_an_initial_amount_becomes_a_concentration():
    assert parse(exchange(members=species("A", extra='initialAmount="6"') + species("B"))).values["A"] == 3


def test_what_is_taken_from_the_values_is_said():
    assert "exponents are taken from the file's values: n = 0.5" in " ".join(
        parse(ACCEPTED["a fractional order"][0]).notes
    )
    assert "signs are taken from the file's values: kf - n > 0" in " ".join(
        parse(ACCEPTED["a sign from the values"][0]).notes
    )
    notes = " ".join(parse(exchange(kf=0, kr=-1)).notes)
    assert "zero: kf" in notes
    assert "negative: kr" in notes


@pytest.mark.parametrize(
    ("case", "flag", "said"),
    [
        ("event", "--ignore-events", "event is ignored"),
        ("swap is not a sum of monomials", "--mass-action", "Mass action is assumed"),
    ],
)
def test_a_refusal_offers_a_flag_that_says_what_it_assumed(gcrn, case, flag, said):
    refused = gcrn("analyze", "-", stdin=REFUSED[case])
    assert refused.code == 2
    assert flag in refused.err
    assert said in gcrn("analyze", "-", flag, stdin=REFUSED[case]).out


def test_level_2_with_varying_stoichiometry_is_refused():
    def level_2(count):
        return f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
        <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
        <listOfSpecies><species id="A" compartment="c"/></listOfSpecies>
        <listOfReactions><reaction id="r"><listOfProducts><speciesReference species="A">
        <stoichiometryMath>{math(count)}</stoichiometryMath></speciesReference></listOfProducts>
        <kineticLaw>{math("3 - A")}</kineticLaw></reaction></listOfReactions></model></sbml>"""

    assert same(analyze(parse(level_2("1 + 1"))).odes["A"], "(6 - 2*A)/c")
    with pytest.raises(InputError, match="stoichiometry of the reaction r varies"):
        parse(level_2("2*A"))
