"""What a file says of itself: its channels, filters, step, unit, make and date."""

import math
from datetime import date

import edfio
import mne
import numpy as np
import pytest

from eegsync.readers.filters import from_prefiltering
from eegsync.readers.reader import RecordingFile
from support.making import SHARED, TEN, judged, noise, write_edf

FORMATS = SHARED / "data/formats"


@pytest.mark.parametrize(
    ("field", "filters"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", (0.1, 75, 50)),
        ("HP: DC; LP: 1.6 kHz", (0, 1600, 0)),
        ("HP:0Hz LP:0Hz N:0Hz", (0, math.inf, 0)),
        ("HP:0.3s LP:70Hz Notch:60", (1 / (2 * math.pi * 0.3), 70, 60)),
        ("HP:70Hz LP:0.5Hz", (0, math.inf, 0)),
        ("GAIN:1000", (0, math.inf, 0)),
    ],
)
def test_edfs_prefiltering_is_understood(field, filters):
    assert from_prefiltering(field) == pytest.approx(filters)


def test_an_edfs_facts_reach_qc(tmp_path):
    signals = [
        edfio.EdfSignal(
            signal / 1000,
            128,
            label=label,
            physical_dimension="mV",
            physical_range=(-1, 1),
            digital_range=(-2000, 2000),
            prefiltering="HP:1Hz LP:35Hz" if label == "Fz" else "HP:0.5Hz N:50Hz",
        )
        for signal, label in zip(noise(4), ["Fz", "Cz", "Pz", "ECG"], strict=True)
    ]
    recording = edfio.Recording(startdate=date(2019, 3, 4), equipment_code="Amp_2")
    edfio.Edf(signals, recording=recording).write(tmp_path / "a.edf")
    assert judged(tmp_path / "a.edf")[2].facts.items() >= {
        ("channels_in_file", "Fz; Cz; Pz; ECG"),
        ("filters", "high-pass 0.5 Hz, notch 50 Hz; high-pass 1 Hz, low-pass 35 Hz"),
        ("step_uv", 0.5),
        ("unit", "mV"),
        ("make", "EDF, Amp 2"),
        ("date", "2019-03-04"),
    }


def test_a_hidden_date_is_none(tmp_path):
    assert RecordingFile(write_edf(tmp_path / "a.edf", noise())).date == ""


def test_a_laplacian_is_read_in_microvolts_per_square_centimetre_however_small(tmp_path):
    volts_per_m2 = 1e-5 * noise()
    mne.io.RawArray(volts_per_m2, mne.create_info(TEN, 128, "csd")).save(tmp_path / "a_raw.fif")
    file = RecordingFile(tmp_path / "a_raw.fif")
    signals = file.read(TEN, file.spans()).signals
    assert np.allclose(np.diff(signals), np.diff(volts_per_m2) * 1e6 / 1e4, atol=1e-6)
    assert (file.is_laplacian, file.unit, file.warnings) == (True, "V/m²", [])


@pytest.mark.skipif(not FORMATS.is_dir(), reason="the vendor files are not in ../shared")
def test_brainvisions_filters_are_those_of_the_amplifier_and_the_software():
    path = FORMATS / "test_old_layout_latin1_software_filter.vhdr"
    info = mne.io.read_raw_brainvision(path, verbose="error").info
    file = RecordingFile(path)
    assert file.channel_filters["Cz"] == pytest.approx((info["highpass"], info["lowpass"], 50))
    assert (file.date, file.step_uv) == (info["meas_date"].date().isoformat(), None)
    assert RecordingFile(FORMATS / "test.vhdr").step_uv == 0.5
