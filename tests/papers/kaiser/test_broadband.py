"""Relative power and the broadband cells are taken over one span for everyone, whatever a file's header says."""

import numpy as np
import pandas as pd
import pytest

from eegsync.group.findings import found_by
from eegsync.papers.kaiser.cells import CELLS, MEASURES
from eegsync.papers.kaiser.figures import DRAWINGS
from eegsync.papers.kaiser.metric import measure
from eegsync.papers.kaiser.phase import short_time
from eegsync.papers.kaiser.stats import analyse
from eegsync.papers.kaiser.surrogate import measure_nulls
from eegsync.store.batches import write_metrics
from eegsync.store.reader import MetricsFile
from support.making import defaults, frame_of, noise, recording_of

SITES = ["F3", "F4", "P7", "O1"]
SETTINGS = defaults("kaiser", sites=SITES, surrogates=1, permutations=99, people=["all"])
OVER_BROADBAND = {
    "relative_power", "spectral_correlation", "spectral_entropy", "joint_entropy", "entropy_modulation",
    "rogue_frequency", "phase_entropy", "joint_phase_entropy", "phase_entropy_modulation", "rogue_frequency_by_phase",
}  # fmt: skip


def low_passed(lowpass_hz, number=0):
    signals = noise(len(SITES), seed=number).astype(np.float32)
    return recording_of(signals, SITES, subject=f"s{number}", condition="eyes_closed", lowpass_hz=lowpass_hz), signals


def measured(recording, signals, settings=SETTINGS):
    return measure(recording, dict(short_time(recording, signals)), settings)


def test_a_recording_that_misses_a_band_has_no_broadband_value_and_a_remark():
    metrics = measured(*low_passed(40))
    nulls = measure_nulls(*low_passed(40), SETTINGS)
    assert CELLS.keys() - set(frame_of([metrics])["measure"]) == OVER_BROADBAND
    assert CELLS.keys() - set(frame_of([nulls], "null")["measure"]) == OVER_BROADBAND
    assert "no relative power and no broadband measure" in metrics.remarks[-1]
    assert "only bands that all recordings reach" in metrics.remarks[-1]


def test_with_bands_that_all_reach_the_header_changes_no_value():
    settings = defaults("kaiser", sites=SITES, bands={"theta": [4, 8], "alpha": [8, 12], "beta": [12, 30]})
    narrow, wide = (measured(*low_passed(hz), settings) for hz in (30, 64))
    rows = frame_of([narrow])
    pd.testing.assert_frame_equal(rows, frame_of([wide]))
    assert set(rows["measure"]) >= OVER_BROADBAND
    assert set(rows.query("band == 'broadband'")[["f_low", "f_high"]].itertuples(index=False)) == {(4, 30)}
    assert not narrow.remarks


@pytest.mark.parametrize("n_reaching", [0, 1, 7])
def test_the_group_steps_use_those_who_have_a_broadband_value(tmp_path, n_reaching):
    cohort = [low_passed(64 if number < n_reaching else 40, number) for number in range(9)]
    settings = SETTINGS | {"traits": {"age": {f"s{number}": 5 + 3 * number for number in range(9)}}}
    write_metrics(tmp_path / "metrics", MEASURES, [measured(*person) for person in cohort])
    write_metrics(tmp_path / "nulls", MEASURES, [measure_nulls(*person, settings) for person in cohort], extra=["null"])
    read, read_nulls = MetricsFile(tmp_path / "metrics").rows, MetricsFile(tmp_path / "nulls").rows
    recording, signals = cohort[0]

    findings = found_by(
        lambda findings: analyse(findings, read, read_nulls, lambda _: (recording, {"signal": signals}), settings)
    )

    counts = pd.concat([findings.tables["table1"], findings.tables["table7"]]).groupby("measure")["n"].max()
    assert counts.to_dict() == {name: n_reaching if name in OVER_BROADBAND else 9 for name in CELLS}
    scored = findings.tables["zscores"].query("band == 'alpha' and site == 'O1'").count()
    assert scored["corticality"] == 9
    assert scored["cordance"] == (n_reaching if n_reaching > 1 else 0)
    assert DRAWINGS["figure9"](findings.plotted["figure9"]).axes
    assert DRAWINGS["person"](findings.plotted["person"].query("subject == 's8'")).axes
