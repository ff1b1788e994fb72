"""`exclude`, `bad_times`, `bad_sites` and `good_sites`, and the evidence that a card gives for using them."""

import math

import mne
import numpy as np
import pytest

from eegsync.cleaning import overrides
from eegsync.errors import UnusableRecording
from eegsync.qc.packed import unpacked
from eegsync.qc.traces import ROW
from eegsync.report import pictures
from support.formats import patched, write_markers
from support.making import SHARED, TEN, cleaned, judged, noise, scalp, write_brainvision, write_edf, write_fif

SIGNALS = scalp(TEN, 60)
C3 = TEN.index("C3")
BLOCKS = [(5, 20, "rest"), (25, 10, "task"), (35, 20, "rest")]


def with_noise(first_s, last_s, rows=C3):
    signals = SIGNALS.copy()
    signals[rows, first_s * 128 : last_s * 128] += 8 * noise(1, last_s - first_s, seed=7)[0]
    return signals


def bad_spans(recording):
    return [(mark.start / 128, mark.stop / 128) for mark in recording.marks if mark.kind == "bad_times"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({}, [(20, 40), (50.5, 60)]),
        ({"start": 10, "stop": 55}, [(10, 30), (40.5, 45)]),
        ({"annotation": "rest"}, [(15, 20), (20, 25), (35.5, 40)]),
    ],
)
def test_bad_times_are_the_files_seconds_whatever_part_is_used(tmp_path, row, expected):
    path = write_edf(tmp_path / "a.edf", SIGNALS, annotations=BLOCKS)
    recording, _, notes = cleaned(path, row=row | {"bad_times": [(20, 40), (50.5, math.inf)]})
    seconds = sum(stop - start for start, stop in expected)
    assert bad_spans(recording) == expected
    assert (notes.facts["bad_times"], notes.facts["seconds_marked_by_hand"]) == ("20-40; 50.5-60", seconds)
    assert notes.facts["seconds_used"] == notes.facts["seconds_recorded"] - seconds


def test_nothing_in_the_bad_times_reaches_the_signals_and_they_save_a_channel(tmp_path):
    spoiled = with_noise(10, 45)
    spoiled[0, 12 * 128 : 44 * 128] = 0
    path, row = write_fif(tmp_path / "spoiled_raw.fif", spoiled), {"bad_times": [(10, 45)]}
    assert set(judged(path)[0].dropped) == {"F3", "C3"}
    recording, signals, _ = cleaned(path, row=row)
    expected, expected_signals, _ = cleaned(write_fif(tmp_path / "clean_raw.fif", SIGNALS), row=row)
    assert recording.sites == expected.sites
    assert np.array_equal(recording.good(), expected.good())
    assert np.array_equal(signals, expected_signals)


def test_bad_times_that_leave_too_little_are_the_cause(tmp_path):
    with pytest.raises(UnusableRecording, match=r"without its bad_times it has 0\.0 s"):
        judged(write_edf(tmp_path / "a.edf", SIGNALS), {"bad_times": [(0, 100)]})


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ({"bad_times": [(70, 80)]}, "bad_times 70-80 has no effect: the file ends at 60 s"),
        ({"bad_times": [(2, 8)], "start": 10}, "bad_times 2-8 has no effect: it lies outside"),
        ({"delays_ms": {"Xz": 5}}, "delays_ms has no effect on Xz"),
        ({"bad_sites": "Xz"}, "bad_sites names Xz, but it has no such channel"),
        ({"bad_sites": "ECG"}, "bad_sites has no effect on ECG"),
        ({"good_sites": "Fz"}, "good_sites has no effect on Fz (it would be kept anyway)"),
        ({"good_sites": "Oz"}, "good_sites has no effect on Oz (flat"),
        ({"good_sites": "P3"}, "good_sites has no effect on P3 (bridged with Pz: name both)"),
        ({"good_sites": "Fz", "bad_sites": "Fz"}, "good_sites has no effect on Fz (also in bad_sites)"),
        ({"good_sites": "C3, P3, Pz", "bad_sites": "Fz", "bad_times": [(1, 2)]}, None),
    ],
)
def test_an_override_without_effect_is_named(tmp_path, row, remark):
    signals = np.vstack([with_noise(0, 60), noise(1, 60)])
    signals[TEN.index("Oz")], signals[TEN.index("P3")] = 0, signals[TEN.index("Pz")]
    notes = judged(write_fif(tmp_path / "a_raw.fif", signals, [*TEN, "ECG"]), row)[2]
    if remark:
        assert notes.facts["overrides_without_effect"].startswith(remark)
        assert sum(remark in text for text in notes.remarks) == 1
    else:
        assert "overrides_without_effect" not in notes.facts
        assert (notes.facts["kept_by_hand"], notes.facts["dropped_by_hand"]) == ("C3, P3, Pz", "Fz")


def test_the_methods_count_what_was_done_by_hand():
    columns = {"seconds_marked_by_hand": ["", "20"], "dropped_by_hand": ["C3, T7", "O1"], "kept_by_hand": ["", "O2"]}
    text = overrides.methods_text(columns)
    assert "marked by hand in 1 recording (20 s)" in text
    assert "In 2 recordings, 3 channels were dropped by hand. In 1 recording, 1 channel was kept" in text
    assert overrides.methods_text({}) == ""


