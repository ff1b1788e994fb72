"""The figures of a question over time, each from its table."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.plots.over_time import TIME_AXIS, courses, heads_at_times, on_a_time_grid
from eegsync.plots.style import GREY, INK, panels, shared_legend, wrapped
from eegsync.questions.panels import effect_scale, grid_of, symmetry_of
from eegsync.stats.model import ALPHA


def _half_step(times_ms: Any) -> float:
    steps = np.diff(np.unique(times_ms))
    return float(steps.min() / 2) if len(steps) else 0.5


def _course(ax: Any, rows: pd.DataFrame, sides: list[str]) -> None:
    courses(ax, rows, "side", sides)
    half_step, times = _half_step(rows["time_ms"]), rows.drop_duplicates("time_ms")
    if len(baseline := times.loc[times["is_baseline"], "time_ms"]):
        ax.axhline(0, color=GREY, linewidth=0.8)
        span = baseline.min() - half_step, baseline.max() + half_step
        ax.axvspan(*span, color=GREY, alpha=0.15, linewidth=0, label="baseline")
    if len(in_cluster := times.loc[times["p_network"] <= ALPHA, "time_ms"]):
        ends = in_cluster - half_step, in_cluster + half_step
        bar = {"transform": ax.get_xaxis_transform(), "color": INK, "linewidth": 4, "antialiased": False}
        ax.hlines(np.full(len(in_cluster), 0.02), *ends, label="significant cluster", **bar)
    ax.margins(y=0.1)
    ax.set(title=wrapped(rows["title"].iloc[0], 44), xlabel=TIME_AXIS)
    ax.set_ylabel(wrapped(rows["axis"].iloc[0], 28))


def time_courses(data: pd.DataFrame) -> Figure:
    is_alone = data["title"].nunique() == 1
    figure, grid = grid_of(data, "title", 3, 4.2 if is_alone else 3, 2.7 if is_alone else 2.3)
    for ax, rows in grid:
        _course(ax, rows, list(data["side"].unique()))
    if any(ax.get_legend_handles_labels()[0] for ax in figure.axes):
        shared_legend(figure, 4)
    return figure


def bands_against_time(data: pd.DataFrame) -> Figure:
    figure, grid = grid_of(data, "title", 3, 3.3, 1 + 0.25 * data["band"].nunique())
    for ax, rows in grid:
        sizes = on_a_time_grid(rows, "band", "effect_size")
        half_step = _half_step(sizes.columns)
        extent = (sizes.columns[0] - half_step, sizes.columns[-1] + half_step, -0.5, len(sizes) - 0.5)
        image = ax.imshow(sizes, aspect="auto", origin="lower", extent=extent, **effect_scale(data))
        in_cluster = rows[rows["p_network"] <= ALPHA]
        marks = {"s": 12, "facecolors": "white", "edgecolors": INK, "linewidths": 0.7}
        ax.scatter(in_cluster["time_ms"], sizes.index.get_indexer(in_cluster["band"]), **marks)
        ax.set_yticks(range(len(sizes)), sizes.index)
        ax.set(title=wrapped(rows["title"].iloc[0], 44), xlabel=TIME_AXIS)
    figure.colorbar(image, ax=figure.axes, label=data["size"].iloc[0], aspect=12)
    return figure


def heads(data: pd.DataFrame) -> Figure:
    by_title = [rows for _, rows in data.groupby("title", sort=False)]
    figure, axes = panels(len(by_title), 1, 2.2 + 1.4 * data["time_ms"].nunique(), 0.2 + 1.6 * len(by_title))
    for ax, rows in zip(axes.flat, by_title, strict=True):
        rows = rows.assign(title=wrapped(rows["title"].iloc[0], 14))
        drawn = heads_at_times(ax, rows, "effect_size", symmetry_of(rows), **effect_scale(data))
    figure.colorbar(drawn, ax=figure.axes, label=data["size"].iloc[0], shrink=0.8 / ceil(len(by_title) / 2), aspect=12)
    return figure
