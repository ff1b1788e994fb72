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
"""A range of orders, as fractions of the sites."""
SMALL = (0, 3 / 8)  # the paper's orders 2-3
MIDDLE = (3 / 8, 1 / 2)  # 3-4
COMMON = (1 / 2, 3 / 4)  # 4-6
LARGE = (3 / 4, 1)  # 6-8


class Series(NamedTuple):
    """One quantity in the recordings and in each null, in the order of SERIES."""

    real: FloatArray
    shifted: FloatArray
    linear: FloatArray
    linear_shifted: FloatArray
    exact: FloatArray

    @classmethod
    def of(cls, values: FloatArray, condition: int) -> "Series":
        """Pick one condition from `values`, which has the shape (SERIES, conditions, ...)."""
        return cls(*values[:, condition])

    def over_subjects(self) -> "Series":
        """Average each series over its subjects."""
        return Series(*nanmean(self, axis=SUBJECT_AXIS))


def orders_between(span: Span, n_sites: int) -> list[int]:
    """List the orders whose fraction of the sites lies in the span, with both of its bounds."""
    lowest, highest = span
    orders = [order for order in range(2, n_sites + 1) if lowest <= order / n_sites <= highest]
    if not orders:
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
        """The variance of the complexes' orders k, Σ share × k² − (Σ share × k)².

        Sites that change together widen it, whatever their rates.
        """
        orders = np.arange(2, len(self.sites) + 1)
        shares = np.stack([self.of[name] for name in share_names(len(self.sites))], axis=-1) / 100
        return np.asarray(shares @ orders**2 - (shares @ orders) ** 2)

    def over_sites(self, measure: str, chosen: list[bool] | slice = slice(None)) -> FloatArray:
        """Average a site's measure over the chosen sites."""
        return nanmean(self.of[measure][..., chosen, :], axis=SITE_AXIS)

    def front_minus_back(self, measure: str, front_rows: tuple[str, ...] = ("F", "AF", "C")) -> FloatArray:
        """Subtract a measure's mean at the parietal and occipital sites from its mean in the `front_rows`."""
        front = [site.startswith(front_rows) for site in self.sites]
        back = [site.startswith(("P", "O")) for site in self.sites]
        if not (any(front) and any(back)):
            raise Untestable("The claim needs frontal or central channels, and parietal or occipital ones.")
        return np.asarray(self.over_sites(measure, front) - self.over_sites(measure, back))


def gathered(metrics: pd.DataFrame, nulls: pd.DataFrame, conditions: list[str], sites: list[str]) -> Values:
    """Turn the rows of the recordings and of their nulls into arrays."""
    rows = pd.concat([metrics.assign(null=SERIES[0]), nulls.astype({"null": str})])
    subjects = subjects_in(metrics)
    head_measures = [
        "synchrocomplexes",
        *share_names(len(sites)),
        "transitions_unsmoothed",
        "transitions_smoothed",
        "polyrhythmic",
        "variety",
        *RANKS,
    ]
    of_head = cube(rows, measure=head_measures, null=SERIES, condition=conditions, subject=subjects)
    of_sites = cube(rows, measure=OF_SITES, null=SERIES, condition=conditions, site=sites, subject=subjects)
    by_measure = dict(zip(head_measures, of_head, strict=True)) | dict(zip(OF_SITES, of_sites, strict=True))
    return Values(conditions, sites, by_measure)