@pytest.mark.parametrize("row", [{}, {"start": 10}, {"bad_sites": "C3"}])
def test_a_dropped_channel_is_drawn_when_it_was_bad_and_those_times_save_it(tmp_path, row):
    signals = with_noise(36, 56)
    signals[:, 15 * 128 : 15 * 128 + 30] += 2000  # the recording's own worst second is elsewhere
    path = write_fif(tmp_path / "a_raw.fif", signals)
    faulty = judged(path, row)[2].picture["faulty"]["C3"]
    first_s, last_s = faulty["stretch_s"]
    assert faulty["when"].endswith("s examined: 36-56")
    assert 35 <= first_s < last_s <= 57
    name, *neighbours = faulty["traces"]["names"]
    assert (name, set(neighbours)) == ("C3", {"F3", "Cz", "P3"})
    recorded, scale = signals[C3, round(first_s * 128) : round(last_s * 128)], faulty["traces"]["scale"]
    drawn = unpacked(faulty["traces"]["rows"])[0] * scale / ROW
    assert drawn == pytest.approx(recorded - np.median(recorded), abs=scale / ROW)
    assert judged(path, {"bad_times": [(36, 56)]})[0].dropped == {}


def test_a_channel_that_goes_flat_has_the_files_times(tmp_path):
    signals = SIGNALS.copy()
    signals[C3, 40 * 128 :] = 0
    notes = judged(write_edf(tmp_path / "a.edf", signals, annotations=BLOCKS), {"annotation": "rest"})[2]
    assert notes.picture["faulty"]["C3"]["when"] == "bad in 15 of the 40 s examined: 40-55"


def test_the_time_axes_of_blocks_have_the_files_seconds(tmp_path):
    signals = SIGNALS.copy()
    signals[:, 45 * 128 + 60 : 45 * 128 + 70] += 300
    picture = cleaned(write_edf(tmp_path / "a.edf", signals, annotations=BLOCKS), row={"annotation": "rest"})[2].picture
    assert all(f">{second} s<" in pictures.traces(picture, "before", 3) for second in (44, 45, 46, 47))
    timeline = pictures.timeline(picture, {"a": picture})
    assert f'x="{pictures.LEFT + pictures.WIDTH // 2}" y="135" class="mid">35 s<' in timeline
    assert ">5 s<" in timeline
    assert ">30 s<" not in timeline


def test_times_across_a_pause_of_discontinuous_edf_are_the_files(tmp_path):
    """The records from 20 s on begin 30 s later."""
    path = write_edf(tmp_path / "a.edf", with_noise(30, 50), annotations=[])
    content = patched(path, 192, b"EDF+D").read_bytes()
    for second in range(59, 19, -1):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 30))
    path.write_bytes(content)
    picture = judged(path)[2].picture
    assert picture["clock"] == [[0, 0], [20, 50]]
    assert picture["faulty"]["C3"]["when"].endswith(": 60-80")
    verdict, _, notes, _ = judged(path, {"bad_times": [(25, 30), (60, 80)]})
    assert (bad_spans(verdict.recording), verdict.dropped) == ([(30, 50)], {})
    assert notes.facts["overrides_without_effect"] == "bad_times 25-30 has no effect: the file has no sample there"


def test_bridged_channels_count_as_dropped_where_an_analysis_loses_them(tmp_path):
    signals = SIGNALS.copy()
    signals[C3] = signals[TEN.index("Cz")]
    path = write_edf(tmp_path / "a.edf", signals)
    notes = cleaned(path)[2]
    assert notes.facts["bad_sites"] == "C3 (identical or bridged with Cz), Cz (identical or bridged with C3)"
    assert (set(notes.picture["head"]["dropped"]), notes.picture["head"]["doubted"]) == ({"C3", "Cz"}, {})
    assert cleaned(path, ["Fz", "Cz", "Pz"])[2].facts["bad_sites"] == ""


@pytest.mark.parametrize("name", ["a.edf", "a.vhdr", "a_raw.fif"])
def test_a_file_that_is_cut_short_is_not_called_too_short(tmp_path, name):
    path = data = tmp_path / name
    if name == "a.vhdr":
        write_markers(write_brainvision(path, SIGNALS), f"Stimulus,S  1,{50 * 128},1,0")
        data = path.with_suffix(".eeg")
    else:
        (write_edf if name == "a.edf" else write_fif)(path, SIGNALS)
    assert not any("cut short" in remark for remark in judged(path)[2].remarks)
    data.write_bytes(data.read_bytes()[: data.stat().st_size // 5])
    with mne.use_log_level("error"), pytest.raises(UnusableRecording, match=r"it is cut short.*Copy or download"):
        judged(path)


def test_a_short_file_that_is_whole_is_too_short(tmp_path):
    with pytest.raises(UnusableRecording, match=r"it lasts 10\.0 s"):
        judged(write_edf(tmp_path / "a.edf", SIGNALS[:, :1280]))


@pytest.mark.parametrize("alpha_hz", [7.5, 10, 12])
def test_alpha_on_a_small_cap_is_no_fault_but_noise_of_its_size_is(tmp_path, alpha_hz):
    cap = ["F3", "F4", "C3", "C4", "O1", "O2"]
    signals, hz = scalp(cap, 60), np.fft.rfftfreq(60 * 128, 1 / 128)
    alpha = np.fft.irfft(np.fft.rfft(noise(2, 60, seed=3)) * np.exp(-((hz - alpha_hz) ** 2)))
    for added, dropped in ((alpha, set()), (noise(2, 60, seed=3), {"O1", "O2"})):
        at_the_back = np.pad(120 * added / added.std(), ((4, 0), (0, 0)))
        assert (
            set(judged(write_fif(tmp_path / f"{len(dropped)}_raw.fif", signals + at_the_back, cap))[0].dropped)
            == dropped
        )


def test_the_sleep_cap_keeps_its_occipital_channels():
    path = SHARED / "inputs/recordings/sleep-cap-loses-alpha/six.edf"
    if not path.is_file():
        pytest.skip("the case is not in ../shared")
    verdict = judged(path)[0]
    assert (verdict.dropped, verdict.doubted) == ({}, {})
