"""The rules are those of R's `make.names` and of SPSS's variable names."""

import random
import re

import pytest

from eegsync.results.column_names import column_names

AWKWARD = ["A-1", "a_1", "A 1", "to", "NA", "in", "1", "x", "y" * 70, "_", "покой", "İ", "ﬁ²", "\t", "年齢"]


@pytest.mark.parametrize("seed", range(5))
def test_any_words_give_names_that_are_valid_and_unique(seed):
    rng = random.Random(seed)
    arbitrary = ["".join(map(chr, rng.choices(range(1, 0x500), k=rng.randint(1, 40)))) for _ in range(30)]
    columns = [tuple(rng.choices(AWKWARD + arbitrary, k=rng.choice([1, 1, 2, 8]))) for _ in range(200)]
    names = column_names([("subject",), *columns, *columns[:1], ("Subject",)], own=1)
    assert names[0] == "subject"
    assert len({name.lower() for name in names}) == len(names)
    for name in names:
        assert re.fullmatch(r"[A-Za-z](\w{0,62}[A-Za-z0-9])?", name, re.ASCII)
        assert name not in ("to", "NA", "in")


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (("Größe (cm)",), "Groesse_cm"),
        (("dwpli", "8-13", "A-1", "1"), "dwpli_8_13_A_1_1"),
        (("power", "α", "Café"), "power_alpha_Cafe"),
        (("2nd try.",), "x_2nd_try"),
        (("With",), "x_With"),
        (("% correct",), "percent_correct"),
    ],
)
def test_a_name_stays_readable(words, name):
    assert column_names([words]) == [name]


def test_a_shortened_name_keeps_some_of_each_word_and_does_not_depend_on_the_other_columns():
    first, second = (("m" * 50, "alpha", "c" * 50 + ending, "post") for ending in "12")
    names = column_names([first, second])
    assert all(re.fullmatch("m+_alpha_c+_post_[0-9a-f]{4}", name) for name in names)
    assert column_names([second]) == names[1:]
