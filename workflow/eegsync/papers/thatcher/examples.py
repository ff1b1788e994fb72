"""The detector at work, on made-up phase differences and on a real recording: Figures 1-3."""

import numpy as np
import pandas as pd

from eegsync.measures.resets import derivatives, find_shifts
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import longest_run
from eegsync.papers.thatcher.chains import SIDES
from eegsync.papers.thatcher.metric import usable
from eegsync.papers.thatcher.phase import demodulated
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.recordings.bands import bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.stats.verdicts import Untestable

SFREQ = 128.0
EXAMPLE_S = 4


def _traced(name: str, difference: FloatArray, sfreq: float, threshold: float) -> pd.DataFrame:
    """A row for each sample, then one for each onset and offset that the detector finds."""
    time_ms, degrees = 1000 * np.arange(len(difference)) / sfreq, np.degrees(np.unwrap(difference))
    first, second = derivatives(difference, sfreq)
    series = {"time_ms": time_ms, "difference_deg": degrees, "first_derivative": first, "second_derivative": second}
    shifts = find_shifts(difference, sfreq, threshold)
    parts = [pd.DataFrame({"kind": "sample"} | series)] + [
        pd.DataFrame({"kind": kind} | {key: np.interp(1000 * times, time_ms, values) for key, values in series.items()})
        for kind, times in (("onset", shifts.onset_s), ("offset", shifts.offset_s))
    ]
    return pd.concat(parts).assign(trace=name, threshold=threshold)


def _stepping(levels: list[float], moments_s: list[float], seconds: float, sd_s: float) -> FloatArray:
    """A phase difference in radians that moves smoothly from level to level (degrees)."""
    time = np.arange(round(seconds * SFREQ)) / SFREQ
    moves = (
        size / (1 + np.exp((moment - time) / sd_s)) for size, moment in zip(np.diff(levels), moments_s, strict=True)
    )
    return np.asarray(np.radians(levels[0] + sum(moves)))


def figure1(threshold: float, rng: np.random.Generator) -> pd.DataFrame:
    traces = {f"45° to {to}°": _stepping([45, to], [0.2], 0.4, 0.01) for to in (10, 135)}
    return pd.concat(_traced(name, x + rng.normal(0, 0.015, len(x)), SFREQ, threshold) for name, x in traces.items())


def figure2(threshold: float) -> pd.DataFrame:
    return _traced("two shifts", _stepping([10, 130, 40], [0.17, 0.55], 0.72, 0.02), SFREQ, threshold)


def figure3(recording: Recording, signals: FloatArray, settings: Settings) -> pd.DataFrame:
    """Fp1 against the sites behind it, in theta, at the start of the longest clean stretch."""
    bands = within_reach(bands_of(settings["bands"]), recording)
    band = next((band for band in bands if band.name == "theta"), bands[0])
    first, *others = [site for site in SIDES[0] if site in recording.sites] or recording.sites[:5]
    start, stop = longest_run(usable(recording, band))
    if stop - start < recording.sfreq or not others:
        raise Untestable(f"{recording.recording} has no clean second of these channels to show.")
    phases = phase_of(demodulated(recording, signals, band))[
        :, start : min(stop, start + round(EXAMPLE_S * recording.sfreq))
    ]
    of = dict(zip(recording.sites, phases.astype(float), strict=True))
    traces = (
        _traced(
            f"{first}-{site}", np.angle(np.exp(1j * (of[first] - of[site]))), recording.sfreq, settings["threshold"]
        )
        for site in others
    )
    return pd.concat(traces).assign(subject=recording.subject, band=band.name)
