"""Which windows an estimate rests on: those matched within a person, and those pooled over runs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eegsync import connectivity
from eegsync.connectivity.methods import methods_text
from eegsync.connectivity.metric import measure_batch
from eegsync.connectivity.settings import MEASURES
from eegsync.errors import InputError
from eegsync.measures.envelopes import ENVELOPE
from eegsync.recordings.recording import Event, Mark, Recording
from eegsync.store.batches import gather, write_metrics
from eegsync.study.schema import study_schema, with_defaults
from support.making import frame_of

SITES = ["F3", "F4", "P3", "P4"]
BANDS = {"alpha": [8, 13], "beta": [13, 30]}
SPECTRAL = ["coherence", "dwpli", "power", "log_power"]


def run_of(name, seconds, condition="a", subject="s", sites=SITES, sfreq=128, **fields):
    signals = np.random.default_rng(list(name.encode())).normal(0, 10, (len(sites), seconds * sfreq))
    return Recording(subject, condition, name, sites, sfreq, seconds * sfreq, **fields), {"signal": signals}


def settings_of(**keys):
    keys = {"conditions": ["a"], "measures": SPECTRAL, "bands": BANDS} | keys
    reference = keys.pop("reference", "as_recorded")
    return with_defaults(keys, study_schema()["properties"]["connectivity"]) | {"reference": reference}


def measured(runs, **keys):
    """The rows, and each recording's notes."""
    results = list(measure_batch(runs, settings_of(**keys)))
    return frame_of(results), {result.identity[2]: result for result in results if not result.measures}


def windows_in(table):
    return table.query("measure == 'windows'")["value"].tolist()


def epochs_of(run, starts=None, length=256):
    signals = run[1]["signal"]
    starts = range(0, signals.shape[1] - length + 1, length) if starts is None else starts
    return np.array([signals[:, start : start + length] for start in starts])


def assert_equals_the_notebook(table, epochs, sites=SITES):
    expected = connectivity.measure(epochs, 128, sites, measures=SPECTRAL, bands=BANDS).to_frame()
    assert table["measure"].tolist() == expected["measure"].tolist()
    np.testing.assert_allclose(table["value"], expected["value"], rtol=1e-9, atol=1e-12)


def test_matching_gives_every_recording_of_a_person_the_fewest_windows_evenly_spaced():
    runs = [run_of("long", 42), run_of("again", 20), run_of("short", 12, "b"), run_of("later", 16, "b", session="2")]
    table, notes = measured([*runs, run_of("other", 30, subject="t")], windows="matched")
    assert windows_in(table) == [6, 6, 6, 6, 15]
    assert_equals_the_notebook(table.query("recording == 'long'"), epochs_of(runs[0])[::4])
    assert notes["long"].facts == {"windows": 6, "seconds_measured": 12}
    assert notes["long"].remarks == ["matching kept 6 of 21 windows, as b in short has no more"]
    assert notes["again"].remarks == []


def test_a_recording_that_cannot_be_measured_sets_nobodys_number():
    runs = [run_of("good", 30), run_of("short", 8, "b"), run_of("dull", 12, "c", lowpass_hz=10)]
    table, notes = measured(runs, windows="matched")
    assert windows_in(table) == [15]
    assert [name for name in notes if notes[name].excluded] == ["short", "dull"]


def test_matched_envelopes_are_those_of_that_number_of_windows():
    long = run_of("long", 40)
    matched = measured([long, run_of("short", 20, "b")], windows="matched", measures=["aec"])[0]
    fixed, whole = (measured([long], windows=windows, measures=["aec"])[0]["value"] for windows in (10, "all"))
    assert matched.query("condition == 'a'")["value"].tolist() == fixed.tolist() != whole.tolist()


def with_trials(name, left, right):
    events = [Event(128 * second, "L" if second < left else "R") for second in range(left + right)]
    return run_of(name, 20, events=events)


EVENTS = {"left": ["L"], "right": ["R"]}


def test_pooled_trials_equal_the_concatenated_epochs_even_where_no_run_has_enough():
    runs = [with_trials("r1", 3, 4), with_trials("r2", 4, 4), with_trials("r3", 2, 0)]
    table, notes = measured(runs, events=EVENTS, pool=True)
    left = [epochs_of(run, range(0, 128 * count, 128), 128) for run, count in zip(runs, (3, 4, 2), strict=True)]
    assert_equals_the_notebook(table.query("condition == 'left'"), np.concatenate(left))
    assert (windows_in(table), table["recording"].isna().all()) == ([9, 8], True)
    assert not any(entry.excluded for entry in notes.values())
    assert notes["r1"].facts == {"windows": 8, "seconds_measured": 7}
    assert notes["r1"].remarks == ["pooled with r2, r3", "windows: left 3 of 9, right 4 of 8"]
    assert windows_in(measured(runs, events=EVENTS, pool=True, windows="matched")[0]) == [8, 8]


