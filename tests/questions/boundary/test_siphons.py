"""The faces that can hold an equilibrium, against all subsets and against hand calculation."""

from itertools import combinations
from random import Random

import pytest
from random_networks import random_complex
from scipy.optimize import linprog

from gcrn_cli import parse
from gcrn_cli.budget import Budget
from gcrn_cli.questions.boundary.restriction import UndefinedRateError, face_of
from gcrn_cli.questions.boundary.siphons import SiphonSearch, find_faces, keeping
from gcrn_cli.questions.boundary.stopping import largest_siphon

ENZYME = "E + S <-> ES -> E + P"


def zero_sets(text, **options):
    return [",".join(face.zero) for face in find_faces(parse(text), Budget(), **options).listed]


def random_network(random):
    sides = [(random_complex(random, "ABCDE"), random_complex(random, "ABCDE")) for _ in range(random.randint(2, 7))]
    written = [[" + ".join(f"{n} {name}" for name, n in side.items()) or "0" for side in pair] for pair in sides]
    arrows = [
        random.choice([" -> ", " -> ", " <-> "]).join(pair)
        for pair, (a, b) in zip(written, sides, strict=True)
        if a != b
    ]
    return parse("\n".join(["[species] A, B, C, D, E", "A + B <-> C", *arrows]))


def balances(network, zero):
    running = [reaction for reaction in network.reactions if zero.isdisjoint(reaction.source)]
    rows = [[reaction.change.get(name, 0) for reaction in running] for name in network.species]
    if not running or any(any(row) and min(row) * max(row) >= 0 for row in rows):
        return not running
    return linprog([0] * len(running), A_eq=rows, b_eq=[0] * len(rows), bounds=(1, None)).success


def test_the_faces_are_the_subsets_that_leave_a_consistent_network():
    random, seen = Random(0), 0
    for _ in range(40):
        network = random_network(random)
        subsets = (frozenset(chosen) for size in range(1, 6) for chosen in combinations(network.species, size))
        expected = sorted(sorted(zero) for zero in subsets if balances(network, zero))
        found = find_faces(network, Budget())
        assert (sorted(sorted(face.zero) for face in found.listed), found.exhaustive) == (expected, True)
        seen += len(expected)
    assert seen > 60


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (ENZYME, ["E,ES", "S,ES", "E,S,ES", "E,ES,P", "S,ES,P", "E,S,ES,P"]),
        ("0 <-> A", []),
        ("dX/dt = V/(1 + (K/X)^n) - d*X", ["X"]),
        ("dX/dt = V/(1 + (X/K)^n) - d*X", []),
        ("dX/dt = V - V*K/(K + X) - d*X", ["X"]),
        ("dX/dt = r*X*log(K/X)", ["X"]),
        ("0 -> A; V/(1 + K/(A + B))\nA -> B; k*A\nB -> 0; d*B", ["A,B"]),
        ("dV/dt = a - V - c*X\ndX/dt = X*(V - d)", ["X"]),
    ],
)
def test_faces_for_any_law(model, expected):
    assert zero_sets(model) == expected


def test_a_face_on_which_a_rate_has_no_limit_is_left_out():
    leslie = parse("dN/dt = r*N*(1 - N/K) - a*N*P\ndP/dt = s*P*(1 - P/(c*N))")
    found = find_faces(leslie, Budget())
    assert ([face.zero for face in found.listed], found.undefined) == ([("P",)], (("N",),))
    with pytest.raises(UndefinedRateError):
        face_of(leslie, ["N"])


def test_a_species_that_is_used_while_absent_keeps_its_equation():
    (face,) = find_faces(parse("0 -> A; a\nA -> B; k\nB -> 0; d*B"), Budget()).listed
    assert (face.zero, face.balanced, face.present, face.invariant) == (("A",), ("A",), ("B",), False)


def test_a_list_that_is_cut_short_says_so():
    model = "\n".join(f"0 <- X{i} <-> 2 X{i}" for i in range(30))
    found = find_faces(parse(model), Budget())
    assert (len(found.listed), found.exhaustive) == (100, False)
    assert [len(face.zero) for face in found.listed] == [1] * 30 + [2] * 70
    assert find_faces(parse(ENZYME), Budget(), most=6).exhaustive
    assert not find_faces(parse(ENZYME), Budget(), most=5).exhaustive
    assert not find_faces(parse(ENZYME), Budget(1)).exhaustive


def test_faces_can_be_chosen():
    network = parse(ENZYME)
    assert zero_sets(ENZYME, absent=["P", "E"]) == ["E,ES,P", "E,S,ES,P"]
    search = SiphonSearch(network, Budget(), allowed=keeping([frozenset(["E", "ES"])]))
    assert list(search.zero_sets(with_idle=False)) == [{"S", "ES"}]


def test_the_largest_siphon():
    network = parse(ENZYME)
    assert largest_siphon(network, ["S", "ES", "P"]) == {"S", "ES", "P"}
    assert largest_siphon(network, ["ES", "P"]) == set()
