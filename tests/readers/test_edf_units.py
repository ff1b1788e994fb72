"""eegsync undoes MNE's scaling of EDF and BDF, so it must know exactly which spellings of a unit MNE scales."""

import edfio
import mne
import numpy as np
import pytest

from eegsync.readers.edf import MICROVOLTS, SCALED_BY_MNE
from eegsync.readers.reader import RecordingFile
from support.formats import patched
from support.making import noise

SITES = ["Fz", "Cz"]
SIGNALS = noise(len(SITES), seconds=4)
UNITS_OFFSET = 256 + 96 * len(SITES)
FORMATS = {
    ".edf": (edfio.Edf, edfio.EdfSignal, mne.io.read_raw_edf),
    ".bdf": (edfio.Bdf, edfio.BdfSignal, mne.io.read_raw_bdf),
}
MICROVOLTS_IN = {
    b"uV": 1,
    b"uv": 1,
    b"UV": 1,
    b" uV": 1,
    b"uV\0\0\0\0\0\0": 1,
    b"microvol": 1,
    "\N{MICRO SIGN}V".encode("latin-1"): 1,
    "\N{MICRO SIGN}v".encode("latin-1"): 1,
    "\N{MICRO SIGN}V".encode("cp437"): 1,
    "\N{MICRO SIGN}V".encode(): 1,
    "\N{GREEK SMALL LETTER MU}V".encode(): 1,
    "\N{GREEK SMALL LETTER MU}V".encode("shift_jis"): 1,
    b"mV": 1e3,
    b"mv": 1e3,
    b" mV": 1e3,
    b"V": 1e6,
    b"v": 1e6,
    b"Volt": 1e6,
    b"nV": 1e-3,
}
OTHER_UNITS = [b"", b"n/a", b"pV", b"kV", b"MV", b"microV", b"uVolt", b"mVolt", b"uV/cm2", b"uA", b"ms", b"%"]
SPELLINGS = sorted({*SCALED_BY_MNE, *(unit.encode()[:8] for unit in MICROVOLTS), *MICROVOLTS_IN, *OTHER_UNITS})


def write_in_unit(path, numbers, unit):
    """edfio writes only ASCII, so the unit's bytes are put into the header afterwards."""
    file_class, signal_class, _ = FORMATS[path.suffix]
    file_class([signal_class(row, 128, label=site) for row, site in zip(numbers, SITES, strict=True)]).write(path)
    return patched(path, UNITS_OFFSET, unit.ljust(8) * len(SITES))


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("unit", SPELLINGS)
def test_mne_scales_the_spellings_in_our_table_and_no_others(tmp_path, suffix, unit):
    path = write_in_unit(tmp_path / f"a{suffix}", SIGNALS, unit)
    _, _, read_raw = FORMATS[suffix]
    mne_factor = read_raw(path, verbose="error").get_data().std() / SIGNALS.std()
    assert mne_factor == pytest.approx(SCALED_BY_MNE.get(unit.strip(), 1), rel=1e-3)


@pytest.mark.parametrize("unit", MICROVOLTS_IN)
def test_each_spelling_of_a_voltage_gives_microvolts_without_a_guess_from_the_amplitude(tmp_path, unit):
    file = RecordingFile(write_in_unit(tmp_path / "a.edf", SIGNALS / MICROVOLTS_IN[unit], unit))
    signals = file.read(SITES, file.spans()).signals
    assert np.allclose(signals, SIGNALS - SIGNALS[:, :1], atol=0.01)
    assert not file.warnings
