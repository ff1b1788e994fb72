"""Connectivity as an analysis of the workflow: its sites, windows, trials and report."""

import json
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest

from eegsync import connectivity
from eegsync.cli import main
from eegsync.connectivity.metric import measure, measure_batch, with_unit_of_power
from eegsync.connectivity.settings import measures_written
from eegsync.errors import InputError, UnusableRecording
from eegsync.files.layout import ROOT
from eegsync.recordings.recording import Event, Mark
from eegsync.recordings.sites import site_named
from eegsync.store.batches import gather, write_metrics
from eegsync.store.reader import MetricsFile
from eegsync.study.resolve import resolve_study
from eegsync.study.schema import study_schema, with_defaults
from support.making import (
    TEN,
    UNTOUCHED,
    cleaned,
    frame_of,
    noise,
    planned,
    read_result,
    recording_of,
    run,
    scalp,
    write_edf,
    write_study,
)

SIGNALS = scalp(TEN, 60)


def measured(recording, signals=SIGNALS, **keys):
    keys = {"conditions": ["c"], "measures": ["plv", "aec"], "bands": {"alpha": [8, 13]}} | keys
    results = list(measure(recording, signals, with_defaults(keys, study_schema()["properties"]["connectivity"])))
    return frame_of(results), results[-1]


def pairs(table, name="plv"):
    return table.query("measure == @name").dropna(subset="site_b")["value"].to_numpy()


def of_windows(starts, length):
    trials = np.array([SIGNALS[:, start : start + length] for start in starts])
    return pairs(connectivity.measure(trials, 128, bands={"alpha": [8, 13]}).to_frame())


def test_relative_power_has_one_range_whatever_the_header_says_or_no_value():
    def relative_alpha(lowpass_hz, bands):
        table, notes = measured(recording_of(SIGNALS, lowpass_hz=lowpass_hz), measures=["power"], bands=bands)
        return table.query("measure == 'relative_power' and band == 'alpha'")["value"].tolist(), notes.remarks

    within_reach = {"theta": [4, 8], "alpha": [8, 13], "beta": [13, 30]}
    assert relative_alpha(35, within_reach) == relative_alpha(64, within_reach)
    assert len(relative_alpha(35, within_reach)[0]) == 1 + len(TEN)
    values, remarks = relative_alpha(35, within_reach | {"gamma": [30, 45]})
    assert (values, "relative power" in " ".join(remarks)) == ([], True)


@pytest.mark.parametrize(
    ("montages", "unit"),
    [
        ([["referential"], [], ["referential"]], "µV²"),
        ([[], ["laplacian"]], "(µV/cm²)²"),
        ([["referential"], ["laplacian"]], "(µV/cm²)², or µV²"),
        ([["referential", "laplacian"], ["laplacian"]], "(µV/cm²)², or µV²"),
    ],
)
def test_power_declares_the_unit_of_its_recordings_however_they_are_batched(tmp_path, montages, unit):
    keys = {"conditions": ["c"], "measures": ["power"]}
    settings = with_defaults(keys, study_schema()["properties"]["connectivity"])
    batches = [tmp_path / f"{index}.parquet" for index in range(len(montages))]
    for batch, of_batch in zip(batches, montages, strict=True):
        recordings = [replace(recording_of(SIGNALS), subject=batch.stem + name, montage=name) for name in of_batch]
        results = measure_batch([(recording, {"signal": SIGNALS}) for recording in recordings], settings)
        write_metrics(batch, with_unit_of_power(measures_written(settings), recordings), results)
    gather(batches, tmp_path / "metrics.parquet")
    power = MetricsFile(tmp_path / "metrics.parquet").measures["power"]
    assert (power.unit, power.has_one_unit) == (unit, ", or " not in unit)


def test_a_number_of_windows_is_taken_evenly_and_a_recording_with_fewer_is_named():
    table, notes = measured(recording_of(SIGNALS, marks=[Mark(256, 512, "blink")]), windows=5)
    assert np.allclose(pairs(table), of_windows(256 * np.array([0, 8, 15, 22, 29]), 256))
    facts = {"windows": 5, "seconds_measured": 5 * 2}
    assert (notes.facts, table.query("measure == 'windows'")["value"].item()) == (facts, 5)
    spoiled = SIGNALS.copy()
    spoiled[:, 3 * 256 : 5 * 256] += 300 * noise(1, 4)
    again = measured(recording_of(SIGNALS, marks=[Mark(256, 512, "blink")]), spoiled, windows=5)[0]
    assert np.allclose(pairs(again, "aec"), pairs(table, "aec"), atol=1e-3)
    table, notes = measured(recording_of(SIGNALS), windows=31)
    assert (table.empty, notes.excluded) == (True, True)
    assert notes.remarks == ["it has 30 clean windows, and the key windows asks for 31"]


