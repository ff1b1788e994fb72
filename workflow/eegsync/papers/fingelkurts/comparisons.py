"""Conditions against each other and against their surrogates: Table 1 and Figures 3-4."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eegsync.group.cohort import tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.metric import OF_SITES
from eegsync.papers.fingelkurts.values import SERIES, SUBJECT_AXIS, Series, Values
from eegsync.stats.estimates import holm, mean_of, wilcoxon
from eegsync.stats.verdicts import Untestable


class _Quantity(NamedTuple):
    """A measure of the whole head or of one site, with its values in each condition."""

    measure: str
    site: str | None
    by_condition: dict[str, Series]


def analyse(findings: Findings, values: Values, mixed: Mapping[str, Mapping[str, Any]]) -> None:
    """`mixed` holds the summary of the mixed-channel surrogate, for each condition that has enough records."""
    means = _means_beside_nulls(values, mixed)
    findings.tables["table1"] = _transition_rates(values, means)
    if not means.loc[means["measure"] == "synchrocomplexes", "n"].any():
        raise Untestable("No recording has all of the channels, so there are no synchrocomplexes.")
    findings.tables["wilcoxon"] = _wilcoxon_tests(values)

    orders = means[means["measure"].str.startswith(("share_", "synchrocomplexes"))].drop(columns="site")
    orders = orders.sort_values("condition", kind="stable", key=lambda names: names.map(values.conditions.index))
    findings.tables["orders"] = orders
    findings.plotted["figure3"] = orders

    by_site = means[means["measure"].isin(["participation", "intensity"])]
    findings.plotted["figure4"] = by_site.drop(columns="exact_null")

    classification = means[means["measure"].str.startswith(("transitions_", "polyrhythmic"))]
    findings.tables["classification"] = classification[["condition", "measure", "mean", "ci_low", "ci_high", "n"]]


def _quantities(values: Values) -> Iterator[_Quantity]:
    def by_condition(array: FloatArray) -> dict[str, Series]:
        return {condition: Series.of(array, index) for index, condition in enumerate(values.conditions)}

    for measure, array in values.of.items():
        if measure in OF_SITES:
            for position, site in enumerate(values.sites):
                yield _Quantity(measure, site, by_condition(array[..., position, :]))
        else:
            yield _Quantity(measure, None, by_condition(array))


def _means_beside_nulls(values: Values, mixed: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each quantity and condition: the mean over subjects with its interval, and the mean of each null."""
    rows = []
    for measure, site, by_condition in _quantities(values):
        for condition, (real, *nulls) in by_condition.items():
            row = {"condition": condition, "measure": measure, "site": site} | mean_of(real).columns("mean")
            for name, null in zip(SERIES[1:], nulls, strict=True):
                row[f"{name}_null"] = float(nanmean(null))
            mixed_value = mixed.get(condition, {}).get(measure)
            if mixed_value is None:
                row["mixed_null"] = np.nan
            elif site is None:
                row["mixed_null"] = mixed_value
            else:
                row["mixed_null"] = mixed_value[values.sites.index(site)]
            rows.append(row)
    return pd.DataFrame(rows).drop(columns="p")


def _transition_rates(values: Values, means: pd.DataFrame) -> pd.DataFrame:
    """Table 1 has each site's transitions a minute, with their standard deviation over subjects."""
    transitions = Series(*values.of["transitions"]).real  # (conditions, sites, subjects)
    table = tidy(
        {"transitions": nanmean(transitions, axis=SUBJECT_AXIS)}, condition=values.conditions, site=values.sites
    )
    table["sd"] = pd.DataFrame(transitions.reshape(len(table), -1)).std(axis="columns").to_numpy()
    rates = means[means["measure"] == "transitions"].set_index(["condition", "site"])
    return table.join(rates[["linear_null", "n"]], on=["condition", "site"])


def _changes(quantity: _Quantity) -> dict[tuple[str, str], FloatArray]:
    """Each subject's differences between the conditions, and of each condition from its nulls."""
    series = quantity.by_condition
    changes = {(a, b): series[a].real - series[b].real for a, b in combinations(series, 2)}
    for condition, in_condition in series.items():
        changes[condition, "shifted null"] = in_condition.real - in_condition.shifted
        changes[condition, "linear null"] = in_condition.real - in_condition.linear
    return changes


def _wilcoxon_tests(values: Values) -> pd.DataFrame:
    """Test every change (Wilcoxon 1945), and correct over a measure's sites or orders (Holm 1979)."""
    rows = []
    for quantity in _quantities(values):
        for (condition, against), change in _changes(quantity).items():
            if quantity.measure == "transitions" and against == "shifted null":
                continue  # shifting keeps the transitions
            if np.isfinite(change).any():
                row = {"condition": condition, "against": against, "measure": quantity.measure, "site": quantity.site}
                rows.append(row | wilcoxon(change).columns("difference"))
    tests = pd.DataFrame(rows)
    family = tests["measure"].str.replace(r"_order_\d+", "", regex=True)
    tests["p_holm"] = tests.groupby(["condition", "against", family])["p"].transform(holm)
    return tests.sort_values(["condition", "against"], kind="stable")
