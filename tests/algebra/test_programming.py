"""Linear programs, and sharing a process with another user of HiGHS."""

import subprocess
import sys
from fractions import Fraction
from random import Random

import pytest

from gcrn_cli.algebra import programming
from gcrn_cli.algebra.highs import propose
from gcrn_cli.algebra.programming import minimize

TINY, HUGE = Fraction(1, 10**12), 10**20


@pytest.fixture
def always_highs(monkeypatch):
    monkeypatch.setattr(programming, "LARGEST_EXACT_PROGRAM", 0)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([({0: TINY}, 1)], {0: 10**12}),
        ([({0: TINY, 1: -1}, 0), ({1: 1}, 1)], {0: 10**12, 1: 1}),
        ([({0: HUGE, 1: -1}, 0), ({1: 1}, 1)], {0: Fraction(1, HUGE), 1: 1}),
        ([({0: 10**400}, 1)], {0: Fraction(1, 10**400)}),
        ([({0: 1}, 10**400)], {0: 10**400}),
        ([({0: 1}, 10**25)], {0: 10**25}),
        ([({0: 1}, TINY), ({0: -1}, 0)], None),
        ([({0: 1, 1: -1}, 1), ({0: -1, 1: 1}, 0)], None),
    ],
)
def test_numbers_of_any_size(always_highs, constraints, expected):
    assert minimize(constraints, [1, 1]) == expected


def test_highs_and_the_exact_method_find_the_same_cost(always_highs):
    random, feasible = Random(0), 0
    for _ in range(60):
        rows = [{j: random.choice([-2, -1, 1, 3]) for j in random.sample(range(5), 3)} for _ in range(6)]
        constraints = [(row, random.randint(0, 2)) for row in rows]
        proposed, proved = (minimize(constraints, [1] * 5, prove) for prove in (False, True))
        assert (proposed and sum(proposed.values())) == (proved and sum(proved.values()))
        feasible += proved is not None
    assert 10 < feasible < 55


def test_a_row_of_small_numbers_is_scaled_for_highs():
    assert propose([({0: TINY, 1: 2 * TINY}, 4 * TINY)], [1, 1]).solution == [0, 2]


SHARED_PROCESS = """
import highspy
from gcrn_cli.algebra.highs import propose

def own():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.minimize(solver.addVariable(lb=2))
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal

def gcrns():
    assert propose([({0: 1}, 2)], [1]).solution == [2]
"""


@pytest.mark.parametrize("order", ["gcrns(); own(); gcrns()", "own(); gcrns(); own()"])
def test_a_callers_own_highs_works_before_and_after(order):
    done = subprocess.run([sys.executable, "-c", SHARED_PROCESS + order], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
