"""Delays, filters, steps, interpolations and Laplacians that a recording brings with it."""

import csv

import edfio
import mne
import numpy as np
import pytest
from scipy import signal as sps

from eegsync.cleaning import delays
from eegsync.cleaning.references import on_head, spline_laplacian
from eegsync.cli import main
from eegsync.connectivity.metric import measure
from eegsync.errors import UnusableRecording
from eegsync.recordings.bands import band_remarks, bands_of, within_reach
from eegsync.study.schema import study_schema, with_defaults
from support.making import (
    MIRROR,
    NINETEEN,
    ROOT,
    SHARED,
    cleaned,
    frame_of,
    judged,
    needs_recordings,
    scalp,
    write_edf,
    write_fif,
    write_study,
)

SFREQ = 200
SIGNALS = scalp(NINETEEN, 30, SFREQ)
CONNECTIVITY = with_defaults({}, study_schema()["properties"]["connectivity"])
BANDS = bands_of({"delta": [1, 4], "theta": [4, 8], "alpha": [8, 13], "beta": [13, 30], "gamma": [30, 45]})
CASES = SHARED / "inputs/recordings"
needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="the cases are not in ../shared")


def late(delays_ms):
    """SIGNALS, each row that much later."""
    hz = np.fft.rfftfreq(SIGNALS.shape[1], 1 / SFREQ)
    return np.fft.irfft(np.fft.rfft(SIGNALS) * np.exp(-2j * np.pi * np.outer(delays_ms, hz) / 1000))


def late_at(delays_ms):
    return late([delays_ms.get(site, 0) for site in NINETEEN])


def notes_of(folder, signals, row=None, **keys):
    return judged(write_edf(folder / "a.edf", signals, NINETEEN, SFREQ), row, **keys)[2]


def delays_in(cell):
    return {entry.split()[0]: float(entry.split()[1]) for entry in cell.split("; ") if entry}


def bands_in(path):
    recording = cleaned(path, [])[0]
    return [band.name for band in within_reach(BANDS, recording)], band_remarks(BANDS, recording)


def with_filters(path, prefiltering):
    signals = [
        edfio.EdfSignal(signal, SFREQ, label=site, physical_dimension="uV", prefiltering=prefiltering(site))
        for signal, site in zip(SIGNALS, NINETEEN, strict=True)
    ]
    edfio.Edf(signals).write(path)
    return path


@pytest.mark.parametrize("referred", [SIGNALS, SIGNALS - SIGNALS.mean(axis=0), SIGNALS - SIGNALS[[7, 11]].mean(axis=0)])
def test_volume_conduction_alone_gets_no_remark(tmp_path, referred):
    notes = notes_of(tmp_path, referred)
    assert notes.remarks == []
    assert [notes.facts[name] for name in ("delays_ms", "filters_differ", "interpolated", "hum_hz")] == [""] * 4
    assert notes.facts["band_hz"] == "0-100"


@pytest.mark.parametrize(
    "planted", [{"Cz": 3}, {"F7": -10, "P4": 40}, dict.fromkeys(["P7", "P3", "Pz", "P4", "P8", "O1", "O2"], 5)]
)
def test_late_channels_are_found_even_among_late_neighbours(tmp_path, planted):
    seen = delays_in(notes_of(tmp_path, late_at(planted)).facts["delays_ms"])
    assert seen == pytest.approx(planted, abs=1000 / SFREQ / 10)


def test_an_inverted_channel_and_a_lag_in_half_of_the_time_are_no_delays(tmp_path):
    signals = SIGNALS * np.where(np.array(NINETEEN) == "C3", -1, 1)[:, None]
    signals[NINETEEN.index("P4"), :3000] = late_at({"P4": 5})[NINETEEN.index("P4"), :3000]
    assert notes_of(tmp_path, signals).facts["delays_ms"] == ""


