"""Removing the independent components that ICLabel (Pion-Tonachini et al. 2019) takes for eye, muscle or heart.

ICLabel needs the average reference, which hides the part of a blink that all sites share. So the components are
only found there, and their time courses are then regressed out of the channels as they were recorded.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from eegsync.cleaning import filters
from eegsync.cleaning.artifacts import excursions, robust_sd
from eegsync.cleaning.channels import Channel
from eegsync.cleaning.references import on_head
from eegsync.declarations.settings import Artifacts
from eegsync.errors import UnusableRecording
from eegsync.files.layout import ICA_PACKAGES
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import covered, runs
from eegsync.numerics.seeds import seed_of
from eegsync.qc.notes import Notes
from eegsync.qc.picture import component_picture
from eegsync.qc.wording import median_and_range
from eegsync.recordings.bands import span_text
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.positions import Positions, from_above
from eegsync.recordings.recording import Recording, joined, long_enough
from eegsync.recordings.sites import EARS, site_named

BAND_HZ, HIGHEST_SFREQ, PART_S, MOST_S = (1, 100), 250, 10, 600
FEWEST_SITES, MOST_COMPONENTS, SAMPLES_FOR_A_WEIGHT = 8, 64, 10
NO_VARIANCE = 1e-3
"""Of the median direction's. What an earlier ICA or an interpolation leaves in a direction is only rounding."""
UNWANTED, SURE = {2: "eye", 1: "muscle", 3: "heart"}, 0.5
"""ICLabel's classes by their position, and the probability that they must have together."""
EYE_HZ, EYE_SDS, EYE_MICROVOLTS, EYE_PAD_S = (0.5, 10), 4.0, 40.0, 0.1


class Components(NamedTuple):
    unmixing: FloatArray
    """Shape (components, sites), for sites in any reference."""
    probabilities: FloatArray
    """Shape (components, ICLabel's classes)."""


def missing_packages() -> list[str]:
    missing = " ".join(package for module, package in ICA_PACKAGES.items() if not find_spec(module))
    return [f"artifacts.ica needs packages that are not installed. Run: pip install {missing}"] * bool(missing)


