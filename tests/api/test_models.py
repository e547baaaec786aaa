"""Setting, fixing and dropping from Python."""

from fractions import Fraction

import oracle
import pytest
import sympy

from gcrn_cli import InputError, analyze, check_network, convert, parse, solve

LEAKY = "A <-> B @ on, off\nloss: B -> 0 @ leak"


@pytest.mark.parametrize("options", [{"values": {"leak": 0}}, {"values": {"loss": 0}}, {"fix": "A"}, {"fix": ["A"]}])
def test_a_network_is_changed_by_the_function_or_as_it_is_read(options):
    assert analyze(parse(LEAKY)).status == "none"
    assert analyze(parse(LEAKY), **options).status == "explicit"
    assert check_network(parse(LEAKY), **options).rank == 1


def test_values_go_into_formulas_and_stay_values_of_a_network():
    assert oracle.same(analyze(parse("0 <-> A @ k, d"), values={"k": 0.1, "d": "2*e"}).species["A"], "1/(20*e)")
    network = parse("0 <-> A @ k, d", values={"k": 0.1, sympy.Symbol("d"): sympy.Rational(1, 3)})
    assert dict(network.values) == {"k": Fraction(1, 10), "d": Fraction(1, 3)}
    assert solve(network).states[0].values == {"A": 0.3}
    assert parse(convert(network)) == network


def test_inert_species_are_dropped():
    assert parse("A -> B + W\nB -> A", drop_inert=True).species == ("A", "B")


def test_a_total_is_named_by_its_sum_or_by_a_species():
    network = parse("A <-> B @ 2, 1")
    for totals in ({"A + B": 6}, {"B": 6}, {sympy.Symbol("A") + sympy.Symbol("B"): 6}):
        assert solve(network, totals=totals).states[0].values == {"A": 2, "B": 4}


@pytest.mark.parametrize(
    "options",
    [
        {"values": {"on": float("nan")}},
        {"values": {"on": sympy.oo}},
        {"values": {"on": "1 +"}},
        {"values": {"absent": 1}},
        {"fix": "absent"},
        {"mass_action": True},
    ],
)
def test_mistakes(options):
    with pytest.raises(InputError):
        analyze(parse(LEAKY), **options)


def test_a_misspelt_argument_is_not_ignored():
    with pytest.raises(TypeError, match="drop_innert"):
        analyze(parse(LEAKY), drop_innert=True)
