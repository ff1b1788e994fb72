"""The cohort's measures and their nulls as arrays, with one column a subject."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, subjects_in
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.metric import OF_SITES, share_names
from eegsync.papers.fingelkurts.sets import RANKS
from eegsync.stats.verdicts import Untestable

SERIES = ("recordings", "shifted", "linear", "linear_shifted", "exact")
SITE_AXIS, SUBJECT_AXIS = -2, -1
Span = tuple[float, float]
SMALL, MIDDLE, COMMON, LARGE = (0, 3 / 8), (3 / 8, 1 / 2), (1 / 2, 3 / 4), (3 / 4, 1)
"""The paper's orders 2-3, 3-4, 4-6 and 6-8, as fractions of the sites."""


class Series(NamedTuple):
    """One quantity in the recordings and in each null, in the order of SERIES."""

    real: FloatArray
    shifted: FloatArray
    linear: FloatArray
    linear_shifted: FloatArray
    exact: FloatArray

    @classmethod
    def of(cls, values: FloatArray, condition: int) -> "Series":
        """`values` has the shape (SERIES, conditions, ...)."""
        return cls(*values[:, condition])

    def over_subjects(self) -> "Series":
        return Series(*nanmean(self, axis=SUBJECT_AXIS))


def orders_between(span: Span, n_sites: int) -> list[int]:
    first, last = span
    if not (orders := [order for order in range(2, n_sites + 1) if first <= order / n_sites <= last]):
        raise Untestable("There are too few channels for the orders that the claim is about.")
    return orders


@dataclass(frozen=True)
class Values:
    """`of[measure]` has the shape (SERIES, conditions, subjects), and for a site's measure (…, sites, subjects)."""

    conditions: list[str]
    sites: list[str]
    of: dict[str, FloatArray]

    def share(self, span: Span) -> FloatArray:
        """The percentage of complexes that hold that fraction of the sites."""
        orders = orders_between(span, len(self.sites))
        return np.asarray(np.sum([self.of[f"share_order_{order}"] for order in orders], axis=0))

    def spread(self) -> FloatArray:
        """The variance of the complexes' orders. Sites that change together widen it, whatever their rates."""
        orders = np.arange(2, len(self.sites) + 1)
        shares = np.stack([self.of[name] for name in share_names(len(self.sites))], axis=-1) / 100
        return np.asarray(shares @ orders**2 - (shares @ orders) ** 2)

    def over_sites(self, measure: str, chosen: list[bool] | slice = slice(None)) -> FloatArray:
        """The mean of a site's measure."""
        return nanmean(self.of[measure][..., chosen, :], axis=SITE_AXIS)

    def front_minus_back(self, measure: str, front_rows: tuple[str, ...] = ("F", "AF", "C")) -> FloatArray:
        front, back = ([site.startswith(rows) for site in self.sites] for rows in (front_rows, ("P", "O")))
        if not (any(front) and any(back)):
            raise Untestable("The claim needs frontal or central channels, and parietal or occipital ones.")
        return np.asarray(self.over_sites(measure, front) - self.over_sites(measure, back))


def gathered(metrics: pd.DataFrame, nulls: pd.DataFrame, conditions: list[str], sites: list[str]) -> Values:
    rows = pd.concat([metrics.assign(null=SERIES[0]), nulls.astype({"null": str})])
    axes, subjects = {"null": SERIES, "condition": conditions}, subjects_in(metrics)
    whole = [
        "synchrocomplexes",
        *share_names(len(sites)),
        "transitions_unsmoothed",
        "transitions_smoothed",
        "polyrhythmic",
        "variety",
        *RANKS,
    ]
    of = dict(zip(whole, cube(rows, measure=whole, **axes, subject=subjects), strict=True))
    of |= zip(OF_SITES, cube(rows, measure=OF_SITES, **axes, site=sites, subject=subjects), strict=True)
    return Values(conditions, sites, of)
