from random import Random

import pytest

from gcrn_cli.pipeline.check import stoichiometry
from gcrn_cli.pipeline.check.stoichiometry import blocks_of


@pytest.mark.parametrize("seed", range(20))
def test_leaving_out_reverse_reactions_changes_no_block(monkeypatch, seed):
    random = Random(seed)
    vectors = [
        {s: random.choice([-2, -1, 1]) for s in random.sample("ABCDEFGH", random.randint(0, 2))} for _ in range(9)
    ]
    vectors += [{s: -count for s, count in vector.items()} for vector in random.choices(vectors, k=6)]
    in_full = blocks_of(vectors)
    monkeypatch.setattr(stoichiometry, "MOST_ELIMINATED_IN_FULL", 0)
    blocks = blocks_of(vectors)
    assert [(block.reactions, block.rank) for block in blocks] == [(block.reactions, block.rank) for block in in_full]
    for block in blocks:
        flux = block.flux({j: random.randint(1, 99) for j in block.free})
        assert all(sum(flux[j] * vectors[j].get(s, 0) for j in block.reactions) == 0 for s in "ABCDEFGH")
