"""A real record's way through the method: the numbers behind Figures 1, 2 and 8."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eegsync.group.cohort import tidy
from eegsync.measures.patterns import classification, smoothed
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.runs import longest_run
from eegsync.papers.fingelkurts.phase import RECORD_S, STEP_S, WINDOW_S, frequencies, records
from eegsync.papers.fingelkurts.representative import mixed
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.stats.verdicts import Untestable

WINDOWS_SHOWN, STEPS_SHOWN = 24, 60


def figures_1_and_8(
    recording: Recording, signals: FloatArray, patterns: FloatArray, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first record, at the start of its longest run of clean windows, and at O1 as in the paper."""
    name, power = next(records(recording, signals, settings), ("", None))
    if power is None:
        raise Untestable(f"{recording.recording} has no clean record to show.")
    clean = np.isfinite(power[0, :, 0])
    power = smoothed(power[:, clean]) if settings["smoothing"] else power[:, clean]
    steps = classification(power, patterns, settings["min_r"])
    start, stop = longest_run(clean)
    windows = np.arange(start, min(stop, start + WINDOWS_SHOWN))
    shown, site = np.cumsum(clean)[windows] - 1, recording.sites.index("O1") if "O1" in recording.sites else -1
    centres = (int(name.split()[1]) - 1) * RECORD_S + WINDOW_S / 2 + STEP_S * windows
    samples = np.arange(
        round((centres[0] - STEP_S / 2) * recording.sfreq), round((centres[-1] + STEP_S / 2) * recording.sfreq)
    )
    freqs, numbers = frequencies(settings["band_hz"]), np.arange(1, len(patterns) + 1)
    relative = power[site, shown] / power[site, shown].max(axis=1, keepdims=True)
    scheme = {
        "signal": pd.DataFrame({"time_s": samples / recording.sfreq, "value": signals[site, samples]}),
        "spectra": tidy({"value": relative}, time_s=centres, frequency_hz=freqs),
        "labels": tidy({"value": steps.labels[:, shown] + 1}, site=recording.sites, time_s=centres),
    }
    with np.errstate(invalid="ignore"):
        actual = steps.actual[site] / steps.actual[site].max(axis=1, keepdims=True)
    matrices = {
        "standard_r": tidy({"value": steps.standard_r[site, shown].T}, pattern=numbers, time_s=centres),
        "actual": tidy({"value": actual}, pattern=numbers, frequency_hz=freqs),
        "actual_r": tidy(
            {"value": np.where(np.isnan(actual[:, :1]), np.nan, steps.actual_r[site, shown].T)},
            pattern=numbers,
            time_s=centres,
        ),
        "labels": pd.DataFrame({"time_s": centres, "value": steps.labels[site, shown] + 1}),
    }
    about = {"subject": recording.subject, "condition": recording.condition, "shown_site": recording.sites[site]}
    first, second = (
        pd.concat(parts, names=["part"]).reset_index("part").assign(**about) for parts in (scheme, matrices)
    )
    return first, second.assign(min_r=settings["min_r"])


def figure2(real: Sequence[BoolArray], sites: Sequence[str], rng: np.random.Generator) -> pd.DataFrame:
    """The transitions of the first record, and of one whose sites come from the first records, one from each."""
    if len(real) < len(sites):
        raise Untestable(
            f"Mixing {len(sites)} channels needs as many records of a condition; the study has {len(real)}."
        )
    shown = {"one real record": real[0], "each site from another record": mixed(real[: len(sites)], rng)[0]}
    return pd.concat(
        tidy(
            {"transition": (part := changes[:, :STEPS_SHOWN]).astype(int)},
            record=[name],
            site=sites,
            step=range(1, part.shape[1] + 1),
        )
        for name, changes in shown.items()
    )
