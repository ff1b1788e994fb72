"""Figures 1, 2, 7 and 8: the method, on a real record."""

from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.papers.fingelkurts.phase import STEP_S
from eegsync.plots.heads import connections
from eegsync.plots.style import BLUE, DIVERGING, INK, ORANGE, SEQUENTIAL, SKY, panels

PATTERNS_IN_A_ROW = 5


def _matrix(rows: pd.DataFrame, index: str, columns: str, values: str = "value") -> pd.DataFrame:
    """Spread tidy rows into a matrix whose rows keep their order."""
    return rows.pivot(index=index, columns=columns, values=values).loc[rows[index].unique()]


def _mesh(ax: Any, matrix: pd.DataFrame, **colours: Any) -> Any:
    return ax.pcolormesh(matrix.columns, matrix.index, matrix, shading="nearest", rasterized=True, **colours)


def _title(data: pd.DataFrame) -> str:
    return f"{data['subject'].iloc[0]}, {data['condition'].iloc[0]}"


def _parts(data: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(data.groupby("part")))


def scheme(data: pd.DataFrame) -> Figure:
    parts = _parts(data)
    site = data["shown_site"].iloc[0]
    labels = _matrix(parts["labels"], "site", "time_s")
    figure = Figure(figsize=(9, 5 + 0.2 * len(labels)), layout="constrained")
    layout: Any = [["signal", "."], ["spectra", "bar"], ["labels", "head"], ["orders", "head"]]
    axes: Any = figure.subplot_mosaic(layout, width_ratios=[3.4, 1], height_ratios=[1, 1.6, 0.27 * len(labels), 0.9])

    signal = parts["signal"]
    axes["signal"].plot(signal["time_s"], signal["value"], color=INK, lw=0.5)
    axes["signal"].set(ylabel=f"{site} (µV)", title=_title(data))

    image = _mesh(axes["spectra"], _matrix(parts["spectra"], "frequency_hz", "time_s"), cmap=SEQUENTIAL, vmin=0, vmax=1)
    axes["spectra"].set(ylabel="Frequency (Hz)", title=f"1. Short-term spectra of {site}")
    axes["bar"].axis("off")
    figure.colorbar(image, cax=axes["bar"].inset_axes((0, 0, 0.08, 1)), label="Share of the maximum")

    window_times = labels.columns.to_numpy()
    step_times = (window_times[1:] + window_times[:-1]) / 2
    changes = np.diff(labels.to_numpy()) != 0
    _draw_classes(axes["labels"], labels, changes, step_times)

    orders = changes.sum(axis=0)
    shown_step = int(np.argmin(np.abs(orders - len(labels) / 2)))  # where about half of the sites change
    shades = [BLUE if step == shown_step else SKY for step in range(len(orders))]
    axes["orders"].bar(step_times, orders, 0.2, color=shades)
    axes["orders"].set(xlabel="Time (s)", ylabel="Order", title="3. Channels that change in the same step")

    for name in ("signal", "spectra", "labels", "orders"):
        axes[name].set_xlim(signal["time_s"].min(), signal["time_s"].max())
        axes[name].tick_params(labelbottom=name == "orders")
    complex_on_head(axes["head"], list(labels.index[changes[:, shown_step]]), list(labels.index), (0, 0))
    axes["head"].set_title("4. The dark bar's complex")
    return figure


def _draw_classes(ax: Any, labels: pd.DataFrame, changes: BoolArray, step_times: FloatArray) -> None:
    """Write each site's class at each window's time, with a bar wherever it changes."""
    for (row, column), label in np.ndenumerate(labels.to_numpy()):
        ax.text(labels.columns[column], row, f"{label:.0f}", ha="center", va="center", size=7)
    rows, steps = np.nonzero(changes)
    ax.vlines(step_times[steps], rows - 0.42, rows + 0.42, color=ORANGE)
    ax.set(ylim=(len(labels) - 0.5, -0.5), title="2. Each spectrum's class; a bar marks a transition")
    ax.set_yticks(range(len(labels)), labels.index)


