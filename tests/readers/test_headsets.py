"""The files are laid out as the writers in OpenBCI's GUI, BrainFlow and muse-lsl do, or as public samples are."""

import numpy as np
import pandas as pd
import pytest
import yaml

from eegsync.acquire.copies import copy_warnings, fingerprint
from eegsync.command.check import check
from eegsync.connectivity.metric import measure
from eegsync.errors import UnusableRecording
from eegsync.readers.clocks import timing
from eegsync.readers.files import NO_KEYS
from eegsync.readers.reader import RecordingFile
from eegsync.study.schema import study_schema, with_defaults
from support.making import CAP, SHARED, cleaned, frame_of, noise, write_study

CASES = SHARED / "inputs/recordings"
MUSE = ["TP9", "AF7", "AF8", "TP10"]
EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
N = 1536
SAMPLES = np.arange(N)
SIGNALS = noise(16, seconds=12).round(2)
START_S = 1_577_880_000
COUNTERS = {
    "Cyton": SAMPLES % 256,
    "Daisy": (2 * SAMPLES + 1) % 256,
    "Ganglion": (SAMPLES % 201 + 1) // 2,
    "Ganglion without accelerometer": np.where(SAMPLES % 201, (SAMPLES % 201 + 201) // 2, 0),
    "Ganglion's firmware 3": 100 + SAMPLES // 2 % 100,
    "Muse": SAMPLES // 12 + 5000,
}

needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="the cases are not in ../shared")


def arrivals(sfreq, packet_length, late_s=0.004, n_samples=N, seed=0):
    """Each sample's time, if its packet comes late by chance and overtakes no other."""
    packets = np.arange(n_samples) // packet_length
    delays_s = np.random.default_rng(seed).exponential(late_s, packets[-1] + 1)
    return START_S + np.maximum.accumulate(packets * packet_length / sfreq + delays_s[packets])


def as_dates(times_s, pattern="%Y-%m-%d %H:%M:%S.%f"):
    return pd.to_datetime(times_s, unit="s").strftime(pattern).str[:-3]


def rows_of(*columns, separator=","):
    return [separator.join(map(str, row)) for row in zip(*columns, strict=True)]


def board(program, name, n_channels, sfreq):
    """The header and the rows of an OpenBCI board's file."""
    signals = [COUNTERS[name], *(SIGNALS[:n_channels] - 30_000).round(2)]
    accelerometer = np.where(SAMPLES % 10, 0, SIGNALS[:3] / 100).round(3)
    times_s = arrivals(sfreq, 8)
    others = np.zeros((5 if n_channels == 4 else 10, N))
    if program == "BrainFlow":
        return [], rows_of(*signals, *accelerometer, *others, times_s, 0 * SAMPLES, separator="\t")
    rate = f"%Sample Rate = {sfreq}.0 Hz"
    if program == "GUI 1":
        rows = rows_of(*signals, separator=", ")
        rows[::10] = [f"{row}, 0.1, 0.2, 0.9" for row in rows[::10]]
        return ["%OpenBCI Raw EEG Data", "%", rate, "%First Column = SampleIndex"], rows
    if program == "GUI 3":
        rows = rows_of(*signals, *accelerometer, as_dates(times_s, "%H:%M:%S.%f"), separator=", ")
        return ["%OpenBCI Raw EEG Data", "%", rate, "%Last Column = Timestamp "], rows
    labels = ["Sample Index", *(f"EXG Channel {n}" for n in range(n_channels))]
    labels += [*(f"Accel Channel {n}" for n in range(3)), *["Other"] * len(others)]
    labels += ["Timestamp", "Marker Channel", "Timestamp (Formatted)"]
    rows = rows_of(*signals, *accelerometer, *others, times_s, 0 * SAMPLES, as_dates(times_s), separator=", ")
    return ["%OpenBCI Raw EXG Data", f"%Number of channels = {n_channels}", rate, ", ".join(labels)], rows


def opened(folder, lines, names=None, **keys):
    (folder / "a.csv").write_text("\n".join(lines) + "\n")
    return RecordingFile(folder / "a.csv", names, NO_KEYS | keys)


def marks(file):
    return [tuple(mark) for mark, _ in file.timeline.marks()]


def assert_holds(file, sites, kept=SAMPLES):
    signals = file.read(sites, file.spans()).signals
    assert file.sites == sites
    assert np.allclose(np.diff(signals), np.diff(SIGNALS[: len(sites), kept]), atol=0.02)


