"""What else happens where and when an effect lies, and can pass for coupling: a change of power, an evoked response."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from eegsync.declarations.asked import has_baseline
from eegsync.declarations.feature import QUANTITY, SITE, WHOLE_HEAD
from eegsync.declarations.times import span_ms_text
from eegsync.errors import listing
from eegsync.measures.moments import nanmean
from eegsync.questions.checks import check, differ_in
from eegsync.questions.context import Context
from eegsync.questions.outcome import Outcome
from eegsync.questions.parts import parts_of
from eegsync.questions.times import at_tested_times, less_baseline
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, Model
from eegsync.store.features import FeatureMatrix


def _times_of(rows: pd.DataFrame, context: Context) -> list[float]:
    """Those that some rows of one analysis's tests rest on; empty if it has none."""
    times = context.asked["analyses"][rows["analysis"].iloc[0]]["times"]
    if times is None:
        return []
    return times["tested"] if times["are_averaged"] else sorted(set(rows["time_ms"]))


def _in_decibels(power: FeatureMatrix) -> FeatureMatrix:
    """One measure of absolute power, where an analysis has several."""
    name = power.features["measure"].iloc[0]
    power = power.select(lambda quantity: quantity.measure == name)
    with np.errstate(divide="ignore"):
        return (
            power if power.measures[name].unit.startswith("dB") else replace(power, values=10 * np.log10(power.values))
        )


def _power_beside(rows: pd.DataFrame, context: Context) -> FeatureMatrix | None:
    """In the band of these rows of one analysis's tests; and as a mean over their times, less their baseline."""
    analysis, band = context.asked["analyses"][rows["analysis"].iloc[0]], rows["band"].iloc[0]
    power = context.cohort.power.get(analysis["power_from"] or "")
    if power is None or band not in set(power.features["band"]):
        return None
    power = _in_decibels(power.select(lambda quantity: quantity.band == band))
    if times := analysis["times"]:
        of_rows = times | {"tested": _times_of(rows, context), "are_averaged": True}
        return at_tested_times(less_baseline(power, times), of_rows)
    return power


def _differs(power: FeatureMatrix, context: Context, n_bands: int) -> bool:
    """At some site, by Bonferroni's correction."""
    only_at = context.cohort.planned_nodes
    for part in parts_of(power, context.kept, context.design):
        counts = [site in only_at or not only_at for site, _ in part.places]
        is_checked = part.level in (WHOLE_HEAD, SITE) and any(counts)
        if is_checked and check(context, part.values[..., counts])[1].min() < ALPHA / (sum(counts) * n_bands):
            return True
    return False


def _about_asking_for_power(context: Context, power: FeatureMatrix) -> str:
    names = [f"{power.analysis}.{name}" for name in power.features["measure"].unique()]
    if set(names) & set(context.asked["also_asked"]):
        return "so report the test of power beside this one"
    return f"so ask about {names[0]} too, and report both"


def about_power(context: Context, outcome: Outcome) -> Iterator[str]:
    """In the bands of the findings; without any, in all that were asked about."""
    is_of_a_change = context.asked["design"] != "zero" or has_baseline(context.asked)
    if not is_of_a_change or not context.has_recordings:
        return
    rows = outcome.findings if outcome.is_effect else outcome.tests
    quantities = rows.drop_duplicates(QUANTITY)
    of_power = {row.measure for row in quantities.itertuples() if context.names.declared(row).power}
    rows = rows[(rows["band"] != "") & ~rows["measure"].isin(of_power)]
    by_band = [of_band for _, of_band in rows.groupby(["analysis", "band"], sort=False)]
    n_bands = 1 if outcome.is_effect else rows["band"].nunique()
    differing: dict[str, dict[str, None]] = {}
    unchecked = set()
    for of_band in by_band:
        power, band = _power_beside(of_band, context), of_band["band"].iloc[0]
        if power is None:
            unchecked.add(band)
        elif _differs(power, context, n_bands):
            differing.setdefault(power.analysis, {})[band] = None
    for source, bands in differing.items():
        when = ", at the times of the effect" if outcome.is_effect and context.cohort.courses else ""
        yield (
            f"{differ_in(context, 'power')} in {listing(bands)}{when} (a separate check). A stronger rhythm has a "
            "higher signal-to-noise ratio, which alone can raise connectivity, "
            f"{_about_asking_for_power(context, context.cohort.power[source])}."
        )
    if outcome.is_effect and unchecked:
        yield (
            f"Power was not checked in {listing(sorted(unchecked))}. To check it, add the same band and the measure "
            "power under connectivity."
        )


def _is_evoked(share: FeatureMatrix, rows: pd.DataFrame, context: Context) -> bool:
    """Whether part of the power is the same in every trial, in the band, at the times and at the nodes of `rows`."""
    nodes = context.cohort.planned_nodes or {*rows["site_a"], *rows["site_b"]}
    features = share.features
    is_there = features["site_a"].isin(nodes) & (features["level"] == SITE)
    is_there = is_there if is_there.any() else features["level"] == WHOLE_HEAD
    is_then = features["time_ms"].isin(_times_of(rows, context)) & (features["band"] == rows["band"].iloc[0])
    shares = nanmean(share.values[..., (is_there & is_then).to_numpy()][:, context.kept], axis=2)
    fit = Model(Design.of_mean(shares.shape[1]), shares.T).fit()
    return bool(np.any((fit.effect > 0) & (fit.p < ALPHA / len(shares))))


def about_the_evoked_response(context: Context, outcome: Outcome) -> Iterator[str]:
    """In the leading finding of each band."""
    findings = outcome.findings if outcome.is_effect else outcome.tests.head(0)
    for name, of_analysis in findings[findings["band"] != ""].groupby("analysis"):
        analysis, share = context.asked["analyses"][str(name)], context.cohort.evoked.get(str(name))
        if share is None or not analysis["keeps_evoked"]:
            continue
        coinciding = []
        for band, rows in of_analysis.groupby("band", sort=False):
            lead = rows.iloc[0]
            leading = rows.head(1) if lead["alone"] else rows[rows["network"] == lead["network"]]
            if _is_evoked(share, leading, context):
                coinciding.append(f"{band} at {span_ms_text(_times_of(leading, context))}")
        if coinciding:
            yield (
                f"The effect coincides with an evoked response, in {listing(coinciding)}. Channels that follow the "
                "same event seem coupled even if they do not interact. Ask again with evoked: remove under "
                f"{analysis['key']}, and report both."
            )
