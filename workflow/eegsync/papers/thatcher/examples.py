"""The detector at work, on made-up phase differences and on a real recording: Figures 1-3."""

import numpy as np
import pandas as pd

from eegsync.measures.resets import derivatives, find_shifts
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import longest_run
from eegsync.papers.thatcher.chains import LEFT_CHAIN
from eegsync.papers.thatcher.metric import usable
from eegsync.papers.thatcher.phase import demodulated
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.recordings.bands import bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.stats.verdicts import Untestable

SFREQ = 128.0
EXAMPLE_S = 4
NOISE_RADIANS = 0.015


def _traced(name: str, difference: FloatArray, sfreq: float, threshold: float) -> pd.DataFrame:
    """A row for each sample, then one for each onset and offset that the detector finds."""
    time_ms = 1000 * np.arange(len(difference)) / sfreq
    first_derivative, second_derivative = derivatives(difference, sfreq)
    columns = {
        "time_ms": time_ms,
        "difference_deg": np.degrees(np.unwrap(difference)),
        "first_derivative": first_derivative,
        "second_derivative": second_derivative,
    }
    parts = [pd.DataFrame({"kind": "sample"} | columns)]
    shifts = find_shifts(difference, sfreq, threshold)
    for kind, times_s in (("onset", shifts.onset_s), ("offset", shifts.offset_s)):
        interpolated = {column: np.interp(1000 * times_s, time_ms, values) for column, values in columns.items()}
        parts.append(pd.DataFrame({"kind": kind} | interpolated))
    return pd.concat(parts).assign(trace=name, threshold=threshold)


def _stepping(levels_deg: list[float], moments_s: list[float], length_s: float, rise_s: float) -> FloatArray:
    """A phase difference in radians that moves from level to level, along a logistic curve at each moment."""
    time_s = np.arange(round(length_s * SFREQ)) / SFREQ
    moves = [
        size_deg / (1 + np.exp((moment_s - time_s) / rise_s))
        for size_deg, moment_s in zip(np.diff(levels_deg), moments_s, strict=True)
    ]
    return np.asarray(np.radians(levels_deg[0] + sum(moves)))


def figure1(threshold: float, rng: np.random.Generator) -> pd.DataFrame:
    """A phase difference that falls and one that rises, each with a little noise."""
    traces = []
    for end_deg in (10, 135):
        difference = _stepping([45, end_deg], moments_s=[0.2], length_s=0.4, rise_s=0.01)
        noise = rng.normal(0, NOISE_RADIANS, len(difference))
        traces.append(_traced(f"45° to {end_deg}°", difference + noise, SFREQ, threshold))
    return pd.concat(traces)


def figure2(threshold: float) -> pd.DataFrame:
    """Two shifts with a lock between them."""
    difference = _stepping([10, 130, 40], moments_s=[0.17, 0.55], length_s=0.72, rise_s=0.02)
    return _traced("two shifts", difference, SFREQ, threshold)


def figure3(recording: Recording, signals: FloatArray, settings: Settings) -> pd.DataFrame:
    """Fp1 against the sites behind it, in theta, at the start of the longest clean stretch."""
    bands = within_reach(bands_of(settings["bands"]), recording)
    band = next((band for band in bands if band.name == "theta"), bands[0])
    chain = [site for site in LEFT_CHAIN if site in recording.sites]
    front_site, *other_sites = chain or recording.sites[: len(LEFT_CHAIN)]
    start, stop = longest_run(usable(recording, band))
    if stop - start < recording.sfreq or not other_sites:
        raise Untestable(f"{recording.recording} has no clean second of these channels to show.")

    shown = slice(start, min(stop, start + round(EXAMPLE_S * recording.sfreq)))
    phases = phase_of(demodulated(recording, signals, band))[:, shown]
    phase_at = dict(zip(recording.sites, phases.astype(float), strict=True))
    traces = []
    for site in other_sites:
        difference = np.angle(np.exp(1j * (phase_at[front_site] - phase_at[site])))
        traces.append(_traced(f"{front_site}-{site}", difference, recording.sfreq, settings["threshold"]))
    return pd.concat(traces).assign(subject=recording.subject, band=band.name)