def test_a_number_of_windows_is_spread_over_the_pooled_sample():
    runs = [run_of("r1", 8), run_of("r2", 10)]
    table, _ = measured(runs, pool=True, windows=5)
    assert_equals_the_notebook(table, np.concatenate([epochs_of(run) for run in runs])[::2])
    table, notes = measured(runs, pool=True, windows=10)
    assert (table.empty, notes["r1"].excluded) == (True, True)
    assert "9 clean windows, and the key windows asks for 10" in notes["r2"].remarks[0]


def test_a_pool_keeps_the_channels_that_are_good_in_all_runs_under_one_average_reference():
    runs = [run_of("r1", 10), run_of("r2", 10, sites=SITES[1:])]
    unusable = run_of("r3", 10, sites=SITES[:2], marks=[Mark(0, 1280, "blink")])
    shared = np.concatenate([epochs_of(run)[:, -3:] for run in runs])
    assert_equals_the_notebook(measured([*runs, unusable], pool=True)[0], shared, SITES[1:])
    for _, arrays in runs:
        arrays["signal"] -= arrays["signal"].mean(axis=0)
    table, notes = measured(runs, pool=True, reference="average")
    assert_equals_the_notebook(table, shared - shared.mean(axis=1, keepdims=True), SITES[1:])
    assert "lacks them: F3" in notes["r1"].remarks[0]


def test_runs_without_two_common_channels_are_excluded_with_the_cause():
    table, notes = measured([run_of("r1", 10, sites=SITES[:2]), run_of("r2", 10, sites=SITES[2:])], pool=True)
    assert (table.empty, "share no two good channels" in notes["r1"].remarks[0]) == (True, True)


def test_runs_of_different_rates_are_pooled_in_the_bands_that_both_reach():
    runs = [run_of("fast", 10, sfreq=160), run_of("slow", 10, sfreq=50)]
    for (recording, arrays), amplitude in zip(runs, (10, 20), strict=True):
        arrays["signal"] = np.tile(
            amplitude * np.sin(2 * np.pi * 10 * np.arange(recording.n_samples) / recording.sfreq), (4, 1)
        )
    table, notes = measured(runs, pool=True, measures=["power"])
    power = table.query("measure == 'power' and site_a == 'F3'")
    assert (power["band"].tolist(), windows_in(table)) == (["alpha"], [10])
    assert power["value"].item() == pytest.approx((10**2 / 2 + 20**2 / 2) / 2, rel=0.005)
    assert any("does not reach them: beta" in remark for remark in notes["fast"].remarks)


def test_pooled_envelopes_are_those_of_one_recording_with_a_gap():
    runs = [run_of("r1", 10), run_of("r2", 14)]
    signals = np.hstack([arrays["signal"] for _, arrays in runs])
    joined = replace(runs[0][0], n_samples=signals.shape[1], marks=[Mark(1280, 1280, "gap")]), {"signal": signals}
    pooled, expected = (measured(given, pool=True, measures=list(ENVELOPE))[0] for given in (runs, [joined]))
    np.testing.assert_allclose(pooled["value"], expected["value"], atol=1e-5)


def test_sessions_are_pooled_apart_and_no_order_of_recordings_changes_the_file(tmp_path):
    runs = [run_of(f"r{number}", 6 + 2 * number, session=str(number % 2)) for number in range(4)]
    tables = []
    for order in (runs, runs[::-1]):
        write_metrics(tmp_path / "batch", MEASURES, measure_batch(order, settings_of(pool=True)))
        gather([tmp_path / "batch"], tmp_path / "all")
        tables.append(pd.read_parquet(tmp_path / "all"))
    pd.testing.assert_frame_equal(*tables)
    assert windows_in(tables[0]) == [3 + 5, 4 + 6]


def test_stored_cross_spectra_are_neither_matched_nor_pooled_and_say_so():
    hz = np.arange(1.0, 31).tolist()
    factor = np.random.default_rng(0).normal(size=(4, 4, 60)).view(complex)
    stored = Recording("s", "a", "stored", SITES, 60, 0, stored_hz=hz, stored_windows=6), {"signal": factor}
    table, notes = measured([stored, run_of("r1", 20)], windows="matched", pool=True)
    assert windows_in(table) == [6, 10]
    assert [word in " ".join(notes["stored"].remarks) for word in ("cannot choose", "cannot be pooled")] == [True] * 2


def test_the_methods_text_says_what_was_matched_and_pooled():
    text = methods_text(settings_of(windows="matched", pool=True), stored=False)
    assert ("matched within each person" in text, "pooled into one sample" in text) == (True, True)


def test_one_recording_in_a_notebook_cannot_be_matched():
    with pytest.raises(InputError, match="needs all of a person's recordings"):
        connectivity.measure(run_of("r", 20)[1]["signal"], 128, windows="matched")
