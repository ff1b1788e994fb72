from itertools import permutations

import numpy as np
import pytest

from eegsync.numerics.pairs import matrix_of_pairs, off_diagonal, square, upper_pairs


@pytest.mark.parametrize("n_sites", range(2, 12))
def test_a_square_gives_its_pairs_back(n_sites):
    pairs = np.random.default_rng(0).random(n_sites * (n_sites - 1) // 2)
    assert np.array_equal(upper_pairs(square(pairs)), pairs)


def test_the_ninety_directed_values_of_ten_sites_make_no_square():
    with pytest.raises(ValueError, match="90 values are not one for each pair"):
        square(np.arange(90.0))


def test_a_matrix_reads_from_row_to_column():
    first, second = np.array(list(permutations(range(3), 2))).T
    values = np.arange(6.0)
    assert np.array_equal(off_diagonal(matrix_of_pairs(3, first, second, values, "directed")), values)
    assert off_diagonal(matrix_of_pairs(2, [1], [0], [0.5], "antisymmetric")).tolist() == [-0.5, 0.5]
    # Three sites have six directed values, as many as four sites have pairs.
    with pytest.raises(ValueError, match="some stand in both orders"):
        matrix_of_pairs(3, first, second, values, "symmetric")
