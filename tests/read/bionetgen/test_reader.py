"""BioNetGen's .net files. The laws are those of its simulator run_network, and the values are worked by hand."""

import math

import pytest
from reading import errors, initial_derivatives

from gcrn_cli import convert, parse, solve
from gcrn_cli.ir.values import value_of


def net(reactions, functions="", parameters="", species="", groups=""):
    """S = 4, E = 2, P = 1, a fixed F = 5, k = 2 and K = 3. The reactions start on line 22."""
    return f"""# Created by BioNetGen 2.9.3
begin parameters
    1 k          2  # Constant
    2 K          k+1  # ConstantExpression
    3 S0         4.0e+00  # Constant
{parameters}
end parameters
begin functions
    1 f() (k*St)/(K+St)
{functions}
end functions
begin species
    1 S(y~0) S0
    2 E() 2
    3 @CP::P(a!1).P(a!1) 1
    4 $F() 5
{species}
end species
# The indices are those of the species.

begin reactions
{reactions}
end reactions
begin groups
    1 St                   1,2*3
    2 None
{groups}
end groups
"""


COMPLEX = (9 - math.sqrt(81 - 32)) / 2  # the root of (4 - C)(2 - C) = 3 C
RATES = {  # a reaction that makes P, and its rate
    "1 1,2 3 k #_R1": 16,
    "1 1,1 3 0.5*k #_R1 unit_conversion=1/V": 16,
    "1 0 3 K": 3,
    "1 4,1 3,4 k": 40,
    "1 1 3 2*f": 2 * 4 * (2 * 6 / 9),
    "1 1,2 3,2 Sat k K": 2 * 4 * 2 / 7,
    "1 1,2 3,2 Sat k K k": 2 * 4 * 2 / (7 * 4),
    "1 1 3 Sat k": 2,
    "1 1,2 3,2 0.5*MM k K": COMPLEX,
    "1 1,2 3,2 Hill k K k": 2 * 2 * 16 / 25,
    "1 4 3 Hill k K k": 2 * 25 / 34,
}
FUNCTIONS = {
    "2*f()": 8 / 3,
    "if(((k>1)&&(K<5)),St,0)": 6,
    "if((k-2),1,7)": 7,
    "(-2^2)+7": 3,
    "(-k)^2": 4,
    "rint(2.5)+min(k,K,1)+abs((-k))": 6,
    "sum(k,K)+avg(k,K)": 7.5,
    "ln(_e())+log10(100)+cos(_pi)": 2,
    "1+None": 1,
}


def rate_of_making(text, **options):
    return initial_derivatives(parse(text, "m.net", **options))[2]


@pytest.mark.parametrize("reaction", RATES)
def test_rates(reaction):
    assert rate_of_making(net(reaction)) == pytest.approx(RATES[reaction])


@pytest.mark.parametrize("formula", FUNCTIONS)
def test_functions(formula):
    assert rate_of_making(net("1 0 3 a", functions=f"2 a() g()\n3 g() {formula}")) == pytest.approx(FUNCTIONS[formula])


def test_species_keep_their_names_and_a_fixed_one_is_a_constant():
    network = parse(net("1 4,1 3,4 k #bind"))
    assert network.species == ("S(y~0)", "E()", "@CP::P(a!1).P(a!1)")
    assert (set(network.constants), network.reactions[0].label) == ({"k", "F()"}, "bind")
    assert parse(convert(network)).reactions == network.reactions


def test_set_reaches_formulas_and_initial_values():
    assert rate_of_making(net("1 1 3 K"), values={"k": 9, "S0": 7}) == 70


def test_a_rate_that_bionetgen_named_is_written_out():
    assert set(parse(net("1 1 3 _rateLaw1", parameters="4 _rateLaw1 k*S0")).constants) == {"k", "S0"}


def test_groups_are_observables():
    network = parse(net("1 1,1 3 0.5*k\n2 3 1,1 K"))
    assert value_of(network.observables["St"], network.values) == 6
    (state,) = solve(network).states
    assert state.observables["St"] == pytest.approx(6)


def test_time_needs_a_value():
    text = net("1 0 3 g", functions="2 g() k*time()")
    assert "depends on time" in errors(text)[0].message
    assert rate_of_making(text, at_time=3) == 6


def test_the_blocks_of_the_rules_are_passed_over():
    rules = "begin molecule types\n1 E()\nend molecule types\nbegin reaction rules\nE() -> 0 k\nend reaction rules\n"
    assert parse(f'substanceUnits("Number");\n{rules}{net("1 2 0 k")}') == parse(net("1 2 0 k"))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (net("1 1,9 3 k"), 22, "no species number 9"),
        (net("1 1,,2 3 k"), 22, "a number is missing"),
        (net("1 1 3"), 22, "expected a number, the reactants"),
        (net("1 1 3 kk"), 22, "kk is not a parameter"),
        (net("1 1 3 MM k K"), 22, "needs a substrate and an enzyme"),
        (net("1 1 3 Arrhenius k K"), 22, "expected"),
        (net("1 1 3 g", functions="2 g() log(St)"), 10, "ln or log10"),
        (net("1 1 3 g", functions="2 g() if((St>1),k,K)"), 10, "piecewise"),
        (net("1 1 3 g", functions="2 g() mratio(k,K,1)"), 10, "no function mratio"),
        (net("1 1 3 k", parameters="4 k 1"), 6, "in use already"),
        (net("1 1 3 k", parameters="4 q 1,5"), 6, "expected"),
        (net("1 1 3 k", species="4 G() 1"), 17, "a number of its own"),
        (net("1 1 3 k", groups="3 G 1;2"), 27, "as in 1,2*3"),
        (net("1 1 3 k").partition("end reactions")[0], 21, "truncated"),
        (net("1 1 3 k").partition("end species")[0], 12, "truncated"),
        (net("1 1 3 k") + "begin population maps\nend population maps", 29, "does not read the block"),
    ],
    ids=lambda value: "" if "\n" in str(value) else str(value),
)
def test_a_mistake_is_shown_on_its_line(text, line, cause):
    (error,) = errors(text, "m.net")
    assert (error.span.line, cause in error.message) == (line, True), error


def test_a_file_that_stops_before_its_reactions_is_refused():
    assert "no block `begin reactions`" in errors(net("").partition("begin reactions")[0], "m.net")[0].message


def test_a_mistake_as_it_is_printed(gcrn):
    assert gcrn("check", "-", stdin=net("    1 1,2 3 kk #_R1")).err == (
        "error: kk is not a parameter, a function or a group of this file\n"
        "  --> <stdin>:22:13\n"
        "   |\n"
        "22 |     1 1,2 3 kk #_R1\n"
        "   |             ^^\n"
        "help: did you mean k?\n"
    )
