"""The two-compartment model of equations 11-16, run and read by the real detector: Figures 8 and 9.

A field oscillates. An assembly keeps a preferred phase to it, and from time to time gets a new one, ΔΘ away
(equation 11). It moves there at a bounded speed, so a larger ΔΘ takes longer (equation 12).
"""

import numpy as np
import pandas as pd

from eegsync.measures.resets import find_shifts
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.claims import PAPERS_RANGES_MS
from eegsync.phase.demodulation import demodulate

SFREQ = 128.0
SUBSTEPS = 8
FIELD_HZ, FIELD_BAND_HZ = 6.0, (4.0, 8.0)
DEGREES_PER_S = 2700.0
"""The paper's most frequent first derivative, 27° in 10 ms."""
SETTLING_DEGREES = 10.0
POPULATIONS = {"small ΔΘ (low IQ)": 110.0, "large ΔΘ (high IQ)": 160.0}


def run_model(jumps: FloatArray, holds_s: FloatArray) -> FloatArray:
    """Each assembly's phase against the field, in degrees, shape (assemblies, samples).

    `jumps` (ΔΘ) and `holds_s` (the time before each) have the shape (assemblies, recodings).
    """
    moments, dt = np.cumsum(holds_s, axis=1), 1 / (SFREQ * SUBSTEPS)
    phase, history = np.zeros(len(jumps)), []
    for step in range(round((moments.max() + holds_s.max()) / dt)):
        preferred = (jumps * (moments <= step * dt)).sum(axis=1)
        phase = phase + dt * DEGREES_PER_S * np.tanh((preferred - phase) / SETTLING_DEGREES)
        history.append(phase)
    return np.transpose(history[::SUBSTEPS])


def _mean_shift_ms(difference: FloatArray, threshold: float) -> float:
    shifts = find_shifts(difference, SFREQ, threshold)
    return float(1000 * np.mean(shifts.offset_s - shifts.onset_s)) if len(shifts.onset_s) else np.nan


def _as_eeg_shows_it(relative: FloatArray) -> FloatArray:
    """The phase differences that demodulation recovers from the field's and the assemblies' oscillations."""
    field = 2 * np.pi * FIELD_HZ * np.arange(relative.shape[1]) / SFREQ
    phases = np.angle(demodulate(np.cos(field + np.vstack([np.zeros_like(field), relative])), SFREQ, *FIELD_BAND_HZ))
    return np.asarray(phases[1:] - phases[0])[:, round(SFREQ) : -round(SFREQ)]


def figure8(rng: np.random.Generator, threshold: float) -> pd.DataFrame:
    jumps = np.arange(40.0, 181.0, 10.0)
    relative = np.radians(run_model(jumps[:, None] * [1, -1, 1], rng.uniform(1.8, 2.2, (len(jumps), 3))))
    parts = [
        pd.DataFrame(
            {"panel": "duration", "series": name, "x": jumps, "y": [_mean_shift_ms(row, threshold) for row in rows]}
        )
        for name, rows in (
            ("the assembly's own phase", relative),
            ("through the theta filter", _as_eeg_shows_it(relative)),
        )
    ]
    for name, jump in POPULATIONS.items():
        example = run_model(np.array([[jump]]), np.array([[0.15]]))[0]
        parts.append(
            pd.DataFrame({"panel": "phase", "series": name, "x": 1000 * np.arange(len(example)) / SFREQ, "y": example})
        )
        shifts = find_shifts(np.radians(example), SFREQ, threshold)
        marks = np.concatenate([shifts.onset_s, shifts.offset_s])
        heights = np.interp(marks * SFREQ, np.arange(len(example)), example)
        parts.append(pd.DataFrame({"panel": "marks", "series": name, "x": 1000 * marks, "y": heights}))
        assemblies = run_model(rng.normal(jump, 20, (200, 1)), rng.uniform(0.15, 0.25, (200, 1)))
        counts, edges = np.histogram(
            [_mean_shift_ms(row, threshold) for row in np.radians(assemblies)], np.arange(20, 90, 4)
        )
        parts.append(pd.DataFrame({"panel": "assemblies", "series": name, "x": edges[:-1] + 2, "y": counts}))
    return pd.concat(parts)


def figure9() -> pd.DataFrame:
    """Equations 14 and 15 put the two durations on a half circle, whose height is the score."""
    (short_shift, long_shift), (short_lock, long_lock) = PAPERS_RANGES_MS.values()
    angle = np.linspace(0, np.pi, 61)
    rising = angle[angle <= np.pi / 2]
    curves = {
        ("shift", "equation 14"): (short_shift + (long_shift - short_shift) * angle / (np.pi / 2), np.sin(angle)),
        ("lock", "equation 15"): (long_lock + (short_lock - long_lock) * rising / (np.pi / 2), np.sin(rising)),
        ("circle", "shift"): (-np.cos(rising), np.sin(rising)),
        ("circle", "lock"): (np.cos(rising), np.sin(rising)),
    }
    # Below the optimum, the lock's curve falls to zero as the lock itself does.
    brief = np.linspace(short_lock, 0, 12)
    x, y = curves["lock", "equation 15"]
    curves["lock", "equation 15"] = np.append(x, brief), np.append(y, np.sin(np.pi / 2 * brief / short_lock))
    return pd.concat(
        pd.DataFrame({"panel": panel, "series": name, "x": x, "y": y}) for (panel, name), (x, y) in curves.items()
    )
