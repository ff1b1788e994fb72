"""The designs of `make calibrate-questions`, each as real values in which nothing differs.

Between people, eegmat's 36 get random labels, with connectivity's main measures in five bands: 2,865 values.
Within people, 16 of them have their own windows dealt at random to the conditions, for dwPLI in two bands: 382 values.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd

from eegsync.command.at_hand import file_of
from eegsync.command.loading import load
from eegsync.declarations.feature import KEY, PAIR, Quantity
from eegsync.errors import Problems
from eegsync.files.layout import ROOT
from eegsync.measures.across_windows import Bins
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.questions.reading import read_cohort
from eegsync.recordings import pairs_of, signals_of
from eegsync.stats.design import Design
from eegsync.store.features import FeatureMatrix

N, N_WITHIN, MOST_WINDOWS = 36, 16, 75
SMALL, HALVES, THIRDS = (np.arange(N) >= 8).astype(int), np.arange(N) % 2, np.arange(N) % 3
BINS = {"theta": slice(8, 16), "alpha": slice(16, 26)}
"""Of windows of 2 s."""


class Sample(NamedTuple):
    design: Design
    matrix: FeatureMatrix
    pattern: FloatArray
    """How a true effect of one SD would shift a value, shape (occasions, subjects)."""


Case = Callable[[np.random.Generator], Sample]


@cache
def study(mirror: str = ""):
    overrides = ["questions={counting: {measures: [connectivity]}}", *([f"mirror={mirror}"] if mirror else [])]
    return load("physionet", overrides, Problems())


@cache
def people() -> FeatureMatrix:
    asked = study().questions["counting"]
    files = {name: [ROOT / f"results/physionet/{name}/metrics.parquet"] for name in asked["analyses"]}
    (matrix,) = read_cohort(asked, files).asked.values()
    return matrix


def between(design: Design, values: FloatArray) -> Sample:
    pattern = design.covariates[:, -1] / 2 if design.tested == "slope" else design.members[0]
    return Sample(design, replace(people(), values=values[None]), pattern[None])


def shuffled(rng: np.random.Generator) -> FloatArray:
    return people().values[0, rng.permutation(N)]


def groups(rng: np.random.Generator, labels: FloatArray, sds: Sequence[float] = (), weights=None) -> Sample:
    values = shuffled(rng)
    if sds:
        values = values.mean(axis=0) + np.array(sds)[labels, None] * (values - values.mean(axis=0))
    return between(Design.of_groups(labels, weights=weights), values)


def confounded(rng: np.random.Generator) -> Sample:
    """The covariate differs between the groups by 1.5 SD, and goes with every value."""
    values, covariate = shuffled(rng), rng.standard_normal(N) + 1.5 * SMALL
    return between(Design.of_groups(SMALL, covariate), values + np.outer(covariate, values.std(axis=0)))


def lacking(rng: np.random.Generator) -> Sample:
    """Everyone lacks a site, and the small group Fp1 and Fp2 too in half of the cases."""
    values, labels = shuffled(rng), people().features
    for row, group in zip(values, SMALL, strict=True):
        sites = [rng.choice(labels["site_b"].unique()[1:])]
        if group == 0 and rng.random() < 0.5:
            sites += ["Fp1", "Fp2"]
        row[labels["site_a"].isin(sites) | labels["site_b"].isin(sites)] = np.nan
    return between(Design.of_groups(SMALL), values)


def slope(rng: np.random.Generator) -> Sample:
    return between(Design.of_slope(rng.exponential(size=N), rng.standard_normal(N)), shuffled(rng))


@cache
def windows(mirror: str) -> list[ComplexArray]:
    """The Fourier coefficients (bins, sites, windows) in the average reference, of each person who has enough."""
    run, coefficients = study(mirror), []
    for source in run.sources:
        if source.condition == "eegmat_rest":
            raw = mne.io.read_raw(file_of(source, run), preload=True, verbose="error")
            signals, _ = signals_of(raw, people().nodes.names)
            length = 2 * round(raw.info["sfreq"])
            pieces = (signals - signals.mean(axis=0))[:, : signals.shape[1] // length * length]
            pieces = pieces.reshape(len(signals), -1, length)
            tapered = (pieces - pieces.mean(axis=2, keepdims=True)) * np.hanning(length)
            if pieces.shape[1] >= MOST_WINDOWS:
                coefficients.append(np.fft.rfft(tapered)[..., : BINS["alpha"].stop].transpose(2, 0, 1))
    return coefficients


def in_bands(by_bin: FloatArray) -> FloatArray:
    first = BINS["theta"].start
    return np.concatenate([by_bin[bins.start - first : bins.stop - first].mean(axis=0) for bins in BINS.values()])


def dwpli(coefficients: ComplexArray) -> FloatArray:
    return in_bands(Bins(coefficients[BINS["theta"].start :]).dwpli())


@cache
def features(measure: str) -> pd.DataFrame:
    pairs = pairs_of(people().nodes.names)
    rows = [
        (*Quantity(people().analysis, measure, band), np.nan, np.nan, PAIR, *pair) for band in BINS for pair in pairs
    ]
    return pd.DataFrame(rows, columns=KEY)


def within(
    rng: np.random.Generator,
    mirror: str,
    counts: Sequence[int],
    sds: Sequence[float] = (),
    weights: Sequence[float] = (),
    sizes: Sequence[int] = (),
    group_sds: Sequence[float] = (),
) -> Sample:
    """Each condition has so many windows. `sds` scale how far a condition's value strays from that of all windows."""
    n = sum(sizes) or N_WITHIN
    labels = np.repeat(range(len(sizes)), sizes) if sizes else np.zeros(n, int)
    values = np.empty((len(counts), n, len(features("dwpli"))))
    for subject, person in enumerate(rng.choice(len(windows(mirror)), n, replace=False)):
        coefficients = windows(mirror)[person]
        dealt = np.split(rng.permutation(coefficients.shape[2]), np.cumsum(counts))
        values[:, subject] = [dwpli(coefficients[..., chosen]) for chosen in dealt[:-1]]
        if sds or group_sds:
            scales = np.array(sds or [1.0])[:, None] * (group_sds[labels[subject]] if group_sds else 1)
            values[:, subject] = usual(mirror, person, counts[0]) * (1 - scales) + scales * values[:, subject]
    design = Design.of_groups(labels) if sizes else Design.of_mean(n)
    design = design.within(weights or [1, -1]) if weights or len(counts) == 2 else design.repeated(len(counts))
    pattern = np.outer(np.eye(len(counts))[0], design.members[0])
    return Sample(design, replace(people(), values=values, features=features("dwpli")), pattern)


