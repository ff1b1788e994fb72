"""Artifacts of known place in simulated EEG. `make detectors OF=artifacts` prints the table of docs/cleaning.md."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import signal as sps

from eegsync.numerics.runs import covered
from support.making import cleaned, noise, write_edf

SFREQ, SECONDS = 256, 60
KINDS = {
    "blink": "100-250 µV for 0.3 s, fading toward the back",
    "muscle": "15-40 µV RMS above 20 Hz for 0.5-2 s, at two channels",
    "pop": "a step of 100-400 µV that decays in 0.2 s, at one channel",
    "clipping": "one channel at its limit for 50-150 ms",
    "flat": "one channel constant for 0.3-1 s",
    "none": "only alpha bursts of up to 100 µV",
}


def _spoil(signals, kind, start, rng):
    """Add one artifact, and return its length in samples."""
    seconds = {"blink": 0.3, "muscle": rng.uniform(0.5, 2), "pop": 0.2, "clipping": rng.uniform(0.05, 0.15)}
    n, site = round(seconds.get(kind, rng.uniform(0.3, 1)) * SFREQ), rng.integers(9)
    part = signals[:, start : start + n]
    if kind == "blink":
        part += rng.uniform(100, 250) * np.outer(0.8 ** np.arange(10), np.hanning(n))
    elif kind == "muscle":
        burst = sps.sosfilt(sps.butter(4, 20, "highpass", fs=SFREQ, output="sos"), rng.standard_normal((2, n)))
        part[site : site + 2] += rng.uniform(15, 40) * burst / burst.std()
    elif kind == "pop":
        part[site] += rng.uniform(100, 400) * np.exp(-4 * np.arange(n) / n)
    else:
        part[site] = 200 if kind == "clipping" else part[site, 0]
    return n


def rates(kind, folder, recordings):
    """The share of artifacts that are at least 80% marked, and of the signal 0.5 s from any that is marked too."""
    caught, lost, time = [], [], np.arange(SECONDS * SFREQ) / SFREQ
    for seed in range(recordings):
        rng = np.random.default_rng(seed)
        bursts = 100 * np.sin(2 * np.pi * time / 7) ** 8 * np.sin(2 * np.pi * 10 * time)
        signals = noise(10, SECONDS, SFREQ, seed) + np.outer(np.linspace(0.1, 1, 10), bursts)
        starts = [] if kind == "none" else (SFREQ * (np.arange(3, 55, 6) + 2 * rng.random(9))).astype(int)
        spans = [(start, start + _spoil(signals, kind, start, rng)) for start in starts]
        marked = ~cleaned(write_edf(Path(folder) / "a.edf", signals, sfreq=SFREQ))[0].good()
        caught += [marked[start:stop].mean() >= 0.8 for start, stop in spans]
        lost.append(marked[~covered(spans, len(time), SFREQ // 2)].mean())
    return np.mean(caught or [1]), np.mean(lost)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, description in KINDS.items():
            hits, waste = rates(name, scratch, recordings=20)
            print(f"| {name} | {description} | {'' if name == 'none' else format(hits, '.0%')} | {waste:.1%} |")