def complex_on_head(ax: Any, members: list[str], sites: list[str], place: tuple[int, int]) -> None:
    """Join each two `members` by a line, on the head at `place` (row, column) of a grid."""
    pairs = list(combinations(sites, 2))
    joined = np.array([1 if a in members and b in members else np.nan for a, b in pairs])
    lines = connections(ax, pairs, joined, place=place)
    lines.set(array=None, color=BLUE, linewidth=1.3)


def mixing(data: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 2, 9, 2.2 + 0.17 * data["site"].nunique(), sharex=True, sharey="row", height_ratios=[2, 1])
    for (raster, bars), (name, rows) in zip(axes.T, data.groupby("record", sort=False), strict=True):
        changes = _matrix(rows, "site", "step", "transition")
        sites, steps = np.nonzero(changes.to_numpy())
        raster.vlines(steps + 1, sites - 0.42, sites + 0.42, color=ORANGE, lw=2.5)
        raster.set_yticks(range(len(changes)), changes.index)
        raster.set(title=f"Transitions: {name}", ylim=(len(changes) - 0.5, -0.5))
        bars.bar(changes.columns, changes.sum(), color=SKY)
        bars.set_xlabel(f"Step ({STEP_S:.2g} s)")
    axes[1, 0].set_ylabel("Order")
    return figure


def pattern_set(data: pd.DataFrame) -> Figure:
    patterns = list(data.groupby("pattern"))
    n_rows = ceil(len(patterns) / PATTERNS_IN_A_ROW)
    figure, axes = panels(n_rows, PATTERNS_IN_A_ROW, 8.5, 0.6 + 1.15 * n_rows, sharex=True, sharey=True)
    for ax, (number, bins) in zip(axes.flat, patterns, strict=False):
        ax.fill_between(bins["frequency_hz"], bins["power"], color=BLUE, lw=0.5)
        peaks_hz = ", ".join(f"{hz:g}" for hz in bins.loc[bins["is_peak"], "frequency_hz"])
        ax.set_title(f"{number}: {peaks_hz} Hz (n = {bins['spectra'].iloc[0]})", size=7.5)
    for ax in axes.flat[len(patterns) :]:
        ax.axis("off")
    figure.supxlabel("Frequency (Hz)")
    figure.supylabel("Power, as a share of the maximum")
    return figure


def classification_steps(data: pd.DataFrame) -> Figure:
    parts = _parts(data)
    min_r = data["min_r"].iloc[0]
    figure, axes = panels(1, 3, 9.5, 4.4, sharey=True)
    step2, step3, step4 = axes[0]

    _mesh(step2, _matrix(parts["standard_r"], "pattern", "time_s"), cmap=DIVERGING, vmin=-1, vmax=1)
    members = parts["standard_r"][parts["standard_r"]["value"] >= min_r]
    step2.plot(members["time_s"], members["pattern"], ".", color="white", ms=3)
    step2.set(title=f"Step 2: r with the standard patterns\n(dots reach {min_r:g})", xlabel="Time (s)", ylabel="Class")

    power_image = _mesh(step3, _matrix(parts["actual"], "pattern", "frequency_hz"), cmap=SEQUENTIAL, vmin=0, vmax=1)
    step3.set(title="Step 3: the actual patterns\n(blank: no member)", xlabel="Frequency (Hz)")

    r_image = _mesh(step4, _matrix(parts["actual_r"], "pattern", "time_s"), cmap=DIVERGING, vmin=-1, vmax=1)
    step4.plot(parts["labels"]["time_s"], parts["labels"]["value"], "o", mfc="white", color=INK)
    polyrhythmic = parts["actual"]["pattern"].max() + 1
    step4.set(
        title=f"Step 4: r with those, and the final class\n({polyrhythmic:.0f} is polyrhythmic)",
        xlabel="Time (s)",
        ylim=(polyrhythmic + 0.7, 0.5),
    )

    figure.colorbar(r_image, ax=step4, label="r")
    figure.colorbar(power_image, ax=step3, label="Share of the maximum")
    figure.suptitle(f"{_title(data)}, {data['shown_site'].iloc[0]}")
    return figure