def test_each_trial_is_a_window_and_events_make_conditions():
    left, right = np.arange(200, 7000, 600), np.arange(500, 7000, 600)
    events = [
        Event(at, name) for name, times in (("S  1", [*left, 220]), ("S  2", right), ("S  3", [9])) for at in times
    ]
    recording = recording_of(SIGNALS, events=events, marks=[Mark(520, 530, "pop")])
    table, notes = measured(
        recording, events={"left": ["S 1"], "right": ["S 2"], "rare": ["S 3"]}, window_ms=[-250, 750]
    )
    assert np.allclose(pairs(table.query("condition == 'left'")), of_windows(left - 32, 128))
    assert np.allclose(pairs(table.query("condition == 'right'")), of_windows(right[1:] - 32, 128))
    assert notes.remarks == [
        "windows: left 12, right 10",
        "rare: it has 0 clean windows, and 5 are needed",
        "left: 12 of 13 trials are usable (lost: 1 overlapping the trial before)",
        "right: 10 of 11 trials are usable (lost: 1 with an artifact or a break)",
        "rare: 0 of 1 trials are usable (lost: 1 past an end of the recording)",
    ]
    assert set(measured(recording, events=["S 1", "S 2"])[0]["condition"]) == {"c"}
    assert set(measured(recording, events={"left": ["S 1"]}, conditions=["c", "d"])[0]["condition"]) == {"c_left"}
    assert 'no event "T1"' in measured(recording, events=["T1"])[1].remarks[0]


def net(name, seconds=30):
    """Labels, and noise that spreads by the distances of that net."""
    montage = mne.channels.make_standard_montage(name)
    places = np.array(list(montage.get_positions()["ch_pos"].values()))
    weights = np.exp(-np.linalg.norm(places[:, None] - places, axis=2) / 0.04)
    return montage, weights / np.linalg.norm(weights, axis=1, keepdims=True) @ noise(len(places), seconds)


def save_net(path, montage, signals):
    raw = mne.io.RawArray(1e-6 * signals, mne.create_info(montage.ch_names, 128, "eeg"))
    raw.set_montage(montage).save(path)
    return path


@pytest.mark.parametrize("reference", ["average", "laplacian", "rest"])
def test_a_net_with_only_numbers_and_positions_gives_all_its_sites_and_loses_a_bad_one(tmp_path, reference):
    montage, signals = net("GSN-HydroCel-64_1.0")
    signals[6] += np.random.default_rng(0).normal(0, 150, signals.shape[1])
    recording, referred, notes = cleaned(
        path := save_net(tmp_path / "a_raw.fif", montage, signals), [], reference=reference
    )
    assert recording.sites == ["Cz", *(f"E{number}" for number in range(1, 65) if number != 7)]
    assert (notes.facts["bad_sites"], referred.std() > 0) == ("E7 (noisy)", True)
    assert recording.positions["E10"][1] > 0.7 > -0.7 > recording.positions["E37"][1]
    with pytest.raises(UnusableRecording, match="channel_names"):
        cleaned(path)


def test_a_standard_net_names_some_sites_and_places_the_rest_but_a_papers_average_stays(tmp_path):
    montage, signals = net("biosemi128", 10)
    path, keys = write_edf(tmp_path / "a.edf", signals, montage.ch_names), UNTOUCHED | {"reference": "average"}
    recording, referred, _ = cleaned(path, [], channel_names="biosemi128", **keys)
    assert (len(recording.sites), {"C3", "#C3", "#A2", "B7"} <= set(recording.sites)) == (128, True)
    assert np.abs(referred.mean(axis=0)).max() < 1e-3
    named = list(filter(site_named, recording.sites))
    assert np.abs(cleaned(path, named, channel_names="biosemi128", **keys)[1].mean(axis=0)).max() < 1e-3


def test_bids_gives_a_nets_positions_in_any_frame(tmp_path):
    montage, signals = net("GSN-HydroCel-32", 10)
    path = write_edf(tmp_path / "sub-1/eeg/sub-1_task-a_eeg.edf", signals[:32], montage.ch_names[:32])
    rows = [
        f"{name}\t{100 * y}\t{-100 * x}\t{100 * z}" for name, (x, y, z) in montage.get_positions()["ch_pos"].items()
    ]
    path.with_name("sub-1_space-CTF_electrodes.tsv").write_text("\n".join(["name\tx\ty\tz", *rows]))
    path.with_name("sub-1_space-CTF_coordsystem.json").write_text(json.dumps({"EEGCoordinateSystem": "CTF"}))
    positions = cleaned(path, [], **UNTOUCHED)[0].positions
    assert (len(positions), positions["E1"][1] > 0.7, positions["E5"][0] < -0.5) == (32, True, True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "there is nothing to measure"),
        ({"connectivity": {"measures": ["dwpl"]}}, 'Did you mean "dwpli"'),
        ({"connectivity": {"sites": ["Fz", "Czz"]}}, 'Did you mean "Cz"'),
        ({"connectivity": {"sites": ["Fz", "Cz"], "regions": {"back": ["Oz"]}}}, "Oz is not among connectivity.sites"),
        ({"connectivity": {"conditions": ["eyes_shut"]}}, "connectivity.conditions: no recording has"),
        ({"connectivity": {"windows": 2}}, "a whole number from 5 up"),
        ({"connectivity": {"events": "T1", "window_ms": [0, 1.5]}}, "it is in milliseconds"),
        ({"connectivity": {"window_ms": [0, 500]}}, "no effect without events"),
    ],
)
def test_a_mistake_in_the_keys_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        resolve_study({"study": "s", "simulate": {}} | keys, [ROOT / "config/demo.yaml"])


