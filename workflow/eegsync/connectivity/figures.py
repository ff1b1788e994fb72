"""The figures of `connectivity`, each from its table."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.connectivity import figures_over_time
from eegsync.connectivity.settings import MEASURES
from eegsync.declarations.measure import Measure
from eegsync.declarations.regions import nodes_of_table
from eegsync.group.drawing import Drawing, by_time
from eegsync.plots.heads import head_grid, head_map
from eegsync.plots.matrices import grouped_matrix
from eegsync.plots.nodes import outline, table_lines
from eegsync.plots.style import DIVERGING, SEQUENTIAL, colour, log_axis, panels, shared_legend

STRONGEST_SHARE, MOST_LINES = 0.1, 60
CELL, LEFT, TOP, BOTTOM = 1.7, 1.2, 0.55, 0.7
"""In inches."""
DASHES = ("-", "--", "-.")
GAP = 0.08
"""Between two matrices, as a share of a cell."""


def _levels(data: pd.DataFrame, column: str) -> list[str]:
    return list(data[column].unique())


def _line(ax: Any, rows: pd.DataFrame, x: str, label: str, color: str, linestyle: str = "-") -> None:
    line = rows.dropna(subset="mean").sort_values(x)
    ax.plot(line[x].to_numpy(), line["mean"].to_numpy(), color=color, linestyle=linestyle, label=f" {label}")
    if "ci_low" in rows:
        ax.fill_between(rows[x], rows["ci_low"], rows["ci_high"], color=color, alpha=0.15, linewidth=0)
    chance = rows["chance"].iloc[0]
    if np.isfinite(chance):
        # Unlike `axhline`, this does not rescale every panel that shares an axis.
        ax.plot([0, 1], [chance] * 2, ":", color=color, linewidth=1, transform=ax.get_yaxis_transform())


def _lines(ax: Any, rows: pd.DataFrame, x: str, conditions: list[str], groups: Sequence[str] = ()) -> None:
    """A colour for each condition. With `groups`, these have the colours, and the conditions differ in their dashes."""
    for condition, of_condition in rows.groupby("condition", sort=False):
        index = conditions.index(condition)
        if not groups:
            _line(ax, of_condition, x, condition, colour(index))
            continue
        for group, of_group in of_condition.groupby("group", sort=False):
            label = f"{group}, {condition}" if len(conditions) > 1 else group
            _line(ax, of_group, x, label, colour(groups.index(group)), DASHES[index % len(DASHES)])


def _ticks_in_a_decade(power: pd.Series) -> tuple[int, ...]:
    """The narrower the range of a logarithmic axis, the more it needs to have any labels."""
    ratio = power.max() / power[power > 0].min()
    if ratio > 100:
        return (1,)
    return (1, 2, 5) if ratio > 10 else tuple(range(1, 10))


def frequency(data: pd.DataFrame) -> Figure:
    measures, conditions = _levels(data, "measure"), _levels(data, "condition")
    groups = _levels(data, "group") if "group" in data else []
    n_rows, n_columns = ceil(len(measures) / 3), min(len(measures), 3)
    figure, axes = panels(n_rows, n_columns, 1 + 2.7 * n_columns, 0.8 + 2 * n_rows, sharex=True)
    for ax, name in zip(axes.flat, measures, strict=False):
        rows = data[data["measure"] == name]
        if MEASURES[name].power:
            # An interval that reaches zero has no place on a logarithmic axis.
            _lines(ax, rows.assign(ci_low=rows["ci_low"].clip(rows["mean"] / 10)), "frequency_hz", conditions, groups)
            ax.set(title=MEASURES[f"{name}_by_frequency"].heading, ylabel=rows["unit"].fillna("").iloc[0])
            log_axis(ax, _ticks_in_a_decade(rows["mean"]))
        else:
            _lines(ax, rows, "frequency_hz", conditions, groups)
            ax.set_title(MEASURES[name].heading)
    for ax in axes.flat[len(measures) :]:
        ax.set_visible(False)
    for ax in axes.flat[len(measures) - n_columns : len(measures)]:
        ax.set_xlabel("Frequency (Hz)", visible=True)
        ax.tick_params(labelbottom=True)
    shared_legend(figure, columns=min(1 + n_columns, 4))
    return figure


def distance(data: pd.DataFrame) -> Figure:
    measures, bands = _levels(data, "measure"), _levels(data, "band")
    width, height = 1.5 + 1.5 * len(bands), 1 + 1.1 * len(measures)
    figure, axes = panels(len(measures), len(bands), width, height, sharex=True, sharey="row")
    for (name, band), rows in data.groupby(["measure", "band"]):
        _lines(axes[measures.index(name), bands.index(band)], rows, "distance_cm", _levels(data, "condition"))
    for ax, band in zip(axes[0], bands, strict=True):
        ax.set_title(band)
    for ax, name in zip(axes[:, 0], measures, strict=True):
        ax.set_ylabel(MEASURES[name].heading.replace(" ", "\n"))
    for ax in axes[-1]:
        ax.set_xlabel("Distance (cm)")
    shared_legend(figure)
    return figure


def _on_one_scale(rows: pd.DataFrame) -> list[list[str]]:
    """Group the conditions whose values overlap in at least half of the bands.

    Those that lie far apart, as from two amplifiers, would each be one flat colour on a scale that spans both.
    """
    by_condition = rows.groupby(["condition", "band"])["mean"]
    lowest, highest = by_condition.min().unstack(), by_condition.max().unstack()
    groups: list[list[str]] = []
    for condition in _levels(rows, "condition"):
        for group in groups:
            overlaps = (lowest.loc[condition] <= highest.loc[group].max()) & (
                highest.loc[condition] >= lowest.loc[group].min()
            )
            if overlaps.mean() >= 0.5:
                group.append(condition)
                break
        else:
            groups.append([condition])
    return groups


def _maps_of_band(ax: Any, measure: Measure, rows: pd.DataFrame, conditions: list[str]) -> None:
    """A head for each condition, above their colour bar."""
    positions = {site: list(point) for site, *point in rows[["site", *"xyz"]].itertuples(index=False)}
    values, label = rows["mean"], measure.heading
    if measure.power == "absolute":
        values, label = 10 * np.log10(values), f"{label} (dB)"
    elif measure.unit != "1":
        label = f"{label} ({measure.unit})"
    limits = {"vmin": values.min(), "vmax": values.max()}
    for condition, sites in rows.assign(value=values).groupby("condition"):
        place = (conditions.index(condition), 0)
        image = head_map(ax, list(sites["site"]), sites["value"], place=place, positions=positions, **limits)
    ax.figure.colorbar(image, ax=ax, location="bottom", label=label, aspect=12, pad=0.01)


def maps(data: pd.DataFrame) -> Figure:
    """A column for each band, and a row of panels for each measure and each group of conditions that share a scale."""
    data = data.fillna({"band": ""})
    bands = _levels(data, "band")
    measures = _levels(data, "measure")
    # Absolute power comes first, and tells best which conditions come from another amplifier.
    blocks = list(product(measures, _on_one_scale(data[data["measure"] == measures[0]])))
    heights = [0.8 + 1.3 * len(conditions) for _, conditions in blocks]
    n_heads = [len(conditions) for _, conditions in blocks]
    figure, axes = panels(len(blocks), len(bands), 1.5 + 1.5 * len(bands), sum(heights), height_ratios=n_heads)
    for row_of_axes, (name, conditions) in zip(axes, blocks, strict=True):
        block = data[(data["measure"] == name) & data["condition"].isin(conditions)]
        for ax, band in zip(row_of_axes, bands, strict=True):
            rows = block[block["band"] == band]
            if rows.empty:
                ax.set_axis_off()
                continue
            head_grid(ax, conditions if band == bands[0] else [""] * len(conditions), [band])
            _maps_of_band(ax, MEASURES[name], rows, conditions)
    return figure


def _colours(measure: Measure, values: pd.Series) -> dict[str, Any]:
    if measure.signed:
        return {"vmin": -values.abs().max(), "vmax": values.abs().max(), "cmap": DIVERGING}
    return {"vmin": values.min(), "vmax": values.max(), "cmap": SEQUENTIAL}


def _strongest(measure: Measure, rows: pd.DataFrame) -> pd.DataFrame:
    strength = rows["mean"].abs() if measure.signed else rows["mean"]
    return rows.loc[strength.nlargest(min(ceil(STRONGEST_SHARE * len(rows)), MOST_LINES)).index]


def pairs(measure: Measure, data: pd.DataFrame) -> Figure:
    """Laid out by hand, in inches: Matplotlib's own layout would take longer than all the drawing."""
    bands, conditions, nodes = _levels(data, "band"), _levels(data, "condition"), nodes_of_table(data)
    width, height = LEFT + CELL * len(bands) + 0.1, TOP + 2 * CELL * len(conditions) + BOTTOM
    figure = Figure(figsize=(width, height))

    def axes(column: float, row: float, n_columns: float, n_rows: float) -> Any:
        left, top = (LEFT + CELL * column) / width, 1 - (TOP + CELL * row) / height
        return figure.add_axes((left, top - CELL * n_rows / height, CELL * n_columns / width, CELL * n_rows / height))

    # A row of matrices shares one Axes, in which a site is 1 wide, and so does a row of heads.
    matrices = [axes(GAP / 2, 2 * row + GAP / 2, len(bands) - GAP, 1 - GAP) for row in range(len(conditions))]
    heads = [axes(0, 2 * row + 1, len(bands), 1) for row in range(len(conditions))]
    matrix_step = len(nodes.names) / (1 - GAP)
    for ax in heads:
        head_grid(ax, columns=[""] * len(bands))
        ax.axis("off")
    for column, band in enumerate(bands):
        of_band = data[data["band"] == band]
        colours = _colours(measure, of_band["mean"])
        figure.text((LEFT + CELL * (column + 0.5)) / width, 1 - (TOP - 0.015) / height, band, ha="center")
        for matrix_ax, head_ax, condition in zip(matrices, heads, conditions, strict=True):
            rows = of_band[of_band["condition"] == condition]
            placing: dict[str, Any] = {"labels": column == 0, "left": column * matrix_step}
            image = grouped_matrix(matrix_ax, rows, rows["mean"], nodes, measure.symmetry, **placing | colours)
            outline(head_ax, nodes, (0, column), names=nodes.space == "sources")
            table_lines(head_ax, nodes, _strongest(measure, rows), "mean", measure.symmetry, (0, column), **colours)
        bar_ax = axes(column + 0.1, 2 * len(conditions) + 0.03, 0.8, 0.06)
        bar = figure.colorbar(image, bar_ax, orientation="horizontal")
        chance = of_band["chance"].mean()
        if colours["vmin"] < chance < colours["vmax"]:
            bar.ax.axvline(chance, color="w")
        if np.isfinite(chance):
            bar.set_label(f"chance {chance:.2g}")
    for ax, condition in zip(matrices, conditions, strict=True):
        ax.set(xlim=(0, (len(bands) - GAP) * matrix_step), ylabel=condition)
    figure.suptitle(measure.heading, y=1 - 0.1 / height)
    return figure


def _of_measure(measure: Measure) -> Drawing:
    at_one_time = partial(pairs, measure) if measure.of == "pair" else maps
    return by_time(at_one_time, partial(figures_over_time.heads, measure))


DRAWINGS: dict[str, Drawing] = {
    "frequency": by_time(frequency, figures_over_time.frequency),
    "frequency_by_group": frequency,
    "distance": distance,
    "course": figures_over_time.course,
    **{name: _of_measure(each) for name, each in MEASURES.items() if each.of != "whole" and each.is_selectable},
}
