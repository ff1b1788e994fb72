"""The two-compartment model of equations 11-16, run and read by the real detector: Figures 8 and 9.

A field oscillates. An assembly keeps a preferred phase to it, and from time to time gets a new one, ΔΘ away
(equation 11). It moves there at a bounded speed, so a larger ΔΘ takes longer (equation 12).
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegsync.measures.resets import find_shifts
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.claims import PAPERS_RANGES_MS
from eegsync.phase.demodulation import demodulate

SFREQ = 128.0
SUBSTEPS = 8
FIELD_HZ = 6.0
FIELD_BAND_HZ = (4.0, 8.0)
DEGREES_PER_S = 2700.0
"""The paper's most frequent first derivative, 27° in 10 ms."""
SETTLING_DEGREES = 10.0
POPULATIONS = {"small ΔΘ (low IQ)": 110.0, "large ΔΘ (high IQ)": 160.0}


def run_model(jumps: FloatArray, holds_s: FloatArray) -> FloatArray:
    """Each assembly's phase against the field, in degrees, shape (assemblies, samples).

    `jumps` (ΔΘ) and `holds_s` (the time before each) have the shape (assemblies, recodings). Euler's method solves
    d phase / dt = DEGREES_PER_S × tanh((preferred − phase) / SETTLING_DEGREES).
    """
    jump_times_s = np.cumsum(holds_s, axis=1)
    dt = 1 / (SFREQ * SUBSTEPS)
    n_steps = round((jump_times_s.max() + holds_s.max()) / dt)
    phase = np.zeros(len(jumps))
    history = []
    for step in range(n_steps):
        has_happened = jump_times_s <= step * dt
        preferred = (jumps * has_happened).sum(axis=1)
        phase = phase + dt * DEGREES_PER_S * np.tanh((preferred - phase) / SETTLING_DEGREES)
        history.append(phase)
    return np.transpose(history[::SUBSTEPS])


def _mean_shift_ms(difference: FloatArray, threshold: float) -> float:
    shifts = find_shifts(difference, SFREQ, threshold)
    if not len(shifts.onset_s):
        return np.nan
    return float(1000 * np.mean(shifts.offset_s - shifts.onset_s))


def _as_eeg_shows_it(relative_phases: FloatArray) -> FloatArray:
    """The phase differences that demodulation recovers from the field's and the assemblies' oscillations."""
    field_phase = 2 * np.pi * FIELD_HZ * np.arange(relative_phases.shape[1]) / SFREQ
    signals = np.cos(field_phase + np.vstack([np.zeros_like(field_phase), relative_phases]))  # the field comes first
    phases = np.angle(demodulate(signals, SFREQ, *FIELD_BAND_HZ))
    one_second = round(SFREQ)  # the filter rings at both ends
    return np.asarray(phases[1:] - phases[0])[:, one_second:-one_second]


def _curve(panel: str, series: str, x: ArrayLike, y: ArrayLike) -> pd.DataFrame:
    return pd.DataFrame({"panel": panel, "series": series, "x": x, "y": y})


def _duration_by_jump(rng: np.random.Generator, threshold: float) -> list[pd.DataFrame]:
    """The detected duration for each ΔΘ, of an assembly that jumps there, back and there again."""
    jumps = np.arange(40.0, 181.0, 10.0)
    holds_s = rng.uniform(1.8, 2.2, (len(jumps), 3))
    relative_phases = np.radians(run_model(jumps[:, None] * [1, -1, 1], holds_s))
    views = {"the assembly's own phase": relative_phases, "through the theta filter": _as_eeg_shows_it(relative_phases)}
    curves = []
    for name, differences in views.items():
        durations_ms = [_mean_shift_ms(difference, threshold) for difference in differences]
        curves.append(_curve("duration", name, jumps, durations_ms))
    return curves


def _single_jump(name: str, jump: float, threshold: float) -> list[pd.DataFrame]:
    """One assembly's phase, and the onset and offset that the detector finds in it."""
    (phase_deg,) = run_model(np.array([[jump]]), np.array([[0.15]]))
    samples = np.arange(len(phase_deg))
    shifts = find_shifts(np.radians(phase_deg), SFREQ, threshold)
    marks_s = np.concatenate([shifts.onset_s, shifts.offset_s])
    return [
        _curve("phase", name, 1000 * samples / SFREQ, phase_deg),
        _curve("marks", name, 1000 * marks_s, np.interp(marks_s * SFREQ, samples, phase_deg)),
    ]


def _population(name: str, mean_jump: float, rng: np.random.Generator, threshold: float) -> pd.DataFrame:
    """The histogram of detected durations among assemblies whose ΔΘ scatters round `mean_jump`."""
    n_assemblies = 200
    jumps = rng.normal(mean_jump, 20, (n_assemblies, 1))
    holds_s = rng.uniform(0.15, 0.25, (n_assemblies, 1))
    durations_ms = [_mean_shift_ms(phase, threshold) for phase in np.radians(run_model(jumps, holds_s))]
    bin_ms = 4
    counts, edges = np.histogram(durations_ms, np.arange(20, 90, bin_ms))
    return _curve("assemblies", name, edges[:-1] + bin_ms // 2, counts)


def figure8(rng: np.random.Generator, threshold: float) -> pd.DataFrame:
    """Simulate equations 11-13, and time the shifts with the detector."""
    curves = _duration_by_jump(rng, threshold)
    for name, jump in POPULATIONS.items():
        curves += _single_jump(name, jump, threshold)
        curves.append(_population(name, jump, rng, threshold))
    return pd.concat(curves)


def figure9() -> pd.DataFrame:
    """Equations 14 and 15 put the two durations on a half circle, whose height is the score."""
    short_shift, long_shift = PAPERS_RANGES_MS["shift"]
    short_lock, long_lock = PAPERS_RANGES_MS["lock"]
    angle = np.linspace(0, np.pi, 61)
    rising = angle[angle <= np.pi / 2]
    shifts_ms = short_shift + (long_shift - short_shift) * angle / (np.pi / 2)
    locks_ms = long_lock + (short_lock - long_lock) * rising / (np.pi / 2)
    # Below the optimum, the lock's curve falls to zero as the lock itself does.
    brief_locks_ms = np.linspace(short_lock, 0, 12)
    brief_scores = np.sin(np.pi / 2 * brief_locks_ms / short_lock)
    return pd.concat(
        [
            _curve("shift", "equation 14", shifts_ms, np.sin(angle)),
            _curve("lock", "equation 15", np.append(locks_ms, brief_locks_ms), np.append(np.sin(rising), brief_scores)),
            _curve("circle", "shift", -np.cos(rising), np.sin(rising)),
            _curve("circle", "lock", np.cos(rising), np.sin(rising)),
        ]
    )