@pytest.mark.workflow
@pytest.mark.full
def test_a_study_without_a_paper_runs_to_a_report_with_mixed_caps(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("rec").mkdir()
    for seed in range(2):
        write_edf(Path(f"rec/s{seed}_task.edf"), scalp(TEN[seed:], seed=seed), TEN[seed:])
    save_net(Path("rec/s2_task_raw.fif"), *net("GSN-HydroCel-32"))
    rows = [(file.name[:2], "=task $x$", file) for file in sorted(Path("rec").iterdir())]
    keys = {"measures": ["plv", "dwpli", "power"], "regions": {"front": ["F3", "F4", "E1"]}}
    study = write_study(Path(), rows, papers={}, connectivity=keys)
    assert main(["check", str(study)]) == 0
    assert "will measure all good channels of 9 to 33" in capsys.readouterr().out
    run("eegsync", "run", study, folder=tmp_path)
    results = tmp_path / "results/lab"
    assert read_result(results / "qc.tsv")[["analysis", "windows"]].to_numpy().tolist() == [
        ["connectivity", n] for n in (20, 20, 15)
    ]
    table = pd.read_parquet(results / "connectivity/metrics.parquet")
    direct = connectivity.measure(scalp(TEN), 128, TEN).to_frame()
    assert np.allclose(pairs(table[table["cluster"].isna()].query("subject == 's0'")), pairs(direct), atol=1e-3)
    drawn = {file.stem for file in results.glob("connectivity/figures/*.png")}
    assert drawn == {"plv", "dwpli", "power", "frequency", "distance"}
    page = (results / "report.html").read_text()
    assert (page.count("<img src"), "<h2>Scorecard" in page, "Hipp" in page, "Lachaux" in page) == (
        5,
        False,
        False,
        True,
    )
    write_study(Path(), rows, papers={}, connectivity=keys | {"windows": 10})
    assert not {"clean", "preprocess"} & planned("--configfile", study, folder=tmp_path).keys()


@pytest.mark.workflow
@pytest.mark.full
def test_pooled_and_matched_halves_and_reruns_share_one_aperiodic_range_across_batches(tmp_path):
    rows = []
    for person, sfreq in enumerate((128, 128, 128, 64)):
        for number, (condition, seconds) in enumerate((("a", 40), ("a", 40), ("b", 48))):
            signals = noise(len(TEN), seconds * sfreq // 128, seed=[person, number])
            file = write_edf(tmp_path / f"s{person}_{number}.edf", signals, TEN, sfreq=sfreq)
            rows.append((f"s{person}", condition, file))
    measures = ["ppc", "log_power", "aperiodic_exponent"]
    keys = {
        "connectivity": {"measures": measures, "bands": {"alpha": [8, 13]}, "windows": "matched", "pool": True},
        "questions": {"stable": {"reliability": "halves", "condition": "a", "measures": ["connectivity.ppc"]}},
        "robustness": {"connectivity.pool": [False]},
        "artifacts": {"detect": False},
    }
    study = write_study(tmp_path, rows, papers={}, batch_size=3, **keys)
    run("eegsync", "run", study, "robustness", "questions", folder=tmp_path)
    results = tmp_path / "results/lab"
    qc = read_result(results / "qc.tsv")
    assert qc[["status", "windows", "aperiodic_hz"]].drop_duplicates().to_numpy().tolist() == [["used", 24, "2-32"]]
    for folder, count in {"": 24, "work/halves/first": 12, "robustness/connectivity.pool-false": 20}.items():
        table = pd.read_parquet(results / folder / "connectivity/metrics.parquet")
        assert set(table.query("measure == 'windows'")["value"]) == {count}


def test_eyes_closed_raises_alpha_dwpli_and_not_coherence_in_the_reference():
    table = read_result(ROOT / "results/reference/connectivity/tables/whole_head.tsv").query("band == 'alpha'")
    rows = table.set_index(["measure", "condition"])
    assert rows.loc[("dwpli", "eyes_closed"), "ci_low"] > rows.loc[("dwpli", "eyes_open"), "ci_high"]
    assert rows.loc[("coherence", "eyes_closed"), "ci_low"] < rows.loc[("coherence", "eyes_open"), "mean"]