def test_the_table_undoes_a_delay_and_an_entry_without_effect_is_named(tmp_path):
    path = write_edf(tmp_path / "late.edf", late_at({"O1": 10, "T7": -5}), NINETEEN, SFREQ)
    row = {"delays_ms": {"o1": 10, "T3": -5, "T7": 1, "Oz": 5, "Fz": 2, "Cz": 0}, "bad_sites": "Fz"}
    _, channels, notes, _ = judged(path, row)
    for site in ("O1", "T7"):
        assert np.std((channels[site] - SIGNALS[NINETEEN.index(site)])[10:-10]) < 0.01
    assert (notes.facts["delays_ms"], notes.facts["delays_undone_ms"]) == ("", "O1 10; T7 -5")
    named = [remark.split(":")[0].split()[-1] for remark in notes.remarks if "delays_ms has no effect" in remark]
    assert sorted(named) == ["Cz", "Fz", "Oz", "T7"]
    text = delays.table_methods_text(["", notes.facts["delays_undone_ms"]])
    assert text.startswith("In 1 recording, delays of -5 to 10 ms at O1")


def test_the_remark_on_a_delay_that_is_partly_undone_gives_the_total(tmp_path):
    (remark,) = notes_of(tmp_path, late_at({"O1": 10}), {"delays_ms": {"O1": 4}}).remarks
    assert remark.startswith("still later")
    assert float(remark.split("the total of ")[1].split()[0]) == pytest.approx(10, abs=0.5)


def test_the_filters_of_a_dropped_channel_remove_no_band(tmp_path, capsys):
    path = with_filters(tmp_path / "a.edf", lambda site: "HP:8Hz LP:15Hz" if site == "Fp1" else "HP:0.5Hz LP:70Hz")
    for bad_sites, band_hz in (("", "8-15"), ("Fp1", "0.5-70")):
        assert judged(path, {"bad_sites": bad_sites})[2].facts["band_hz"] == band_hz
        (tmp_path / "rows.csv").write_text(f"subject,condition,path,bad_sites\n1,rest,a.edf,{bad_sites}\n")
        (tmp_path / "study.yaml").write_text("study: s\nrecordings: rows.csv\nconnectivity: {}\n")
        main(["check", str(tmp_path / "study.yaml")])
        assert ("leave out" in capsys.readouterr().out) == (not bad_sites)


def test_sampled_in_turn_is_checked_against_the_signals(tmp_path):
    in_turn = late(-np.arange(19) * 1000 / SFREQ / 19)
    undeclared = notes_of(tmp_path, in_turn)
    assert undeclared.facts["in_turn_ms"] == pytest.approx(1000 / SFREQ / 19, rel=0.1)
    assert "see the key sampled_in_turn" in undeclared.remarks[0]
    assert notes_of(tmp_path, in_turn, sampled_in_turn=True).remarks == []
    assert "the signals show no sampling in turn" in notes_of(tmp_path, SIGNALS, sampled_in_turn=True).remarks[0]


def test_channels_with_other_filters_are_named_until_they_are_dropped(tmp_path):
    path = with_filters(tmp_path / "a.edf", lambda site: "HP:0.5Hz N:50Hz" if site == "Pz" else "HP:0.5Hz")
    assert judged(path)[2].facts["filters_differ"] == "Pz"
    assert judged(path, {"bad_sites": "Pz"})[2].facts["filters_differ"] == ""


@pytest.mark.parametrize(("highpass_hz", "first_band"), [(1.6, "delta"), (4, "theta"), (8, "alpha")])
def test_a_band_that_a_declared_highpass_has_emptied_is_left_out(tmp_path, highpass_hz, first_band):
    assert bands_in(with_filters(tmp_path / "a.edf", lambda _: f"HP:{highpass_hz}Hz"))[0][0] == first_band


@pytest.mark.parametrize(("lowpass_hz", "last_band"), [(20, "alpha"), (35, "beta"), (60, "gamma")])
def test_a_band_that_an_undeclared_lowpass_has_emptied_is_left_out(tmp_path, lowpass_hz, last_band):
    filtered = sps.sosfiltfilt(sps.butter(4, lowpass_hz, fs=SFREQ, output="sos"), SIGNALS)
    assert bands_in(write_edf(tmp_path / "a.edf", filtered, NINETEEN, SFREQ))[0][-1] == last_band