@cache
def usual(mirror: str, person: int, count: int) -> FloatArray:
    """The mean of a person's dwPLI over random choices of so many windows."""
    rng, coefficients = np.random.default_rng(person), windows(mirror)[person]
    return np.mean(
        [dwpli(coefficients[..., rng.permutation(coefficients.shape[2])[:count]]) for _ in range(1000)], axis=0
    )


def against_zero(rng: np.random.Generator, mirror: str) -> Sample:
    """Signed imaginary coherency, after each channel's windows were shuffled, so that none leads."""
    values = []
    for person in rng.choice(len(windows(mirror)), N_WITHIN, replace=False):
        coefficients = windows(mirror)[person][BINS["theta"].start :]
        _, n_sites, n_windows = coefficients.shape
        chosen = rng.permuted(np.tile(np.arange(n_windows), (n_sites, 1)), axis=1)[:, :15]
        values.append(in_bands(Bins(np.take_along_axis(coefficients, chosen[None], 2)).coherency_imag))
    measures = {"lead": replace(people().measures["dwpli"], name="lead", symmetry="antisymmetric")}
    matrix = replace(people(), values=np.array(values)[None], features=features("lead"), measures=measures)
    return Sample(Design.of_mean(N_WITHIN), matrix, np.ones((1, N_WITHIN)))


def cases(mirror: str) -> dict[str, Case]:
    """A name that ends in "cautioned" or "refused" is a design that cannot keep its 5%, and gets that in a study."""
    own = partial(within, mirror=mirror)
    return {
        "groups of 18 and 18": partial(groups, labels=HALVES),
        "18 with twice the SD, and 18": partial(groups, labels=HALVES, sds=[2, 1]),
        "8 and 28": partial(groups, labels=SMALL),
        "8 with twice the SD, and 28": partial(groups, labels=SMALL, sds=[2, 1]),
        "8, and 28 with twice the SD": partial(groups, labels=SMALL, sds=[1, 2]),
        "8 and 28, a covariate that goes with group and EEG": confounded,
        "8 and 28, missing channels": lacking,
        "three groups": partial(groups, labels=THIRDS),
        "three groups, weights 2, −1, −1": partial(groups, labels=THIRDS, weights=[2, -1, -1]),
        "three groups, weights 2, −1, −1, SDs 2:1:1": partial(
            groups, labels=THIRDS, sds=[2, 1, 1], weights=[2, -1, -1]
        ),
        "a slope": slope,
        "against zero": partial(against_zero, mirror=mirror),
        "two conditions": partial(own, counts=[15, 15]),
        "two conditions, SDs 2:1: cautioned": partial(own, counts=[15, 15], sds=[2, 1]),
        "two conditions, 27 and 15 windows: cautioned": partial(own, counts=[27, 15]),
        "three conditions": partial(own, counts=[15] * 3),
        "three conditions, SDs 2:1:1: cautioned": partial(own, counts=[15] * 3, sds=[2, 1, 1]),
        "three conditions, 18, 15 and 15 windows": partial(own, counts=[18, 15, 15]),
        "three conditions, 45, 15 and 15 windows: refused": partial(own, counts=[45, 15, 15]),
        "weights 1, −1, −1, 1": partial(own, counts=[15] * 4, weights=[1, -1, -1, 1]),
        "weights 3, −1, −1, −1": partial(own, counts=[15] * 4, weights=[3, -1, -1, -1]),
        "weights 3, −1, −1, −1, SDs 2:1:1:1: cautioned": partial(
            own, counts=[15] * 4, sds=[2, 1, 1, 1], weights=[3, -1, -1, -1]
        ),
        "weights 3, −1, −1, −1, 15, 18, 18 and 18 windows": partial(
            own, counts=[15, 18, 18, 18], weights=[3, -1, -1, -1]
        ),
        "three conditions between 8 and 20": partial(own, counts=[15] * 3, sizes=[8, 20]),
        "three conditions between 8 with twice the SD, and 20": partial(
            own, counts=[15] * 3, sizes=[8, 20], group_sds=[2, 1]
        ),
        "three conditions between 8 and 20, 45, 15 and 15 windows": partial(own, counts=[45, 15, 15], sizes=[8, 20]),
    }
