"""The measures with the trials' window moved, with and without the evoked response."""

from dataclasses import replace

import mne_connectivity
import numpy as np
import pandas as pd
import pytest

from eegsync.connectivity.methods import methods_text
from eegsync.connectivity.metric import measure_batch
from eegsync.connectivity.settings import measures_written
from eegsync.recordings.recording import Event, Mark, Recording
from eegsync.study.schema import study_schema, with_defaults
from support.making import frame_of
from support.plain import PEERS_NAMES
from support.trials import COURSE, SFREQ, SITES, burst, evoked, task

EVERY = [*PEERS_NAMES, "phase_slope", "trgc", "rho", "power", "log_power"]


def settings_of(**keys):
    keys = {"conditions": ["task"]} | COURSE | {"events": ["go"]} | keys
    return with_defaults(keys, study_schema()["properties"]["connectivity"]) | {"reference": "as_recorded"}


def measured(*runs, **keys):
    results = list(measure_batch(runs, settings_of(**keys)))
    return frame_of(results), results[-1]


def whole_head(table, measure, band="alpha"):
    rows = table[(table["measure"] == measure) & (table["band"] == band) & table["site_a"].isna()]
    return rows.set_index("time_ms")["value"]


def test_each_measure_at_each_time_equals_mne_connectivitys():
    run = task("s", np.random.default_rng(0), burst)
    table, _ = measured(run, measures=[*PEERS_NAMES, "phase_slope"], times_ms={"first": -400, "last": 700, "step": 500})
    pairs = table.dropna(subset="site_b").query("band == 'beta'")
    assert pairs["time_ms"].unique().tolist() == [-400, 100, 600]
    onsets = [sample for sample, name in run[0].events if name == "go"]
    keys = {"indices": np.triu_indices(6, 1), "sfreq": SFREQ, "mode": "fourier", "fmin": 18, "fmax": 28}
    for time_ms, rows in pairs.groupby("time_ms"):
        epochs = np.array([run[1]["signal"][:, onset + round(time_ms / 10) - 20 :][:, :40] for onset in onsets])
        estimates = mne_connectivity.spectral_connectivity_epochs(
            epochs, method=list(PEERS_NAMES.values()), verbose="error", **keys
        )
        expected = {name: estimate.get_data() for name, estimate in zip(PEERS_NAMES, estimates, strict=True)}
        expected["imaginary_coherency"] = np.abs(expected["imaginary_coherency"])
        expected["phase_slope"] = mne_connectivity.phase_slope_index(epochs, verbose="error", **keys).get_data()
        for name, values in expected.items():
            np.testing.assert_allclose(rows.loc[rows["measure"] == name, "value"], values.mean(axis=1), atol=1e-9)


@pytest.mark.parametrize("evoked_response", ["keep", "remove"])
def test_a_time_has_the_values_of_a_fixed_window_there_and_is_its_centre(evoked_response):
    runs = [task("s", np.random.default_rng(seed), burst, (4, 3), f"run{seed}") for seed in range(3)]
    keys = {"measures": EVERY, "pool": True, "evoked": evoked_response, "regions": {"a": ["F3"], "b": ["P3", "P4"]}}
    moved, _ = measured(*runs, window_ms=[0, 400], times_ms={"first": -700, "last": 300, "step": 500}, **keys)
    fixed, _ = measured(*runs, window_ms=[300, 700], times_ms=None, **keys)
    assert moved["time_ms"].dropna().unique().tolist() == [-500, 0, 500]
    at_last = moved[moved["time_ms"].isna() | (moved["time_ms"] == 500)].query("measure != 'evoked_share'")
    pd.testing.assert_frame_equal(at_last.drop(columns="time_ms").reset_index(drop=True), fixed.drop(columns="time_ms"))
    assert fixed["time_ms"].isna().all()


