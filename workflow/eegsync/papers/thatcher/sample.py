"""The subjects that have a score, with their durations as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, present, sites_present, subjects_in, trait
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.papers.thatcher import chains
from eegsync.papers.thatcher.metric import DURATIONS
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import Estimate, partial_correlation
from eegsync.stats.residuals import design
from eegsync.stats.verdicts import Untestable, need_subjects

MEASURES = ("shift", "lock")
SHIFT, LOCK = range(len(MEASURES))
IQ_LIMITS = (80, 90, 100, 110, 120, 130)
N_GROUPS = len(IQ_LIMITS) + 1
FEWEST_SCORED = 10


def along_chains(values: FloatArray, pairs: Sequence[tuple[str, str]]) -> FloatArray:
    """Pick the chains' pairs: the shape (..., pairs) becomes (..., hemispheres, directions, distances)."""
    by_pair = zip(pairs, np.moveaxis(values, -1, 0), strict=True)
    measured_pairs = {pair for pair, pair_values in by_pair if not np.isnan(pair_values).all()}
    if not set(chains.PAIRS) <= measured_pairs:
        raise Untestable(f"This needs the channels {', '.join(chains.SITES)}.")
    positions = [pairs.index(pair) for pair in chains.PAIRS]
    return values[..., positions].reshape(*values.shape[:-1], *chains.SHAPE)


def on_chains(rows: pd.DataFrame, subjects: Sequence[str], bands: Sequence[str]) -> FloatArray:
    """The durations along the chains, shape (subjects, MEASURES, *FACTORS)."""
    pairs = list(dict.fromkeys(chains.PAIRS))
    return along_chains(cube(rows, subject=subjects, measure=DURATIONS, band=bands, pair=pairs), pairs)


@dataclass(frozen=True)
class Sample:
    """The scored subjects. `durations` has the shape (subjects, MEASURES, bands, pairs), in ms."""

    rows: pd.DataFrame
    subjects: list[str]
    bands: list[str]
    pairs: list[tuple[str, str]]
    durations: FloatArray
    score: FloatArray
    age: FloatArray | None
    score_name: str
    is_iq: bool

    @property
    def shifts(self) -> FloatArray:
        """The shift durations, shape (subjects, bands, pairs)."""
        return self.durations[:, SHIFT]

    @property
    def locks(self) -> FloatArray:
        """The lock durations, shape (subjects, bands, pairs)."""
        return self.durations[:, LOCK]

    @property
    def groups(self) -> IntArray:
        """Each subject's group from 0 to 6: the paper's IQ groups, or sevenths of any other score."""
        limits = IQ_LIMITS if self.is_iq else np.quantile(self.score, np.arange(1, N_GROUPS) / N_GROUPS)
        return np.asarray(np.digitize(self.score, limits))

    @property
    def extremes(self) -> IntArray:
        """Each subject is "low" (the two lowest groups: IQ under 90), "high" (the two highest: 120 up) or blank."""
        return np.select([self.groups < 2, self.groups > 4], ["low", "high"], "")

    def on_chains(self, bands: Sequence[str]) -> FloatArray:
        return on_chains(self.rows, self.subjects, bands)

    def with_score(self, values: FloatArray) -> Estimate:
        """The partial correlation of one value a subject with the score, given age."""
        return partial_correlation(values, self.score, self.age)


def scored(rows: pd.DataFrame, settings: Settings) -> Sample:
    """Gather the subjects that have a score, and an age if the study names one."""
    everyone = subjects_in(rows)
    score = trait("score", everyone, settings)
    age = trait("age", everyone, settings)
    if score is None:
        raise Untestable("The study names no cognitive score (papers.thatcher.score).")
    if age is None:
        included = np.isfinite(score)
        need_subjects(included.sum(), "with a score", FEWEST_SCORED)
    else:
        included = np.isfinite(score + age)
        need_subjects(included.sum(), "with a score and an age", FEWEST_SCORED)
        age = age[included]
    score = score[included]
    covariates = design(age, len(score))
    if np.linalg.matrix_rank(np.column_stack([covariates, score])) <= covariates.shape[1]:
        raise Untestable("The score is the same for all subjects, or follows from their age.")

    subjects = list(compress(everyone, included))
    bands = present(rows, "band", list(settings["bands"]))
    pairs = pairs_of(sites_present(rows, settings["sites"]))
    durations = cube(rows, subject=subjects, measure=DURATIONS, band=bands, pair=pairs)
    return Sample(rows, subjects, bands, pairs, durations, score, age, str(settings["score"]), _is_iq(settings))


def _is_iq(settings: Settings) -> bool:
    if settings["score_is_iq"] == "auto":
        return "iq" in str(settings["score"]).casefold()
    return settings["score_is_iq"]
