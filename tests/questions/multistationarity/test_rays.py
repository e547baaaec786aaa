from itertools import combinations
from random import Random

import pytest
import sympy

from gcrn_cli.budget import Budget
from gcrn_cli.pipeline.check.stoichiometry import blocks_of
from gcrn_cli.questions.multistationarity.rays import extreme_rays


@pytest.mark.parametrize("seed", range(4))
def test_the_rays_are_the_least_sets_of_reactions_that_balance(seed):
    random = Random(seed)
    vectors = [[random.randint(-2, 2) for _ in range(3)] for _ in range(7)]
    expected = set()
    for support in (subset for size in range(1, 5) for subset in combinations(range(7), size)):
        kernel = sympy.Matrix([vectors[j] for j in support]).T.nullspace()
        if len(kernel) == 1 and all(entry > 0 for entry in kernel[0]):
            expected.add(frozenset(support))
    blocks = blocks_of([{i: entry for i, entry in enumerate(vector) if entry} for vector in vectors])
    assert {frozenset(ray) for block in blocks for ray in extreme_rays(block, Budget())} == expected
