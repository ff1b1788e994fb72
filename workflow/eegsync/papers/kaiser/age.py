"""The subjects' ages beside their coherence and comodulation, as the tables and the claims about age need them."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from eegsync.group.cohort import cube, cube_of, present, sites_present, subjects_in, trait
from eegsync.measures.moments import fisher_z
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.papers.kaiser.metric import COMODULATION, SYNCHRONY
from eegsync.papers.kaiser.settings import Settings
from eegsync.stats.verdicts import Untestable, need_subjects

ADULT_FROM = 18
PAPERS_AGES = {"all": (5, 35), "children": (5, 16), "adults": (18, 35)}
FEWEST_IN_GROUP = 5
LIKE_LENGTHS = 1.1
"""Clean times count as alike while the longest is at most this many times the shortest."""


@dataclass(frozen=True)
class Ages:
    """The subjects that have an age, with their coherence and comodulation as Fisher's z.

    Attributes
    ----------
    age : shape (subjects,), in years
    by_site : shape (subjects, SYNCHRONY, sites, bands), the site means
    overall : shape (subjects, SYNCHRONY, bands), the global means
    seconds : shape (subjects,), the clean time, or NaN where it is not known
    """

    subjects: list[str]
    age: FloatArray
    sites: list[str]
    bands: list[str]
    by_site: FloatArray
    overall: FloatArray
    seconds: FloatArray

    @property
    def chance(self) -> FloatArray | None:
        """The covariate 1 / √(clean time), or None if the clean times are alike.

        Chance coherence follows it, and children's recordings are often the shorter ones.
        """
        known_seconds = self.seconds[np.isfinite(self.seconds)]
        if len(known_seconds) == 0 or known_seconds.max() <= LIKE_LENGTHS * known_seconds.min():
            return None
        seconds = np.nan_to_num(self.seconds, nan=np.median(known_seconds))
        return np.asarray(seconds**-0.5)

    def where(self, chosen: BoolArray) -> "Ages":
        """Keep the subjects for whom `chosen` is True."""
        return replace(
            self,
            subjects=list(compress(self.subjects, chosen)),
            age=self.age[chosen],
            by_site=self.by_site[chosen],
            overall=self.overall[chosen],
            seconds=self.seconds[chosen],
        )

    def in_bands(self, chosen: list[bool]) -> "Ages":
        """Keep the bands for which `chosen` is True."""
        return replace(
            self,
            bands=list(compress(self.bands, chosen)),
            by_site=self.by_site[..., chosen],
            overall=self.overall[..., chosen],
        )

    def group(self, name: str) -> "Ages":
        """Keep the "children", the "adults" or "all"."""
        if name == "all":
            return self
        is_child = self.age < ADULT_FROM
        return self.where(is_child if name == "children" else ~is_child)


def with_ages(rows: pd.DataFrame, settings: Settings) -> Ages:
    """Gather the subjects that have an age and a global mean.

    `rows` hold coherence and comodulation as Fisher's z, and may hold the clean time.
    """
    subjects = subjects_in(rows)
    age = trait("age", subjects, settings)
    if age is None:
        raise Untestable("The study names no column of ages (papers.kaiser.age).")
    sites = sites_present(rows, settings["sites"])
    bands = present(rows, "band", list(settings["bands"]))
    by_site = cube(rows, subject=subjects, measure=SYNCHRONY, site=sites, band=bands)
    overall = cube(rows[rows["site_a"].isna()], subject=subjects, measure=SYNCHRONY, band=bands)
    seconds = cube_of(rows, "clean_time", subject=subjects)
    usable = np.isfinite(age) & np.isfinite(overall).any(axis=(1, 2))
    ages = Ages(subjects, age, sites, bands, by_site, overall, seconds).where(usable)
    need_subjects(len(ages.age), "with an age and all of the channels", FEWEST_IN_GROUP)
    return ages


class CorrelationDifference(NamedTuple):
    """The difference of two correlations on Fisher's z, its standard error, and its two-sided p."""

    z: FloatArray
    error: FloatArray
    p: FloatArray


def compare_correlations(r_a: ArrayLike, n_a: ArrayLike, r_b: ArrayLike, n_b: ArrayLike) -> CorrelationDifference:
    """Fisher's (1921) test of the correlations of two independent groups.

        z = artanh r_a − artanh r_b
        error = √(1 / (n_a − 3) + 1 / (n_b − 3))

    If the true correlations are equal, z / error is standard normal.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        z = fisher_z(r_a) - fisher_z(r_b)
        error = np.sqrt(1 / (np.asarray(n_a) - 3) + 1 / (np.asarray(n_b) - 3))
    return CorrelationDifference(z, error, p=2 * stats.norm.sf(np.abs(z) / error))


def need_comodulation(values: FloatArray) -> None:
    """Raise Untestable if there is no value, which means that no recording is a time series."""
    if np.isnan(values).all():
        raise Untestable("Comodulation needs a time series, and the recordings are stored cross-spectra.")


def t5_alpha(ages: Ages) -> FloatArray:
    """Each subject's alpha comodulation at T5, which is now named P7."""
    need_comodulation(ages.by_site[:, COMODULATION])
    if "P7" not in ages.sites or "alpha" not in ages.bands:
        raise Untestable('This needs the channel P7 (T5) and a band named "alpha".')
    return ages.by_site[:, COMODULATION, ages.sites.index("P7"), ages.bands.index("alpha")]
