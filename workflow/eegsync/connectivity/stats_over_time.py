"""The numbers behind the figures of an analysis with `times_ms`: the cohort's means, and how they change."""

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD
from eegsync.declarations.measure import Measures
from eegsync.declarations.nodes import Nodes

N_HEADS, MOST_LINES = 5, 25


def _with_change(means: pd.DataFrame, measures: Measures) -> pd.DataFrame:
    """From the first time; of absolute power, in dB."""
    in_microvolts = [name for name, each in measures.items() if each.power == "absolute" and each.unit != "dB"]
    is_linear = means["measure"].isin(in_microvolts)
    values = means["mean"].mask(is_linear, 10 * np.log10(means["mean"].where(means["mean"] > 0)))
    course = [means[name] for name in ("measure", "condition", "band", "frequency_hz", "site_a", "site_b")]
    at_first = values.where(means["time_ms"] == means["time_ms"].min())
    return means.assign(change=values - at_first.groupby(course, dropna=False).transform("max"))


def _heads(rows: pd.DataFrame, nodes: Nodes) -> pd.DataFrame:
    """Of one measure's pairs, those that change most; or all of its nodes, each as both ends."""
    if (rows["level"] == PAIR).all():
        by_head = rows["change"].abs().groupby([rows["condition"], rows["band"], rows["time_ms"]])
        is_drawn = by_head.rank(method="first", ascending=False) <= MOST_LINES
        # One pair of each channel keeps all of them on the head.
        is_needed = is_drawn | ~rows["site_a"].duplicated() | ~rows["site_b"].duplicated()
        rows = rows.assign(change=rows["change"].where(is_drawn))[is_needed]
    else:
        rows = rows.assign(site_b=rows["site_a"])
    return nodes.with_positions(rows[["condition", "band", "time_ms", "site_a", "site_b", "n", "mean", "change"]])


def plotted_over_time(means: pd.DataFrame, measures: Measures, nodes: Nodes) -> dict[str, pd.DataFrame]:
    """`means` are those of `cohort_means`, in the order of the figures."""
    times = np.unique(means["time_ms"].dropna())
    shown = times[np.linspace(0, len(times) - 1, N_HEADS + 1).round().astype(int)]
    means = _with_change(means[(means["level"] == WHOLE_HEAD) | means["time_ms"].isin(shown)], measures)
    roles = means["measure"].map({name: measure.role for name, measure in measures.items()})
    whole_head = means["level"] == WHOLE_HEAD

    columns = ["measure", "condition", "band", "time_ms", "n", "mean", "ci_low", "ci_high"]
    plotted = {"course": means.loc[whole_head & roles.isin(["value", "evoked"]), columns]}
    spectra = means[roles == "spectrum"]
    spectra = spectra.assign(measure=[measures[name].source for name in spectra["measure"]])
    plotted["frequency"] = spectra[["measure", "condition", "time_ms", "frequency_hz", "n", "mean", "change"]]
    later = means[(roles == "value") & (means["time_ms"] > times[0])]
    for name, rows in later.groupby("measure"):
        finest = rows[rows["level"] == (PAIR if measures[str(name)].of == "pair" else SITE)]
        if len(finest):
            plotted[str(name)] = _heads(finest, nodes)
    return {name: table for name, table in plotted.items() if len(table)}
