"""Removing the independent components that ICLabel (Pion-Tonachini et al. 2019) takes for eye, muscle or heart.

ICLabel needs the average reference, which hides the part of a blink that all sites share. So the components are
only found there, and their time courses are then regressed out of the channels as they were recorded.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from eegsync.cleaning import filters
from eegsync.cleaning.artifacts import SLOW_ENDS_AT_SDS, excursions, robust_sd
from eegsync.cleaning.channels import Channel
from eegsync.cleaning.references import on_head
from eegsync.declarations.settings import Artifacts
from eegsync.errors import UnusableRecording
from eegsync.files.layout import ICA_PACKAGES
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.runs import covered, runs
from eegsync.numerics.seeds import seed_of
from eegsync.qc.notes import Notes
from eegsync.qc.picture import component_picture
from eegsync.qc.wording import either, median_and_range
from eegsync.recordings.bands import span_text
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.positions import Positions, from_above
from eegsync.recordings.recording import Recording, joined, long_enough
from eegsync.recordings.sites import EARS, site_named

BAND_HZ, HIGHEST_SFREQ, PART_S, MOST_S = (1, 100), 250, 10, 600
FEWEST_SITES, MOST_COMPONENTS, SAMPLES_FOR_A_WEIGHT = 8, 64, 10
NO_VARIANCE = 1e-3
"""A direction with this share of the median variance holds only the rounding of an earlier ICA or interpolation."""
UNWANTED, SURE = {2: "eye", 1: "muscle", 3: "heart"}, 0.5
"""ICLabel's classes by their position, and the probability that they must have together."""
EYE_HZ, EYE_SDS, EYE_MICROVOLTS, EYE_PAD_S = (0.5, 10), 4.0, 40.0, 0.1


class Components(NamedTuple):
    """The independent components of a recording, and what ICLabel takes them for."""

    unmixing: FloatArray
    """Shape (components, sites), for sites in any reference."""
    probabilities: FloatArray
    """Shape (components, ICLabel's classes)."""


def missing_packages() -> list[str]:
    """The problem to report if ICA's packages are not installed, or no problem."""
    missing = [package for module, package in ICA_PACKAGES.items() if not find_spec(module)]
    if not missing:
        return []
    return [f"artifacts.ica needs packages that are not installed. Run: pip install {' '.join(missing)}"]


def _training_signals(recording: Recording, signals: Sequence[FloatArray], sfreq: int) -> FloatArray:
    """Unmarked parts from all over the recording, about MOST_S at most, in ICLabel's band and at `sfreq`."""
    good = np.flatnonzero(recording.good())
    part_numbers = np.arange(len(good)) // round(PART_S * recording.sfreq)
    chosen = good[part_numbers % np.ceil(recording.clean_seconds / MOST_S) == 0]
    sos, pieces = filters.butterworth(*BAND_HZ, recording.sfreq), recording.pieces
    rows = []
    for signal in signals:
        in_band = filters.filtered(signal, sos, recording.sfreq, pieces)[None, chosen]
        rows.append(filters.resampled(in_band, recording.sfreq, sfreq, [slice(0, len(chosen))]))
    return np.vstack(rows, dtype=float)


def decomposed(sites: Sequence[str], signals: FloatArray, sfreq: int, seed: int, positions: Positions) -> Components:
    """Find and label as many components as the signals have directions, or as their length can bear.

    n components have n² weights, and each weight needs SAMPLES_FOR_A_WEIGHT samples.
    """
    import mne
    from mne_icalabel.iclabel import iclabel_label_components

    to_average = np.eye(len(sites)) - 1 / len(sites)
    averaged = to_average @ signals
    variances = np.linalg.eigvalsh(np.cov(averaged))
    rank = np.sum(variances > max(NO_VARIANCE * np.median(variances), 1e-7 * variances.max()))
    n_components = int(min(rank, np.sqrt(signals.shape[1] / SAMPLES_FOR_A_WEIGHT), MOST_COMPONENTS))
    if n_components < 2:
        raise UnusableRecording("its channels are too much alike for ICA.")
    with mne.use_log_level("error"):
        raw = mne.io.RawArray(averaged * 1e-6, on_head(sites, sfreq, positions))
        ica = mne.preprocessing.ICA(
            n_components, method="picard", fit_params={"ortho": False, "extended": True}, random_state=seed
        )
        probabilities = iclabel_label_components(raw, ica.fit(raw), backend="onnx")
    return Components(ica.unmixing_matrix_ @ ica.pca_components_[:n_components] @ to_average, probabilities)


def _unwanted(probabilities: FloatArray) -> tuple[IntArray, list[str]]:
    """The components to remove, and the likeliest unwanted class of each."""
    classes = sorted(UNWANTED)
    of_unwanted = probabilities[:, classes]
    removed = np.flatnonzero(of_unwanted.sum(axis=1) > SURE)
    return removed, [UNWANTED[classes[index]] for index in of_unwanted[removed].argmax(axis=1)]


