"""Sparse solves, and the blocks of a matrix."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from gcrn_cli.numerics.matrices import irreducible_blocks, solver


def test_a_diagonal_that_is_no_good_for_pivots():
    matrix = np.array([[1e-20, 1, 1], [1, 1e-20, 1], [1, 1, 1e-20]])
    assert solver(csr_array(matrix))(np.array([5.0, 4, 3])) == pytest.approx([1, 2, 3])


def test_a_singular_matrix_gives_no_solution():
    assert not np.isfinite(solver(csr_array(np.ones((2, 2))))(np.array([1.0, 2]))).any()


def test_blocks_are_the_cycles():
    matrix = np.zeros((5, 5))
    matrix[[0, 2, 4, 0, 3], [2, 4, 0, 1, 1]] = 1
    assert [list(block) for block in irreducible_blocks(matrix)] == [[0, 2, 4], [1], [3]]
