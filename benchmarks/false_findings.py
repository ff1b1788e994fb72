"""How often a question has a false finding, on real recordings with random labels. Run by `make calibrate-questions`.

It takes eegmat's 36 people from `make physionet`, with connectivity's main measures in five bands: 2,865 values.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import stats

from eegsync.command.loading import load
from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD
from eegsync.errors import Problems
from eegsync.files.layout import ROOT
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.parts import Blocks, parts_of
from eegsync.questions.reading import read_cohort
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA
from eegsync.store.features import FeatureMatrix

QUESTIONS, DRAWS, N = int(sys.argv[1]) if sys.argv[1:] else 1000, 199, 36
SMALL, HALVES = (np.arange(N) >= 8).astype(int), np.arange(N) % 2
LEVELS = (WHOLE_HEAD, SITE, PAIR)
Case = Callable[[FloatArray, np.random.Generator], tuple[Design, FloatArray]]


@cache
def people() -> FeatureMatrix:
    study = load("physionet", ["questions={counting: {measures: [connectivity]}}"], Problems())
    files = {"connectivity": [ROOT / "results/physionet/connectivity/metrics.parquet"]}
    return read_cohort(study.questions["counting"], files).asked["connectivity"]


def widened(values: FloatArray, factors: FloatArray) -> FloatArray:
    return values.mean(axis=0) + factors[:, None] * (values - values.mean(axis=0))


def confounded(values: FloatArray, rng: np.random.Generator) -> tuple[Design, FloatArray]:
    """The covariate differs between the groups by 1.5 SD, and goes with every value."""
    covariate = rng.standard_normal(N) + 1.5 * SMALL
    return Design.of_groups(SMALL, covariate), values + np.outer(covariate, values.std(axis=0))


def lacking(values: FloatArray, rng: np.random.Generator) -> tuple[Design, FloatArray]:
    """Everyone lacks a site, and the small group Fp1 and Fp2 too in half of the cases."""
    labels = people().features
    for row, group in zip(values, SMALL, strict=True):
        sites = [rng.choice(labels["site_b"].unique()[1:]), *["Fp1", "Fp2"] * (not group and rng.random() < 0.5)]
        row[labels["site_a"].isin(sites) | labels["site_b"].isin(sites)] = np.nan
    return Design.of_groups(SMALL), values


CASES: dict[str, Case] = {
    "groups of 18 and 18": lambda values, _: (Design.of_groups(HALVES), values),
    "18 with twice the SD, and 18": lambda values, _: (Design.of_groups(HALVES), widened(values, 2 - HALVES)),
    "8 and 28": lambda values, _: (Design.of_groups(SMALL), values),
    "8 with twice the SD, and 28": lambda values, _: (Design.of_groups(SMALL), widened(values, 2 - SMALL)),
    "8, and 28 with twice the SD": lambda values, _: (Design.of_groups(SMALL), widened(values, 1 + SMALL)),
    "8 and 28, a covariate that goes with group and EEG": confounded,
    "8 and 28, missing channels": lacking,
    "three groups": lambda values, _: (Design.of_groups(np.arange(N) % 3), values),
    "a slope": lambda values, rng: (Design.of_slope(rng.exponential(size=N), rng.standard_normal(N)), values),
    "18 differences": lambda values, _: (Design.of_mean(N // 2), values[::2] - values[1::2]),
}


def findings(case: str, seed: int) -> list[bool]:
    rng = np.random.default_rng(seed)
    design, values = CASES[case](people().values[0, rng.permutation(N)], rng)
    parts = parts_of(replace(people(), values=values[None]), np.ones(design.n, bool), design)
    family = family_of(design, iter(Blocks(parts)), draws_for(design, rng, DRAWS), 0.01)
    least = family.tests.groupby("level")[["p_fwe", "p_fdr"]].min().loc[list(LEVELS)]
    return [p <= ALPHA for p in (family.p, *least["p_fwe"], family.tests["p_network"].min(), *least["p_fdr"])]


def main() -> int:
    print("| design | answer | family-wise: whole head, channels, pairs | networks | FDR: the same three |")
    print("|---|---|---|---|---|")
    allowed, failed = stats.binom.isf(ALPHA / (8 * len(CASES)), QUESTIONS, ALPHA) / QUESTIONS, False
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            rates = np.mean(list(pool.map(findings, [case] * QUESTIONS, range(QUESTIONS), chunksize=25)), axis=0)
            cells = [", ".join(f"{100 * rate:.1f}" for rate in part) for part in np.split(rates, [1, 4, 5])]
            print("|", " | ".join([case, *cells]), "|", flush=True)
            failed |= rates.max() > allowed
    print(f"In % of {QUESTIONS} questions each. Sampling error allows {100 * allowed:.1f}.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
