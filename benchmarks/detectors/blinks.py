"""A blink every 2.5 s in real EEG. `make detectors OF=blinks` prints the figures on ICA in docs/cleaning.md."""

import tempfile
from pathlib import Path

import numpy as np

from eegsync.recordings.positions import arcs_cm
from support.making import NINETEEN, cleaned, eegmat, write_fif

FRONTAL = [("Fp1", "Fp2"), ("F3", "F4"), ("Fp1", "F3"), ("F3", "Fz"), ("F7", "F8")]


def blinks(n_samples, sfreq):
    """About 150 µV at Fp1 and Fp2 for 0.35 s, and a factor e less for every 7 cm."""
    rng, course, shape = np.random.default_rng(0), np.zeros(n_samples), np.hanning(round(0.35 * sfreq))
    for start in np.arange(sfreq, n_samples - sfreq, 2.5 * sfreq).astype(int):
        course[start : start + len(shape)] = shape * rng.uniform(120, 180)
    away = arcs_cm(["Fpz", *NINETEEN])[0, 1:]
    return np.outer(np.exp((away.min() - away) / 7), course)


def frontal_delta_coherence(recording, signals):
    length = round(2 * recording.sfreq)
    starts = np.arange(0, recording.n_samples, length // 4)
    windows = signals[:, starts[recording.clear(starts, length), None] + np.arange(length)]
    spectra = np.fft.rfft((windows - windows.mean(axis=-1, keepdims=True)) * np.hanning(length))[..., 2:8]
    unit = dict(zip(recording.sites, spectra / np.linalg.norm(spectra, axis=1, keepdims=True), strict=True))
    return np.array([np.abs(np.sum(unit[a] * unit[b].conj(), axis=0)).mean() for a, b in FRONTAL])


def after_ica(person, folder):
    """The share of the time that is kept, how far each pair's coherence is from the clean one, and the QC notes."""
    signals = eegmat(person)
    clean, blinking = (
        write_fif(folder / f"{person}{name}_raw.fif", version, NINETEEN, 500)
        for name, version in (("a", signals), ("b", signals + blinks(signals.shape[1], 500)))
    )
    *after_ica, notes = cleaned(blinking, NINETEEN, artifacts={"ica": True})
    errors = frontal_delta_coherence(*after_ica) - frontal_delta_coherence(*cleaned(clean, NINETEEN)[:2])
    return after_ica[0].good().mean(), np.abs(errors), notes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept, errors, _ = map(np.array, zip(*(after_ica(person, Path(scratch)) for person in range(36)), strict=True))
    print(f"Time kept: {kept.min():.0%} to {kept.max():.0%}; at least 85% in {np.sum(kept >= 0.85)} of {len(kept)}.")
    print(f"Coherence: median error {np.median(errors):.2f}, largest {errors.max():.2f}.")
    print(
        f"Within 0.1: {np.mean(errors < 0.1):.0%} of the pairs; all five in {np.sum(errors.max(axis=1) < 0.1)} people."
    )
