from random import Random

from flint import fmpz_mat

from gcrn_cli.algebra.linear import spanning


def test_a_tall_matrix_is_thinned_to_rows_of_the_same_rank():
    random = Random(0)
    groups = [range(start, start + 10) for start in (0, 10, 20)]
    rows = [dict(zip(random.sample(random.choice(groups), 2), (1, -1), strict=True)) for _ in range(2500)]
    rows.append({0: 1, 10: 1, 20: -2})
    thinned = spanning(rows, 30)
    assert len(thinned) < 100
    assert fmpz_mat([[row.get(j, 0) for j in range(30)] for row in thinned]).rank() == 28