def test_a_trial_counts_only_if_it_is_clean_at_all_times_and_qc_says_why_not():
    onsets = [100, 400, 430, *range(800, 3000, 300), 3290]
    marks = [Mark(1100 + 130, 1100 + 135, "amplitude"), Mark(1700 - 135, 1700 - 135, "gap")]
    recording = Recording("s", "task", "r", SITES, SFREQ, 3300, marks, events=[Event(at, "go") for at in onsets])
    table, notes = measured((recording, {"signal": np.random.default_rng(0).standard_normal((6, 3300))}))
    assert table.query("measure == 'windows'")["value"].tolist() == [notes.facts["windows"]] == [7]
    assert notes.remarks == [
        "7 of 12 trials are usable (lost: 2 past an end of the recording, 2 with an artifact or a break, "
        "1 overlapping the trial before)"
    ]
    _, lost = measured((replace(recording, marks=[Mark(0, 3300, "amplitude")]), {"signal": np.zeros((6, 3300))}))
    assert lost.excluded
    assert "0 of 12 trials are usable" in lost.remarks[0]


def test_a_purely_evoked_response_goes_with_its_removal_and_a_burst_stays():
    def at_its_time(plant, how):
        table, _ = measured(task("s", np.random.default_rng(0), plant, (200, 0)), evoked=how)
        return table.query("measure == 'dwpli' and band == 'alpha' and site_a == 'F3' and site_b == 'P3'").set_index(
            "time_ms"
        )["value"][500], whole_head(table, "evoked_share")[500]

    (kept, share), (removed, share_before_removal) = at_its_time(evoked, "keep"), at_its_time(evoked, "remove")
    assert kept > 0.5
    assert abs(removed) < 0.03
    assert share == share_before_removal > 0.3
    stays, share = at_its_time(burst, "remove")
    assert stays > 0.5
    assert abs(share) < 0.01


def test_removal_keeps_the_power_of_noise_and_gives_the_bias_that_its_chance_level_says():
    runs = [task(f"s{seed}", np.random.default_rng(seed), n_trials=(7, 0)) for seed in range(40)]
    for _, arrays in runs:
        arrays["signal"] = np.random.default_rng(arrays["signal"].view(np.uint64)[0, 0]).normal(size=(6, 2100))
    kept, removed = (measured(*runs, measures=["ppc", "power"], evoked=how)[0] for how in ("keep", "remove"))
    assert whole_head(removed, "power").mean() == pytest.approx(whole_head(kept, "power").mean(), rel=0.01)
    chance = removed.query("measure == 'ppc_chance'")["value"].mean()
    assert chance == pytest.approx(0.018, abs=0.001)
    assert whole_head(removed, "ppc", "beta").mean() == pytest.approx(chance, abs=0.003)
    assert measures_written(settings_of(evoked="remove"))["ppc"].few_windows_raise
    assert not measures_written(settings_of())["ppc"].few_windows_raise


def test_rho_is_1_for_one_source_and_at_chance_for_independent_ones():
    recording, _ = task("s", rng := np.random.default_rng(0), n_trials=(100, 0))
    independent = rng.standard_normal((6, recording.n_samples))
    table, _ = measured((recording, {"signal": independent}), measures=["rho"])
    chance = table.query("measure == 'rho_chance'")["value"].item()
    assert chance == pytest.approx(np.abs(np.exp(2j * np.pi * rng.random((10**5, 6))).mean(axis=1)).mean(), abs=0.002)
    assert whole_head(table, "rho").mean() == pytest.approx(chance, abs=0.01)
    table, _ = measured((recording, {"signal": independent[:1] * np.arange(1, 7)[:, None]}), measures=["rho"])
    np.testing.assert_allclose(whole_head(table, "rho"), 1)


def test_the_methods_give_the_times_and_the_removal():
    text = methods_text(settings_of(evoked="remove", measures=["trgc"]), stored=False)
    assert "a window of 400 ms was moved in steps of 100 ms, with its centre at −1200 to 1200 ms" in text
    assert "the evoked response, was subtracted" in text
    assert "at a sampling rate of 100 Hz and with lags up to 200 ms" in text
