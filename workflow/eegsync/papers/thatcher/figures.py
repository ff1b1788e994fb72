"""Figures 4-7 and our additions: the cohort's results."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from eegsync.papers.thatcher import illustrations
from eegsync.plots.style import (
    BLUE,
    GREY,
    INK,
    NULL_STYLES,
    ORANGE,
    colour,
    errors,
    log_axis,
    panels,
    ramp,
    shared_legend,
    signed,
    slanted_ticks,
)


def regression_by_band(data: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, 8.5, 3.9, sharey=True)
    for ax, measure in zip(axes[0], ("shift", "lock"), strict=True):
        rows = data[data["measure"] == measure]
        x = np.arange(len(rows))
        ax.bar(x, rows["r_permuted_95"], 0.7, color=GREY, alpha=0.3, label="permuted scores: 95% lie within")
        ax.hlines(rows["r_permuted"], x - 0.35, x + 0.35, color=GREY, lw=1, label="permuted scores: mean")
        ax.plot(x, rows["r"], "D", ms=6, color=BLUE, label="the paper's procedure")
        ax.plot(x, rows["r_cross_validated"], "o", mfc="white", color=ORANGE, label="cross-validated")
        ax.axhline(0, color=GREY, lw=0.6)
        slanted_ticks(ax, rows["band"])
        ax.set(title=f"{measure.capitalize()} duration (n = {rows['n'].max()})", xlabel="Band")
    axes[0, 0].set_ylabel(f"Multiple R with {data['score'].iloc[0]}")
    shared_legend(figure)
    return figure


def group_lines(data: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 3, 8, 5.2, sharey=True)
    by_measure_and_pair = data.dropna(subset="duration_ms").groupby(["measure", "pair"], sort=False)
    for ax, ((measure, pair), rows) in zip(axes.flat, by_measure_and_pair, strict=False):
        line_style = {"color": INK, "lw": 1}
        sns.regplot(rows, x="duration_ms", y="mean_score", ci=None, fit_reg=len(rows) > 2, line_kws=line_style, ax=ax)
        title = (
            f"{pair}: r = {signed(rows['r_groups'].iloc[0])} over {len(rows)} groups,\n"
            f"{signed(rows['r_subjects'].iloc[0])} over {rows['subjects'].sum()} subjects"
        )
        ax.set(title=title, xlabel=f"{measure.capitalize()} duration (ms)", ylabel="")
    for ax in axes[:, 0]:
        ax.set_ylabel(f"Group's mean {data['score'].iloc[0]}")
    return figure


def histograms(data: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, 7.5, 3.2, sharey=True)
    for ax, (measure, rows) in zip(axes[0], data.groupby("measure", sort=False), strict=True):
        for index, (group, bins) in enumerate(rows.groupby("group", sort=False)):
            width = (bins["to_ms"] - bins["from_ms"]) * 0.45
            label = f"{group} {bins['score'].iloc[0]} (n = {bins['subjects'].sum()})"
            left_edges = bins["from_ms"] + index * width
            ax.bar(left_edges, bins["subjects"], width, align="edge", color=colour(index), label=label)
        ax.set_xlabel(f"{measure.capitalize()} duration of the 6 cm pairs (ms)")
    axes[0, 0].set_ylabel("Subjects")
    axes[0, 0].locator_params(axis="y", integer=True)
    shared_legend(figure)
    return figure


def counts_by_distance(data: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, 7.5, 3.2, sharey=True)
    for ax, (measure, rows) in zip(axes[0], data.groupby("measure", sort=False), strict=True):
        x = rows["distance_cm"]
        ax.bar(x - 1, rows["groups"], 2, color=BLUE, label="over the score groups' means")
        ax.bar(x + 1, rows["subjects"], 2, color=ORANGE, label=f"over subjects (n = {rows['n'].max()})")
        ax.hlines(rows["chance"], x - 2.4, x + 2.4, color=INK, linestyle=":", label="expected by chance")
        ax.set(title=f"{measure.capitalize()} duration", xlabel="Distance (cm)", xticks=x)
    axes[0, 0].set_ylabel(f"Correlations with {data['score'].iloc[0]}\nat p < 0.05")
    axes[0, 0].locator_params(axis="y", integer=True)
    shared_legend(figure)
    return figure


def _means_beside_nulls(ax: Any, rows: pd.DataFrame, along: str, n_subjects: int) -> None:
    x = np.arange(len(rows))
    label = f"recordings, 95% CI (n = {n_subjects})"
    ax.errorbar(x, rows["duration_ms"], errors(rows, "duration_ms"), fmt="o", color=BLUE, label=label)
    for null, style in NULL_STYLES.items():
        ax.plot(x, rows[f"{null}_null_ms"], **style)
    slanted_ticks(ax, rows[along])


def beside_nulls(data: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 2, 8, 5.6, sharey="row", width_ratios=[2, 1])
    n_subjects = data["n"].max()
    for (by_band, by_distance), (measure, rows) in zip(axes, data.groupby("measure", sort=False), strict=True):
        _means_beside_nulls(by_band, rows[rows["pairs"] == "all"], "band", n_subjects)
        by_band.set(title="All pairs", ylabel=f"{measure.capitalize()} duration (ms)")
        _means_beside_nulls(by_distance, rows[rows["band"] == "all"], "pairs", n_subjects)
        by_distance.set_title("All bands")
    shared_legend(figure)
    return figure


def _band_lines(ax: Any, rows: pd.DataFrame, along: str, bands: list[str]) -> None:
    """Draw each band's duration along one setting, and a grey line at the study's own value of it."""
    for band, band_rows in rows.groupby("band", sort=False):
        shade = ramp(bands.index(band), len(bands))
        ax.plot(band_rows[along], band_rows["duration_ms"], "o-", color=shade, label=band)
    as_in_study = (rows["width_factor"] == 1) & (rows["threshold_factor"] == 1)
    ax.axvline(rows.loc[as_in_study, along].max(), color=GREY, lw=0.6)


def sensitivity(data: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 2, 7.5, 5.6, sharey="row", sharex="col")
    bands = list(data["band"].unique())
    for (by_threshold, by_width), (measure, rows) in zip(axes, data.groupby("measure", sort=False), strict=False):
        _band_lines(by_threshold, rows[rows["width_factor"] == 1], "threshold", bands)
        _band_lines(by_width, rows[rows["threshold_factor"] == 1], "width_factor", bands)
        by_threshold.set(ylabel=f"{measure.capitalize()} duration (ms)")
    log_axis(axes[1, 0])
    axes[1, 0].set_xlabel("Threshold (° per 10 ms)")
    axes[1, 1].set_xlabel("Filter's width, relative to the band's")
    figure.suptitle(f"Means of {data['n'].max()} subjects; the grey lines are the study's settings")
    shared_legend(figure, 8)
    return figure


def against_coherence(data: pd.DataFrame) -> Figure:
    bands = data["band"].unique()
    figure, axes = panels(2, len(bands), 1.5 + 1.1 * len(bands), 4, sharex=True, sharey="row")
    label = f"pairs, mean of {data['n'].max()} subjects"
    for row_of_axes, (measure, rows) in zip(axes, data.groupby("measure", sort=False), strict=True):
        for ax, (band, pairs) in zip(row_of_axes, rows.groupby("band", sort=False), strict=True):
            ax.plot(pairs["coherence"], pairs["linear_null_ms"], ".", ms=4, color=ORANGE, label="linear surrogates")
            ax.plot(pairs["coherence"], pairs["duration_ms"], ".", ms=2, color=BLUE, label=label)
            ax.set(xlim=(0, 1), xticks=[0, 0.5, 1], xticklabels=["0", ".5", "1"])
            if measure == "shift":
                ax.set_title(band)
            else:
                ax.set_xlabel("Coherence")
        row_of_axes[0].set(ylabel=f"{measure.capitalize()} duration (ms)")
    log_axis(axes[1, 0])
    shared_legend(figure)
    return figure


DRAWINGS = {
    "figure1": illustrations.on_the_circle,
    "figure2": illustrations.definitions,
    "figure3": illustrations.one_subject,
    "figure4": regression_by_band,
    "figure5": group_lines,
    "figure6": histograms,
    "figure7": counts_by_distance,
    "figure8": illustrations.field_model,
    "figure9": illustrations.optimum_model,
    "nulls": beside_nulls,
    "sensitivity": sensitivity,
    "coherence": against_coherence,
}
