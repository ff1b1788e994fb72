import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eegsync.group.cohort import compared_conditions, complete, cube, known_in_all, people_asked_for, tidy

ROWS = pd.DataFrame(
    [
        ("s1", "Fz", "Cz", 1.0),
        ("s1", "Fz", "Cz", 3.0),
        ("s1", "Fz", "Cz", np.nan),
        ("s2", "Cz", "Fz", 5.0),
        ("s2", "Fz", "Oz", 6.0),
        ("s2", "Fz", None, 7.0),
        ("s3", "Fz", "Cz", 8.0),
    ],
    columns=["subject", "site_a", "site_b", "value"],
)


def test_a_cube_averages_repeats_keeps_a_pairs_direction_and_leaves_other_labels_out():
    values = cube(ROWS, subject=["s1", "s2"], pair=[("Fz", "Cz"), ("Cz", "Fz")])
    np.testing.assert_array_equal(values, [[2, np.nan], [np.nan, 5]])


def test_a_site_takes_no_value_of_a_pair():
    np.testing.assert_array_equal(cube(ROWS, site=["Fz", "Cz"]), [7, np.nan])


def test_an_axis_without_labels_gives_an_empty_cube():
    assert cube(ROWS, subject=["s1", "s2"], pair=[]).shape == (2, 0)


def test_tidy_is_the_reverse_of_cube():
    values = np.arange(6.0).reshape(3, 2)
    axes = {"band": ["theta", "alpha", "beta"], "pair": [("Fz", "Cz"), ("Fz", "Pz")]}
    np.testing.assert_array_equal(cube(tidy({"value": values}, **axes), **axes), values)


def test_a_subject_who_lacks_one_level_is_left_out_of_all():
    values = np.array([[1, 2, 3], [4, np.nan, 6]])
    np.testing.assert_array_equal(complete(values), [[1, 4], [3, 6]])
    np.testing.assert_array_equal(known_in_all(values), [[1, np.nan, 3], [4, np.nan, 6]])


@pytest.mark.parametrize(("people", "expected"), [([], []), (["s2", "s9"], ["s2"]), (["all"], ["s1", "s2"])])
def test_figures_are_for_the_people_who_are_named_or_for_all(people, expected):
    assert people_asked_for(["s1", "s2"], {"people": people}) == expected


def test_conditions_are_compared_by_scipys_paired_t_test_and_holms_correction():
    values = np.random.default_rng(0).normal(size=(2, 2, 12))
    values[0, 0] += 2
    table = compared_conditions(values, ["closed", "open"], band=["alpha", "beta"])
    p = stats.ttest_rel(values[0], values[1], axis=1).pvalue
    assert table["p"].to_numpy() == pytest.approx(p)
    assert table["p_holm"].to_numpy() == pytest.approx([2 * p[0], p[1]])