def _to_fit(recording: Recording, signals: Sequence[FloatArray], sfreq: int) -> FloatArray:
    """Unmarked parts from all over the recording, in ICLabel's band and at `sfreq`."""
    at = np.flatnonzero(recording.good())
    at = at[np.arange(len(at)) // round(PART_S * recording.sfreq) % np.ceil(recording.clean_seconds / MOST_S) == 0]
    sos, pieces = filters.butterworth(*BAND_HZ, recording.sfreq), recording.pieces
    parts = (filters.filtered(signal, sos, recording.sfreq, pieces)[None, at] for signal in signals)
    return np.vstack(
        [filters.resampled(part, recording.sfreq, sfreq, [slice(0, len(at))]) for part in parts], dtype=float
    )


def decomposed(sites: Sequence[str], signals: FloatArray, sfreq: int, seed: int, positions: Positions) -> Components:
    """As many components as the signals have directions, or as their length can bear."""
    import mne
    from mne_icalabel.iclabel import iclabel_label_components

    average = np.eye(len(sites)) - 1 / len(sites)
    variances = np.linalg.eigvalsh(np.cov(signals := average @ signals))
    rank = np.sum(variances > max(NO_VARIANCE * np.median(variances), 1e-7 * variances.max()))
    if (n := int(min(rank, np.sqrt(signals.shape[1] / SAMPLES_FOR_A_WEIGHT), MOST_COMPONENTS))) < 2:
        raise UnusableRecording("its channels are too much alike for ICA.")
    with mne.use_log_level("error"):
        raw = mne.io.RawArray(signals * 1e-6, on_head(sites, sfreq, positions))
        ica = mne.preprocessing.ICA(
            n, method="picard", fit_params={"ortho": False, "extended": True}, random_state=seed
        )
        probabilities = iclabel_label_components(raw, ica.fit(raw), backend="onnx")
    return Components(ica.unmixing_matrix_ @ ica.pca_components_[:n] @ average, probabilities)


def _movements(course: FloatArray, microvolts: float, recording: Recording) -> FloatArray:
    """An eye component's blinks and movements, and zero between them.

    What it holds there is frontal EEG, and to remove that would change coherence (Castellanos and Makarov 2006).
    `microvolts` is what one unit of the course gives at its strongest site.
    """
    sfreq, moved = recording.sfreq, np.zeros_like(course)
    slow = microvolts * filters.filtered(course, filters.butterworth(*EYE_HZ, sfreq, order=2), sfreq, recording.pieces)
    sd = float(robust_sd(slow[recording.good()]))
    moving = excursions(np.abs(slow), min(EYE_SDS * sd, EYE_MICROVOLTS), until=1.5 * sd)
    moving = covered(runs(moving), len(course), round(EYE_PAD_S * sfreq))
    for piece in recording.pieces:
        part, at, still = course[piece], np.flatnonzero(moving[piece]), np.flatnonzero(~moving[piece])
        moved[piece][at] = part[at] - (np.interp(at, still, part[still]) if len(still) else 0)
    return moved


def remove_components(
    cleaned: Cleaned, channels: Mapping[str, Channel], seed: int, shortest_s: float, notes: Notes
) -> Iterator[tuple[str, Channel]]:
    """Every channel enters every component, so each comes back with the marks of all."""
    recording, scalp = cleaned.recording, [name for name in channels if name not in EARS]
    if len(scalp) < FEWEST_SITES:
        raise UnusableRecording(f"artifacts.ica needs {FEWEST_SITES} good channels, and it has {len(scalp)}.")
    marks = joined((mark for own in channels.values() for mark in own.marks), recording.n_samples)
    recording = replace(recording, marks=recording.marks + marks)
    long_enough(recording.clean_seconds, shortest_s, "without gaps and flat or bad stretches it has")
    sfreq = min(round(recording.sfreq), HIGHEST_SFREQ)
    fitted = _to_fit(recording, [own.signal for own in channels.values()], sfreq)
    zeros = [name for name in cleaned.online if site_named(name) and name not in channels] * (len(cleaned.online) == 1)
    on_scalp = np.pad(fitted[[name in scalp for name in channels]], ((0, len(zeros)), (0, 0)))
    unmixing, probabilities = decomposed(
        scalp + zeros, on_scalp, sfreq, seed_of(seed, *recording.identity) % 2**32, recording.positions
    )

    sources = unmixing @ on_scalp
    unwanted = probabilities[:, sorted(UNWANTED)]
    removed = np.flatnonzero(unwanted.sum(axis=1) > SURE)
    weights = np.linalg.lstsq(sources.T, fitted.T)[0][removed]
    kinds = [UNWANTED[sorted(UNWANTED)[index]] for index in unwanted[removed].argmax(axis=1)]
    counts = ", ".join(f"{kind} ×{count}" for kind, count in sorted(Counter(kinds).items()))
    notes.facts["components_removed"] = f"{counts or 'none'} of {len(sources)}"
    microvolts = weights[:, [name in scalp for name in channels]] * sources[removed].std(axis=1, keepdims=True)
    notes.picture["components"] = component_picture(from_above(scalp, recording.positions), kinds, microvolts)

    courses = np.zeros((len(removed), recording.n_samples), np.float32)
    for name, column in zip(scalp, unmixing[removed].T.astype(np.float32), strict=False):
        courses += column[:, None] * channels[name].signal
    for course, kind, size in zip(courses, kinds, np.abs(weights).max(axis=1, initial=0), strict=True):
        if kind == "eye":
            course[:] = _movements(course, size, recording)
    for (name, own), column in zip(channels.items(), weights.T.astype(np.float32), strict=True):
        yield name, Channel(own.signal - column @ courses, marks)


def _n_removed(cell: str) -> int:
    """The number of components that a cell such as 'eye ×2, muscle ×1 of 19' says were removed."""
    return sum(int(count) for count in re.findall(r"×(\d+)", cell))


def methods_text(settings: Artifacts, components_removed: Iterable[str]) -> str:
    """Describe the ICA, if the study has one. `components_removed` is that column of qc.tsv."""
    if not settings["ica"]:
        return ""
    *others, last = UNWANTED.values()
    n_removed = [_n_removed(cell) for cell in components_removed]
    return (
        f"Independent components (extended Picard, at {span_text(BAND_HZ)} Hz) that ICLabel "
        f"(Pion-Tonachini et al. 2019) took for {', '.join(others)} or {last} with a probability above {SURE:g} "
        f"were regressed out: {median_and_range(n_removed)} a recording."
    )