def test_a_wide_notch_is_no_lowpass(tmp_path):
    notched = sps.sosfiltfilt(sps.butter(4, [44, 56], "bandstop", fs=SFREQ, output="sos"), SIGNALS)
    assert notes_of(tmp_path, notched).facts["band_hz"] == "0-100"


def test_coarse_steps_are_seen_in_a_fine_format_and_at_one_channel(tmp_path):
    # Rounding adds step²/12 over 100 Hz, which is here a third of C3's power at 30 Hz.
    hz, power = sps.welch(SIGNALS[NINETEEN.index("C3")], SFREQ, nperseg=SFREQ // 2)
    step = round(float(np.sqrt(12 * 100 * power[hz == 30][0] / 3)))
    signals = SIGNALS.copy()
    signals[NINETEEN.index("C3")] = step * np.round(signals[NINETEEN.index("C3")] / step)
    (remark,) = bands_in(write_fif(tmp_path / "a_raw.fif", signals, NINETEEN, SFREQ))[1]
    assert remark.startswith(f"steps of {step} µV at C3 drown")
    assert "gamma" in remark
    assert "theta" not in remark


@pytest.mark.parametrize("average", [False, True])
def test_channels_that_mne_interpolated_are_named(tmp_path, average):
    raw = mne.io.RawArray(SIGNALS.copy(), on_head(NINETEEN, SFREQ))
    raw.info["bads"] = ["Fp1", "T8", "Pz"]
    signals = raw.interpolate_bads(origin=(0, 0, 0)).get_data()
    notes = notes_of(tmp_path, signals - signals.mean(axis=0) if average else signals)
    assert notes.facts["interpolated"] == "Fp1 T8 Pz"


def test_a_mean_of_neighbours_is_named_and_a_removed_component_is_only_counted(tmp_path):
    signals = SIGNALS.copy()
    signals[NINETEEN.index("Cz")] = SIGNALS[[NINETEEN.index(site) for site in ("Fz", "C3", "C4", "Pz")]].mean(axis=0)
    assert notes_of(tmp_path, signals).facts["interpolated"] == "Cz"
    component = np.linalg.svd(SIGNALS, full_matrices=False)[0][:, [3]]
    without = SIGNALS - component @ (component.T @ SIGNALS)
    raw = mne.io.RawArray(without.copy(), on_head(NINETEEN, SFREQ))
    raw.info["bads"] = ["T8"]
    assert notes_of(tmp_path, raw.interpolate_bads(origin=(0, 0, 0)).get_data()).facts["interpolated"] == "T8"
    notes = notes_of(tmp_path, without)
    assert notes.facts["interpolated"] == ""
    assert "19 channels hold 18 signals" in notes.remarks[0]


def test_a_bridge_is_named_although_its_amplifiers_differ_in_gain(tmp_path):
    signals, amplifier_noise = SIGNALS.copy(), np.random.default_rng(0).normal(0, 0.1, SIGNALS.shape[1])
    signals[NINETEEN.index("F3")] = 1.1 * SIGNALS[NINETEEN.index("Fz")] + amplifier_noise
    path = write_edf(tmp_path / "a.edf", signals, NINETEEN, SFREQ)
    assert cleaned(path, NINETEEN)[2].facts["possibly_bridged"] == "F3 Fz"
    assert cleaned(path, ["F3", "F4"])[2].facts["possibly_bridged"] == ""


def test_every_hum_is_noted_even_if_it_stays(tmp_path):
    hum = 10 * np.sin(2 * np.pi * np.outer([60, 50], np.arange(SIGNALS.shape[1]) / SFREQ)).sum(axis=0)
    assert notes_of(tmp_path, SIGNALS + hum, mains="none").facts["hum_hz"] == "50 and 60"


@pytest.mark.parametrize("gain", [1, 0.1])
def test_a_laplacian_gets_no_second_one_and_no_reference(tmp_path, gain):
    raw = mne.io.RawArray(gain * SIGNALS * 1e-6, on_head(NINETEEN, SFREQ))
    mne.preprocessing.compute_current_source_density(raw, (0, 0, 0, 0.095)).save(path := tmp_path / "a_raw.fif")
    expected = spline_laplacian(tuple(NINETEEN)) @ (gain * SIGNALS)
    for reference in ("laplacian", "as_recorded"):
        recording, signals, _ = cleaned(path, NINETEEN, reference=reference)
        assert (recording.montage, len(recording.sites)) == ("laplacian", 19)
        rows = [NINETEEN.index(site) for site in recording.sites]
        assert np.allclose(np.diff(signals), np.diff(expected[rows]), atol=1e-4)
    with pytest.raises(UnusableRecording, match="a Laplacian already"):
        cleaned(path, reference="average")


@needs_cases
def test_the_cases_of_filters_steps_and_interpolation():
    assert judged(CASES / "filters-differ-by-channel/mixed.edf")[2].facts["filters_differ"] == "F3 F4"
    notes = judged(CASES / "interpolated-channels/interpolated.edf")[2]
    assert set(notes.facts["interpolated"].split()) == {"C3", "P4", "F8"}
    assert any("19 channels hold 16 signals" in remark for remark in notes.remarks)
    assert bands_in(CASES / "lowpass-undeclared/lowpass30.edf")[0] == ["delta", "theta", "alpha", "beta"]
    assert bands_in(CASES / "highpass-declared/highpass8.edf")[0] == ["alpha", "beta"]
    assert bands_in(CASES / "coarse-steps/coarse.edf")[1][0].startswith("steps of 5.7 µV drown gamma")
    for case in ("lowpass-undeclared", "coarse-steps"):
        kept, remarks = bands_in(CASES / case / "clean.edf")
        assert len(kept) == 5
        assert remarks == []


@needs_cases
def test_the_case_of_a_laplacian_has_the_dwpli_of_its_twin():
    values = []
    for name in ("clean.edf", "csd_raw.fif"):
        recording, signals, _ = cleaned(CASES / "already-laplacian" / name, [], reference="laplacian")
        table = frame_of(measure(recording, signals, CONNECTIVITY | {"measures": ["dwpli"], "conditions": ["c"]}))
        values.append(table.query("measure == 'dwpli' and band == 'alpha' and site_a.isna()")["value"].item())
    assert values == pytest.approx([0.136, 0.136], abs=0.01)


@needs_recordings
@pytest.mark.parametrize("preset", ["physionet", "eegmmidb"])
def test_the_presets_undo_the_delays_that_eegmmidb_has(preset):
    with (ROOT / f"config/{preset}.recordings.tsv").open() as table:
        row = next(row for row in csv.DictReader(table, delimiter="\t") if row["path"].endswith("S003R02.edf"))
    path = MIRROR / "eegmmidb/1.0.0/S003/S003R02.edf"
    seen = delays_in(judged(path, sampled_in_turn=True)[2].facts["delays_ms"])
    assert seen == pytest.approx(dict.fromkeys(["O1", "Oz", "O2", "Iz"], 5), abs=0.3)
    facts = judged(path, {"delays_ms": delays_in(row["delays_ms"])}, sampled_in_turn=True)[2].facts
    assert (facts["delays_ms"], facts["in_turn_ms"]) == ("", None)


def test_check_foresees_other_filters_and_a_highpass(tmp_path, capsys):
    with_filters(tmp_path / "a.edf", lambda site: "HP:8Hz" if site == "Pz" else "HP:0.5Hz")
    main(["check", str(write_study(tmp_path, [("1", "eyes_closed", "a.edf")]))])
    printed = " ".join(capsys.readouterr().out.split())
    assert "the filters of Pz (high-pass 8 Hz) differ" in printed
    assert "where a recording has a high-pass of 8 Hz" in printed
