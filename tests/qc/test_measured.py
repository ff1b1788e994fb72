"""`seconds_measured` of each analysis, on 60 s of which 21-30 s are marked."""

import numpy as np
import pytest

from eegsync.connectivity import metric as connectivity
from eegsync.papers.bezerianos.epochs import seconds_in_trials
from eegsync.papers.faustino import metric as faustino
from eegsync.papers.faustino.phase import band_phases
from eegsync.papers.fingelkurts import phase as fingelkurts
from eegsync.papers.kaiser import metric as kaiser
from eegsync.papers.kaiser.phase import short_time
from eegsync.recordings.recording import Event, Mark
from eegsync.study.schema import study_schema, with_defaults
from support.making import defaults, noise, recording_of

SITES = ["F3", "F4", "O1"]
SIGNALS = noise(3, 60).astype(np.float32)
CUES = [Event(second * 128, "cue") for second in (5, 6, 25, 40)]
RECORDING = recording_of(SIGNALS, SITES, marks=[Mark(21 * 128, 30 * 128, "blink")], events=CUES)


def test_connectivity_measures_whole_windows():
    keys = {"conditions": ["c"], "window_s": 8, "measures": ["coherence"]}
    *_, notes = connectivity.measure(
        RECORDING, SIGNALS, with_defaults(keys, study_schema()["properties"]["connectivity"])
    )
    assert (RECORDING.clean_seconds, notes.facts["seconds_measured"]) == (51, 8 * (21 // 8 + 30 // 8))


def test_overlapping_windows_and_trials_count_once():
    metrics = kaiser.measure(RECORDING, dict(short_time(RECORDING, SIGNALS)), defaults("kaiser", sites=SITES))
    assert 50 <= metrics.facts["seconds_measured"] <= 51
    ((_, power),) = fingelkurts.records(RECORDING, SIGNALS, defaults("fingelkurts"))
    assert 51 - 3 * fingelkurts.STEP_S < fingelkurts.seconds_in(power) <= 51
    assert seconds_in_trials(RECORDING, defaults("bezerianos", event="cue", epoch_ms=[-1000, 2000])) == 4 + 3


def test_a_filters_margins_are_not_measured():
    """A Gaussian band 4 Hz wide reaches 0.28 s, from both ends and both sides of the mark."""
    settings = defaults("faustino", sites=SITES, bands={"alpha": [8, 12]}, fine_bands={})
    metrics = faustino.measure(RECORDING, dict(band_phases(RECORDING, SIGNALS, settings)), settings)
    assert metrics.facts["seconds_measured"] == pytest.approx(51 - 4 * 0.28, abs=0.03)
