"""A real record's way through the method: the numbers behind Figures 1, 2 and 8."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from eegsync.group.cohort import tidy
from eegsync.measures.patterns import Classification, classification, smoothed
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.runs import longest_run
from eegsync.papers.fingelkurts.phase import RECORD_S, STEP_S, WINDOW_S, frequencies, records
from eegsync.papers.fingelkurts.representative import mixed
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.stats.verdicts import Untestable

WINDOWS_SHOWN = 24
STEPS_SHOWN = 60


def figures_1_and_8(
    recording: Recording, signals: FloatArray, patterns: FloatArray, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Show the first record, at the start of its longest run of clean windows, and at O1 as in the paper."""
    first_record = next(records(recording, signals, settings), None)
    if first_record is None:
        raise Untestable(f"{recording.recording} has no clean record to show.")
    name, all_power = first_record
    clean = np.isfinite(all_power[0, :, 0])
    power = all_power[:, clean]
    if settings["smoothing"]:
        power = smoothed(power)
    classified = classification(power, patterns, settings["min_r"])

    site = recording.sites.index("O1") if "O1" in recording.sites else -1
    start, stop = longest_run(clean)
    windows = np.arange(start, min(stop, start + WINDOWS_SHOWN))
    shown = np.cumsum(clean)[windows] - 1  # the same windows, counted among the clean ones
    record_start_s = (int(name.removeprefix("record ")) - 1) * RECORD_S
    centres_s = record_start_s + WINDOW_S / 2 + STEP_S * windows
    freqs = frequencies(settings["band_hz"])

    scheme = {
        "signal": _signal_under(centres_s, signals[site], recording.sfreq),
        "spectra": tidy({"value": _relative(power[site, shown])}, time_s=centres_s, frequency_hz=freqs),
        "labels": tidy({"value": classified.labels[:, shown] + 1}, site=recording.sites, time_s=centres_s),
    }
    steps = _classification_steps(classified, site, shown, centres_s, freqs)
    about = {"subject": recording.subject, "condition": recording.condition, "shown_site": recording.sites[site]}
    return _joined(scheme).assign(**about), _joined(steps).assign(**about, min_r=settings["min_r"])


def _joined(parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Put a figure's parts into one table, with each part's name in the column `part`."""
    return pd.concat(parts, names=["part"]).reset_index("part")


def _relative(power: FloatArray) -> FloatArray:
    """Give each spectrum as a share of its maximum; one without any power becomes NaN."""
    with np.errstate(invalid="ignore"):
        return np.asarray(power / power.max(axis=1, keepdims=True))


def _signal_under(centres_s: FloatArray, signal: FloatArray, sfreq: float) -> pd.DataFrame:
    """Cut out the signal from half a step before the first window's centre to half a step after the last one's."""
    start = round((centres_s[0] - STEP_S / 2) * sfreq)
    stop = round((centres_s[-1] + STEP_S / 2) * sfreq)
    samples = np.arange(start, stop)
    return pd.DataFrame({"time_s": samples / sfreq, "value": signal[samples]})


def _classification_steps(
    classified: Classification, site: int, shown: IntArray, centres_s: FloatArray, freqs: FloatArray
) -> dict[str, pd.DataFrame]:
    """The parts of Figure 8 are steps 2-4 of the classification, at one site and in the `shown` windows."""
    actual = _relative(classified.actual[site])
    has_no_member = np.isnan(actual[:, :1])
    actual_r = np.where(has_no_member, np.nan, classified.actual_r[site, shown].T)
    numbers = np.arange(1, len(actual) + 1)
    return {
        "standard_r": tidy({"value": classified.standard_r[site, shown].T}, pattern=numbers, time_s=centres_s),
        "actual": tidy({"value": actual}, pattern=numbers, frequency_hz=freqs),
        "actual_r": tidy({"value": actual_r}, pattern=numbers, time_s=centres_s),
        "labels": pd.DataFrame({"time_s": centres_s, "value": classified.labels[site, shown] + 1}),
    }


def figure2(real: Sequence[BoolArray], sites: Sequence[str], rng: np.random.Generator) -> pd.DataFrame:
    """The transitions of the first record, and of one whose sites come from the first records, one from each."""
    if len(real) < len(sites):
        raise Untestable(
            f"Mixing {len(sites)} channels needs as many records of a condition; the study has {len(real)}."
        )
    examples = {"one real record": real[0], "each site from another record": mixed(real[: len(sites)], rng)[0]}
    parts = []
    for name, changes in examples.items():
        shown = changes[:, :STEPS_SHOWN].astype(int)
        parts.append(tidy({"transition": shown}, record=[name], site=sites, step=range(1, shown.shape[1] + 1)))
    return pd.concat(parts)
