"""What has been released keeps working. Nothing in tests/released/ is ever changed or taken away."""

import numpy as np
import pandas as pd

import interface
from eegsync.papers.fingelkurts.pattern_set import read_patterns
from making import defaults


def test_no_released_name_is_gone_and_every_new_one_is_listed():
    assert sorted(interface.released() - interface.current()) == []
    assert sorted(interface.current() - interface.released()) == [], "run: python tests/interface.py"


def test_a_pattern_set_of_format_1_opens_whole():
    file = interface.RELEASED.with_name("patterns-format1.parquet")
    sets, saved = read_patterns(file, defaults("fingelkurts")), pd.read_parquet(file)
    for smoothing in (False, True):
        rows = saved[saved["smoothing"] == smoothing]
        assert len(rows)
        assert np.array_equal(sets[smoothing], rows.pivot(index="pattern", columns="frequency_hz", values="power"))
