from fractions import Fraction

import pytest

from gcrn_cli.algebra.expression import ONE, call, number, power, real, symbol
from gcrn_cli.algebra.notation import written
from gcrn_cli.ir.laws import Law, LawError, Ode, reactions_of, resplit
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry

A, B, K, V, W, b, f, g, k, n = map(symbol, "ABKVWbfgkn")


def described(reactions):
    return [(dict(r.change), written(r.flux)) for r in reactions]


def of_law(rate, **values):
    return reactions_of([Law(Complex({"A": 1}), Complex({"B": 1}), rate)], [], ["A", "B"], values)


def test_a_net_rate_over_one_denominator_is_two_reactions():
    assert described(of_law((V * A - W * B) / (ONE + A + B)).reactions) == [
        ({"A": -1, "B": 1}, "A*V/(1 + A + B)"),
        ({"A": 1, "B": -1}, "B*W/(1 + A + B)"),
    ]


def test_a_difference_of_constants_has_the_sign_that_the_values_give_it():
    assert described(of_law(k * (ONE - f) * A, f=2).reactions) == [({"A": 1, "B": -1}, "A*k*(f - 1)")]


def test_a_negative_constant_reverses_its_reaction_until_it_is_set_positive():
    found = of_law(real("k") * A, k=-2)
    assert described(found.reactions) == [({"A": 1, "B": -1}, "-A*k")]
    network = Network(("A", "B"), found.reactions, {"k": 3}, notes=found.notes)
    assert described(resplit(network).reactions) == [({"A": -1, "B": 1}, "A*k")]
    assert found.notes and not resplit(network).notes


def test_a_difference_in_a_denominator_leaves_the_flux_without_a_sign():
    assert all(r.signed for r in of_law(V * (ONE - B) / (K + ONE - B)).reactions)


def test_the_root_of_a_negative_constant_is_refused():
    with pytest.raises(LawError):
        of_law(real("k") ** Fraction(1, 2) * A, k=-2)


def test_terms_that_odes_share_are_one_reaction():
    S, Y = real("S"), real("Y")
    infection = b * S * Y / (S + Y)
    found = reactions_of([], [Ode("S", g * Y - infection), Ode("Y", infection - (g + k) * Y)], ["S", "Y"], {})
    assert not found.real
    assert sorted(described(found.reactions), key=lambda pair: pair[1]) == [
        ({"S": -1, "Y": 1}, "S*Y*b/(S + Y)"),
        ({"Y": -1, "S": 1}, "Y*g"),
        ({"Y": -1}, "Y*k"),
    ]


def test_a_variable_is_real_if_its_derivative_can_be_negative_at_zero():
    U, w, z = map(real, "Uwz")
    odes = [Ode("U", g * (real("E") - U)), Ode("w", ONE / (ONE + call("exp", -U)) - w), Ode("z", U - z)]
    assert reactions_of([], odes, list("Uwz"), {"E": -60}).real == {"U", "z"}


def test_an_exponent_stays_a_name_unless_its_base_may_be_negative():
    assert "n" in written(of_law(power(A / K, n), n=2).reactions[0].flux)
    found = of_law(power(ONE - B, n), n=2)
    assert [r.flux for r in found.reactions] == [ONE, B * B, number(2) * B]


def test_sums_that_only_the_odes_conserve_are_found():
    def laws(*rates, values=None):
        steps = [({"A": 1}, {}), ({}, {"B": 1}), ({}, {"B": 1})]
        given = [Law(Complex(left), Complex(right), rate) for (left, right), rate in zip(steps, rates, strict=True)]
        reactions = reactions_of(given, [], ["A", "B"], {"f": Fraction(1, 2)}).reactions
        return laws_beyond_stoichiometry(Network(("A", "B"), reactions), values)

    assert laws(k * A, f * k * A, (ONE - f) * k * A) == ({"A": 1, "B": 1},)
    assert laws(k, k * A / (K + A), k * K / (K + A)) == ({"A": 1, "B": 1},)
    assert laws(k * A, f * A, g * A) == ()
    assert laws(k * A, f * A, g * A, values={"k": 1, "f": 1, "g": 1}) == ({"A": 2, "B": 1},)


def test_a_share_without_a_value_is_positive_and_a_net_growth_rate_has_no_sign():
    assert described(of_law(k * (ONE - f) * A).reactions) == [({"A": -1, "B": 1}, "A*k*(1 - f)")]
    assert sorted(flux for _, flux in described(of_law(k * (f - ONE) * A).reactions)) == ["A*f*k", "A*k"]
    vaccinated = reactions_of([], [Ode("A", (ONE - f) * b - k * real("A"))], ["A"], {})
    assert not vaccinated.real


def test_a_sum_with_irrational_weights_is_not_given_rational_ones():
    """B' = (1 + sqrt 2) A and C' = A conserve B - (1 + sqrt 2) C, which has no rational multiple."""
    rates = {"B": (ONE + number(2) ** Fraction(1, 2)) * A / (K + A), "C": A / (K + A)}
    laws = [Law(Complex(), Complex({name: 1}), rate) for name, rate in rates.items()]
    assert laws_beyond_stoichiometry(Network(("A", "B", "C"), reactions_of(laws, [], "ABC", {}).reactions)) == ()