@pytest.mark.parametrize("program", ["GUI 1", "GUI 3", "GUI 5", "BrainFlow"])
@pytest.mark.parametrize(("name", "n_channels", "sfreq"), [("Cyton", 8, 250), ("Daisy", 16, 125), ("Ganglion", 4, 200)])
def test_openbci_needs_only_its_sites(tmp_path, program, name, n_channels, sfreq):
    header, rows = board(program, name, n_channels, sfreq)
    del rows[702:704]
    file = opened(tmp_path, header + rows, channels=CAP[:n_channels])
    assert_holds(file, CAP[:n_channels], np.delete(SAMPLES, [702, 703]))
    assert (file.sfreq, marks(file)) == (sfreq, [(702, 702, "gap")])
    assert [warning.partition(";")[0] for warning in file.warnings] == ["lost packets leave one discontinuity"]


def test_the_guis_first_row_of_zeros_is_no_sample(tmp_path):
    header, rows = board("GUI 3", "Cyton", 8, 250)
    names = {f"EXG Channel {n}": site for n, site in enumerate(CAP[:8])}
    assert_holds(opened(tmp_path, [*header, "0, " + "0.00, " * 11 + "12:00:00.000", *rows], names), CAP[:8])


@pytest.mark.parametrize("name", COUNTERS)
def test_a_counter_shows_every_loss_and_no_other(name):
    assert timing([("", COUNTERS[name].astype(float))]).joints == []
    for first in (100, 198, 201, 255, 256, 400):
        for n_lost in (1, 2, 12, 37):
            joints = timing([("", np.delete(COUNTERS[name], slice(first, first + n_lost)).astype(float))]).joints
            packet_length = 12 if name == "Muse" else 2
            assert joints
            assert first in joints or min(joints) < first < max(joints)
            assert np.abs(np.array(joints) - first).max() <= packet_length


def test_the_clock_shows_a_loss_of_a_counters_whole_cycle():
    kept = np.delete(SAMPLES, slice(400, 656))
    columns = [("", COUNTERS["Cyton"][kept].astype(float)), ("Timestamp", arrivals(250, 8)[kept])]
    assert timing(columns)[:2] == (250, [400])


def test_row_numbers_do_not_vouch_for_a_clock():
    times_s = np.delete(arrivals(256, 12), slice(600, 612))
    assert timing([("", np.arange(N - 12.0)), ("timestamps", times_s)])[:2] == (256, [600])


