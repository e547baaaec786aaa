"""What holds only at the given values: rates that cancel, fixed species, and zeros by coincidence."""

import pytest

from gcrn_cli import parse, solve
from gcrn_cli.numerics.problem import problem_of
from gcrn_cli.questions.states.in_numbers import in_numbers


def test_opposite_reactions_are_netted():
    (reaction,) = in_numbers(problem_of(parse("A -> 2 A @ 1\nA -> 0 @ 3"))).network.reactions
    assert (reaction.change, reaction.rate.coefficient) == ({"A": -1}, 2)


def test_a_fixed_species_at_zero_freezes_what_needs_it():
    result = solve(parse("E + A -> E + B @ 1\nB <-> C @ 1, 1\nE = 0\nA = 3\nB = 4\nC = 0"))
    assert [state.values for state in result.boundary] == [{"E": 0, "A": 3, "B": 2, "C": 2}]
    assert not result.continua


def test_a_fixed_species_whose_value_makes_a_sum_conserved_has_no_sensitivity():
    network = parse("E + A -> E + 2 A @ 1\nA -> 0 @ 2\nE = 2\nA = 5")
    (state,) = solve(network, sensitivity=True).states
    assert (state.values, state.sensitivities["A"]) == ({"E": 2, "A": 5}, {"A": 1})


def test_a_species_that_is_zero_only_because_a_difference_vanishes():
    network = parse("0 -> H; 1 - H\n0 -> M; (1 - H)^2\nM -> 0; M\nH = 0.5\nM = 1")
    (state,) = solve(network).boundary
    assert (state.values, state.stability) == ({"H": 1, "M": 0}, "stable")


def test_a_face_is_no_equilibrium_while_an_absent_species_is_made():
    result = solve(parse("0 -> H; 1 - H\n0 -> M; (1.001 - H)^2\nM -> 0; M\nH = 0.5\nM = 1"))
    assert ([state.values["M"] for state in result.states], result.boundary) == ([pytest.approx(1e-6)], ())
