"""The channels that a question reads from the cells of qc.tsv."""

import pandas as pd
import pytest

from eegsync.questions.recordings import channels_in, each_once


@pytest.mark.parametrize(
    ("column", "cell", "names"),
    [
        ("bad_sites", "12 (noisy), 7 (flat), Fz (bridged with F3, F4)", ["12", "7", "Fz"]),
        ("delays_ms", "12 5.1; O1 -3", ["12", "O1"]),
        ("possibly_bridged", "12 7; F3 F4", ["12", "7", "F3", "F4"]),
        ("interpolated", "12 Cz", ["12", "Cz"]),
        ("bad_sites", "", []),
    ],
)
def test_a_channel_may_be_named_by_a_number(column, cell, names):
    assert channels_in(column, cell) == names


def test_a_recording_keeps_the_bridges_that_only_a_later_analysis_sees():
    rows = pd.DataFrame(
        {
            "subject": ["b", "a", "b", "a", "b"],
            "session": None,
            "bad_sites": ["Fz (flat)", None, "Fz (flat), O1 (bridged)", None, "Fz (flat)"],
            "possibly_bridged": ["", "", "F3 F4", "", "F3 F4; C3 Cz"],
        }
    )
    assert each_once(rows)[["subject", "bad_sites", "possibly_bridged"]].to_numpy().tolist() == [
        ["b", "Fz (flat), O1 (bridged)", "F3 F4; C3 Cz"],
        ["a", "", ""],
    ]
    assert each_once(rows[:0]).empty
