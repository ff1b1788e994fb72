"""The subjects that have a score, with their durations as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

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
FEWEST_SCORED = 10


def along_chains(values: FloatArray, pairs: Sequence[tuple[str, str]]) -> FloatArray:
    """(..., pairs) to (..., hemispheres, directions, distances)."""
    known = [pair for pair, own in zip(pairs, np.moveaxis(values, -1, 0), strict=True) if not np.isnan(own).all()]
    if not set(chains.PAIRS) <= set(known):
        raise Untestable(f"This needs the channels {', '.join(chains.SIDES[0] + chains.SIDES[1])}.")
    return values[..., [pairs.index(pair) for pair in chains.PAIRS]].reshape(*values.shape[:-1], *chains.SHAPE)


def on_chains(rows: pd.DataFrame, subjects: Sequence[str], bands: Sequence[str]) -> FloatArray:
    """Shape (subjects, MEASURES, *FACTORS)."""
    distinct = list(dict.fromkeys(chains.PAIRS))
    return along_chains(cube(rows, subject=subjects, measure=DURATIONS, band=bands, pair=distinct), distinct)


@dataclass(frozen=True)
class Sample:
    """`durations` has the shape (subjects, MEASURES, bands, pairs), in ms."""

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
        """Shape (subjects, bands, pairs)."""
        return self.durations[:, SHIFT]

    @property
    def locks(self) -> FloatArray:
        return self.durations[:, LOCK]

    @property
    def groups(self) -> IntArray:
        """0 to 6: the paper's IQ groups, or sevenths of any other score."""
        limits = IQ_LIMITS if self.is_iq else np.quantile(self.score, np.arange(1, 7) / 7)
        return np.asarray(np.digitize(self.score, limits))

    @property
    def extremes(self) -> IntArray:
        """For each subject "low" (the two lowest groups: IQ under 90), "high" (the two highest: 120 up) or empty."""
        return np.select([self.groups < 2, self.groups > 4], ["low", "high"], "")

    def on_chains(self, bands: Sequence[str]) -> FloatArray:
        return on_chains(self.rows, self.subjects, bands)

    def with_score(self, values: FloatArray) -> Estimate:
        """The partial correlation of one value a subject with the score, given age."""
        return partial_correlation(values, self.score, self.age)


def scored(rows: pd.DataFrame, settings: Settings) -> Sample:
    everyone = subjects_in(rows)
    score, age = trait("score", everyone, settings), trait("age", everyone, settings)
    if score is None:
        raise Untestable("The study names no cognitive score (papers.thatcher.score).")
    known = np.isfinite(score if age is None else score + age)
    need_subjects(known.sum(), "with a score" if age is None else "with a score and an age", FEWEST_SCORED)
    score, age = score[known], None if age is None else age[known]
    if np.linalg.matrix_rank(np.column_stack([design(age, len(score)), score])) <= design(age, len(score)).shape[1]:
        raise Untestable("The score is the same for all subjects, or follows from their age.")
    subjects = [everyone[position] for position in np.flatnonzero(known)]
    bands, pairs = present(rows, "band", list(settings["bands"])), pairs_of(sites_present(rows, settings["sites"]))
    is_iq = "iq" in str(settings["score"]).casefold() if settings["score_is_iq"] == "auto" else settings["score_is_iq"]
    durations = cube(rows, subject=subjects, measure=DURATIONS, band=bands, pair=pairs)
    return Sample(rows, subjects, bands, pairs, durations, score, age, str(settings["score"]), is_iq)
