import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.readers.reader import RecordingFile
from support.making import SHARED, TEN, UNTOUCHED, cleaned, judged, scalp

SIGNALS = scalp(TEN, seconds=12).round(2)
N = SIGNALS.shape[1]
TABLE = pd.DataFrame(SIGNALS.T, columns=TEN)
KEYS = {"sfreq": 128, "channels": TEN, "unit": "uV"}
RATE = {"sfreq": 128, "unit": "uV"}
LABELS = np.array(TEN, object)
SECONDS = np.arange(N) / 128


def with_first(name, values):
    """The table of signals, with another column in front."""
    return pd.concat([pd.Series(values, name=name), TABLE], axis=1)


def text_of(table=TABLE, **options):
    return table.to_csv(**{"index": False} | options)


TEXTS = {
    "csv": (text_of(), RATE),
    "bare": (text_of(header=False), KEYS),
    "tabs, CRLF": (text_of(sep="\t", lineterminator="\r\n"), RATE),
    "decimal commas": (text_of(sep=";", decimal=","), RATE),
    "decimal commas, bare, tabs": (text_of(sep="\t", decimal=",", header=False), KEYS),
    "decimal commas, blanks": (text_of(sep=" ", decimal=",", header=False), KEYS),
    "decimal commas in quotes": (text_of(decimal=","), RATE),
    "comma and blank": (text_of().replace(",", ", "), RATE),
    "aligned": (TABLE.to_string(index=False), RATE),
    "exponents": (text_of(sep=" ", float_format="%.6e", header=False), KEYS),
    "a separator at the end": (text_of(sep="\t", header=False).replace("\n", "\t\n"), KEYS),
    "pandas' index": (text_of(index=True), RATE),
    "pandas' numbers": (pd.DataFrame(SIGNALS.T).to_csv(), KEYS),
    "R's row names": (text_of(index=True, index_label=False, sep=" "), RATE),
    "numbered header": (text_of(header=[f"Ch{n}" for n in range(10)]), KEYS),
    "seconds": (text_of(with_first("Time (s)", SECONDS.round(3))), {"unit": "uV"}),
    "milliseconds": (text_of(with_first("time", 1000 * SECONDS)), {"unit": "uV"}),
    "unix time": (text_of(with_first("Timestamp", 1.7e9 + SECONDS)), {"unit": "uV"}),
    "unnamed seconds": (text_of(with_first("", SECONDS), header=False), KEYS),
    "a clock among the channels": (text_of(with_first("", SECONDS), header=False), KEYS | {"channels": ["t", *TEN]}),
    "dates": (text_of(with_first("when", pd.to_datetime(SECONDS, unit="s")), header=False), KEYS),
    "a counter that wraps": (text_of(with_first("", np.arange(N) % 256), header=False), KEYS),
    "packets and a counter": (
        text_of(with_first("Sample Index", np.arange(N) % 256).assign(Timestamp=SECONDS // 0.25 / 4)),
        RATE,
    ),
    "a wavering clock": (
        text_of(with_first("timestamps", SECONDS + np.repeat(np.sin(np.arange(N // 12)), 12) / 100)),
        RATE,
    ),
    "numbered buffers": (text_of(with_first("Time:128Hz", SECONDS).assign(Epoch=np.arange(N) // 32)), {"unit": "uV"}),
    "another rate above": ("# Heart rate: 72\n# Sampling rate: 0,128 kHz\n" + text_of(), {"unit": "uV"}),
    "comments": ("% Exported 1.2.2020, 10:00\n%Sample Rate = 128 Hz\n\n12\n" + text_of(), {"unit": "uV"}),
    "a commented header": ("# subject 7\n# " + text_of(sep=" "), RATE),
    "a row of units": (text_of().replace("\n", "\n" + ",".join(["uV"] * 10) + "\n", 1), RATE),
    "units under numbered channels": (
        text_of(header=[f"Ch{n}" for n in range(10)]).replace("\n", "\n" + "[µV]," * 9 + "[µV]\n", 1),
        {"sfreq": 128, "channels": TEN},
    ),
    "a row of other units": (text_of(TABLE / 1000).replace("\n", "\n" + "mV," * 9 + "mV\n", 1), {"sfreq": 128}),
    "units in the labels": (text_of((TABLE / 1e6).add_suffix(" (V)")), {"sfreq": 128}),
    "empty cells above and below": (text_of().replace("\n", "\n,,,,,,,,,\n", 1) + ",,,,,,,,,\n" * 2000, RATE),
    "empty cells between times": (text_of(with_first("t", SECONDS)).replace("\n5.0,", "\n,,,,,,,,,,\n5.0,"), RATE),
    "times of day over midnight": (
        text_of(with_first("when", pd.to_datetime(SECONDS + 86395, unit="s").strftime("%d/%m/%Y %H:%M:%S.%f"))),
        {"unit": "uV"},
    ),
    "other channels": (text_of(TABLE.assign(ECG=SIGNALS[0], Marker=0, note="")), RATE),
    "the file's labels count": (text_of(), KEYS | {"channels": TEN[::-1]}),
    "a line for each channel": ("# one\n" + text_of(TABLE.T, header=False), KEYS),
    "the same by pandas": (TABLE.T.to_csv(), RATE),
    "the same by EEGLAB": (with_first("Time", 1000 * SECONDS).T.to_csv(sep="\t", header=False), {"unit": "uV"}),
    "channel after channel": ("\n".join(map(str, SIGNALS.ravel())), KEYS | {"layout": "channel_after_channel"}),
    "sample after sample": (
        "\n".join(map(str, SIGNALS.T.ravel())).replace(".", ","),
        KEYS | {"layout": "sample_after_sample"},
    ),
    "millivolts": (text_of(TABLE / 1000), RATE | {"unit": "mV"}),
}


def read(path, keys):
    """The remarks on a file, after checking that it gives the signals that were written."""
    recording, signals, notes = cleaned(path, exports=keys, **UNTOUCHED)
    assert (recording.sfreq, recording.sites, recording.marks) == (128, TEN, [])
    assert np.allclose(np.diff(signals), np.diff(SIGNALS), atol=0.01)
    return notes.remarks


@pytest.mark.parametrize("layout", TEXTS)
def test_text_is_read_however_it_is_laid_out(tmp_path, layout):
    text, keys = TEXTS[layout]
    (tmp_path / "a.csv").write_bytes(text.encode())
    assert read(tmp_path / "a.csv", keys) == []


@pytest.mark.parametrize(
    ("name", "encoding"), [("a.eea", "ascii"), ("a.dat", "utf-8-sig"), ("a.TXT", "utf-16"), ("a", "cp1252")]
)
def test_any_extension_and_encoding_will_do(tmp_path, name, encoding):
    (tmp_path / name).write_text(text_of(sep="\t"), encoding)
    assert read(tmp_path / name, RATE) == []


@pytest.mark.parametrize(
    ("variables", "keys"),
    [
        ({"x": SIGNALS}, KEYS),
        ({"x": SIGNALS.T, "t": SECONDS, "age": 9}, KEYS),
        ({"x": np.vstack([SECONDS, SIGNALS])}, {"channels": TEN, "unit": "uV"}),
        ({"rec": {"data": SIGNALS, "Fs": 128, "labels": np.array(TEN, object)}}, {"unit": "uV"}),
        ({"raw": SIGNALS * 2, "clean": SIGNALS}, KEYS | {"variable": "clean"}),
    ],
)
def test_a_matrix_is_read_either_way_round(tmp_path, variables, keys):
    savemat(tmp_path / "a.mat", variables)
    assert read(tmp_path / "a.mat", keys) == []


@pytest.mark.parametrize(("factor", "unit"), [(1, "µV"), (1e-3, "mV"), (1e-6, "V")])
def test_an_unstated_unit_is_judged_by_the_amplitude(tmp_path, factor, unit):
    (tmp_path / "a.csv").write_text(text_of(TABLE * factor))
    assert read(tmp_path / "a.csv", {"sfreq": 128})[0].endswith(f"were taken as {unit}")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("time", SECONDS),
        ("Sample Index", np.arange(N) % 16),
        ("when", pd.to_datetime(SECONDS, unit="s")),
        ("trial", 1 + (np.arange(N) > 604)),
    ],
)
def test_lost_samples_are_a_joint_and_empty_cells_are_marked(tmp_path, name, values):
    table = with_first(name, values).drop(range(600, 610))
    table.loc[100:104, "Cz"] = np.nan
    (tmp_path / "a.csv").write_text(text_of(table))
    marks = cleaned(tmp_path / "a.csv", exports=RATE, **UNTOUCHED)[0].marks
    assert sorted(marks) == [(100, 105, "missing"), (600, 600, "gap")]


def test_a_row_of_empty_cells_is_skipped_with_a_remark_where_no_clock_vouches_for_it(tmp_path):
    lines = text_of().splitlines()
    (tmp_path / "a.csv").write_text("\n".join([*lines[:700], ",,,,,,,,,", *lines[700:]]))
    assert "rows of empty cells" in read(tmp_path / "a.csv", RATE)[0]


@pytest.mark.parametrize("row", [0, 700])
def test_a_spreadsheets_error_is_a_missing_value_and_takes_no_row_away(tmp_path, row):
    table = TABLE.astype(object)
    table.loc[row, "F3"] = "#DIV/0!"
    (tmp_path / "a.csv").write_text(text_of(table))
    recording = cleaned(tmp_path / "a.csv", exports=RATE, **UNTOUCHED)[0]
    assert (recording.n_samples, recording.marks) == (N, [(row, row + 1, "missing")])


def test_markers_can_be_text_and_a_thousands_mark_can_stand_in_the_rate(tmp_path):
    (tmp_path / "a.csv").write_text(
        "# Sampling Rate: 1,000 Hz\n" + text_of(TABLE.assign(Marker=["EO", *[""] * 999, "EC", *[""] * 535]))
    )
    file = RecordingFile(tmp_path / "a.csv")
    assert (file.sfreq, file.spans(annotation="EC")) == (1000, [(1000, N)])


@pytest.mark.parametrize(
    "fields",
    [
        {
            "hdr": {"Fs": 1024, "label": LABELS[::-1]},
            "trial": np.array([SIGNALS[:, :600], SIGNALS[:, 600:], None], object)[:2],
            "label": LABELS,
            "fsample": 128,
        },
        {
            "data": SIGNALS,
            "srate": 128,
            "chanlocs": np.rec.fromarrays([TEN], names="labels"),
            "event": {"type": "boundary", "latency": 600.5},
        },
        {"x": SIGNALS, "time": SECONDS + 10 * (np.arange(N) >= 600), "labels": LABELS},
    ],
    ids=["FieldTrip", "EEGLAB", "a clock"],
)
def test_a_struct_gives_its_own_rate_labels_and_joints(tmp_path, fields):
    savemat(tmp_path / "a.mat", {"EEG": fields})
    recording, signals, _ = cleaned(tmp_path / "a.mat", **UNTOUCHED)
    assert (recording.sfreq, recording.marks) == (128, [(600, 600, "gap")])
    assert np.allclose(np.diff(signals[:, :600]), np.diff(SIGNALS[:, :600]), atol=0.01)


def test_a_doubtful_key_gets_a_remark(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(TEXTS["seconds"][0])
    assert "its own rate, 128 Hz" in read(path, RATE | {"sfreq": 250})[0]
    path.write_text(TEXTS["channel after channel"][0])
    _, _, notes, _ = judged(path, exports=KEYS | {"layout": "sample_after_sample"}, **UNTOUCHED)
    assert "another exports.layout" in notes.remarks[0]


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (text_of(), {}, "Set exports.sfreq"),
        (text_of(with_first("", np.arange(N))), {}, "Set exports.sfreq"),
        (text_of(header=False), RATE, "under exports.channels"),
        (text_of(header=False), KEYS | {"channels": TEN[1:]}, "10 columns of signal, and exports.channels names 9"),
        (TEXTS["channel after channel"][0], KEYS, "Set exports.layout"),
        ("1\n" + TEXTS["channel after channel"][0], TEXTS["channel after channel"][1], "cannot be shared among the 10"),
        (text_of() + "1," * 9 + "#VALUE!x\n" + "1,2.3.4" + ",1" * 8, RATE, r'"2.3.4" is no number \(row 1538 .* "Fz"'),
        (text_of().replace("\n", "\n1,2.3.4" + ",1" * 8 + "\n", 1), RATE, r'"2.3.4" is no number \(row 1 .* "Fz"'),
        (text_of().replace("\n", "\nca. 2" + ",1" * 9 + "\n", 1), RATE, r'"ca. 2" is no number \(row 1 '),
        (TEXTS["dates"][0] + "Total" + ",1" * 10, KEYS, r'"Total" is no time \(row 1537 '),
        (text_of() + "1," * 12 + "\n1" + ",1" * 9, RATE, "row 1537 of samples has more cells"),
        (text_of(TABLE.T, header=False)[:-900], KEYS, "differ in length"),
        (text_of(TABLE.assign(ID=["v1"] * 900 + ["v2"] * 636)), RATE, "names several people"),
        ("Dear all,\nhere is the EEG.\n", KEYS, "no table of numbers"),
        ("\n \n", KEYS, "no table of numbers"),
        ("RIFF\x10\0\0\0WAVE", KEYS, "no text"),
        (("1.5," * 1100 + "\n") * 1200, RATE, "channels: 1,10"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_what_is_missing_or_ambiguous_is_named(tmp_path, text, keys, cause):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(UnusableRecording, match=cause):
        judged(tmp_path / "a.txt", exports=keys)


def test_a_mat_file_with_several_matrices_or_too_many_samples_is_refused(tmp_path, monkeypatch):
    savemat(tmp_path / "a.mat", {"open": SIGNALS, "closed": SIGNALS})
    with pytest.raises(UnusableRecording, match=r"exports.variable: open \(10 × 1536\), closed"):
        judged(tmp_path / "a.mat", exports=KEYS)
    monkeypatch.setattr(limits, "SAMPLES", 20_000)
    with pytest.raises(UnusableRecording, match="samples: 30,720"):
        judged(tmp_path / "a.mat", exports=KEYS)


@pytest.mark.skipif(not (SHARED / "data/formats").is_dir(), reason="the MAT files are not in ../shared")
@pytest.mark.parametrize("name", ["v51p", "v238"])
def test_real_bare_matrices_give_their_sites_and_their_hum(name):
    sites = [
        "Fp1",
        "Fp2",
        "F3",
        "F4",
        "C3",
        "C4",
        "P3",
        "P4",
        "O1",
        "O2",
        "F7",
        "F8",
        "T7",
        "T8",
        "P7",
        "P8",
        "Fz",
        "Cz",
        "Pz",
    ]
    recording, _, notes = cleaned(SHARED / f"data/formats/matlab/{name}.mat", exports={"sfreq": 128, "channels": sites})
    assert (len(recording.sites), recording.mains_hz) == (9, 50)
    assert "by their amplitude" in notes.remarks[0]