def test_muse_lsl_may_space_a_packets_samples_evenly():
    times_s = START_S + SAMPLES / 256 + np.random.default_rng(0).normal(0, 0.001, N // 12).repeat(12)
    assert timing([("timestamps", np.delete(times_s, slice(600, 612)).round(3))], 12)[:2] == (256, [600])


@pytest.mark.parametrize("lost_share", [0, 0.01, 0.1, 0.3])
@pytest.mark.parametrize(("sfreq", "packet_length"), [(256, 12), (220, 4), (500, 20)])
def test_times_of_arrival_give_the_rate_and_the_lost_packets(sfreq, packet_length, lost_share):
    arrived = np.random.default_rng(1).random(1000) >= lost_share
    arrived[-20:] = True
    kept = np.flatnonzero(arrived.repeat(packet_length))
    times_s = arrivals(sfreq, packet_length, 0.04 * packet_length / sfreq, 1000 * packet_length)[kept]
    assert timing([("time", times_s)])[:2] == (sfreq, list(np.flatnonzero(np.diff(kept) > 1) + 1))


@pytest.mark.parametrize("late_s", [0.005, 0.02, 0.05])
def test_packets_that_are_late_and_catch_up_are_not_lost(late_s):
    times_s = arrivals(256, 12, late_s, 120 * 256)
    times_s[6000:] = np.maximum(times_s[6000:], times_s[6000] + 0.8)
    assert timing([("time", times_s.round(3))])[:2] == (256, [])


@pytest.mark.parametrize("tick_s", [0.001, 0.01, 1 / 64, 1])
@pytest.mark.parametrize("sfreq", [250, 1024])
def test_a_coarse_clock_has_its_rate_and_no_joints(sfreq, tick_s):
    times_s = (0.3 + np.arange(12 * sfreq) / sfreq) // tick_s * tick_s
    assert timing([("time", times_s)])[:2] == (sfreq, [])


def test_a_rounded_clock_keeps_an_uncommon_rate_and_short_epochs_their_joints():
    assert timing([("time", (SAMPLES / 254.3).round(2))]).sfreq == pytest.approx(254.3, abs=0.01)
    assert timing([("time", SAMPLES % 40 / 100)]) == (100, list(range(40, N, 40)), False)


def test_the_studys_rate_counts_over_a_wavering_clock_and_over_one_that_no_muse_has(tmp_path):
    header = [",".join(["timestamps", *MUSE])]
    for times_s in (arrivals(240, 12), START_S + SAMPLES / 240):
        lines = header + rows_of(times_s.round(3), *SIGNALS[:4])
        assert "set exports.sfreq" in opened(tmp_path, lines).warnings[0]
        file = opened(tmp_path, lines, sfreq=256)
        assert file.sfreq == 256
        assert "its clock shows 240" in file.warnings[0]


def mind_monitor(times_s):
    labels = ["TimeStamp", *(f"{kind}_{site}" for kind in ("Alpha", "RAW", "HSI") for site in MUSE), "Elements"]
    rows = rows_of(as_dates(times_s), *np.full((4, N), 0.5), *(SIGNALS[:4] + 800).round(2), *np.ones((4, N)))
    return [",".join(labels)], rows


def test_mind_monitors_rows_of_events_are_no_samples(tmp_path):
    header, rows = mind_monitor(arrivals(256, 12))
    events = {N - 1: "/muse/elements/blink", 900: "/Marker/2", 770: "/muse/elements/jaw_clench", 300: "/Marker/1"}
    for row, text in (events | {0: "/muse/event/connected MuseS-1"}).items():
        rows.insert(row, rows[row].partition(",")[0] + "," * 13 + text)
    file = opened(tmp_path, header + rows)
    assert_holds(file, MUSE)
    assert (file.sfreq, marks(file), file.spans(annotation="1"), file.warnings) == (256, [], [(300, 900)], [])
    assert (file.make, file.date, file.unit) == ("text, Muse", "2020-01-01", "µV")


@pytest.mark.parametrize(("interval_s", "rate"), [(1, "one sample"), (0.5, "2 samples"), (60, "0.017 samples")])
def test_a_row_a_second_is_refused_whatever_the_study_says(tmp_path, interval_s, rate):
    header, rows = mind_monitor(arrivals(1 / interval_s, 1))
    with pytest.raises(UnusableRecording, match=f"{rate} a second, which is too few.*Constant"):
        opened(tmp_path, header + rows, sfreq=256)


@pytest.mark.parametrize("program", ["TestBench", "EmotivPRO"])
def test_emotiv_gives_its_labels_rate_markers_and_filled_in_samples(tmp_path, program):
    signals = [SAMPLES % 129, 1 * np.isin(SAMPLES, [500, 501]), *(SIGNALS[:14] + 4200).round(2), *np.full((14, N), 4)]
    codes = np.select([SAMPLES == 256, SAMPLES == 768], [7, 9])
    if program == "TestBench":
        labels = " ".join(["COUNTER INTERPOLATED", *EPOC, *(f"CQ_{site}" for site in EPOC)])
        header = [f"title:a, sampling:128, subject:b, labels:{labels} MARKER TIME_STAMP_s TIME_STAMP_ms, units:emotiv"]
        rows = rows_of(*signals, codes, SAMPLES // 128, SAMPLES * 1000 // 128 % 1000)
    else:
        labels = ["Timestamp,EEG.Counter,EEG.Interpolated", *(f"{kind}.{s}" for kind in ("EEG", "CQ") for s in EPOC)]
        header = ["title:a, headset type:EPOCX, sampling rate:eeg_128;mot_32;pow_8, samples:1536"]
        header += [",".join([*labels, "MarkerIndex,MarkerValueInt,POW.AF3.Theta"])]
        sparse = [np.where(codes, "1", ""), np.where(codes, codes.astype(str), ""), np.where(SAMPLES % 16, "", "1.5")]
        rows = rows_of(START_S + SAMPLES / 128, *signals, *sparse)
    del rows[1000:1003]
    file = opened(tmp_path, header + rows)
    assert_holds(file, EPOC, np.delete(SAMPLES, [1000, 1001, 1002]))
    assert (file.sfreq, marks(file)) == (128, [(1000, 1000, "gap"), (500, 502, "missing")])
    assert file.spans(annotation="7") == [(256, 768)]


def test_check_and_the_run_both_refuse_a_recording_that_lost_packets_have_shredded(tmp_path, capsys):
    header, rows = board("GUI 5", "Ganglion", 4, 200)
    del rows[400::100]
    keys = {"exports": {"channels": CAP[:4]}, "artifacts": {"min_clean_s": 5}}
    opened(tmp_path, header + rows, channels=CAP[:4])
    check(str(write_study(tmp_path, [("s", "rest", "a.csv")], papers={}, connectivity={}, **keys)), [])
    assert "(a.csv): between its gaps it has 2.0 s" in capsys.readouterr().out
    with pytest.raises(UnusableRecording, match=r"it has 2\.0 s"):
        cleaned(tmp_path / "a.csv", CAP[:4], **keys)


def test_copies_of_a_text_export_are_named_under_any_header_and_separator(tmp_path):
    def fingerprint_of(name, signals, above="", separator=",", encoding="utf-8"):
        rows = rows_of(SAMPLES / 128, *signals, separator=separator)
        (tmp_path / name).write_text(above + "\r\n".join(rows), encoding)
        return fingerprint(tmp_path / name)

    padded = np.where(SAMPLES < 500, SIGNALS, 0)
    fingerprints = {
        "a": fingerprint_of("a", padded[:4], "time,C3,C4,O1,O2\n"),
        "b": fingerprint_of("b", padded[:4], "# subject 2\n", "\t", "utf-16"),
        "c": fingerprint_of("c", padded[4:8], "time,C3,C4,O1,O2\n"),
    }
    assert [warning.partition(" hold")[0] for warning in copy_warnings(fingerprints)] == ["a, b"]
    (tmp_path / "flat").write_text("0.000,0.000\n" * 50_000)
    assert fingerprint(tmp_path / "flat") == ""


def case_file(case, name):
    study = yaml.safe_load((CASES / case / "study.yaml").read_text())
    return RecordingFile(CASES / case / name, study.get("channel_names"), NO_KEYS | study.get("exports", {}))


@needs_cases
@pytest.mark.parametrize(
    ("case", "name"),
    [
        ("openbci-daisy", "gui.txt"),
        ("mind-monitor-csv", "elements.csv"),
        ("emotiv-testbench", "old.csv"),
        ("muse-lost-packets-rate", "lossy.csv"),
        ("ganglion-lost-packets", "gui.txt"),
    ],
)
def test_each_unbroken_stretch_of_a_case_is_a_stretch_of_its_twin(case, name):
    file, twin = case_file(case, name), case_file(case, "clean.edf")
    assert (file.sfreq, file.sites) == (twin.sfreq, twin.sites)
    signals, whole = (each.read(each.sites, each.spans()).signals for each in (file, twin))
    gaps = [start for start, _, _ in marks(file)]
    assert bool(gaps) == ("lost" in case)
    start = 0
    for stretch in np.split(signals, gaps, axis=1):
        length = stretch.shape[1]
        while np.abs(np.diff(stretch - whole[:, start : start + length])).max(initial=0) > 0.5:
            start += 1
        start += length
    assert start <= whole.shape[1]


@needs_cases
@pytest.mark.parametrize(
    ("case", "name", "n_windows", "alpha_coherence"),
    [
        ("openbci-daisy", "gui.txt", 14, 0.523),
        ("mind-monitor-csv", "elements.csv", 14, 0.503),
        ("emotiv-testbench", "old.csv", 20, 0.617),
    ],
)
def test_a_case_without_losses_has_its_windows_and_coherence(case, name, n_windows, alpha_coherence):
    study = yaml.safe_load((CASES / case / "study.yaml").read_text())
    keys = {key: study[key] for key in ("channel_names", "exports") if key in study}
    # The value that is given for Emotiv's case is that of its channels without O2.
    row = {"bad_sites": "O2"} if case == "emotiv-testbench" else {}
    recording, signals, _ = cleaned(CASES / case / name, [], row, **keys)
    connectivity = {"conditions": ["c"], "measures": ["coherence"]}
    settings = with_defaults(connectivity, study_schema()["properties"]["connectivity"])
    table = frame_of(measure(recording, signals, settings))
    pairs = table.query("measure == 'coherence' and band == 'alpha'").dropna(subset="site_b")
    assert table.query("measure == 'windows'")["value"].item() == n_windows
    assert pairs["value"].mean() == pytest.approx(alpha_coherence, abs=0.001)


@needs_cases
def test_the_cases_of_one_row_a_second_and_of_a_copy():
    with pytest.raises(UnusableRecording, match="one sample a second, which is too few"):
        case_file("one-row-a-second", "everysecond.csv")
    assert copy_warnings({name: fingerprint(CASES / "copied-text-export" / name) for name in ("a.csv", "b.csv")})
