"""Faults of known size in one electrode. `make detectors OF=electrodes` prints the table of docs/cleaning.md."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import signal as sps

from support.making import NINETEEN, eegmat, judged, write_fif

SIZES = {
    "white noise, RMS in µV": (10, 20, 40, 80),
    "noise below 20 Hz, RMS in µV": (10, 20, 40, 80),
    "the same in a third of the time": (10, 20, 40, 80),
    "drift below 0.5 Hz, RMS in µV": (10, 20, 40, 80),
    "a pop every 4 s, in µV": (25, 50, 100, 200),
    "other EEG in its place, in %": (50, 75, 90, 100),
}


def with_fault(signal, kind, size, sfreq, rng):
    n, white = len(signal), rng.standard_normal(len(signal))

    def below(hz):
        slow = sps.sosfilt(sps.butter(4, hz, fs=sfreq, output="sos"), white)
        return size * slow / slow.std()

    if kind.startswith("other"):
        return np.sqrt(1 - size / 100) * signal + np.sqrt(size / 100) * np.roll(signal, n // 2)[::-1]
    if kind.startswith("a pop"):
        pulses = size * np.sign(white) * (np.arange(n) % round(4 * sfreq) == round(0.7 * sfreq))
        return signal + sps.lfilter([1], [1, -np.exp(-1 / (0.2 * sfreq))], pulses)
    if kind.startswith("the same"):
        return signal + below(20) * (np.arange(n) > 2 * n / 3)
    return signal + (size * white if kind.startswith("white") else below(0.5 if kind.startswith("drift") else 20))


def dropped_with(kind, size, signals, sfreq, path, seed):
    """Whether the one spoiled site of the 19 is dropped, and which others are."""
    rng, signals = np.random.default_rng(seed), signals.copy()
    site = seed % len(NINETEEN)
    signals[site] = with_fault(signals[site], kind, size, sfreq, rng)
    path.unlink(missing_ok=True)
    dropped = set(judged(write_fif(path, signals, NINETEEN, sfreq))[0].dropped)
    return NINETEEN[site] in dropped, dropped - {NINETEEN[site]}


if __name__ == "__main__":
    people, others = [eegmat(person) for person in range(36)], []
    with tempfile.TemporaryDirectory() as scratch:
        for name, sizes in SIZES.items():
            cells = []
            for each in sizes:
                outcomes = [
                    dropped_with(name, each, signals, 500, Path(scratch) / "a_raw.fif", n)
                    for n, signals in enumerate(people)
                ]
                cells.append(f"{each}: {np.mean([hit for hit, _ in outcomes]):.0%}")
                others += [bool(wrongly) for _, wrongly in outcomes]
            print("", name, *cells, "", sep=" | ")
    print(f"Another site was dropped in {sum(others)} of {len(others)} cases.")
