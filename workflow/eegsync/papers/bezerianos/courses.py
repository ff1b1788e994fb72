"""The time courses behind the figures: ρ(t), the change of power, and one trial's empirical modes."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegsync.measures.kuramoto import order_parameter
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.bezerianos.epochs import times_ms
from eegsync.papers.bezerianos.person import Trials
from eegsync.papers.bezerianos.phase import N_MODES, mean_power, mode_peaks_hz, power_change, sifted

MAP_HZ = np.arange(8.0, 41.0)
STEP_MS = 25
"""ρ and power are kept on one grid of times, so that people with different sampling rates can be averaged."""


def rho_over_time(trials: Trials) -> FloatArray:
    """Return Kuramoto's ρ(t) = |mean over sites of exp(iφ(t))| at the reactive frequency, averaged over trials."""
    return np.asarray(np.mean([order_parameter(phases) for phases in trials.wavelet], axis=0))


def _table(trials: Trials, kind: str, series: ArrayLike, at_ms: FloatArray, values: FloatArray) -> pd.DataFrame:
    """Turn `values` of shape (series, times) into rows. A series is known by its frequency or by its mode's number."""
    table = pd.DataFrame(
        {
            "subject": trials.recording.subject,
            "condition": trials.recording.condition,
            "cluster": trials.cluster,
            "kind": kind,
            "series": np.repeat(series, len(at_ms)),
            "time_ms": np.tile(at_ms, len(values)),
            "value": values.ravel(),
        }
    )
    return table.astype({"series": float, "time_ms": float, "value": float})


def time_courses(trials: Trials) -> list[pd.DataFrame]:
    """Return tables of ρ(t) and of the change of power, and for the contralateral cluster those of its modes."""
    sfreq = trials.recording.sfreq
    settings = trials.settings
    sample_times_ms = times_ms(sfreq, settings)
    first_ms, last_ms = settings["epoch_ms"]
    grid_ms = np.arange(first_ms, last_ms + 1, STEP_MS)

    def on_grid(courses: FloatArray) -> FloatArray:
        return np.array([np.interp(grid_ms, sample_times_ms, course) for course in courses])

    freqs_hz = MAP_HZ[(trials.recording.highpass_hz <= MAP_HZ) & (trials.recording.highest_hz > MAP_HZ)]
    power = mean_power(trials.epochs, sfreq, freqs_hz, settings["cycles"])
    change_percent = 100 * power_change(power, sfreq, settings)
    tables = [
        _table(trials, "rho", [trials.reactive_hz], grid_ms, on_grid(rho_over_time(trials)[None])),
        _table(trials, "power", freqs_hz, grid_ms, on_grid(change_percent)),
    ]
    if trials.cluster == "contralateral":
        first_signal = trials.epochs[0, :1]
        modes = sifted(first_signal, sfreq, N_MODES)
        # Series 0 is the signal itself, and the last one is the residue.
        traces = np.vstack([first_signal, modes[0]])
        series = np.arange(len(traces))
        epoch = trials.part("epoch_ms")
        tables.append(_table(trials, "modes", series, sample_times_ms[epoch], traces[:, epoch]))
        tables.append(_table(trials, "mode_peaks", series[1:], grid_ms[:1], mode_peaks_hz(modes, sfreq)[:, None]))
    return tables
