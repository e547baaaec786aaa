from gcrn_cli.budget import Budget
from gcrn_cli.solver.search import GREEDY, Beam, Moves, beam_search

# The first move that looks best leads to a dead end, and the second goes on.
TREE = {"": ["a", "b"], "a": [], "b": ["bc"], "bc": []}


class TreeMoves(Moves):
    def __init__(self, work):
        self.budget = Budget(work)

    def successors(self, state, count):
        self.budget.spend(1)
        return TREE[state][:count]

    def solved(self, state):
        return frozenset(state)

    def difficulty(self, state):
        return (ord(state[-1]),)


def test_a_wider_beam_finds_what_a_greedy_one_misses():
    assert list(beam_search("", TreeMoves(100), GREEDY)) == ["a"]
    assert list(beam_search("", TreeMoves(100), Beam(width=1, branching=2))) == ["a"]
    assert list(beam_search("", TreeMoves(100), Beam(width=2, branching=2))) == ["a", "bc"]


def test_a_spent_budget_ends_the_search_with_the_states_that_it_has():
    assert list(beam_search("", TreeMoves(0), Beam(width=2, branching=2))) == ["a", "b"]