def _eye_movements(course: FloatArray, microvolts: float, recording: Recording) -> FloatArray:
    """An eye component's blinks and movements, and zero between them.

    What it holds there is frontal EEG, and to remove that would change coherence (Castellanos and Makarov 2006).
    `microvolts` is what one unit of the course gives at its strongest site.
    """
    sfreq = recording.sfreq
    slow = microvolts * filters.filtered(course, filters.butterworth(*EYE_HZ, sfreq, order=2), sfreq, recording.pieces)
    sd = float(robust_sd(slow[recording.good()]))
    swings = excursions(np.abs(slow), min(EYE_SDS * sd, EYE_MICROVOLTS), until=SLOW_ENDS_AT_SDS * sd)
    is_moving = covered(runs(swings), len(course), round(EYE_PAD_S * sfreq))
    movements = np.zeros_like(course)
    for piece in recording.pieces:
        part = course[piece]
        moving, still = np.flatnonzero(is_moving[piece]), np.flatnonzero(~is_moving[piece])
        baseline = np.interp(moving, still, part[still]) if len(still) else 0
        movements[piece][moving] = part[moving] - baseline
    return movements


def _online_site(cleaned: Cleaned, channels: Collection[str]) -> list[str]:
    """The online reference, if it is one scalp site that has no channel. It enters the average as zeros."""
    if len(cleaned.online) != 1:
        return []
    return [name for name in cleaned.online if site_named(name) and name not in channels]


def remove_components(
    cleaned: Cleaned, channels: Mapping[str, Channel], seed: int, shortest_s: float, notes: Notes
) -> Iterator[tuple[str, Channel]]:
    """Yield each channel less its least-squares share of the unwanted components.

    Every channel enters every component, so each comes back with the marks of all.
    """
    scalp = [name for name in channels if name not in EARS]
    is_scalp = [name not in EARS for name in channels]
    if len(scalp) < FEWEST_SITES:
        raise UnusableRecording(f"artifacts.ica needs {FEWEST_SITES} good channels, and it has {len(scalp)}.")
    marks = joined((mark for channel in channels.values() for mark in channel.marks), cleaned.recording.n_samples)
    recording = replace(cleaned.recording, marks=cleaned.recording.marks + marks)
    long_enough(recording.clean_seconds, shortest_s, "without gaps and flat or bad stretches it has")

    # Find the components, and each channel's weights on the unwanted ones.
    sfreq = min(round(recording.sfreq), HIGHEST_SFREQ)
    training = _training_signals(recording, [channel.signal for channel in channels.values()], sfreq)
    online = _online_site(cleaned, channels)
    on_scalp = np.pad(training[is_scalp], ((0, len(online)), (0, 0)))
    ica_seed = seed_of(seed, *recording.identity) % 2**32
    unmixing, probabilities = decomposed(scalp + online, on_scalp, sfreq, ica_seed, recording.positions)
    sources = unmixing @ on_scalp
    removed, labels = _unwanted(probabilities)
    weights = np.linalg.lstsq(sources.T, training.T)[0][removed]  # shape (removed components, channels)

    counts = ", ".join(f"{label} ×{count}" for label, count in sorted(Counter(labels).items()))
    notes.facts["components_removed"] = f"{counts or 'none'} of {len(sources)}"
    microvolts = weights[:, is_scalp] * sources[removed].std(axis=1, keepdims=True)
    places, of_unwanted = from_above(scalp, recording.positions), probabilities[removed][:, sorted(UNWANTED)]
    notes.picture["components"] = component_picture(places, labels, microvolts, of_unwanted)

    # Take their time courses from the whole, unfiltered recording, and subtract them.
    courses = np.zeros((len(removed), recording.n_samples), np.float32)
    scalp_unmixing = unmixing[removed, : len(scalp)].astype(np.float32)
    for name, column in zip(scalp, scalp_unmixing.T, strict=True):
        courses += column[:, None] * channels[name].signal
    for row, label in enumerate(labels):
        if label == "eye":
            courses[row] = _eye_movements(courses[row], np.abs(weights[row]).max(), recording)
    for (name, channel), column in zip(channels.items(), weights.T.astype(np.float32), strict=True):
        yield name, Channel(channel.signal - column @ courses, marks)


def _n_removed(cell: str) -> int:
    """The number of components that a cell such as 'eye ×2, muscle ×1 of 19' says were removed."""
    return sum(int(count) for count in re.findall(r"×(\d+)", cell))


def methods_text(settings: Artifacts, components_removed: Iterable[str], sfreqs: Sequence[float]) -> str:
    """Describe the ICA, if the study has one. `components_removed` is that column of qc.tsv."""
    cells = list(components_removed)
    if not settings["ica"] or not cells:
        return ""
    n_fitted = [int(cell.rpartition(" ")[2]) for cell in cells]
    tops_hz = either(str(min(BAND_HZ[1], sfreq / 2)) for sfreq in sfreqs)
    return (
        f"ICA (extended Picard) was fitted to an average-referenced copy of each recording, from {BAND_HZ[0]} to "
        f"{tops_hz} Hz and of at most about {MOST_S} s, and gave {median_and_range(n_fitted, ' components')}. A "
        "component was classed as an artifact if its ICLabel probabilities (Pion-Tonachini et al. 2019) for eye, "
        f"muscle and heart summed to over {SURE:g}: {median_and_range(list(map(_n_removed, cells)))} in a recording. "
        "Muscle and heart components were subtracted throughout, and eye components only around their deflections "
        f"({span_text(EYE_HZ)} Hz) of over {EYE_SDS:g} robust SD or {EYE_MICROVOLTS:g} µV."
    )
