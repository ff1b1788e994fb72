"""How often the detectors of a recording's history fire on real recordings, and on planted faults.

`make detectors OF=history` prints the numbers of docs/cleaning.md.
"""

import tempfile
from collections import defaultdict
from pathlib import Path

import mne
import numpy as np
from scipy import signal as sps

from eegsync.cleaning.preprocess import preprocess
from eegsync.cleaning.references import on_head
from eegsync.recordings.bands import band_remarks, bands_of
from support.making import MIRROR, NINETEEN, eegmat, judged, write_fif

BANDS = bands_of({"delta": [1, 4], "theta": [4, 8], "alpha": [8, 13], "beta": [13, 30], "gamma": [30, 45]})
PREPARATION = {"sites": NINETEEN, "band_hz": None, "sfreq": None, "events": False, "numbered": False, "half": 0}
SFREQ = 500


def findings(path, **keys):
    """What each detector says of a recording, for an analysis of the 19 sites."""
    cleaned, channels, notes, settings = judged(path, **keys)
    settings |= PREPARATION | {"cross_spectra": False, "artifacts": settings["artifacts"] | {"detect": False}}
    recording, _ = preprocess(cleaned, channels.__getitem__, settings, notes)
    remarks = " ".join(notes.remarks + band_remarks(BANDS, recording))
    facts = ("delays_ms", "in_turn_ms", "filters_differ", "interpolated", "possibly_bridged", "hum_hz")
    phrases = ("channels hold", "does not declare", "below the recording's", "above the recording's", "drown")
    return {fact: notes.facts.get(fact) for fact in facts} | {phrase: phrase in remarks for phrase in phrases}


def real():
    rests = [*sorted(MIRROR.glob("eegmmidb/*/*/*R0[12].edf")), *sorted(MIRROR.glob("eegmat/*/*_1.edf"))]
    fired = defaultdict(list)
    for path in rests:
        in_turn = "eegmmidb" in path.parts
        said = findings(path, sampled_in_turn=in_turn)
        said["in_turn_ms, with the key set wrongly"] = findings(path, sampled_in_turn=not in_turn)["in_turn_ms"]
        for detector, finding in said.items():
            fired[detector] += [f"{path.stem} {finding}"] if finding else []
    for detector, cases in fired.items():
        print(f"{detector}: {len(cases)} of {len(rests)}", *(cases if len(cases) < 20 else []), sep="\n  ")


def planted(path):
    """Each of the 19 sites is spoiled in one of eegmat's people."""
    hits = defaultdict(list)

    def facts_of(signals):
        path.unlink(missing_ok=True)
        return judged(write_fif(path, signals, NINETEEN, SFREQ))[2].facts

    for row, site in enumerate(NINETEEN):
        signals = eegmat(row)
        for samples in (1, 2):
            late = signals.copy()
            late[row] = np.roll(late[row], samples)
            hits[f"a delay of {1000 * samples / SFREQ:g} ms"].append(facts_of(late)["delays_ms"].split()[::2] == [site])
        raw = mne.io.RawArray(signals.copy(), on_head(NINETEEN, SFREQ))
        raw.info["bads"] = [site]
        interpolated = raw.interpolate_bads(origin=(0, 0, 0)).get_data()
        hits["an interpolation"].append(facts_of(interpolated)["interpolated"] == site)
        filtered = sps.sosfiltfilt(sps.butter(4, 30, fs=SFREQ, output="sos"), signals)
        hits["a low-pass at 30 Hz"].append(30 <= float(facts_of(filtered)["band_hz"].split("-")[1]) < 45)
    for fault, seen in hits.items():
        print(f"{fault}: {sum(seen)} of {len(seen)}")


if __name__ == "__main__":
    mne.set_log_level("error")
    real()
    with tempfile.TemporaryDirectory() as scratch:
        planted(Path(scratch) / "a_raw.fif")
